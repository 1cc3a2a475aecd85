"""A history cut into stretches, each of which follows one trend."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from crankmodel.breaks import Break, last_break, without_spikes
from crankmodel.drift import Cause, Slopes
from crankmodel.response import Array
from crankmodel.trend import Trend, fit_trend
from crankwatch.assessment.deflections import CONVENTIONAL_SHARE
from crankwatch.assessment.resolution import finer_than_a_dial
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.drift.conditions import Influencer, in_steps, influencers_in
from crankwatch.drift.hours import Hours, hours_of
from crankwatch.drift.series import by_throw

_NEARLY_ALL = 0.8
_ROUNDING_PER_RESOLUTION = 0.35
# A survey that misses more of a cause's pattern than this cannot show its size.
_MOST_UNREAD = 0.2


@dataclass(frozen=True)
class Stretch:
    """Arrays have a row for each of `assessments`."""

    engine: Engine
    assessments: Sequence[Assessment]
    hours: Hours
    kilohours: Array
    """Thousands of hours, with zero at the last survey of the whole history."""
    influencers: tuple[Influencer, ...]
    conditions: Array
    """A column for each influencer, in its steps."""
    deflections: Array
    """As the model orders and defines them; NaN where not read, or not to be trusted."""
    remarks: tuple[str, ...]
    began: Break | None = None
    """What parts it from the surveys before."""

    @property
    def stepped(self) -> Assessment | None:
        """The first survey after a step, where that begins the stretch."""
        return self.assessments[0] if self.began and self.began.kind == "step" else None

    @cached_property
    def trend(self) -> Trend | None:
        return fit_trend(self.kilohours, self.conditions, self.deflections)

    @cached_property
    def rates(self) -> Slopes | None:
        """None where there is no trend, or no shaft to explain it by."""
        # Two bearings always lie in line.
        if self.trend is None or not self.engine.has_mechanics or self.engine.bearings < 3:
            return None
        return self._slopes(self.trend, 1, self.kilohours)

    @cached_property
    def causes(self) -> list[Cause]:
        return self.rates.causes() if self.rates else []

    @cached_property
    def effects(self) -> list[Slopes]:
        """One for each influencer, where there are rates."""
        if self.trend is None or self.rates is None:
            return []
        return [self._slopes(self.trend, *term) for term in enumerate(self.conditions.T, 2)]

    def course(self, cause: Cause) -> Array:
        """(survey, 1): how far the cause has gone, net of the conditions."""
        trend = self.trend
        assert trend is not None
        course = trend.residuals @ cause.contrast + cause.size * self.kilohours
        unread = ~trend.read @ np.abs(cause.contrast)
        course[unread > _MOST_UNREAD * np.abs(cause.contrast).sum()] = np.nan
        return np.asarray(course[:, None])

    def only(self, rows: NDArray[np.bool_]) -> "Stretch":
        return replace(
            self,
            assessments=[one for one, kept in zip(self.assessments, rows, strict=True) if kept],
            kilohours=self.kilohours[rows],
            conditions=self.conditions[rows],
            deflections=self.deflections[rows],
        )

    def first(self, count: int) -> "Stretch":
        return self.only(np.arange(len(self.assessments)) < count)

    def _slopes(self, trend: Trend, term: int, values: Array) -> Slopes:
        rounding = _ROUNDING_PER_RESOLUTION * self.engine.gauge.resolution_mm
        return Slopes(self.engine.estimator, trend, term, rounding / max(np.ptp(values), 1e-6))


def whole_history(assessments: Sequence[Assessment], engine: Engine) -> Stretch:
    """The surveys that can be used, of at least one, oldest first."""
    hours, stated = hours_of(assessments), [one.condition for one in assessments]
    influencers, remarks = influencers_in([a.condition for a in assessments if a.throws] or stated)
    conditions = in_steps(influencers, stated)
    known = np.asarray(~np.isnan(conditions).any(axis=1))
    if not known.all():
        remarks.append(f"Left out, with no draught or temperature: {(~known).sum()} surveys.")
    whole = Stretch(
        _with_gauge_used(assessments, engine),
        assessments,
        hours,
        (hours.elapsed - hours.elapsed[-1]) / 1000,
        influencers,
        conditions,
        _deflections(assessments, engine),
        (*hours.remarks, *remarks),
    ).only(known)
    if whole.trend is None:
        return whole
    cleaned = without_spikes(whole.trend, whole.deflections, whole.engine.gauge.resolution_mm)
    same = np.array_equal(cleaned, whole.deflections, equal_nan=True)
    return whole if same else replace(whole, deflections=cleaned)


def stretches(whole: Stretch) -> Iterator[Stretch]:
    """From the present one backwards."""
    while True:
        yield (stretch := _latest(whole))
        earlier = len(whole.assessments) - len(stretch.assessments)
        if not earlier:
            return
        whole = whole.first(earlier)


def _latest(stretch: Stretch) -> Stretch:
    stretch = _after_last_break(stretch, stretch.deflections)
    # The hull's scatter hides a break in one seat's course from the deflections as a whole.
    if stretch.causes:
        return _after_last_break(stretch, stretch.course(stretch.causes[0]))
    return stretch


def _after_last_break(stretch: Stretch, values: Array) -> Stretch:
    floor = stretch.engine.gauge.resolution_mm
    found = last_break(stretch.kilohours, stretch.conditions, values, floor)
    if found is None:
        return stretch
    return replace(stretch.only(np.arange(len(values)) >= found.first), began=found)


def _with_gauge_used(assessments: Sequence[Assessment], engine: Engine) -> Engine:
    """Where the config states no resolution, a fine one if nearly every survey shows that."""
    if "resolution_mm" in engine.gauge.model_fields_set:
        return engine
    # Horizontal figures are plain differences of two readings.
    fine = sum(
        finer_than_a_dial([throw.horizontal_mm or 0.0 for throw in one.throws], engine)
        for one in assessments
    )
    return engine.with_fine_gauge if fine >= _NEARLY_ALL * len(assessments) else engine


def _deflections(assessments: Sequence[Assessment], engine: Engine) -> Array:
    order = [engine.throw_number(index) - 1 for index in range(engine.throws)]
    trusted = np.where(by_throw(assessments, engine, "doubtful") == 0, 1, np.nan)
    vertical = by_throw(assessments, engine, "vertical_mm") * trusted / CONVENTIONAL_SHARE
    horizontal = by_throw(assessments, engine, "horizontal_mm") * trusted
    return np.hstack([vertical[:, order], horizontal[:, order]])
