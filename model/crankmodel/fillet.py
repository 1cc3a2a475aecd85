"""Stress concentration at the fillets in bending, after Iki and Takagaki (1964).

A fillet's stress is α M / Z, with M the moment at that fillet and Z the pin's section modulus,
for the journal's fillet too.
"""

import math
from dataclasses import dataclass

from crankmodel.geometry import Throw

JOURNAL_PER_PIN = 1.1
"""The journal's fillets measured about this much more than the pin's."""


@dataclass(frozen=True)
class Clamp:
    """A dimension, in pin diameters, outside the range that was tested."""

    name: str
    ratio: float
    used: float


@dataclass(frozen=True)
class FilletFactors:
    pin: float
    journal: float
    clamped: tuple[Clamp, ...] = ()


def iki_factors(throw: Throw, *, vee: bool = False) -> FilletFactors:
    clamped = []

    def ratio(name: str, size_mm: float, low: float, high: float) -> float:
        actual = size_mm / throw.pin_diameter_mm
        used = min(max(actual, low), high)
        if not math.isclose(actual, used):
            clamped.append(Clamp(name, actual, used))
        return used

    overlap_mm = (throw.pin_diameter_mm + throw.journal_diameter_mm) / 2 - throw.radius_mm
    thickness = ratio("web thickness", throw.web_thickness_mm, 0.3, 0.6)
    width = ratio("web width", throw.web_width_mm, 1.2, 1.7 if vee else 1.6)
    fillet = ratio("fillet radius", throw.fillet_radius_mm, 0.03, 0.10)
    overlap = ratio("overlap", overlap_mm, -0.6, 0.6)
    if vee:
        pin = 6.60 * (1.80 - 2.27 * thickness) * (1.75 - 0.50 * width) * 0.188 * fillet**-0.62
        pin *= 1.38 - 1.13 * overlap - 1.19 * overlap**2 + 1.61 * overlap**3
    else:
        pin = 5.00 * (3.30 - 4.20 * thickness) * (1.50 - 0.38 * width) * 0.170 * fillet**-0.67
        pin *= 1.02 - 0.22 * overlap - 0.47 * overlap**2
        pin *= 2.02 - 1.55 * ratio("pin length", throw.pin_length_mm, 0.6, 0.9)
    # With every ratio at its far end the product falls below 1, which no notch does.
    pin = max(pin, 1.0)
    return FilletFactors(pin, JOURNAL_PER_PIN * pin, tuple(clamped))
