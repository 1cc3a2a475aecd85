"""Static bearing loads, and which bearings have lost theirs. Indices run from the free end."""

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from crankmodel.estimator import Estimator, Figure
from crankmodel.inversion import Belief
from crankmodel.lift_off import chance_unloaded
from crankwatch.assessment.constants import gauge_could_show_unloading
from crankwatch.config import Engine

_LEAST_PROBABILITY = 0.8
# Where gauge noise alone can mimic an unloaded bearing, only a glaring case counts.
_LEAST_PROBABILITY_IF_COARSE = 0.999
# Configured masses, and how the model shares them out, are good to about this.
_STATIC_ERROR = 0.07
# A load this far below zero, in static loads, is more than error explains.
_HELD_DOWN = -0.35


class Unloaded(NamedTuple):
    bearing: int
    probability: float
    static_n: float
    held_down: bool
    """The journal lies lower than the configured weight could press it."""


def bearing_loads(estimator: Estimator, *steps: Belief) -> Figure:
    """In N: from one survey, or from a reference and the change since. A pull is negative."""
    load = estimator.influence.static_load_n
    variance = (_STATIC_ERROR * load) ** 2
    for step in steps:
        added = estimator.added_loads_n(step)
        load, variance = load + added.value, variance + added.sd**2
    return Figure(load, np.sqrt(variance))


def unloaded_bearings(engine: Engine, loads: Figure, sunk: Container[int] = ()) -> list[Unloaded]:
    """`sunk` holds the bearings that are known to have gone down by themselves."""
    influence = engine.estimator.influence
    fine = gauge_could_show_unloading(engine)
    least = _LEAST_PROBABILITY if fine else _LEAST_PROBABILITY_IF_COARSE
    each = zip(
        influence.static_load_n.tolist(), loads.value.tolist(), loads.sd.tolist(), strict=True
    )
    return [
        Unloaded(bearing, chance, static, load < _HELD_DOWN * static)
        for bearing, (static, load, sd) in enumerate(each)
        if (chance := chance_unloaded(static, load, sd, sunk=bearing in sunk)) >= least
    ]
