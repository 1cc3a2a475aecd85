"""Redtenbacher's sizing of a crank axle (1862), solved for the stress. N, mm and MPa.

He chose diameters for a permitted stress. The stress that given diameters imply tells whether a
set of dimensions and loads can belong to one real engine.
"""

import math

from crankmodel.geometry import Throw


def pin_bending_mpa(throw: Throw, rod_force_n: float) -> float:
    """His eq. 2: the pin carries half the force over half the span."""
    return rod_force_n * throw.span_mm / 4 / throw.pin_modulus_mm3


def journal_torsion_mpa(throw: Throw, rod_force_n: float) -> float:
    """His eq. 3: the driving journal carries the whole force at the crank's radius."""
    diameter = throw.journal_diameter_mm
    modulus = math.pi * (diameter**4 - throw.journal_bore_mm**4) / (16 * diameter)
    return rod_force_n * throw.radius_mm / modulus
