"""From deflections to their causes: the posterior of the mixture in `crankmodel.prior`."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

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


class Belief(NamedTuple):
    """About the prior's unknowns."""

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
    """(background, fault): how far the fault's bearings have moved, if it is the true one."""
    fault_variance_mm2: Array


class _Backgrounds(NamedTuple):
    """Each background on its own, which is a linear Gaussian problem."""

    sensitivity: Array
    """(deflection, unknown)"""
    variance: Array
    """(background, unknown): before the readings."""
    cross: Array
    """(background, deflection, unknown): the covariance of the two."""
    precision: Array
    """(background, deflection, deflection)"""
    pull: Array
    """(background, deflection): the precision times what was not expected."""
    log_evidence: Array


def invert(prior: Prior, deflections: Deflections, error: ModelError) -> Posterior:
    """At least one deflection must have been read."""
    read = np.isfinite(deflections.variance_mm2)
    seen = deflections.mm[read]
    mean_square = float(seen @ seen) / len(seen)
    growth = max(1.0, mean_square / prior.foreseen_mm**2)
    noise = deflections.variance_mm2 + error.step**2 * _squared_steps(deflections)
    noise = noise[read] + error.deflection**2 * mean_square
    noise = noise + error.weight**2 * prior.weight_deflection_mm[:, None] ** 2
    alone = _backgrounds(prior, prior.deflection[read], seen, noise, growth)

    # A fault adds one unknown, its size, and so updates its background by rank one.
    patterns = prior.fault_shapes @ alone.sensitivity.T
    weighed = patterns @ alone.precision
    information = (weighed * patterns) @ np.ones(len(seen))
    variance = 1 / (information + 1 / (growth * prior.fault_variance_mm2))
    sd = np.sqrt(variance)
    sds = (alone.pull @ patterns.T) * sd
    # tanh(0.8 z) is close to the chance of a positive size less that of a negative one.
    odds = prior.share * sd * (1 + prior.fault_lean * np.tanh(0.8 * sds))
    log_fit = 0.5 * sds * sds + alone.log_evidence[:, None]
    probability = odds * np.exp(np.maximum(log_fit - log_fit.max(), _LEAST_EXPONENT))
    probability /= probability.sum()

    size = sds * sd
    belief = _belief(prior, alone, weighed, probability, size, sd)
    return Posterior(prior, belief, probability, size, variance)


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


def _backgrounds(
    prior: Prior, sensitivity: Array, seen: Array, noise: Array, growth: float
) -> _Backgrounds:
    variance = growth * prior.line_variance + prior.weight_variance
    cross = variance[:, None, :] * sensitivity
    scatter = (_rows(cross) @ sensitivity.T).reshape(-1, len(seen), len(seen))
    scatter.reshape(len(cross), -1)[:, :: len(seen) + 1] += noise
    precision = np.linalg.inv(scatter).astype(np.float64, copy=False)
    surprise = seen - prior.mean @ sensitivity.T
    pull = (precision @ surprise[:, :, None])[:, :, 0]
    log_evidence = -0.5 * ((surprise * pull).sum(axis=1) + np.linalg.slogdet(scatter)[1])
    return _Backgrounds(sensitivity, variance, cross, precision, pull, log_evidence)


def _belief(
    prior: Prior, alone: _Backgrounds, weighed: Array, probability: Array, size: Array, sd: Array
) -> Belief:
    """The mean and covariance of the mixture. The last four arguments run over its members."""
    unfaulted = prior.mean + alone.variance * (alone.pull @ alone.sensitivity)
    counted = background, fault = np.nonzero(probability > _NEGLIGIBLE)
    explained = alone.variance[background] * (weighed[counted] @ alone.sensitivity)
    moves = prior.fault_shapes[fault] - explained
    means = unfaulted[background] + moves * size[counted][:, None]
    shares = probability[counted]
    mean = shares @ means
    root = np.sqrt(shares)[:, None]
    apart, unsure = (means - mean) * root, moves * (sd[counted][:, None] * root)

    gain, totals = alone.precision @ alone.cross, probability.sum(axis=1)

    def within(which: slice, weights: Array) -> Array:
        learnt = _rows(gain[which] * weights[:, None, None]).T @ _rows(alone.cross[which])
        return np.diag(weights @ alone.variance[which]) - learnt

    free = slice(prior.states - 1, None, prior.states)
    by_weight, astray = totals.reshape(-1, prior.states).sum(axis=1), unfaulted[free] - mean
    return Belief(
        mean,
        within(slice(None), totals) + apart.T @ apart + unsure.T @ unsure,
        within(free, by_weight) + (astray.T * by_weight) @ astray,
    )


def _rows(stack: Array) -> Array:
    """One product of tall matrices is much quicker than a stack of small ones."""
    return stack.reshape(-1, stack.shape[-1])
