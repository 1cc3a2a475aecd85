"""What a bearing carries, and how long a drift will take to leave it nothing. Loads are in N."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crankmodel.drift import Z95
from crankmodel.installed.seats import usual_loads_n
from crankmodel.response import Array
from crankwatch.config import Engine
from crankwatch.drift.series import by_bearing
from crankwatch.drift.stretch import Stretch

# Of a load that no survey gives. It covers unknown masses and a line that is uneven as built.
_UNKNOWN_LOAD_ERROR = 0.3


@dataclass(frozen=True)
class Unloading:
    """From the last survey, in the worst draught and temperature seen, with a 95 % interval."""

    hours: float
    """Zero if the bearing seems to have no load already."""
    soonest_hours: float
    latest_hours: float | None
    """None where the interval has no end."""
    masses_known: bool


class Load(NamedTuple):
    """A bearing's load along a trend, from one time at which it is known."""

    kilohours: float
    value: float
    sd: float
    rate: float
    rate_sd: float

    def at(self, kilohours: float) -> tuple[float, float]:
        since = kilohours - self.kilohours
        return self.value + self.rate * since, math.hypot(self.sd, self.rate_sd * since)


def found_unloaded(stretch: Stretch, bearing: int) -> bool:
    """By the last whole survey or a later one, which no trend may overrule."""
    keys = f"unloaded-bearing-{bearing}", f"gap-bearing-{bearing}"
    for survey in reversed(stretch.assessments):
        if any(concern.key in keys for concern in survey.concerns):
            return True
        if survey.complete:
            break
    return False


def load_of(stretch: Stretch, index: int, rate: float, rate_sd: float, effects: Array) -> Load:
    """In the worst condition of the stretch. `effects` are those of its influencers on the load.

    One survey's estimate understates a fault, so the early surveys set the level, unless the
    bearing has been jacked since.
    """
    engine, surveys, hours = stretch.engine, stretch.assessments, stretch.kilohours
    number, by_condition = engine.bearing_number(index), stretch.conditions @ effects
    early = list(range(max(len(surveys) // 3, 1)))
    jacked = [
        row
        for row, survey in enumerate(surveys)
        if any(one.bearing == number and one.jack_load_kn is not None for one in survey.measured)
    ]
    for rows in jacked[-1:], early:
        loads, sds = (
            1000 * by_bearing([surveys[row] for row in rows], engine, field)[:, number - 1]
            for field in ("load_kn", "load_sd_kn")
        )
        if (known := np.isfinite(loads + sds)).any():
            level = (loads - by_condition[rows])[known].mean() + by_condition.min()
            # The surveys share most of their error, so their number does not lessen it.
            sd = np.median(sds[known])
            return Load(float(hours[rows][known].mean()), float(level), float(sd), rate, rate_sd)
    usual = float(usual_loads_n(engine.estimator.influence)[index])
    level = usual - by_condition.mean() + by_condition.min()
    return Load(float(hours[0]), float(level), _UNKNOWN_LOAD_ERROR * usual, rate, rate_sd)


def unloading_of(load: Load, engine: Engine) -> Unloading:
    """For a falling load. The interval holds the times at which its band includes zero."""
    fall, value = -load.rate, max(load.value, 0.0)
    # (value − fall t)² = z² (sd² + rate_sd² t²), as a t² − 2 b t + c = 0.
    a, b, c = fall**2 - (Z95 * load.rate_sd) ** 2, value * fall, value**2 - (Z95 * load.sd) ** 2
    far = b + math.sqrt(max(b * b - a * c, 0))

    def from_now(kilohours: float) -> float:
        return max(1000 * (load.kilohours + kilohours), 0.0)

    return Unloading(
        hours=from_now(value / fall),
        soonest_hours=from_now(c / far) if c > 0 else 0.0,
        latest_hours=from_now(far / a) if a > 0 else None,
        masses_known=engine.shaft.running_gear_mass_kg is not None,
    )
