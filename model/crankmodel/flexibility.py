"""How a crank throw yields to bending moments. Units are mm, N and radians."""

import math
from dataclasses import dataclass

import numpy as np

from crankmodel.geometry import Throw
from crankmodel.response import Array

_E_OVER_G = 2.6
_SHEAR = np.array([[1.0, -1.0], [-1.0, 1.0]])


@dataclass(frozen=True)
class SpanFlexibility:
    """End rotations per unit end moment of a simply supported span, free end first."""

    in_plane: Array
    across: Array


def span_flexibility(throw: Throw, youngs_modulus_mpa: float) -> SpanFlexibility:
    span, pin, web = throw.span_mm, throw.pin_length_mm, throw.web_thickness_mm
    middle, radius, free = span / 2 + throw.off_centre_mm, throw.radius_mm, _free_web_mm(throw)
    journal_inertia = math.pi * (throw.journal_diameter_mm**4 - throw.journal_bore_mm**4) / 64
    journal_area = math.pi * (throw.journal_diameter_mm**2 - throw.journal_bore_mm**2) / 4
    pin_area = math.pi * (throw.pin_diameter_mm**2 - throw.pin_bore_mm**2) / 4
    half_pin, to_journal = pin / 2 + web / 6, pin / 2 + 5 * web / 6
    rounds = (
        _bending(0, middle - to_journal, span) + _bending(middle + to_journal, span, span)
    ) / journal_inertia + _bending(
        middle - half_pin, middle + half_pin, span
    ) / throw.pin_inertia_mm4
    shear = (2 * half_pin / pin_area + (span - 2 * to_journal) / journal_area) * _E_OVER_G / 0.886
    at = (middle + np.array([-1, 1]) * (pin + web) / 2) / span
    moments = np.array([1 - at, at])
    webs = free * moments @ moments.T / throw.web_inertia_mm4
    edgewise, section = web * throw.web_width_mm**3 / 12, web * throw.web_width_mm
    twist = free * (3 * radius**2 + free**2) / (6 * edgewise)
    twist += 1.3 * pin * radius**2 / throw.pin_inertia_mm4 + 2.4 * free * _E_OVER_G / section
    in_plane = rounds + webs + _SHEAR * (shear + 2 * radius / section) / span**2
    across = rounds + 0.78 * (1 + throw.web_inertia_mm4 / edgewise) * webs
    across += _SHEAR * (shear + twist) / span**2
    return SpanFlexibility(in_plane / youngs_modulus_mpa, across / youngs_modulus_mpa)


def opening_per_moment(throw: Throw, youngs_modulus_mpa: float) -> float:
    """The webs' opening at the standard gauge points per N mm of moment at mid-pin."""
    lever = throw.gauge_distance_mm
    pin = (throw.pin_length_mm + throw.web_thickness_mm / 3) * lever / throw.pin_inertia_mm4
    webs = 2 * _free_web_mm(throw) * (lever - throw.radius_mm / 2) / throw.web_inertia_mm4
    return (pin + webs) / youngs_modulus_mpa


def _free_web_mm(throw: Throw) -> float:
    return max(throw.radius_mm - 0.2 * (throw.pin_diameter_mm + throw.journal_diameter_mm), 0)


def _bending(start: float, end: float, span: float) -> Array:
    at = (start + (end - start) * (0.5 + np.array([-0.5, 0.5]) / math.sqrt(3))) / span
    moments = np.array([1 - at, at])
    return (end - start) / 2 * moments @ moments.T
