"""Fatigue of a fillet in bending, after Welschof (1963). Stresses in MPa, lengths in mm.

Mean stress lowers the strength along Goodman's line. Its magnitude counts, so compression earns
no credit.
"""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from crankmodel.response import Array
from crankmodel.service import Cycle

KNEE_CYCLES = 2e6
Definition = Literal["proportional", "amplitude"]
"""What is taken to grow until the fillet fails: mean and amplitude together, or the amplitude."""

_TINY = 1e-6


class Strength(NamedTuple):
    fatigue_mpa: Array | float
    """The fully reversed amplitude that is borne for ever."""
    tensile_mpa: float


def fatigue_strength_mpa(
    tensile_mpa: float, diameter_mm: float, fillet_radius_mm: float, manufacture_factor: float
) -> float:
    """The formula of IACS UR M53, which takes no fillet as sharper than 2 mm."""
    size = 0.264 + 1.073 * math.pow(diameter_mm, -0.2)
    notch = (785 - tensile_mpa) / 4900 + 196 / tensile_mpa / math.sqrt(max(fillet_radius_mm, 2))
    return manufacture_factor * (0.42 * tensile_mpa + 39.3) * (size + notch)


def safety_factor(cycle: Cycle, strength: Strength, definition: Definition) -> Array:
    alternating = cycle.amplitude / strength.fatigue_mpa
    steady = np.abs(cycle.mean) / strength.tensile_mpa
    if definition == "proportional":
        return np.asarray(1 / np.maximum(alternating + steady, _TINY))
    return np.asarray(np.maximum(1 - steady, 0) / np.maximum(alternating, _TINY))


def woehler_slope(strength: Strength) -> Array | float:
    return 4 + 18 * strength.fatigue_mpa / strength.tensile_mpa


def damage_per_cycle(cycle: Cycle, strength: Strength) -> Array:
    """Miner's share of the life that one cycle uses: zero up to the fatigue strength."""
    margin = np.maximum(safety_factor(cycle, strength, "amplitude"), _TINY)
    damage = np.minimum(margin ** -woehler_slope(strength) / KNEE_CYCLES, 1)
    return np.where(margin < 1, damage, 0.0)


def highest_safe_load(
    factor_at: Callable[[float], float], required: float, ceiling: float
) -> float | None:
    """The highest load up to `ceiling` that keeps the required factor, or None if none does.

    Gas pressure first relieves the inertia load and then outgrows it, so the factor is not
    monotonic. A scan from above finds the last safe stretch, and bisection finds its end.
    """
    steps = np.linspace(ceiling, 0, 101).tolist()
    safe = next((load for load in steps if factor_at(load) >= required), None)
    if safe is None:
        return None
    unsafe = min(safe + ceiling / 100, ceiling)
    for _ in range(20):
        middle = (safe + unsafe) / 2
        safe, unsafe = (middle, unsafe) if factor_at(middle) >= required else (safe, middle)
    return float(safe)
