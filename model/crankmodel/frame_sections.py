"""A shaft as a row of cross-sections, each of which yields to the forces that cross it.

Five resultants cross a section, in this order: moment and shear force in one plane, the same in
the plane a quarter turn on, and the torque about the shaft's axis. Each is that of all the loads
on the free-end side. Any displacement then follows by virtual work, as a sum over the sections.
Units are mm, N and radians.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from crankmodel.effective_lengths import EffectiveLengths
from crankmodel.geometry import Segment, Throw
from crankmodel.response import Array

MOMENTS, SHEARS, TORQUE = [0, 2], [1, 3], 4
_MOMENT, _SHEAR, _MOMENT_ACROSS, _SHEAR_ACROSS, _TORQUE = np.eye(5)

_E_OVER_G = 2.6
_POISSON = _E_OVER_G / 2 - 1
# Exact on a cylinder under any of our loads, and within 1e-4 on a cone that doubles its diameter.
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True)
class Sections:
    x_mm: Array
    compliance: Array
    """(section, resultant, resultant): deformation per unit resultant, times Young's modulus."""

    def placed(self, x_mm: float, angle_deg: float) -> "Sections":
        """Moved along the shaft and turned about it."""
        turn = np.eye(5)
        turn[:4, :4] = np.kron(rotation(angle_deg), np.eye(2))
        return Sections(self.x_mm + x_mm, turn @ self.compliance @ turn.T)

    def work(self, virtual: Array, real: Array) -> Array:
        """(virtual case, real case), from resultants shaped (section, resultant, case)."""
        return np.tensordot(virtual, self.compliance @ real, axes=([0, 1], [0, 1]))


def rotation(angle_deg: float) -> Array:
    """Takes a vector from axes turned by this angle into the unturned ones."""
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    return np.array([[cos, -sin], [sin, cos]])


def joined(parts: Sequence[Sections]) -> Sections:
    return Sections(
        np.concatenate([part.x_mm for part in parts]),
        np.concatenate([part.compliance for part in parts]),
    )


def round_sections(segments: Iterable[Segment], cuts_mm: Sequence[float], shear: bool) -> Sections:
    """Sections of cylinders and cones. Sums over them hold for loads that start or end at a cut."""
    pieces = [piece for segment in segments for piece in segment.cut(cuts_mm)]
    shape = [
        (p.start_mm, p.end_mm, p.start_diameter_mm, p.end_diameter_mm, p.bore_mm) for p in pieces
    ]
    start, end, near, far, bore = np.reshape(shape, (-1, 5)).T[:, :, None]
    along = (1 + _GAUSS_POINTS) / 2
    length, diameter = (end - start) * _GAUSS_WEIGHTS / 2, near + (far - near) * along
    compliance = np.zeros((length.size, 5, 5))
    inertia = np.pi * (diameter**4 - bore**4) / 64
    compliance[:, MOMENTS, MOMENTS] = (length / inertia).reshape(-1, 1)
    if shear:
        area = np.pi * (diameter**2 - bore**2) / 4 * _shear_coefficient(bore / diameter)
        compliance[:, SHEARS, SHEARS] = (_E_OVER_G * length / area).reshape(-1, 1)
    return Sections((start + (end - start) * along).ravel(), compliance)


def throw_sections(
    throw: Throw, lengths: EffectiveLengths, cuts_mm: Sequence[float] = ()
) -> Sections:
    """A throw's span, with x from its first bearing and its pin in the first plane."""
    rounds = [*throw.journals(lengths.reach), throw.pin(lengths.reach)]
    to_web = (throw.pin_length_mm + throw.web_thickness_mm) / 2
    web = _web_compliance(throw, lengths)
    half_pin = _yielding(
        _TORQUE - throw.radius_mm * _SHEAR_ACROSS,
        _E_OVER_G * (lengths.pin_twist / 2) / (2 * throw.pin_inertia_mm4),
    )
    x = throw.pin_x_mm + to_web * np.array([-1, -0.5, 0.5, 1])
    crank = Sections(x, np.array([web, half_pin, half_pin, web]))
    return joined([round_sections(rounds, cuts_mm, lengths.rounds_shear), crank])


def end_moment_resultants(x_mm: Array, start_mm: float, end_mm: float) -> Array:
    """(section, resultant, plane and end): of a unit moment on each end of one span."""
    span = end_mm - start_mm
    inside = (x_mm > start_mm) & (x_mm < end_mm)
    moments = np.column_stack([end_mm - x_mm, x_mm - start_mm]) / span
    resultants = np.zeros((len(x_mm), 5, 2, 2))
    for plane in 0, 1:
        resultants[inside, MOMENTS[plane], plane] = moments[inside]
        resultants[inside, SHEARS[plane], plane] = [-1 / span, 1 / span]
    return resultants.reshape(-1, 5, 4)


def _web_compliance(throw: Throw, lengths: EffectiveLengths) -> Array:
    """After Gessner, Mehrfach gelagerte Kurbelwellen (1926), §6 and §7, with the stretch added."""
    area = throw.web_thickness_mm * throw.web_width_mm
    flatwise, edgewise = throw.web_inertia_mm4, area * throw.web_width_mm**2 / 12
    mid_web_moment = _TORQUE - throw.radius_mm / 2 * _SHEAR_ACROSS
    twist = 0.3 * _E_OVER_G * (1 / flatwise + 1 / edgewise)
    return (
        _yielding(_MOMENT, lengths.web_bending / flatwise)
        + _yielding(_SHEAR, lengths.web_stretch / area)
        + _yielding(_MOMENT_ACROSS, lengths.web_twist * twist)
        + _yielding(mid_web_moment, lengths.web_bending / edgewise)
        + _yielding(_SHEAR_ACROSS, lengths.web_bending**3 / (12 * edgewise))
    )


def _yielding(resultant: Array, compliance: float) -> Array:
    return compliance * np.outer(resultant, resultant)


def _shear_coefficient(bore_ratio: Array) -> Array:
    """Cowper's, for a tube: 0.886 when it is solid."""
    squared = bore_ratio**2
    wall = (1 + squared) ** 2
    return 6 * (1 + _POISSON) * wall / ((7 + 6 * _POISSON) * wall + (20 + 12 * _POISSON) * squared)
