"""Static bearing loads, and which bearings have lost theirs. Indices run from the free end."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from crankmodel.estimator import Estimator, Figure
from crankmodel.lift_off import chance_unloaded
from crankmodel.prior import STATIC_ERROR
from crankwatch.assessment.constants import gauge_could_show_unloading
from crankwatch.config import Engine

_LEAST_PROBABILITY = 0.8
# Where gauge noise alone can mimic an unloaded bearing, only a glaring case counts.
_LEAST_PROBABILITY_IF_COARSE = 0.999
# A load this far below zero, in static loads, is more than error explains.
_HELD_DOWN = -0.35


class Unloaded(NamedTuple):
    bearing: int
    probability: float
    static_n: float
    held_down: bool
    """The journal lies lower than the configured weight could press it."""


def bearing_loads(estimator: Estimator) -> Figure:
    """In N, under a straight shaft."""
    load = estimator.influence.static_load_n
    return Figure(load, np.abs(load) * np.hypot(STATIC_ERROR, estimator.error.mass))


def unloaded_bearings(
    engine: Engine, loads: Figure, sunk: Mapping[int, float] | None = None
) -> list[Unloaded]:
    """`sunk` has the bearings known to have gone down by themselves, with the chance they hang."""
    least = (
        _LEAST_PROBABILITY if gauge_could_show_unloading(engine) else _LEAST_PROBABILITY_IF_COARSE
    )
    columns = engine.estimator.usual_loads_n, *loads
    found, sunk = [], sunk or {}
    for bearing, (usual, load, sd) in enumerate(np.transpose(columns).tolist()):
        hanging = sunk.get(bearing, 0.0)
        chance = hanging + (1 - hanging) * chance_unloaded(usual, load, sd, sunk=bearing in sunk)
        if chance >= least:
            found.append(Unloaded(bearing, chance, usual, load < _HELD_DOWN * usual))
    return found
