"""The shape of a crankshaft. Lengths in mm, masses in kg, stresses in MPa.

Throws and bearings are indexed from 0 at the free end; throw k lies between bearings k and k + 1.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Throw:
    """One crank throw, with the span that carries it."""

    stroke_mm: float
    span_mm: float
    pin_diameter_mm: float
    journal_diameter_mm: float
    pin_length_mm: float
    """Between the webs' inner faces."""
    web_thickness_mm: float
    web_width_mm: float
    fillet_radius_mm: float
    pin_bore_mm: float = 0.0
    journal_bore_mm: float = 0.0
    off_centre_mm: float = 0.0
    """How far mid-pin lies from mid-span, towards the drive end."""

    @property
    def radius_mm(self) -> float:
        return self.stroke_mm / 2

    @property
    def gauge_distance_mm(self) -> float:
        """From the pin's axis to the standard gauge points, at the journal's far edge."""
        return self.radius_mm + self.journal_diameter_mm / 2

    @property
    def pin_inertia_mm4(self) -> float:
        return math.pi * (self.pin_diameter_mm**4 - self.pin_bore_mm**4) / 64

    @property
    def pin_modulus_mm3(self) -> float:
        return 2 * self.pin_inertia_mm4 / self.pin_diameter_mm

    @property
    def web_inertia_mm4(self) -> float:
        """For bending in the crank's plane."""
        return self.web_width_mm * self.web_thickness_mm**3 / 12


@dataclass(frozen=True)
class Crankshaft:
    throws: tuple[Throw, ...]
    crank_angles_deg: tuple[float, ...] | None = None
    """Each pin's angle while the first is at top; 90 is starboard."""
    youngs_modulus_mpa: float = 206_000.0
    running_gear_mass_kg: float | None = None
    """Carried by each pin. None when unknown."""
