"""The journals' line, the moments and the bearing loads that deflections imply, with their errors.

Units are mm and N. Arrays over bearings and throws run from the free end.
"""

from typing import NamedTuple

import numpy as np

from crankmodel.influence import GRAVITY, Influence
from crankmodel.inversion import Belief, Deflections, ModelError, Posterior, invert
from crankmodel.prior import prior_of
from crankmodel.response import Array

# Set above what the solid shafts show, since a real shaft lies further from either model.
INFINITE_ERROR = ModelError(deflection=0.06, step=0.07, weight=0.3, scale=0.08, moment=0.18)
FRAME_ERROR = ModelError(deflection=0.05, step=0.03, weight=0.15, scale=0.06, moment=0.10)

_BOUND_SDS = 3.0
# Where the model errs at one bearing, this much of the error reaches each neighbour.
_SPILL = 0.5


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


class Estimator:
    """Holds what depends only on the shaft, so that each survey costs little."""

    def __init__(self, influence: Influence, error: ModelError) -> None:
        self.influence, self.error = influence, error
        self._survey_prior = prior_of(influence, change=False)
        self._change_prior = prior_of(influence, change=True)
        self._per_deflection = 1 / (2 * np.tile(influence.opening_per_moment, 2))
        misalignment = self._survey_prior.to_causes.copy()
        misalignment[GRAVITY] = 0
        self._offsets = influence.offset @ misalignment
        self._loads = influence.load @ misalignment
        mid_pin = influence.deflection * self._per_deflection[:, None]
        moments = influence.steady_moment, influence.turning_moment, mid_pin, influence.shear
        self._moments = np.vstack(moments) @ misalignment
        count = influence.bearings
        spill = np.eye(count) + _SPILL**2 * (np.eye(count, k=1) + np.eye(count, k=-1))
        spill[0] = 0  # Nothing can bend the free end.
        self._moment_error = error.moment**2 * spill

    def survey(self, deflections: Deflections) -> Posterior:
        return invert(self._survey_prior, deflections, self.error)

    def change(self, deflections: Deflections) -> Posterior:
        """From the difference between two surveys."""
        return invert(self._change_prior, deflections, self.error)

    def straight(self) -> Belief:
        """Certainty that the bearings are in line."""
        unknowns = self._offsets.shape[1]
        return Belief(np.zeros(unknowns), *np.zeros((2, unknowns, unknowns)))

    def moved(self, belief: Belief, causes: Array) -> Belief:
        """After these causes are added, whose effect is known only as well as the model's scale."""
        step = np.pad(causes, (0, len(belief.mean) - len(causes)))
        doubt = np.outer(step, step) * self.error.scale**2
        return Belief(belief.mean + step, belief.covariance + doubt, belief.wary_covariance + doubt)

    def offsets_mm(self, belief: Belief) -> Figure:
        """(plane, bearing): from the line through the first and the last main bearing."""
        covariance = (belief.covariance + belief.wary_covariance) / 2
        values, variances = self._offsets @ belief.mean, _variances(self._offsets, covariance)
        return _scaled(values.reshape(2, -1), variances.reshape(2, -1), self.error.scale)

    def added_loads_n(self, belief: Belief) -> Figure:
        """(bearing): what misalignment adds to the load under a straight shaft."""
        variances = _variances(self._loads, belief.covariance)
        return _scaled(self._loads @ belief.mean, variances, self.error.moment)

    def moments(self, belief: Belief, deflections: Deflections) -> Moments:
        values = self._moments @ belief.mean
        variances = np.maximum(
            _variances(self._moments, belief.covariance),
            _variances(self._moments, belief.wary_covariance),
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
