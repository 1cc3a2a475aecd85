"""What is left of each bearing's movement once draught and temperature are taken out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crankmodel.breaks import rather_a_step
from crankmodel.drift import Movement, movement
from crankmodel.trend import Trend, fit_trend, separable, surveys_needed
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.drift.forecast import Forecast, forecasts
from crankwatch.drift.stretch import Influencer, Stretch, present_stretch

# Over less than this a thermal transient looks like drift, and a rate per 1,000 hours is a guess.
_SHORTEST_HOURS = 100
# Drift that has moved no deflection by this share of the warning limit is no cause to act.
_MATERIAL_SHARE = 0.1
_ROUNDING_PER_RESOLUTION = 0.35
_DIRECTIONS = (("sinking", "rising"), ("moving to port", "moving to starboard"))
# A bearing shows in the two throws on either side of it.
_THROWS_EACH_SIDE = 2


@dataclass(frozen=True)
class Rate:
    """In mm for 1,000 hours, or for a step of a condition; positive up or to starboard."""

    mm: float
    margin_mm: float
    """Half the 95 % interval."""
    significant: bool


@dataclass(frozen=True)
class BearingDrift:
    bearing: int
    vertical: Rate
    horizontal: Rate
    effects: dict[Influencer, Rate]
    """What comes back: the vertical movement with each condition."""
    forecast: Forecast | None
    """The first limit that a throw near it will reach, where it drifts."""

    @property
    def drifts(self) -> bool:
        return self.vertical.significant or self.horizontal.significant


@dataclass(frozen=True)
class Drift:
    stretch: Stretch
    bearings: tuple[BearingDrift, ...] = ()
    """Without the two end bearings, from whose line the others are measured."""
    unknown: str | None = None
    """Why there are no figures."""
    remarks: tuple[str, ...] = ()
    moved: float = 0.0
    """The largest change of a deflection by drift, where 1 is the least that matters."""
    every_throw: bool = False

    @property
    def drifting(self) -> list[BearingDrift]:
        return [bearing for bearing in self.bearings if bearing.drifts]


def drift_of(assessments: Sequence[Assessment], engine: Engine) -> Drift:
    """From at least one static survey, oldest first."""
    stretch = present_stretch(assessments, engine)
    hours, remarks = stretch.kilohours, stretch.remarks
    if engine.bearings < 3:
        return Drift(stretch, unknown="Two bearings always lie in line, so no drift can show.")
    trend = fit_trend(hours, stretch.conditions, stretch.deflections)
    if trend is None or 1000 * np.ptp(hours) < _SHORTEST_HOURS:
        return Drift(stretch, unknown=_why_unknown(stretch), remarks=remarks)

    bands = (limit.warning for limit in engine.resolved_limits.vertical_mm.values())
    limit = min(high - low for low, high in bands) / 2
    moved = float(np.abs(trend.slopes).max() * np.ptp(hours) / (_MATERIAL_SHARE * limit))
    rates = _movement(stretch, trend, 1, engine)
    believed = moved >= 1 and bool(rates.significant.any())
    if believed and rather_a_step(hours, stretch.conditions, stretch.deflections):
        believed = False
        remarks += ("The line has moved, but one step fits the surveys better than a drift does.",)
    elif moved < 1 and rates.significant.any():
        remarks += ("A trend shows, but it has moved no deflection by a tenth of its limit.",)
    every_throw = len(trend.series) == 2 * engine.throws
    if not every_throw:
        remarks += ("Some throws were read too seldom, so the intervals near them are wide.",)
    bearings = _bearings(stretch, trend, rates, engine, believed=believed)
    return Drift(stretch, bearings, None, remarks, moved, every_throw)


def _why_unknown(stretch: Stretch) -> str:
    needed = surveys_needed(len(stretch.influencers))
    usable = int((~np.isnan(stretch.deflections)).sum(axis=0).max())
    if usable < needed:
        since = " since the step" if stretch.stepped else ""
        return (
            f"Too few surveys to tell drift: it takes {needed} of the same throws, "
            f"and the count{since} is {usable}."
        )
    if (span := 1000 * np.ptp(stretch.kilohours)) < _SHORTEST_HOURS:
        return f"The surveys span only {span:.0f} {stretch.hours.name}, too few to tell drift."
    if stretch.influencers and not separable(stretch.kilohours, stretch.conditions):
        names = " and ".join(influencer.name for influencer in stretch.influencers)
        return (
            f"Drift cannot be told from the effect of {names}, which changed in step with the "
            "hours. Take a survey in the condition of one of the early ones."
        )
    return "No throw was read often enough, in like conditions, to tell drift."


def _movement(stretch: Stretch, trend: Trend, term: int, engine: Engine) -> Movement:
    """Term 1 is the hours, and the conditions follow."""
    reach = np.ptp(stretch.kilohours if term == 1 else stretch.conditions[:, term - 2])
    rounding = _ROUNDING_PER_RESOLUTION * engine.gauge.resolution_mm / max(reach, 1e-6)
    return movement(engine.estimator, trend, term, float(rounding))


def _bearings(
    stretch: Stretch, trend: Trend, rates: Movement, engine: Engine, *, believed: bool
) -> tuple[BearingDrift, ...]:
    effects = {
        influencer: _movement(stretch, trend, term, engine)
        for term, influencer in enumerate(stretch.influencers, 2)
        if np.ptp(stretch.conditions[:, term - 2]) * influencer.step > influencer.steady_within
    }
    coming = forecasts(stretch, engine) if believed else []

    def rate(found: Movement, row: int, *, counts: bool = True) -> Rate:
        significant = counts and bool(found.significant[row])
        return Rate(float(found.size[row]), float(found.margin[row]), significant)

    def bearing(number: int) -> BearingDrift:
        row = engine.bearing_index(number)
        vertical = rate(rates, row, counts=believed)
        horizontal = rate(rates, engine.bearings + row, counts=believed)
        # In the model's order, since an outboard bearing's number says nothing of its place.
        near = range(row - _THROWS_EACH_SIDE, row + _THROWS_EACH_SIDE)
        first = next((one for one in coming if engine.throw_index(one.throw) in near), None)
        return BearingDrift(
            number,
            vertical,
            horizontal,
            {influencer: rate(found, row) for influencer, found in effects.items()},
            first if vertical.significant or horizontal.significant else None,
        )

    ends = 1, engine.throws + 1
    return tuple(bearing(n) for n in range(1, engine.bearings + 1) if n not in ends)


def drift_message(bearing: BearingDrift, drift: Drift) -> str:
    """What a drifting bearing does."""
    stretch = drift.stretch
    moves = " and ".join(
        f"{words[rate.mm > 0]} by {abs(rate.mm):.4f} mm (95 % interval "
        f"{abs(rate.mm) - rate.margin_mm:.4f} to {abs(rate.mm) + rate.margin_mm:.4f})"
        for words, rate in zip(_DIRECTIONS, (bearing.vertical, bearing.horizontal), strict=True)
        if rate.significant
    )
    names = " and ".join(influencer.name for influencer in stretch.influencers)
    allowed = f", allowing for {names}" if names else ""
    message = (
        f"Bearing {bearing.bearing} is {moves} per 1,000 {stretch.hours.name}, over "
        f"{len(stretch.assessments)} surveys{allowed}."
    )
    return f"{message} At this rate {bearing.forecast}." if bearing.forecast else message


def drift_advice(drift: Drift) -> str:
    """What to check, where some bearing drifts."""
    numbers = [str(bearing.bearing) for bearing in drift.drifting]
    if len(numbers) > 2:
        return (
            "Several bearings move together, which points to the hull, the chocks or an end "
            "bearing: check the holding-down bolts, the chocks and the end bearings' clearances."
        )
    advice = (
        f"Measure the clearance of main bearing {' and '.join(numbers)} at the next stop, and "
        "check the chocks and holding-down bolts there."
    )
    if any(one.vertical.significant and one.vertical.mm > 0 for one in drift.drifting):
        advice += " It seems to rise when a neighbour or an end bearing sinks: measure those too."
    return advice
