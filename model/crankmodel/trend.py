"""Regression of several series on running hours and on the conditions in which each was read.

A series is a column with a row for each survey, oldest first, and NaN where it was not read.
Conditions (draught, temperature) explain what comes back; the slope on hours is what does not.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from crankmodel.response import Array

FEWEST_SURVEYS = 6
_SPARE_SURVEYS = 3
# Hours that the conditions predict this well (R² of 0.95) cannot be told from them.
_LEAST_OWN_SHARE = 0.05
# The slowest waves of a series' scatter, which tell how much of it could pass for a trend.
_SLOW_WAVES = 8
_FEWEST_FOR_WAVES = 3 * _SLOW_WAVES


@dataclass(frozen=True)
class Trend:
    """Only the series that could be fitted are kept; `series` gives their columns."""

    series: NDArray[np.intp]
    coefficients: Array
    """(term, series): the value at zero hours and conditions, the slope, then the conditions."""
    weights: Array
    """(term, survey, series): each coefficient is the sum of these times the values."""
    basis: Array
    """(survey, term, series): orthonormal columns that span each series' design."""
    residuals: Array
    """(survey, series), zero where not read."""
    read: NDArray[np.bool_]
    """(survey, series)"""
    scatter: Array
    """(series, series): covariance of one survey's error, as a slow trend feels it."""
    freedom: int
    """Degrees of freedom of `scatter`."""

    @property
    def slopes(self) -> Array:
        return np.asarray(self.coefficients[1])

    def covariance(self, term: int) -> Array:
        """Of one term's coefficient across the series."""
        return np.asarray(self.scatter * (self.weights[term].T @ self.weights[term]))


def surveys_needed(conditions: int) -> int:
    return max(FEWEST_SURVEYS, 2 + conditions + _SPARE_SURVEYS)


def separable(hours: Array, conditions: Array) -> bool:
    """Whether the hours vary in a way that the conditions do not."""
    others = np.column_stack([np.ones_like(hours), conditions])
    own = hours - others @ np.linalg.lstsq(others, hours, rcond=None)[0]
    return bool(np.ptp(hours) > 0 and own.var() > _LEAST_OWN_SHARE * hours.var())


def fit_trend(hours: Array, conditions: Array, values: Array) -> Trend | None:
    """Least squares for each series on its own surveys. None if no series has enough of them."""
    read = ~np.isnan(values)
    # Most series are read at the same surveys, so each pattern is worked out once.
    patterns = {rows.tobytes(): rows for rows in read.T}
    usable = [
        key
        for key, rows in patterns.items()
        if rows.sum() >= surveys_needed(conditions.shape[1])
        and separable(hours[rows], conditions[rows])
    ]
    places = {key: place for place, key in enumerate(usable)}
    which = np.array([places.get(rows.tobytes(), -1) for rows in read.T])
    series = np.flatnonzero(which >= 0)
    if not series.size:
        return None
    read, known = read[:, series], np.nan_to_num(values[:, series])
    design = np.column_stack([np.ones_like(hours), hours, conditions])
    solved = _solve(design, np.array([patterns[key] for key in usable]).T)
    weights, basis = (each[..., which[series]] for each in solved)
    coefficients = np.einsum("tns,ns->ts", weights, known)
    residuals = (known - design @ coefficients) * read
    scatter, freedom = scatter_of(residuals, read, basis)
    return Trend(series, coefficients, weights, basis, residuals, read, scatter, freedom)


def _solve(design: Array, read: NDArray[np.bool_]) -> tuple[Array, Array]:
    """By singular values, because two conditions may well move together."""
    scale = np.maximum(np.abs(design).max(axis=0), 1e-12)
    left, sizes, right = np.linalg.svd(read.T[:, :, None] * (design / scale), full_matrices=False)
    kept = sizes > 1e-9 * sizes[:, :1]
    inverse = np.divide(1, sizes, out=np.zeros_like(sizes), where=kept)
    weights = (right.transpose(0, 2, 1) * inverse[:, None, :]) @ left.transpose(0, 2, 1)
    basis = left * kept[:, None, :]
    return weights.transpose(1, 2, 0) / scale[:, None, None], basis.transpose(1, 2, 0)


def scatter_of(residuals: Array, read: NDArray[np.bool_], basis: Array) -> tuple[Array, int]:
    """The hull bends every throw at once, so errors are correlated across series and in time."""
    spare = read.sum(axis=0) - basis.shape[1]
    scaled = residuals / np.sqrt(spare)
    scatter, freedom = scaled.T @ scaled, int(np.median(spare))
    if len(residuals) >= _FEWEST_FOR_WAVES:
        excess, directions = np.linalg.eigh(_slow_scatter(residuals, read, basis) - scatter)
        scatter += (directions * np.maximum(excess, 0)) @ directions.T
        freedom = min(freedom, 2 * _SLOW_WAVES)
    # Few surveys leave some directions with no scatter at all; lend them that of a quiet series.
    lent = np.sort(np.diag(scatter))[len(scatter) // 4] * 2 / (freedom + 2)
    return scatter + lent * np.eye(len(scatter)), freedom + 2


def _slow_scatter(residuals: Array, read: NDArray[np.bool_], basis: Array) -> Array:
    """The long-run covariance, from cosine waves. The first wave is left out: it is the trend."""
    phase = np.pi * (np.arange(len(residuals)) + 0.5) / len(residuals)
    waves = np.cos(np.outer(np.arange(2, 2 + _SLOW_WAVES), phase))
    unexplained = waves**2 @ read - (np.tensordot(waves, basis, 1) ** 2).sum(axis=1)
    scaled = waves @ residuals / np.sqrt(np.maximum(unexplained.sum(axis=0), 1e-9))
    return np.asarray(scaled.T @ scaled)
