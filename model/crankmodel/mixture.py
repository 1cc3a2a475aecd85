"""Solving the mixture of `crankmodel.prior` for a set of readings, in closed form."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crankmodel.inversion import Belief, Deflections, Measured, ModelError, Posterior
from crankmodel.prior import Prior
from crankmodel.response import Array

_NEGLIGIBLE, _NEVER = 1e-7, 1e-300
# Keeps odds clear of subnormal numbers, which are slow.
_LEAST_EXPONENT = -200.0


class _Seen(NamedTuple):
    """The prior of the quantities that were read, first axis the background."""

    mean: Array
    line_scatter: Array
    steady_scatter: Array
    line_cross: Array
    """(background, read, believed): their covariance with what is to be learnt."""
    steady_cross: Array
    patterns: Array
    """(background, read, fault)"""
    weight_mm2: Array
    """(background, read)"""


class Fit:
    """How well each member of the mixture explains the readings.

    `load_covariance` is doubt about the loads that the prior does not hold: that of a reference.
    """

    def __init__(
        self,
        prior: Prior,
        deflections: Deflections,
        error: ModelError,
        measured: tuple[Measured, ...] = (),
        load_covariance: Array | None = None,
    ) -> None:
        self._prior, self._load_covariance = prior, load_covariance
        self._read, seen, noise, mean_square = _observed(deflections, error)
        rows = [prior.at.deflections.start + index for index in self._read]
        for one in measured:
            rows, seen, noise = [*rows, one.quantity], [*seen, one.value], [*noise, one.variance]
        self._seen = known = _seen(prior, tuple(rows))
        self._growth = 1 + max(0.0, mean_square / prior.foreseen_mm**2 - 1) * prior.grows
        self._extra = None
        if measured and load_covariance is not None:
            whole = np.zeros((prior.at.size, prior.at.size))
            whole[prior.at.loads, prior.at.loads] = load_covariance
            self._extra = whole[rows]

        # Each background on its own is a linear Gaussian problem.
        count, growth = len(rows), self._growth[:, None]
        scatter = growth[:, None] * known.line_scatter + known.steady_scatter
        if self._extra is not None:
            scatter += self._extra[:, rows]
        diagonal = scatter.reshape(len(scatter), count * count)[:, :: count + 1]
        diagonal += error.weight**2 * known.weight_mm2 + noise
        self._precision, log_determinant = _inverted(scatter)
        surprise = (np.array(seen) - known.mean)[:, None, :]
        self._pull = surprise @ self._precision
        alone = (surprise * self._pull).sum(axis=2) + log_determinant[:, None]

        # A fault adds one unknown, its size, and so updates its background by rank one.
        self._weighed = self._precision @ known.patterns
        centre = prior.fault_mean_mm
        sureness = 1 / (prior.fault_variance_mm2 * (1 + (growth - 1) * (centre == 0)))
        information = np.ones(count) @ (self._weighed * known.patterns)
        self._variance = 1 / (information + sureness)
        self._sd, expected = np.sqrt(self._variance), centre * sureness
        self._sds = ((self._pull @ known.patterns)[:, 0] + expected) * self._sd
        # tanh(0.8 z) is close to the chance of a positive size less that of a negative one.
        lean = 1 + prior.fault_lean * np.tanh(0.8 * self._sds)
        odds = prior.share * lean * np.sqrt(self._variance * sureness)
        log_fit = 0.5 * (self._sds * self._sds - centre * expected - alone)
        self._log_weight = log_fit + np.log(odds + _NEVER)
        best = float(self._log_weight.max())
        weights = np.exp(np.maximum(self._log_weight - best, _LEAST_EXPONENT))
        total = float(weights.sum())
        self._probability, self._log_total = weights / total, best + math.log(total)
        self.log_evidence = self._log_total - count * math.log(math.tau) / 2

    def odds_if_shifted(self, shifts_mm: Array) -> Array:
        """For each row of shifts to the deflections: the log of how much better they then fit."""
        shifts, count = shifts_mm[:, self._read], len(self._read)
        pulled = (shifts @ self._precision[:, :count, :count]) * shifts / 2
        alone = (pulled + self._pull[:, :, :count] * shifts) @ np.ones((count, 1))
        step = (shifts @ self._weighed[:, :count]) * self._sd[:, None]
        log_fit = step * (self._sds[:, None] + step / 2) - alone
        log_fit += (self._log_weight - self._log_total)[:, None]
        fits = np.exp(np.minimum(np.maximum(log_fit, _LEAST_EXPONENT), -_LEAST_EXPONENT))
        odds: Array = np.log(fits.sum(axis=0).sum(axis=1))
        return odds

    def posterior(self) -> Posterior:
        size = self._sds * self._sd
        return Posterior(self._prior, self._belief(size), self._probability, size, self._variance)

    def _belief(self, size: Array) -> Belief:
        """The mean and covariance of the mixture, and those of its free states about that mean."""
        prior, seen, states = self._prior, self._seen, self._prior.states
        totals = self._probability.sum(axis=1)
        by_weight = totals.reshape(-1, states).sum(axis=1)
        # Most backgrounds are out of the running. The free ones come last.
        likely = [
            b for b, total in enumerate(totals.tolist()) if total > _NEGLIGIBLE and (b + 1) % states
        ]
        kept = np.array([*likely, *range(states - 1, len(totals), states)])
        free, growth = slice(-len(by_weight), None), self._growth[kept, None, None]
        cross = growth * seen.line_cross[kept] + seen.steady_cross[kept]
        if self._extra is not None:
            cross += self._extra[:, : prior.at.believed]
        mean, parts, shapes = _believed(prior)
        unfaulted = mean[kept] + (self._pull[kept] @ cross)[:, 0]

        background, fault = np.nonzero(self._probability[kept] > _NEGLIGIBLE)
        members = kept[background], fault
        explained = self._weighed[kept].transpose(0, 2, 1) @ cross
        moves = shapes[members] - explained[background, fault]
        means = unfaulted[background] + moves * size[members][:, None]
        shares = self._probability[members]
        mean, root = shares @ means, np.sqrt(shares)[:, None]
        spread = np.concatenate(
            [(means - mean) * root, moves * (self._sd[members][:, None] * root)]
        )

        weights = np.zeros((2, len(totals)))
        weights[0], weights[1, states - 1 :: states] = totals, by_weight
        weights = np.concatenate([weights * self._growth, weights], axis=1)[:, : len(parts)]
        before = (weights @ parts).reshape(2, len(mean), -1)
        if self._load_covariance is not None:
            before[:, prior.at.loads, prior.at.loads] += self._load_covariance
        gain, astray = self._precision[kept] @ cross, unfaulted[free] - mean
        learnt = _rows(gain * totals[kept, None, None]).T @ _rows(cross)
        learnt_if_free = _rows(gain[free] * by_weight[:, None, None]).T @ _rows(cross[free])
        return Belief(
            mean,
            before[0] - learnt + spread.T @ spread,
            before[1] - learnt_if_free + (astray.T * by_weight) @ astray,
        )


def _observed(
    deflections: Deflections, error: ModelError
) -> tuple[list[int], list[float], list[float], float]:
    """Which were read, their values, their variances with the model's, and their mean square."""
    values, variances = deflections.mm.tolist(), deflections.variance_mm2.tolist()
    read = [index for index, variance in enumerate(variances) if variance < math.inf]
    seen, throws = [values[index] for index in read], len(values) // 2
    mean_square = sum(mm * mm for mm in seen) / max(len(seen), 1)
    # How much each throw differs from its neighbours, in both planes.
    steps = [0.0] * (throws - 1)
    for fore, aft in pairwise(read):
        if aft == fore + 1 != throws:
            steps[fore % throws] += (values[aft] - values[fore]) ** 2
    sides = [steps[0], *steps, steps[-1]] if steps else [0.0, 0.0]
    shared, per_step = error.deflection**2 * mean_square, error.step**2 / 2
    model = [shared + per_step * (fore + aft) for fore, aft in pairwise(sides)]
    return read, seen, [variances[index] + model[index % throws] for index in read], mean_square


