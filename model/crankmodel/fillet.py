"""Stress concentration at the fillets in bending, after Iki and Takagaki (1964).

A fillet's stress is α M / Z, with M the moment at that fillet and Z the pin's section modulus,
for the journal's fillet too.
"""

import math
from dataclasses import dataclass

from crankmodel.geometry import Throw

JOURNAL_PER_PIN = 1.1
"""The journal's fillets measured about this much more than the pin's."""
_IKI_DOUBT = 0.35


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
    method: str = "iki"
    doubt: float = 0.0
    """The standard deviation of either factor, as a share of it."""


class Ratios:
    """A throw's dimensions in pin diameters, with a record of those that had to be clamped."""

    def __init__(self, throw: Throw) -> None:
        self.clamped: list[Clamp] = []
        self.overlap_mm = (throw.pin_diameter_mm + throw.journal_diameter_mm) / 2 - throw.radius_mm
        web_modulus_mm3 = throw.web_width_mm * throw.web_thickness_mm**2 / 6
        self.pin_per_web = throw.pin_modulus_mm3 / web_modulus_mm3
        """Turns a factor on the web's nominal stress into one on the pin's."""
        self._pin_mm = throw.pin_diameter_mm

    def within(self, name: str, size_mm: float, low: float, high: float) -> float:
        actual = size_mm / self._pin_mm
        used = min(max(actual, low), high)
        if not math.isclose(actual, used):
            self.clamped.append(Clamp(name, actual, used))
        return used


def iki_factors(throw: Throw, *, vee: bool = False) -> FilletFactors:
    ratios = Ratios(throw)
    thickness = ratios.within("web thickness", throw.web_thickness_mm, 0.3, 0.6)
    width = ratios.within("web width", throw.web_width_mm, 1.2, 1.7 if vee else 1.6)
    fillet = ratios.within("fillet radius", throw.fillet_radius_mm, 0.03, 0.10)
    overlap = ratios.within("overlap", ratios.overlap_mm, -0.6, 0.6)
    if vee:
        pin = 6.60 * (1.80 - 2.27 * thickness) * (1.75 - 0.50 * width) * 0.188 * fillet**-0.62
        pin *= 1.38 - 1.13 * overlap - 1.19 * overlap**2 + 1.61 * overlap**3
    else:
        pin = 5.00 * (3.30 - 4.20 * thickness) * (1.50 - 0.38 * width) * 0.170 * fillet**-0.67
        pin *= 1.02 - 0.22 * overlap - 0.47 * overlap**2
        pin *= 2.02 - 1.55 * ratios.within("pin length", throw.pin_length_mm, 0.6, 0.9)
    # With every ratio at its far end the product falls below 1, which no notch does.
    pin = max(pin, 1.0)
    return FilletFactors(pin, JOURNAL_PER_PIN * pin, tuple(ratios.clamped), "iki", _IKI_DOUBT)
