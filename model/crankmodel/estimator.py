"""The journals' line, the moments and the bearing loads that deflections imply, with their errors.

Units are mm and N. Arrays over bearings and throws run from the free end.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankmodel.influence import GRAVITY, Influence
from crankmodel.installed.measurements import Kind, Measurement
from crankmodel.installed.quantities import Quantities, held_fast
from crankmodel.installed.seats import seat_doubt, seat_stiffness_n_per_mm, usual_loads_n
from crankmodel.inversion import Belief, Deflections, Measured, ModelError, Posterior
from crankmodel.mixture import Fit
from crankmodel.prior import Prior, prior_of
from crankmodel.response import Array

# Set above what the solid shafts show, since a real shaft lies further from either model.
INFINITE_ERROR = ModelError(deflection=0.06, step=0.07, weight=0.3, scale=0.08, moment=0.18)
FRAME_ERROR = ModelError(deflection=0.05, step=0.03, weight=0.15, scale=0.06, moment=0.10)

_BOUND_SDS = 3.0
# Where the model errs at one bearing, this much of the error reaches each neighbour.
_SPILL = 0.5
# A seat magnifies any zigzag of its journals, and no shaft that rests on its bearings has much.
_WARY_OF_SEATS = 0.1


class Figure(NamedTuple):
    value: Array
    sd: Array


class Moments(NamedTuple):
    peak_nmm: Array
    """(bearing): the largest of a revolution, from misalignment."""
    upper_nmm: Array
    """(bearing): a bound on that."""
    steady_nmm: Array
    """(plane, bearing): the mean of a revolution."""
    mid_pin_nmm: Figure
    """(plane, throw): in the crank's plane, with the pin at top and to port."""
    shear_n: Figure
    """(plane, throw): the slope of that moment towards the drive end."""


class Loads(NamedTuple):
    """Of every bearing, as the mean of a revolution. A pull is negative."""

    mean_n: Array
    covariance_n2: Array

    @property
    def figure(self) -> Figure:
        return Figure(self.mean_n, np.sqrt(np.abs(self.covariance_n2.diagonal())))


