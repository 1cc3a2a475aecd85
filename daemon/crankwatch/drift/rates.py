"""What is left of each bearing's movement once draught and temperature are taken out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crankmodel.installed.seats import usual_loads_n
from crankmodel.trend import separable, surveys_needed
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.drift.conditions import Influencer, names
from crankwatch.drift.hanging import hanging
from crankwatch.drift.moves import (
    MATERIAL_SHARE,
    SHORTEST_HOURS,
    Move,
    Rate,
    can_tell,
    known_shapes,
    moves_in,
)
from crankwatch.drift.stretch import Stretch, stretches, whole_history


@dataclass(frozen=True)
class Drift:
    stretch: Stretch
    """The present one."""
    candidates: tuple[Move, ...] = ()
    unknown: str | None = None
    """Why there are no rates."""
    remarks: tuple[str, ...] = ()
    too_short: bool = False
    """Not only the present stretch but the whole history."""

    @property
    def moves(self) -> list[Move]:
        """Those that are cause to act, at most one for a bearing."""
        found = {move.bearing: move for move in reversed(self.candidates) if move.counts}
        return list(found.values())[::-1]

    @property
    def every_throw(self) -> bool:
        trend = self.stretch.trend
        return trend is not None and len(trend.series) == 2 * self.stretch.engine.throws

    @cached_property
    def unseen(self) -> float:
        """The share of its load that an inner bearing could have lost before the drift counts."""
        stretch = self.stretch
        if stretch.rates is None or self.unknown:
            return 0.0
        lost = stretch.rates.least_seen_n() * np.ptp(stretch.kilohours)
        return float(np.median((lost / usual_loads_n(stretch.engine.estimator.influence))[1:-1]))

    @property
    def blind(self) -> bool:
        return self.unseen > 1


@dataclass(frozen=True)
class BearingRates:
    """Of the journal, from the line through the two end bearings."""

    bearing: int
    vertical_mm: Rate
    horizontal_mm: Rate
    load_kn: Rate
    effects_mm: dict[Influencer, Rate]
    """What comes back: the vertical movement with each condition."""


def drift_of(assessments: Sequence[Assessment], engine: Engine) -> Drift:
    """From at least one static survey, oldest first, with no work on the engine among them."""
    whole = whole_history(assessments, engine)
    backwards = stretches(whole)
    present = next(backwards)
    candidates = moves_in(present)
    stopped = hanging(whole, list(backwards), candidates)
    unknown = None if can_tell(present) else _why_unknown(present)
    remarks = (*present.remarks, *_remarks(present, candidates))
    too_short = len(whole.assessments) < surveys_needed(len(whole.influencers))
    return Drift(present, (*candidates, *stopped), unknown, remarks, too_short)


def bearing_rates(drift: Drift) -> list[BearingRates]:
    """Without the two end bearings, from whose line the others are measured."""
    stretch, engine = drift.stretch, drift.stretch.engine
    if stretch.rates is None or drift.unknown:
        return []
    rates = stretch.rates.movement(known_shapes(stretch))
    effects = {
        influencer: slopes.movement([]).journals_mm
        for influencer, slopes, values in zip(
            stretch.influencers, stretch.effects, stretch.conditions.T, strict=True
        )
        if np.ptp(values) * influencer.step > influencer.steady_within
    }
    rows = {n: engine.bearing_index(n) for n in range(2, engine.bearings + 1)}
    return [
        BearingRates(
            number,
            Rate.of(rates.journals_mm, row),
            Rate.of(rates.journals_mm, engine.bearings + row),
            Rate.of(rates.loads_n, row, 1000),
            {influencer: Rate.of(effect, row) for influencer, effect in effects.items()},
        )
        for number, row in rows.items()
        if number != engine.throws + 1
    ]


def _remarks(stretch: Stretch, candidates: Sequence[Move]) -> list[str]:
    remarks, since = [], f"{stretch.assessments[0].time:%Y-%m-%d}"
    if stretch.stepped:
        remarks.append(
            f"The deflections took a step at the survey of {since}, as they do after a "
            "realignment, a docking or damage. A step is not drift, so only later surveys count."
        )
    elif stretch.began:
        remarks.append(f"The rate has changed, so only the surveys from {since} on count.")
    if any(not move.strength and move.shifted >= MATERIAL_SHARE for move in candidates):
        remarks.append("The line has moved, but one step fits the surveys better than a drift.")
    if any(move.strength > 1 and not move.counts for move in candidates):
        remarks.append("A trend shows, but it has shifted less than a tenth of a bearing's load.")
    if stretch.trend and len(stretch.trend.series) < 2 * stretch.engine.throws:
        remarks.append("Some throws were read too seldom, so the intervals near them are wide.")
    return remarks


def _why_unknown(stretch: Stretch) -> str:
    if not stretch.engine.has_mechanics:
        return "Drift of the bearings is not judged: the config lacks the shaft's dimensions."
    if stretch.engine.bearings < 3:
        return "Two bearings always lie in line, so no drift can show."
    needed = surveys_needed(len(stretch.influencers))
    usable = int((~np.isnan(stretch.deflections)).sum(axis=0).max())
    if usable < needed:
        since = " since the step" if stretch.stepped else ""
        return (
            f"Too few surveys to tell drift: it takes {needed} of the same throws, "
            f"and the count{since} is {usable}."
        )
    if (span := 1000 * np.ptp(stretch.kilohours)) < SHORTEST_HOURS:
        return f"The surveys span only {span:.0f} {stretch.hours.name}, too few to tell drift."
    if stretch.influencers and not separable(stretch.kilohours, stretch.conditions):
        return (
            f"Drift cannot be told from the effect of {names(stretch.influencers)}, which changed "
            "in step with the hours. Take a survey in the condition of one of the early ones."
        )
    return "No throw was read often enough, in like conditions, to tell drift."
