"""The crankshaft as a stretch of an infinite beam on equal spans, alike in both planes.

The bearing moments M and offsets y obey the three-moment equation

    far · M[i−1] + 2 · near · M[i] + far · M[i+1] = (y[i−1] − 2 y[i] + y[i+1]) / span

whose Green's function decays geometrically. Two end terms that decay the same way set the moments
at the first and last bearing. Units are mm and N; signs are those of `crankmodel.response`.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from crankmodel.flexibility import opening_per_moment, span_flexibility
from crankmodel.geometry import Crankshaft, Throw
from crankmodel.response import Array, Response
from crankmodel.weights import span_weights

_MPA_PER_KGF_CM2 = 0.0980665


@dataclass(frozen=True)
class BeamConstants:
    span_mm: float
    near: float
    """Rotation of a span's end per N mm of moment at that end."""
    far: float
    """The same for a moment at the other end."""
    opening_per_moment: float
    """c: the webs open by c M under a moment M at mid-pin, so the deflection is 2 c M."""
    in_plane_extra: tuple[float, float] = (0.0, 0.0)
    """What `near` and `far` are greater by in the crank's own plane."""

    @classmethod
    def derived(cls, throw: Throw, youngs_modulus_mpa: float) -> Self:
        """From the throw's own flexibility, as the mean of its two planes."""
        flexibility = span_flexibility(throw, youngs_modulus_mpa)
        mean = (flexibility.in_plane + flexibility.across) / 2
        extra = flexibility.in_plane - mean
        return cls(
            throw.span_mm,
            float(mean.trace() / 2),
            float(mean[0, 1]),
            opening_per_moment(throw, youngs_modulus_mpa),
            (float(extra.trace() / 2), float(extra[0, 1])),
        )

    def with_stiffness(self, stiffness_nmm2: float) -> "BeamConstants":
        """The spans as plain bars of this bending stiffness EI."""
        near = self.span_mm / (3 * stiffness_nmm2)
        return BeamConstants(self.span_mm, near, near / 2, self.opening_per_moment)

    @property
    def decay(self) -> float:
        """The factor by which a moment passes to the next bearing; √3 − 2 for a plain bar."""
        return -self.far / (self.near + self._root)

    def kernel(self, spans_away: Array) -> Array:
        """Bearing moments of the endless beam per radian of kink at one bearing."""
        return self.decay ** np.abs(spans_away) / (2 * self._root)

    def equivalent_diameter_mm(self, youngs_modulus_mpa: float) -> float:
        """Of the round bar that bends as much under a uniform moment."""
        inertia = self.span_mm / (2 * (self.near + self.far) * youngs_modulus_mpa)
        return math.pow(64 * inertia / math.pi, 0.25)

    @property
    def _root(self) -> float:
        return math.sqrt(self.near**2 - self.far**2)


def round_bar_stiffness_nmm2(diameter_mm: float, youngs_modulus_mpa: float) -> float:
    return youngs_modulus_mpa * math.pi * diameter_mm**4 / 64


def rigid_corner_opening(throw: Throw, youngs_modulus_mpa: float) -> float:
    """c with the webs bending over the whole crank radius: the classical "equation 2"."""
    pin = throw.pin_length_mm * throw.gauge_distance_mm / throw.pin_inertia_mm4
    webs = throw.radius_mm * (throw.radius_mm + throw.journal_diameter_mm) / throw.web_inertia_mm4
    return (pin + webs) / youngs_modulus_mpa


def burmeister_wain_opening(throw: Throw) -> float:
    """c from B&W's rule for semi-built shafts, σ = 500,000 d Δa / (R (L + 1.5 R)) in kgf/cm²."""
    lever = throw.gauge_distance_mm
    mpa_per_mm = (500_000 * _MPA_PER_KGF_CM2 * throw.pin_diameter_mm) / (
        lever * (throw.pin_length_mm + 1.5 * lever)
    )
    return 1 / (2 * mpa_per_mm * throw.pin_modulus_mm3)


