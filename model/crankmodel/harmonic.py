"""A throw's readings over a revolution, fitted by c₀ + c₁ cos θ + c₂ sin θ.

θ is the crankpin's angle: 0° at top, 90° to starboard. The fit is given as the deflections that
the beam models use: vertical 2c₁ (top less bottom) and horizontal −2c₂ (port less starboard).
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankmodel.response import Array

# Errors of handling and rounding are not independent, so a dense sweep is worth only so much.
_MOST_INDEPENDENT_READINGS = 20
# A figure is sound if five readings spread like these would amplify their errors less than this.
_MOST_AMPLIFICATION = 2.5
_LONGEST_CACHED = 72


class HarmonicFit(NamedTuple):
    """A variance is a multiple of one reading's, and infinite where the angles fix nothing."""

    vertical_mm: float
    horizontal_mm: float
    vertical_variance: float
    horizontal_variance: float
    squared_residual_mm2: float
    spare_readings: int
    """The residual's degrees of freedom."""

    @property
    def residual_mm(self) -> float | None:
        """One reading's scatter about the fit; None where no reading is spare."""
        if not self.spare_readings:
            return None
        return math.sqrt(self.squared_residual_mm2 / self.spare_readings)


class Design(NamedTuple):
    solver: Array
    basis: Array
    variances: tuple[float, float]
    spare_readings: int


def fit_harmonics(
    angles_deg: tuple[float, ...], openings_mm: Sequence[Sequence[float]]
) -> list[HarmonicFit]:
    """Least-squares fits of several throws that were all read at the same angles."""
    short = len(angles_deg) <= _LONGEST_CACHED
    design = design_of(angles_deg) if short else _design(angles_deg)
    openings = np.array(openings_mm)
    terms = openings @ design.solver
    misfit = openings - terms @ design.basis
    squares = (misfit * misfit).sum(axis=1).tolist()
    return [
        HarmonicFit(vertical, horizontal, *design.variances, square, design.spare_readings)
        for (_, vertical, horizontal), square in zip(terms.tolist(), squares, strict=True)
    ]


def _design(angles_deg: tuple[float, ...]) -> Design:
    count, angles = len(angles_deg), np.radians(angles_deg)
    basis = np.array([np.ones(count), np.cos(angles) / 2, -np.sin(angles) / 2])
    # The small ridge gives what the angles leave open a huge variance instead of an error.
    covariance = np.linalg.inv(basis @ basis.T + 1e-12 * count * np.eye(3))
    vertical, horizontal = (
        variance * max(1, count / _MOST_INDEPENDENT_READINGS)
        if variance * max(1, count / 5) <= _MOST_AMPLIFICATION**2
        else math.inf
        for variance in np.diag(covariance)[1:].tolist()
    )
    solver = np.linalg.pinv(basis, rcond=1e-9).astype(np.float64)
    return Design(solver, basis, (vertical, horizontal), max(count - 3, 0))


design_of = lru_cache(maxsize=256)(_design)
