"""The bending stress cycle at a fillet of a running engine.

Forces are in N and stresses in MPa. A force towards the shaft's axis is positive, like the
stress it causes, and so is the stress from sag with the pin at top. Each throw is taken alone,
and torsion is left out. Arguments may be arrays that broadcast.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crankmodel.geometry import Throw
from crankmodel.response import Array

_MPA_PER_BAR = 0.1


@dataclass(frozen=True)
class RunningGear:
    """What acts on one crankpin."""

    bore_mm: float
    rod_ratio: float
    reciprocating_mass_kg: float
    rotating_mass_kg: float


class Loads(NamedTuple):
    """Magnitudes, as forces on the pin or as the stresses that those cause."""

    gas: Array | float
    top_inertia: Array | float
    bottom_inertia: Array | float

    def times(self, factor: Array | float) -> "Loads":
        return Loads(self.gas * factor, self.top_inertia * factor, self.bottom_inertia * factor)


class Cycle(NamedTuple):
    amplitude: Array
    mean: Array


def gas_force_n(bore_mm: float, pressure_bar: float) -> float:
    return pressure_bar * _MPA_PER_BAR * math.pi * bore_mm**2 / 4


def pin_forces(
    gear: RunningGear, radius_mm: Array | float, pressure_bar: float, speed_rpm: float
) -> Loads:
    """Inertia pulls the pin outwards at both dead centres, and harder at the top."""
    acceleration = radius_mm / 1000 * (speed_rpm * math.pi / 30) ** 2
    sliding, turning = gear.reciprocating_mass_kg, gear.rotating_mass_kg
    return Loads(
        gas_force_n(gear.bore_mm, pressure_bar),
        acceleration * (sliding * (1 + gear.rod_ratio) + turning),
        acceleration * (sliding * (1 - gear.rod_ratio) + turning),
    )


def rod_levers_mm(throw: Throw) -> tuple[float, float]:
    """Moment at the pin's free-end and drive-end fillet for a unit force at mid-pin.

    The span is simply supported: this is the M_c to which Iki and Takagaki fitted α_c.
    """
    fore = throw.span_mm / 2 + throw.off_centre_mm
    aft = throw.span_mm - fore
    half_pin = throw.pin_length_mm / 2
    return aft * (fore - half_pin) / throw.span_mm, fore * (aft - half_pin) / throw.span_mm


def stress_cycle(
    stresses: Loads, sag: Array | float, sideways: Array | float = 0.0, *, four_stroke: bool
) -> Cycle:
    """The largest cycle of one working cycle, from the stresses at the dead centres.

    `sag` is the misalignment stress with the pin at top, and `sideways` that with the pin at the
    side. The published method knows only the first. The second peaks a quarter turn later, so it
    is added in quadrature to each revolution's swing between the dead centres.
    """
    bottom = -stresses.bottom_inertia - sag
    idle_top = -stresses.top_inertia + sag
    lowest, highest = _revolution(idle_top + stresses.gas, bottom, sideways)
    if four_stroke:
        idle_lowest, idle_highest = _revolution(idle_top, bottom, sideways)
        lowest, highest = np.minimum(lowest, idle_lowest), np.maximum(highest, idle_highest)
    return Cycle((highest - lowest) / 2, (highest + lowest) / 2)


def _revolution(
    top: Array | float, bottom: Array | float, sideways: Array | float
) -> tuple[Array, Array]:
    middle, swing = (top + bottom) / 2, np.hypot((top - bottom) / 2, sideways)
    return middle - swing, middle + swing


def cycles_per_hour(speed_rpm: float, *, four_stroke: bool) -> float:
    return speed_rpm * (30 if four_stroke else 60)
