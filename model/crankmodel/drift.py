"""From the trends of the deflections to the drift of the bearings.

A single survey's offsets are pulled towards a straight line by their prior, and a trend through
them would inherit that bias. So the deflections are trended first, and the rates inverted once.

Series are the rows of `Influence.deflection`, and shapes those of `crankmodel.drift_shapes`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from crankmodel.drift_shapes import shapes_of
from crankmodel.estimator import Estimator, Figure
from crankmodel.response import Array
from crankmodel.trend import Trend

Z95 = float(ndtri(0.975))
# The daemon looks again after every survey, so each look gets a small part of the 5 % allowed.
_FALSE_SINKING, _FALSE_OTHER = 0.003, 0.001
# Beside a seat that is known to move, the others may seem to by this share: their stiffness is
# known only to a factor of two.
_OTHER_SEATS = 0.15
# A second cause smaller than this share of the first may be the model's error in the first.
_SPILL = 0.5
# Hull and drive end wander slowly, which few surveys take for a trend. In degrees of freedom.
_PERSISTENCE = 6
# Twice the log of the odds: bearings wear and chocks settle, so other moves are rarer.
_AGAINST_ALL_BUT_SINKING = 2 * np.log(5)


class Cause(NamedTuple):
    shape: int
    size: float
    strength: float
    """Above 1, neither scatter nor another shape explains it."""
    contrast: Array
    """(series): the weights that give its size from the deflections."""


class Movement(NamedTuple):
    """For one unit of one term of the trend."""

    journals_mm: Figure
    """(2 × bearing): up, then to starboard."""
    loads_n: Figure
    """(2 × bearing)"""
    seats_mm: Figure
    """(shape): each seat beside the hull's line."""


