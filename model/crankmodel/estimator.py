"""The journals' line, the moments and the bearing loads that deflections imply, with their errors.

Units are mm and N. Arrays over bearings and throws run from the free end.
"""

from typing import NamedTuple

import numpy as np

from crankmodel.influence import GRAVITY, Influence
from crankmodel.inversion import Deflections, ModelError, Posterior, invert
from crankmodel.prior import prior_of
from crankmodel.response import Array

INFINITE_ERROR = ModelError(deflection=0.15, weight=0.4, scale=0.12)
FRAME_ERROR = ModelError(deflection=0.07, weight=0.1, scale=0.07)

_BOUND_SDS = 2.5


class Figure(NamedTuple):
    value: Array
    sd: Array


class Estimate(NamedTuple):
    posterior: Posterior
    offset_mm: Figure
    """(plane, bearing)"""
    moment_nmm: Array
    """(bearing): the largest of a revolution, from misalignment."""
    moment_upper_nmm: Array
    shear_n: Figure
    """(plane, throw): see `Influence.shear`."""
    mid_pin_moment_nmm: Figure
    """(plane, throw): in the crank's plane, with the pin at top and to port."""
    added_load_n: Figure
    """(bearing): what misalignment adds to the load of a straight shaft."""


class Estimator:
    """Holds what depends only on the shaft, so that each survey costs little."""

    def __init__(self, influence: Influence, error: ModelError) -> None:
        self.influence, self.error = influence, error
        self._survey_prior = prior_of(influence, change=False)
        self._change_prior = prior_of(influence, change=True)
        self._per_deflection = 1 / (2 * np.tile(influence.opening_per_moment, 2))
        figures = (
            influence.offset,
            influence.steady_moment,
            influence.turning_moment,
            influence.shear,
            influence.deflection * self._per_deflection[:, None],
        )
        ends = np.cumsum([len(rows) for rows in figures]).tolist()
        self._rows = [slice(end - len(rows), end) for rows, end in zip(figures, ends, strict=True)]
        misalignment = self._survey_prior.to_causes.copy()
        misalignment[GRAVITY] = 0
        self._figures = np.vstack(figures) @ misalignment
        self._loads = influence.load @ misalignment

    def survey(self, deflections: Deflections) -> Estimate:
        return self._estimate(invert(self._survey_prior, deflections, self.error), deflections)

    def change(self, deflections: Deflections) -> Estimate:
        """From the difference between two surveys."""
        return self._estimate(invert(self._change_prior, deflections, self.error), deflections)

    def _estimate(self, posterior: Posterior, deflections: Deflections) -> Estimate:
        values = self._figures @ posterior.mean
        variances = np.maximum(
            _variances(self._figures, posterior.covariance),
            _variances(self._figures, posterior.wary_covariance),
        )
        offset, steady, turning, shear, mid_pin = (values[rows] for rows in self._rows)
        of_offset, of_steady, of_turning, of_shear, of_mid_pin = (variances[r] for r in self._rows)

        # A throw that was read shows its own moment, which no prior should shrink.
        read = np.isfinite(deflections.variance_mm2)
        mid_pin = np.where(read, deflections.mm * self._per_deflection, mid_pin)
        of_mid_pin = np.where(read, deflections.variance_mm2 * self._per_deflection**2, of_mid_pin)

        moment = np.hypot(*steady.reshape(2, -1)) + np.hypot(*turning.reshape(2, -1))
        of_moment = (of_steady + of_turning).reshape(2, -1).max(axis=0)
        load = self._loads @ posterior.mean
        of_load = _variances(self._loads, posterior.covariance)
        return Estimate(
            posterior,
            self._by_plane(offset, of_offset),
            moment,
            moment + _BOUND_SDS * np.sqrt(of_moment + (self.error.scale * moment) ** 2),
            self._by_plane(shear, of_shear),
            self._by_plane(mid_pin, of_mid_pin),
            self._with_scale_error(load, of_load),
        )

    def _by_plane(self, values: Array, variances: Array) -> Figure:
        return self._with_scale_error(values.reshape(2, -1), variances.reshape(2, -1))

    def _with_scale_error(self, values: Array, variances: Array) -> Figure:
        return Figure(values, np.sqrt(variances + (self.error.scale * values) ** 2))


def _variances(rows: Array, covariance: Array) -> Array:
    # Rounding can leave a variance of zero just below it.
    variances: Array = np.abs(((rows @ covariance) * rows).sum(axis=1))
    return variances
