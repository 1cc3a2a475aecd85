"""When a figure that drifts will reach its limit, in the worst condition that has been seen."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from crankmodel.response import Array
from crankmodel.trend import fit_trend
from crankwatch.assessment.deflections import CONVENTIONAL_SHARE
from crankwatch.config.limits import Limit
from crankwatch.drift.hours import rough
from crankwatch.drift.series import by_throw
from crankwatch.drift.stretch import Stretch
from crankwatch.levels import Level

_FALSE_TREND_CHANCE = 0.0005
# A straight line says nothing of a time far beyond the surveys that it rests on.
_FURTHEST_IN_SPANS = 2


@dataclass(frozen=True)
class Forecast:
    figure: str
    level: Level
    """The next limit that it has yet to pass, or else the alarm."""
    hours: float
    """From the last survey; zero if it is there already."""
    soonest_hours: float
    """With the rate, and one survey's figure, at the bad end of their 95 % intervals."""

    def __str__(self) -> str:
        if not self.hours:
            return f"{self.figure} is past its alarm limit already"
        hours, soonest = rough(self.hours), rough(self.soonest_hours)
        when = f"about {hours:,.0f} hours" if hours else "under 100 hours"
        if hours:
            when += f" (at the soonest {soonest:,.0f})" if soonest else " (or at any survey now)"
        return f"{self.figure} reaches its {self.level} limit in {when}"


class _Figure(NamedTuple):
    name: str
    limit: Limit
    values: Array
    signed: bool = True


def first_limit(stretch: Stretch) -> Forecast | None:
    """Of the limited figures that have a clear trend, the first to arrive."""
    found = []
    # One by one, since millimetres and megapascals share no scatter.
    for figure in _figures(stretch):
        trend = fit_trend(stretch.kilohours, stretch.conditions, figure.values[:, None])
        if trend is None:
            continue
        start, rate, *effects = trend.coefficients[:, 0]
        variances = [trend.covariance(1).item(), trend.scatter.item()]
        margin, scatter = stdtrit(trend.freedom, 0.975) * np.sqrt(variances)
        clear = stdtrit(trend.freedom, 1 - _FALSE_TREND_CHANCE) * np.sqrt(variances[0])
        moved = abs(rate) * np.ptp(stretch.kilohours) > stretch.engine.gauge.resolution_mm
        if moved and (abs(rate) if figure.signed else rate) > clear:
            today = start + stretch.conditions @ np.array(effects)
            found.append(_forecast(figure, today, float(rate), float(margin), float(scatter)))
    reach = 1000 * _FURTHEST_IN_SPANS * np.ptp(stretch.kilohours)
    near = (forecast for forecast in found if forecast.hours <= reach)
    return min(near, key=lambda forecast: forecast.hours, default=None)


def _forecast(
    figure: _Figure, today: Array, rate: float, margin: float, scatter: float
) -> Forecast:
    warning, alarm = (
        float(band.high - today.max() if rate > 0 else today.min() - band.low)
        for band in (figure.limit.warning, figure.limit.alarm)
    )
    level, room = (Level.WARNING, warning) if warning > 0 else (Level.ALARM, max(alarm, 0))
    soonest = max(room - scatter, 0) / (abs(rate) + margin)
    return Forecast(figure.name, level, 1000 * room / abs(rate), 1000 * soonest)


def _figures(stretch: Stretch) -> Iterator[_Figure]:
    engine = stretch.engine
    limits, count = engine.resolved_limits, engine.throws
    order = np.array([engine.throw_index(number + 1) for number in range(count)])
    vertical = stretch.deflections[:, order].T * CONVENTIONAL_SHARE
    horizontal = stretch.deflections[:, count + order].T
    stress = by_throw(stretch.assessments, engine, "pin_stress_mpa").T
    stress[np.isnan(vertical)] = np.nan
    for k, n in enumerate(range(1, count + 1)):
        if limit := limits.vertical_mm[n]:
            yield _Figure(f"throw {n}'s vertical deflection", limit, vertical[k])
        if limit := limits.horizontal_mm[n]:
            yield _Figure(f"throw {n}'s horizontal deflection", limit, horizontal[k])
        if limit := limits.stress_mpa:
            yield _Figure(f"throw {n}'s pin stress", limit, stress[k], signed=False)
        if limit := limits.neighbours_mm.get(n):
            name = f"the difference between throws {n} and {n + 1}"
            yield _Figure(name, limit, vertical[k] - vertical[k + 1])
