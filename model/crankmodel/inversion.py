"""From readings to their causes: the posterior of the mixture in `crankmodel.prior`."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crankmodel.prior import Prior
from crankmodel.response import Array

_NEGLIGIBLE = 1e-9
# Keeps odds clear of subnormal numbers, which are slow.
_LEAST_EXPONENT = -200.0


class Deflections(NamedTuple):
    """Vertical figures, then horizontal ones. One that was not read has an infinite variance."""

    mm: Array
    variance_mm2: Array

    def since(self, reference: "Deflections") -> "Deflections":
        return Deflections(self.mm - reference.mm, self.variance_mm2 + reference.variance_mm2)


class Measured(NamedTuple):
    """One of the prior's quantities, other than a deflection."""

    quantity: int
    value: float
    variance: float


@dataclass(frozen=True)
class ModelError:
    """How far a beam model's figures lie from a solid shaft's, as standard deviations."""

    deflection: float
    """Of each deflection, as a share of the root mean square of all."""
    step: float
    """Of each deflection, as a share of its difference from its neighbours'."""
    weight: float
    """Of each deflection, as a share of the largest that weight causes."""
    scale: float
    """Of offsets, as a share of their size."""
    moment: float
    """Of moments, and of the loads that they cause, as a share of their size."""
    mass: float = 0.0
    """Of the shaft's weight, where that was only estimated."""
    unloading: float = 0.0
    """Of the deflections that a bearing's load is worth, likewise."""


class Belief(NamedTuple):
    """About the prior's quantities, as far as the loads."""

    mean: Array
    covariance: Array
    wary_covariance: Array
    """About the same mean, but without trusting that a simple explanation is the true one."""