class Slopes:
    """One term of a trend, to be explained by shapes.

    `rounding` is the error in a coefficient that the gauge's steps may cause, however many surveys
    there are: a steady reading that flips its last digit looks like a perfect trend.
    """

    def __init__(self, estimator: Estimator, trend: Trend, term: int, rounding: float) -> None:
        self.shapes, self._error = shapes_of(estimator.influence), estimator.error
        self._seen, self._values = self.shapes.deflection[trend.series], trend.coefficients[term]
        identity = np.eye(len(self._values))
        self._scatter = trend.covariance(term) + rounding**2 * identity
        # Student's t for the scatter, which is estimated, and the normal for the model's error.
        noise = self._scatter * (stdtrit(trend.freedom, 0.975) / Z95) ** 2
        # The mean square is doubled because movement in one plane leaves half the series at zero.
        share = np.hypot(self._error.deflection, self._error.step)
        self._noise = noise + identity * share**2 * 2 * np.mean(self._values**2)
        self._largest = max(np.abs(self._values).max(), 2 * np.sqrt(np.diag(self._noise).max()))
        self._bearings = estimator.influence.bearings
        chances = _FALSE_SINKING / self._bearings, _FALSE_OTHER / (2 * len(self.shapes.kinds))
        self._sinking_by_chance, self._by_chance = stdtrit(trend.freedom, 1 - np.array(chances))
        self._persistence = 1 + _PERSISTENCE / trend.freedom

    def causes(self) -> list[Cause]:
        """The likeliest seat, or two if both stand out; then the likeliest broad shape."""
        seats = self._seats()
        known = [seat.shape for seat in seats if seat.strength > 1]
        broad = self._broad(known)
        if known and self._strain(broad) < _SPILL * self._strain(seats[0]):
            return seats
        return [*seats, broad]

    def movement(self, known: Sequence[int]) -> Movement:
        """Given the shapes that are known to move. Without any, every seat may."""
        variance = self._variance(known, _OTHER_SEATS if known else 1.0)
        gain = self._gain(variance)
        mean = gain @ self._values
        covariance = np.diag(variance) - gain @ self._seen * variance

        def figure(rows: Array, error: float) -> Figure:
            value, spread = rows @ mean, np.abs(((rows @ covariance) * rows).sum(axis=1))
            return Figure(value, np.sqrt(spread + (error * value) ** 2))

        return Movement(
            figure(self.shapes.journals, self._error.scale),
            figure(self.shapes.load, self._error.moment),
            figure(np.diag(self.shapes.seat_mm), np.hypot(self._error.scale, _OTHER_SEATS)),
        )

    def least_seen_n(self) -> Array:
        """(bearing): the least change of its load that would stand out if its seat alone moved."""
        count = self._bearings
        seen = self._seen[:, :count]
        weights = np.linalg.solve(self._expected(self._variance([], 0)), seen).T
        weights /= np.maximum((weights * seen.T).sum(axis=1), 1e-100)[:, None]
        sd = np.sqrt(((weights @ self._scatter) * weights).sum(axis=1))
        return np.asarray(self._sinking_by_chance * sd * self.shapes.load.diagonal()[:count])

    def _variance(self, known: Sequence[int], other_seats: float) -> Array:
        breadth = np.where(self.shapes.breadth > 0, self.shapes.breadth, other_seats)
        breadth[list(known)] = 3.0
        return np.asarray((self._largest * breadth) ** 2)

    def _expected(self, variance: Array) -> Array:
        return np.asarray(self._seen * variance @ self._seen.T + self._noise)

    def _gain(self, variance: Array) -> Array:
        return np.asarray(np.linalg.solve(self._expected(variance), self._seen * variance).T)

    def _seats(self) -> list[Cause]:
        """Generalised least squares for each seat and each pair, with the broad shapes as noise."""
        seats = np.flatnonzero(self.shapes.seat_mm)
        weights = np.linalg.solve(self._expected(self._variance([], 0)), self._seen[:, seats]).T
        overlap, match = weights @ self._seen[:, seats], weights @ self._values
        own = np.maximum(np.diag(overlap), 1e-300)
        sideways = seats >= len(self.shapes.kinds) / 2

        def causes(chosen: list[int]) -> list[Cause]:
            covariance = np.linalg.pinv(overlap[np.ix_(chosen, chosen)], hermitian=True)
            each = zip(
                seats[chosen], covariance @ weights[chosen], covariance.diagonal(), strict=True
            )
            return [self._cause(int(shape), row, float(spread)) for shape, row, spread in each]

        # [j, k]: the size of seat j where seat k moves as well.
        apart = np.outer(own, own) - overlap**2
        distinct = apart > 1e-6 * np.outer(own, own)
        sizes = np.outer(match, own) - overlap * match
        sizes = np.divide(sizes, apart, out=np.zeros_like(apart), where=distinct)
        rare = (sizes > 0) | sideways[:, None]
        half = sizes * match[:, None] - _AGAINST_ALL_BUT_SINKING * rare
        pair = causes([*map(int, np.unravel_index((half + half.T).argmax(), half.shape))])
        pair.sort(key=self._strain, reverse=True)
        weakest = min(cause.strength for cause in pair)
        if (
            distinct.any()
            and weakest > 1
            and self._strain(pair[1]) > _SPILL * self._strain(pair[0])
        ):
            return pair
        alone = match**2 / own - _AGAINST_ALL_BUT_SINKING * ((match > 0) | sideways)
        return causes([int(alone.argmax())])

    def _broad(self, known: Sequence[int]) -> Cause:
        """Broad shapes mimic one another, so only scatter has to be ruled out."""
        gain = self._gain(self._variance(known, 0))
        named = np.flatnonzero(self.shapes.breadth >= 0.5).tolist()
        causes = [self._cause(shape, gain[shape], 0.0) for shape in named]
        causes = [one._replace(strength=one.strength / self._persistence) for one in causes]
        return max(causes, key=lambda cause: (min(cause.strength, 1), abs(cause.size)))

    def _cause(self, shape: int, contrast: Array, variance: float) -> Cause:
        size = float(contrast @ self._values)
        sinks = shape < self._bearings and size < 0
        by_chance = self._sinking_by_chance if sinks else self._by_chance
        by_chance *= np.sqrt(contrast @ self._scatter @ contrast)
        needed = max(by_chance, Z95 * np.sqrt(variance), 1e-300)
        return Cause(shape, size, float(abs(size) / needed), contrast)

    def _strain(self, cause: Cause) -> float:
        return float(abs(cause.size) * np.abs(self.shapes.load[:, cause.shape]).max())
