"""When a figure that drifts will reach its limit, in the worst condition that has been seen."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from crankmodel.response import Array
from crankmodel.trend import fit_trend
from crankwatch.assessment.deflections import CONVENTIONAL_SHARE
from crankwatch.config import Engine
from crankwatch.config.limits import Limit
from crankwatch.drift.series import by_throw
from crankwatch.drift.stretch import Stretch
from crankwatch.levels import Level


@dataclass(frozen=True)
class Forecast:
    figure: str
    throw: int
    level: Level
    """The next limit that it has yet to pass, or else the alarm."""
    hours: float
    """From the last survey; zero if it is there already."""
    soonest_hours: float
    """With the rate, and one survey's figure, at the bad end of their 95 % intervals."""

    def __str__(self) -> str:
        if not self.hours:
            return f"{self.figure} is past its alarm limit already"
        hours, soonest = (round(float(f"{h:.2g}"), -2) for h in (self.hours, self.soonest_hours))
        when = f"about {hours:,.0f} hours" if hours else "under 100 hours"
        if hours:
            when += f" (at the soonest {soonest:,.0f})" if soonest else " (or at any survey now)"
        return f"{self.figure} reaches its {self.level} limit in {when}"


class _Figure(NamedTuple):
    name: str
    throw: int
    limit: Limit
    values: Array
    signed: bool = True


def forecasts(stretch: Stretch, engine: Engine) -> list[Forecast]:
    """For each limited figure that has a clear trend, soonest first."""
    found = []
    # One by one, since millimetres and megapascals share no scatter.
    for figure in _figures(stretch, engine):
        trend = fit_trend(stretch.kilohours, stretch.conditions, figure.values[:, None])
        if trend is None:
            continue
        start, rate, *effects = trend.coefficients[:, 0]
        variances = [trend.covariance(1).item(), trend.scatter.item()]
        margin, scatter = stdtrit(trend.freedom, 0.975) * np.sqrt(variances)
        if (abs(rate) if figure.signed else rate) > margin:
            today = start + stretch.conditions @ np.array(effects)
            found.append(_forecast(figure, today, float(rate), float(margin), float(scatter)))
    return sorted(found, key=lambda forecast: forecast.hours)


def _forecast(
    figure: _Figure, today: Array, rate: float, margin: float, scatter: float
) -> Forecast:
    warning, alarm = (
        float(band.high - today.max() if rate > 0 else today.min() - band.low)
        for band in (figure.limit.warning, figure.limit.alarm)
    )
    level, room = (Level.WARNING, warning) if warning > 0 else (Level.ALARM, max(alarm, 0))
    soonest = max(room - scatter, 0) / (abs(rate) + margin)
    return Forecast(figure.name, figure.throw, level, 1000 * room / abs(rate), 1000 * soonest)


def _figures(stretch: Stretch, engine: Engine) -> Iterator[_Figure]:
    limits, count = engine.resolved_limits, engine.throws
    order = np.array([engine.throw_index(number + 1) for number in range(count)])
    vertical = stretch.deflections[:, order].T * CONVENTIONAL_SHARE
    horizontal = stretch.deflections[:, count + order].T
    stress = by_throw(stretch.assessments, engine, "pin_stress_mpa").T
    stress[np.isnan(vertical)] = np.nan
    for k, n in enumerate(range(1, count + 1)):
        yield _Figure(f"throw {n}'s vertical deflection", n, limits.vertical_mm[n], vertical[k])
        name = f"throw {n}'s horizontal deflection"
        yield _Figure(name, n, limits.horizontal_mm[n], horizontal[k])
        yield _Figure(f"throw {n}'s pin stress", n, limits.stress_mpa, stress[k], signed=False)
        if n < count:
            name = f"the difference between throws {n} and {n + 1}"
            yield _Figure(name, n, limits.neighbour_mm, vertical[k] - vertical[k + 1])