class Posterior(NamedTuple):
    prior: Prior
    belief: Belief
    probability: Array
    """(background, fault)"""
    fault_mm: Array
    """(background, fault): how far the fault's seats have moved, if it is the true one."""
    fault_variance_mm2: Array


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
        self._read = read = np.isfinite(deflections.variance_mm2).nonzero()[0]
        rows, seen = read + prior.at.deflections.start, deflections.mm[read]
        mean_square = float(seen @ seen) / max(len(seen), 1)
        self._growth = 1 + max(0.0, mean_square / prior.foreseen_mm**2 - 1) * prior.grows
        growth = self._growth[:, None]
        noise = deflections.variance_mm2 + error.step**2 * _squared_steps(deflections)
        noise += error.deflection**2 * mean_square
        noise = (noise + (error.weight * prior.weight_deflection_mm) ** 2)[:, read]
        if measured:
            quantities, values, variances = zip(*measured, strict=True)
            rows, seen = np.append(rows, quantities), np.append(seen, values)
            noise = np.hstack([noise, np.tile(variances, (len(noise), 1))])

        # Each background on its own is a linear Gaussian problem.
        cross = growth[:, None] * prior.line_covariance[:, rows] + prior.weight_covariance[:, rows]
        if measured and load_covariance is not None:
            cross += self._placed(load_covariance, prior.at.size)[rows]
        scatter = cross[:, :, rows] + noise[:, :, None] * np.eye(len(seen))
        self._cross = cross[:, :, : prior.at.believed]
        self._precision = np.linalg.inv(scatter).astype(np.float64, copy=False)
        surprise = seen - prior.mean[:, rows]
        self._pull = (self._precision @ surprise[:, :, None])[:, :, 0]
        alone = -0.5 * ((surprise * self._pull).sum(axis=1) + np.linalg.slogdet(scatter)[1])

        # A fault adds one unknown, its size, and so updates its background by rank one.
        patterns, centre = prior.fault_shapes[:, :, rows], prior.fault_mean_mm
        self._weighed = patterns @ self._precision
        before = prior.fault_variance_mm2 * np.where(centre, 1, growth)
        self._sd = sd = ((self._weighed * patterns) @ np.ones(len(seen)) + 1 / before) ** -0.5
        self._sds = ((patterns @ self._pull[:, :, None])[:, :, 0] + centre / before) * sd
        # tanh(0.8 z) is close to the chance of a positive size less that of a negative one.
        lean = 1 + prior.fault_lean * np.tanh(0.8 * self._sds)
        self._odds = prior.share * lean * sd / np.sqrt(before)
        self._log_fit = 0.5 * (self._sds**2 - centre**2 / before) + alone[:, None]
        best = float(self._log_fit.max(where=self._odds > 0, initial=-math.inf))
        weights = self._odds * np.exp(np.clip(self._log_fit - best, _LEAST_EXPONENT, 0))
        total = float(weights.sum())
        self._probability = weights / total
        self.log_evidence = best + math.log(total) - len(seen) * math.log(math.tau) / 2
        self._log_scale = best + math.log(total)

    def odds_if_shifted(self, shifts_mm: Array) -> Array:
        """For each row of shifts to the deflections: the log of how much better they then fit."""
        shifts = shifts_mm[:, self._read].T
        count = len(shifts)
        pulled = (self._precision[:, :count, :count] @ shifts * shifts).sum(axis=1)
        alone = -self._pull[:, :count] @ shifts - pulled / 2
        step = (self._weighed[:, :, :count] @ shifts) * self._sd[:, :, None]
        log_fit = step * (self._sds[:, :, None] + step / 2) + alone[:, None, :]
        log_fit += (self._log_fit - self._log_scale)[:, :, None]
        fits = np.exp(np.clip(log_fit, _LEAST_EXPONENT, -_LEAST_EXPONENT))
        odds: Array = np.log(self._odds.ravel() @ fits.reshape(-1, len(shifts_mm)))
        return odds

    def posterior(self) -> Posterior:
        size = self._sds * self._sd
        return Posterior(self._prior, self._belief(size), self._probability, size, self._sd**2)

    def _belief(self, size: Array) -> Belief:
        """The mean and covariance of the mixture."""
        prior, cross, probability = self._prior, self._cross, self._probability
        believed = prior.at.believed
        unfaulted = prior.mean[:, :believed] + (self._pull[:, None, :] @ cross)[:, 0]
        counted: tuple[NDArray[np.intp], ...] = np.nonzero(probability > _NEGLIGIBLE)
        moves = (prior.fault_shapes[:, :, :believed] - self._weighed @ cross)[counted]
        means = unfaulted[counted[0]] + moves * size[counted][:, None]
        shares = probability[counted]
        mean = shares @ means
        root = np.sqrt(shares)[:, None]
        apart, unsure = (means - mean) * root, moves * (self._sd[counted][:, None] * root)

        totals, free = probability.sum(axis=1), slice(prior.states - 1, None, prior.states)
        weights = np.array([totals, 0 * totals])
        weights[1, free] = totals.reshape(-1, prior.states).sum(axis=1)
        line, steady = prior.line_covariance, prior.weight_covariance
        before = (weights * self._growth) @ line.reshape(len(totals), -1)
        before = (before + weights @ steady.reshape(len(totals), -1)).reshape(2, prior.at.size, -1)
        before = before[:, :believed, :believed]
        if self._load_covariance is not None:
            before[:, prior.at.loads, prior.at.loads] += self._load_covariance
        gain = self._precision @ cross

        def learnt(which: slice, share: Array) -> Array:
            return _rows(gain[which] * share[which, None, None]).T @ _rows(cross[which])

        astray = unfaulted[free] - mean
        return Belief(
            mean,
            before[0] - learnt(slice(None), totals) + apart.T @ apart + unsure.T @ unsure,
            before[1] - learnt(free, weights[1]) + (astray.T * weights[1, free]) @ astray,
        )

    def _placed(self, load_covariance: Array, size: int) -> Array:
        whole = np.zeros((size, size))
        whole[self._prior.at.loads, self._prior.at.loads] = load_covariance
        return whole


def invert(prior: Prior, deflections: Deflections, error: ModelError) -> Posterior:
    """At least one deflection must have been read."""
    return Fit(prior, deflections, error).posterior()


def chance_below(limit: float, mean: float, sd: float) -> float:
    """Of a normal variable."""
    return math.erfc((mean - limit) / (math.sqrt(2) * sd)) / 2 if sd else float(mean < limit)


def _squared_steps(deflections: Deflections) -> Array:
    """For each deflection, how much its throw differs from its neighbours, in both planes."""
    values, variances = deflections.mm.tolist(), deflections.variance_mm2.tolist()
    throws = len(values) // 2
    steps = [0.0] * (throws - 1)
    for fore in range(2 * throws - 1):
        if fore != throws - 1 and variances[fore] + variances[fore + 1] < math.inf:
            steps[fore % throws] += (values[fore + 1] - values[fore]) ** 2
    sides = [steps[0], *steps, steps[-1]] if steps else [0.0, 0.0]
    return np.array([(fore + aft) / 2 for fore, aft in pairwise(sides)] * 2)


def _rows(stack: Array) -> Array:
    """One product of tall matrices is much quicker than a stack of small ones."""
    return stack.reshape(-1, stack.shape[-1])