class InfiniteBeam:
    """A `ShaftModel` for equal throws on main bearings alone, with the planes uncoupled."""

    def __init__(self, shaft: Crankshaft, constants: BeamConstants | None = None) -> None:
        self.shaft = shaft
        self.constants = constants or BeamConstants.derived(
            shaft.throws[0], shaft.youngs_modulus_mpa
        )
        throws = len(shaft.throws)
        self.bearing_x_mm: Array = np.arange(throws + 1.0) * self.constants.span_mm
        self.pin_angles_deg: Array = np.zeros(throws)

        index = np.arange(throws + 1.0)
        decaying = self.constants.decay ** np.column_stack([index, throws - index])
        self._per_end_moment = decaying @ np.linalg.inv(decaying[[0, -1]])
        endless = self.constants.kernel(index[:, None] - index[1:-1])
        self._per_kink = endless - self._per_end_moment @ endless[[0, -1]]
        kinks = np.diff(np.eye(throws + 1), 2, axis=0) / self.constants.span_mm
        self._per_offset = self._per_kink @ kinks

    def bearing_moments(self, offsets_mm: Array, drive_end_moment_nmm: float = 0.0) -> Array:
        """The forward solve in one plane, without weight, in N mm."""
        moments: Array = self._per_offset @ offsets_mm
        moments += self._per_end_moment[:, 1] * drive_end_moment_nmm
        return moments

    def response(self, turn_deg: float) -> Response:
        turn = math.radians(turn_deg)
        moment, load, mid_pin = self._standing
        in_plane = math.cos(turn) * mid_pin[0] + math.sin(turn) * mid_pin[1]
        rigid = Response(self.constants.opening_per_moment * in_plane, moment, load)
        stiffness = self.shaft.bearing_stiffness_n_per_mm
        if stiffness is None:
            return rigid
        return rigid.on_seats(1 / np.array([stiffness[: len(self.bearing_x_mm)]] * 2))

    @cached_property
    def _standing(self) -> tuple[Array, Array, Array]:
        """Bearing moments, bearing loads and mid-pin moments, none of which turn with the shaft."""
        count, span = len(self.bearing_x_mm), self.constants.span_mm
        moment = np.zeros((2, count, 2 * count + 3))
        for plane in (0, 1):
            moment[plane, :, plane * count : (plane + 1) * count] = self._per_offset
            moment[plane, :, 2 * count + plane] = self._per_end_moment[:, 1]

        weights = span_weights(self.shaft)
        at_pin, clamping = np.outer(_weight_arms_mm(self.shaft), weights.spans_n)
        kinks = -(self.constants.near + self.constants.far) * (clamping[:-1] + clamping[1:])
        ends = [-weights.free_end.moment_nmm, -weights.drive_end.moment_nmm]
        moment[0, :, -1] = self._per_kink @ kinks + self._per_end_moment @ ends

        shear = np.diff(moment, axis=1) / span
        load = np.diff(shear, axis=1, prepend=0, append=0)
        load[0, :, -1] += np.convolve(weights.spans_n, [0.5, 0.5])
        load[0, [0, -1], -1] += weights.free_end.force_n, weights.drive_end.force_n
        return moment, load, self._mid_pin_moments(moment, at_pin)

    def _mid_pin_moments(self, moment: Array, hinged_by_weight: Array) -> Array:
        """A gauge sees the shaft bend in one crank's plane, in which the spans differ a little.

        That throw's span has the in-plane flexibility, not the mean. So, more or less, have the
        others, where the crank angles tell. The difference adds a kink at each end of a span.
        """
        near, far = self.constants.in_plane_extra
        throws = len(hinged_by_weight)
        if self.shaft.crank_angles_deg is None:
            in_plane = np.where(np.eye(throws), 1.0, _usual_likeness(throws))
        else:
            angles = np.radians(self.shaft.crank_angles_deg)
            in_plane = np.cos(2 * np.subtract.outer(angles, angles))
        mid_pin = np.zeros_like(moment[:, 1:])
        for throw, shares in enumerate(in_plane):
            kinks = np.diag(near * np.convolve(shares, [1, 1]))
            kinks += far * (np.diag(shares, 1) + np.diag(shares, -1))
            relief = np.linalg.inv(np.eye(throws + 1) + self._per_kink @ kinks[1:-1])
            mid_pin[:, throw] = relief[throw : throw + 2].mean(axis=0) @ moment
        # Weight's own kinks change with the flexibility too, which cancels the relief.
        mid_pin[0, :, -1] = (moment[0, :-1, -1] + moment[0, 1:, -1]) / 2 + hinged_by_weight
        return mid_pin


def _usual_likeness(throws: int) -> float:
    """The mean of cos 2Δ between two cranks Δ apart, on an engine that fires evenly."""
    if throws <= 2:
        return 1.0
    evenly_spread = -1 / (throws - 1)
    # Four cranks are as often all in one plane.
    return (1 + evenly_spread) / 2 if throws == 4 else evenly_spread


def _weight_arms_mm(shaft: Crankshaft) -> tuple[float, float]:
    """Per unit weight of a span: its simply supported moment at the pin, and its clamping moment.

    The weight reaches the journals through the webs. The clamping moment is the mean of the
    simply supported one, weighted by flexibility; along a journal that is half the pin's.
    """
    throw, modulus = shaft.throws[0], shaft.youngs_modulus_mpa
    arm = (throw.span_mm - throw.pin_length_mm - throw.web_thickness_mm) / 2
    derived = BeamConstants.derived(throw, modulus)
    journals_share = arm / round_bar_stiffness_nmm2(throw.journal_diameter_mm, modulus)
    journals_share = min(journals_share / (derived.near + derived.far), 1.0)
    return arm / 2, arm / 2 * (1 - journals_share / 2)
