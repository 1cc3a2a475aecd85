"""The stretch of a history that can show today's drift, and the conditions to allow for in it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crankmodel.breaks import last_break, without_spikes
from crankmodel.response import Array
from crankmodel.trend import fit_trend, surveys_needed
from crankwatch.assessment.deflections import CONVENTIONAL_SHARE
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.drift.hours import Hours, hours_of
from crankwatch.drift.series import by_survey, by_throw

# Below this share, to allow for a condition would cost more surveys than it is worth.
_LEAST_SHARE_STATED = 0.6


class Influencer(NamedTuple):
    """A condition that bends the shaft, and lets it go again."""

    name: str
    step: float
    """Its effect is given for this much of it."""
    unit: str
    steady_within: float


_DRAUGHT = Influencer("draught", 1, "m", 0.1)
_TRIM = Influencer("trim", 1, "m", 0.1)
_TEMPERATURE = Influencer("engine temperature", 10, "°C", 1)


@dataclass(frozen=True)
class Stretch:
    """Arrays have a row for each of `assessments`."""

    assessments: Sequence[Assessment]
    hours: Hours
    kilohours: Array
    """Thousands of hours, ending at zero."""
    influencers: tuple[Influencer, ...]
    conditions: Array
    """A column for each influencer, in its steps."""
    deflections: Array
    """As the model orders and defines them; NaN where not read, or not to be trusted."""
    remarks: tuple[str, ...]
    stepped: Assessment | None = None
    """The first survey after a step, where that begins the stretch."""

    def only(self, rows: NDArray[np.bool_], *remarks: str) -> "Stretch":
        return replace(
            self,
            assessments=[one for one, kept in zip(self.assessments, rows, strict=True) if kept],
            kilohours=self.kilohours[rows],
            conditions=self.conditions[rows],
            deflections=self.deflections[rows],
            remarks=(*self.remarks, *remarks),
        )


def present_stretch(assessments: Sequence[Assessment], engine: Engine) -> Stretch:
    """From the last step or change of rate onwards. Takes at least one survey, oldest first."""
    stretch = _usable(assessments, engine)
    floor = engine.gauge.resolution_mm
    trend = fit_trend(stretch.kilohours, stretch.conditions, stretch.deflections)
    if trend is None:
        return stretch
    stretch = replace(stretch, deflections=without_spikes(trend, stretch.deflections, floor))
    found = last_break(stretch.kilohours, stretch.conditions, stretch.deflections, floor)
    if found is None:
        return stretch
    first = stretch.assessments[found.first]
    later = np.arange(len(stretch.assessments)) >= found.first
    if found.kind == "bend":
        remark = f"The rate has changed, so only the surveys from {first.time:%Y-%m-%d} on count."
        return stretch.only(later, remark)
    remark = (
        f"The deflections took a step at the survey of {first.time:%Y-%m-%d}, as they do after a "
        "realignment, a docking or damage. A step is not drift, so only the surveys since count."
    )
    return replace(stretch.only(later, remark), stepped=first)


def _usable(assessments: Sequence[Assessment], engine: Engine) -> Stretch:
    hours = hours_of(assessments)
    stated, remarks = _conditions(assessments)
    conditions = np.array([*stated.values()]).reshape(len(stated), len(assessments)).T
    whole = Stretch(
        assessments,
        hours,
        (hours.elapsed - hours.elapsed[-1]) / 1000,
        tuple(stated),
        conditions / [influencer.step for influencer in stated],
        _deflections(assessments, engine),
        (*hours.remarks, *remarks),
    )
    known = ~np.isnan(conditions).any(axis=1)
    if known.all():
        return whole
    remark = f"Left out for want of a draught or temperature: {(~known).sum()} of the surveys."
    return whole.only(known, remark)


def _conditions(assessments: Sequence[Assessment]) -> tuple[dict[Influencer, Array], list[str]]:
    aft, fore = by_survey(assessments, "draught_aft_m"), by_survey(assessments, "draught_fore_m")
    draught = aft if np.isnan(aft).sum() <= np.isnan(fore).sum() else fore
    candidates = {
        _DRAUGHT: draught,
        _TEMPERATURE: by_survey(assessments, "engine_temperature_c"),
        _TRIM: aft - fore,
    }
    stated: dict[Influencer, Array] = {}
    remarks, usable = [], np.ones(len(assessments), bool)
    for influencer, values in candidates.items():
        left = usable & ~np.isnan(values)
        if influencer is _TRIM:
            # A refinement, which must cost no survey and leave enough to spare.
            if left.sum() < max(usable.sum(), 2 * surveys_needed(len(stated) + 1)):
                continue
        elif left.mean() < _LEAST_SHARE_STATED:
            remarks.append(
                f"Too few surveys state the {influencer.name}, so its effect is not taken out: "
                "it counts as scatter, and a lasting change in it would pass for drift."
            )
            continue
        if np.ptp(values[left]) > influencer.steady_within:
            stated[influencer], usable = values, left
    return stated, remarks


def _deflections(assessments: Sequence[Assessment], engine: Engine) -> Array:
    order = [engine.throw_number(index) - 1 for index in range(engine.throws)]
    trusted = np.where(by_throw(assessments, engine, "doubtful") == 0, 1, np.nan)
    vertical = by_throw(assessments, engine, "vertical_mm") * trusted / CONVENTIONAL_SHARE
    horizontal = by_throw(assessments, engine, "horizontal_mm") * trusted
    return np.hstack([vertical[:, order], horizontal[:, order]])