class Estimator:
    """Holds what depends only on the shaft, so that each survey costs little."""

    def __init__(self, influence: Influence, error: ModelError) -> None:
        self.influence, self.error = influence, error
        self.usual_loads_n = usual_loads_n(influence)
        self._at = at = Quantities.of(influence)
        self._priors: dict[tuple[bool, bool], Prior] = {}
        self._per_deflection = 1 / (2 * np.tile(influence.opening_per_moment, 2))
        believed, count = np.eye(at.believed), influence.bearings
        self._offsets = influence.offset @ believed[at.causes]
        self._off_chord = influence.offset[:count, :count]
        self._seats = self._off_chord @ believed[at.seats]
        mid_pin = influence.deflection * self._per_deflection[:, None]
        moments = influence.steady_moment, influence.turning_moment, mid_pin, influence.shear
        self._moments = np.vstack(moments)[:, :GRAVITY]
        spill = np.eye(count) + _SPILL**2 * (np.eye(count, k=1) + np.eye(count, k=-1))
        spill[0] = 0  # Nothing can bend the free end.
        self._moment_error = error.moment**2 * spill
        self._yield_doubt = seat_doubt(influence.shaft) / seat_stiffness_n_per_mm(influence.shaft)
        # A journal follows about two thirds of its seat's move, and the rest is the seat's yield.
        self.seat_scale_error = math.hypot(error.scale, seat_doubt(influence.shaft) / 3)

    def survey(self, deflections: Deflections) -> Posterior:
        return self.fit(deflections).posterior()

    def change(self, deflections: Deflections) -> Posterior:
        """From the difference between two surveys."""
        return self.fit(deflections, change=True).posterior()

    def fit(
        self,
        deflections: Deflections,
        measurements: Sequence[Measurement] = (),
        *,
        change: bool = False,
        before: Loads | None = None,
    ) -> Fit:
        """Of a survey, or of its change since one at which the loads were as `before`.

        Measured loads are those of the survey itself in either case.
        """
        start_n = before.mean_n if before else self.influence.static_load_n
        measured = tuple(self._measured(one, start_n) for one in measurements)
        key = change, any(one.kind is Kind.WEAR for one in measurements)
        if key not in self._priors:
            self._priors[key] = prior_of(
                self.influence,
                change=change,
                tell_wear=key[1],
                mass_doubt=self.error.mass,
                unloading_doubt=self.error.unloading,
            )
        doubt = before.covariance_n2 if before else None
        return Fit(self._priors[key], deflections, self.error, measured, doubt)

    def straight(self) -> Belief:
        """Certainty that the bearings are in line."""
        unknowns = self._at.believed
        return Belief(np.zeros(unknowns), *np.zeros((2, unknowns, unknowns)))

    def moved(self, belief: Belief, causes: Array) -> Belief:
        """After these causes are added, whose effect is known only as well as the model's scale."""
        step = held_fast(self.influence)[: self._at.believed] @ causes
        doubt = np.outer(step, step) * self.error.scale**2
        return Belief(belief.mean + step, belief.covariance + doubt, belief.wary_covariance + doubt)

    def offsets_mm(self, belief: Belief) -> Figure:
        """(plane, bearing): from the line through the first and the last main bearing."""
        covariance = (belief.covariance + belief.wary_covariance) / 2
        values, variances = self._offsets @ belief.mean, _variances(self._offsets, covariance)
        return _scaled(values.reshape(2, -1), variances.reshape(2, -1), self.error.scale)

    def seats_mm(self, belief: Belief, *, change: bool = False) -> Figure:
        """(bearing): where each unloaded shell lies, upwards from the line through the end ones.

        Under a journal that hangs, the shell lies here or lower.
        """
        covariance = belief.covariance + _WARY_OF_SEATS * belief.wary_covariance
        load_n = belief.mean[self._at.loads] + (0 if change else self.influence.static_load_n)
        unsure = self._off_chord @ (self._yield_doubt * load_n)
        variances = _variances(self._seats, covariance) + unsure * unsure
        return _scaled(self._seats @ belief.mean, variances, self.error.scale)

    def added_loads_n(self, belief: Belief) -> Figure:
        """(bearing): what misalignment and the driven shaft add to a straight shaft's load."""
        loads = self._at.loads
        variances = np.abs(belief.covariance.diagonal()[loads])
        return _scaled(belief.mean[loads], variances, self.error.moment)

    def loads(
        self, belief: Belief, measurements: Sequence[Measurement] = (), before: Loads | None = None
    ) -> Loads:
        """From a survey's belief, or from a change's with the arguments of its `fit`."""
        loads = self._at.loads
        added = belief.mean[loads]
        scale_error = self.error.moment * added
        # A measured load's own variance already holds the model's error.
        scale_error[[one.bearing for one in measurements if one.kind is Kind.LOAD]] = 0
        start_n = before.mean_n if before else self.influence.static_load_n
        return Loads(start_n + added, belief.covariance[loads, loads] + np.diag(scale_error**2))

    def _measured(self, one: Measurement, start_n: Array) -> Measured:
        if one.kind is Kind.WEAR:
            return Measured(self._at.wear.start + one.bearing, one.value, one.sd**2)
        added = one.value - float(start_n[one.bearing])
        variance = one.sd**2 + (_SPILL * self.error.moment * added) ** 2
        return Measured(self._at.loads.start + one.bearing, added, variance)

    def moments(self, belief: Belief, deflections: Deflections) -> Moments:
        causes = slice(self._moments.shape[1])
        values = self._moments @ belief.mean[causes]
        variances = np.maximum(
            _variances(self._moments, belief.covariance[causes, causes]),
            _variances(self._moments, belief.wary_covariance[causes, causes]),
        )
        split, throws = 4 * self.influence.bearings, self.influence.throws
        steady, turning = values[:split].reshape(2, 2, -1)
        peak = np.hypot(*steady) + np.hypot(*turning)
        of_peak = variances[:split].reshape(2, 2, -1).sum(axis=0).max(axis=0)
        upper = peak + _BOUND_SDS * np.sqrt(of_peak + self._moment_error @ (peak * peak))

        # A throw that was read shows its own moment, which no prior should shrink.
        read, mid_pin = np.isfinite(deflections.variance_mm2), slice(split, split + 2 * throws)
        np.copyto(values[mid_pin], deflections.mm * self._per_deflection, where=read)
        np.copyto(
            variances[mid_pin], deflections.variance_mm2 * self._per_deflection**2, where=read
        )
        value, sd = _scaled(
            values[split:].reshape(2, 2, -1), variances[split:].reshape(2, 2, -1), self.error.moment
        )
        return Moments(peak, upper, steady, Figure(value[0], sd[0]), Figure(value[1], sd[1]))


def _scaled(values: Array, variances: Array, scale_error: float) -> Figure:
    return Figure(values, np.sqrt(variances + (scale_error * values) ** 2))


def _variances(rows: Array, covariance: Array) -> Array:
    # Rounding can leave a variance of zero just below it.
    variances: Array = np.abs(((rows @ covariance) * rows).sum(axis=1))
    return variances
