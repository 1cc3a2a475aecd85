"""From the trends of the deflections to the drift of the bearings.

A single survey's offsets are pulled towards a straight line by their prior, and a trend through
them would inherit that bias. So the deflections are trended first, and the rates inverted once.

Series are the rows of `Influence.deflection` and bearings those of `Influence.offset`, in mm.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtrit

from crankmodel.estimator import Estimator
from crankmodel.influence import GRAVITY, Influence
from crankmodel.response import Array
from crankmodel.trend import Trend

# The daemon looks again after every survey, so each look gets a small part of the 5 % allowed.
_FALSE_DRIFT_CHANCE = 0.001
# On the solid shafts the model lays up to this share of one bearing's movement on another.
_SPILL = 0.5
_Z95 = float(ndtri(0.975))


@dataclass(frozen=True)
class Movement:
    """Of every bearing, for one unit of one term of the trend."""

    size: Array
    margin: Array
    """Half the 95 % interval, with scatter and model error."""
    significant: NDArray[np.bool_]
    """Neither scatter, allowing for the number of bearings, nor model error explains it."""


def movement(estimator: Estimator, trend: Trend, term: int, rounding: float) -> Movement:
    """`rounding` is the error in the coefficient that the gauge's steps may cause, however many
    surveys there are: a steady reading that flips its last digit looks like a perfect trend.
    """
    influence, error = estimator.influence, estimator.error
    seen, coefficients = influence.deflection[trend.series, :GRAVITY], trend.coefficients[term]
    identity = np.eye(len(seen))
    scatter = trend.covariance(term) + rounding**2 * identity
    # Student's t for the scatter, which is estimated, and the normal for the model's error.
    noise = scatter * (stdtrit(trend.freedom, 0.975) / _Z95) ** 2
    # Round a moved bearing, neighbouring deflections differ by about twice their size. The mean
    # square is doubled because movement in one plane leaves half of the series at zero.
    share = np.hypot(error.deflection, 2 * error.step)
    noise += identity * share**2 * 2 * np.mean(coefficients**2)
    largest = max(np.abs(coefficients).max(), 2 * np.sqrt(np.diag(noise).max()))
    prior = _prior(influence, largest)

    gain = np.linalg.solve(seen @ prior @ seen.T + noise, seen @ prior).T
    off_chord = influence.offset[:, :GRAVITY]
    size = off_chord @ gain @ coefficients
    variance = np.diag(off_chord @ (prior - gain @ seen @ prior) @ off_chord.T)
    margin = _Z95 * np.sqrt(np.maximum(variance, 0) + (error.scale * size) ** 2)

    # An offset sums the noise of every throw. The kink that one bearing makes shows far sooner.
    contrasts = np.array([off_chord @ gain, _kinks(influence, seen)])
    by_chance = np.sqrt(((contrasts @ scatter) * contrasts).sum(axis=-1))
    by_chance *= stdtrit(trend.freedom, 1 - _FALSE_DRIFT_CHANCE / (2 * len(size)))
    real = (np.sign(size) * (contrasts @ coefficients) > by_chance).any(axis=0)
    clear = real & (np.abs(size) > margin)
    spill = _SPILL * np.abs(size).max(where=clear, initial=0)
    return Movement(size, margin, clear & (np.abs(size) > spill))


def _hull_shapes(influence: Influence) -> Array:
    """(offset, shape): a sag and an S-bend in each plane, each as curved as a unit kink."""
    x = 2 * influence.bearing_x_mm / influence.bearing_x_mm[-1] - 1
    return np.kron(np.eye(2), np.column_stack([x**2 / 4, x**3 / 10]) * influence.throws**2)


def _kinks(influence: Influence, seen: Array) -> Array:
    """(bearing, series): each bearing's pattern, less what the hull could mimic of it."""
    patterns = seen[:, : 2 * influence.bearings]
    hull = patterns @ _hull_shapes(influence)
    return np.asarray((patterns - hull @ np.linalg.lstsq(hull, patterns, rcond=None)[0]).T)


def _prior(influence: Influence, deflection: float) -> Array:
    """Wide enough for any one bearing, or the hull, or the drive end, to cause that deflection."""
    offsets, hull = 2 * influence.bearings, _hull_shapes(influence)
    offset = deflection / np.abs(influence.deflection[:, :offsets]).max()
    moment = 0.3 * deflection / np.abs(influence.deflection[:, offsets]).max()
    prior = np.diag([offset**2] * offsets + [moment**2] * 2)
    prior[:offsets, :offsets] += offset**2 * hull @ hull.T
    return prior