def _inverted(matrices: Array) -> tuple[Array, Array]:
    """The inverses of positive definite matrices, and the logarithms of their determinants.

    Bordered with the identity, a matrix's Cholesky factor holds its inverse's too. That takes half
    as long as `inv` and `slogdet`, and does not mind newtons beside millimetres.
    """
    count = matrices.shape[-1]
    bordered = _border(len(matrices), count).copy()
    bordered[:, :count, :count] = matrices
    factor = np.linalg.cholesky(bordered)
    root = factor[:, count:, :count]
    logs = np.log(factor.diagonal(axis1=1, axis2=2)[:, :count])
    return root @ root.transpose(0, 2, 1).copy(), 2 * logs.sum(axis=1)


@lru_cache(maxsize=32)
def _border(stacked: int, count: int) -> Array:
    corners = np.array([[0.0, 1.0], [1.0, 1e100]])
    return np.tile(np.kron(corners, np.eye(count)), (stacked, 1, 1))


@lru_cache(maxsize=128)
def _seen(prior: Prior, rows: tuple[int, ...]) -> _Seen:
    read, at = list(rows), prior.at
    line, steady = prior.line_covariance[:, read], prior.weight_covariance[:, read]
    weight_mm = np.zeros_like(prior.mean)
    weight_mm[:, at.deflections] = prior.weight_deflection_mm
    parts = (
        prior.mean[:, read],
        line[:, :, read],
        steady[:, :, read],
        line[:, :, : at.believed],
        steady[:, :, : at.believed],
        prior.fault_shapes[:, :, read].transpose(0, 2, 1),
        weight_mm[:, read] ** 2,
    )
    return _Seen(*map(np.ascontiguousarray, parts))


@lru_cache(maxsize=32)
def _believed(prior: Prior) -> tuple[Array, Array, Array]:
    """The prior's mean, its covariances as rows, and its faults. A change has no weight."""
    kept = slice(prior.at.believed)
    parts = [part for part in (prior.line_covariance, prior.weight_covariance) if part.any()]
    rows = np.concatenate(parts)[:, kept, kept].reshape(-1, prior.at.believed**2)
    return prior.mean[:, kept], rows, prior.fault_shapes[:, :, kept]


def _rows(stack: Array) -> Array:
    """One product of tall matrices is much quicker than a stack of small ones."""
    return stack.reshape(-1, stack.shape[-1])
