"""From deflections to their causes: the posterior of the mixture in `crankmodel.prior`."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crankmodel.prior import Prior
from crankmodel.response import Array

# The prior foresees deflections up to about this many u, and is widened for larger ones.
_FORESEEN = 0.5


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


def invert(prior: Prior, deflections: Deflections, error: ModelError) -> Posterior:
    """At least one deflection must have been read."""
    read = np.isfinite(deflections.variance_mm2)
    seen, sensitivity = deflections.mm[read], prior.deflection[read]
    mean_square = float(seen @ seen) / len(seen)
    growth = max(1.0, mean_square / (_FORESEEN * prior.influence.unit_mm) ** 2)
    variance = growth * prior.line_variance + prior.weight_variance
    expected = prior.mean @ sensitivity.T
    noise = (deflections.variance_mm2 + error.step**2 * _squared_steps(deflections.mm, read))[read]
    noise = noise + error.deflection**2 * mean_square
    noise = noise + error.weight**2 * (expected * expected).max(axis=1, keepdims=True)

    # Each background on its own is a linear Gaussian problem.
    cross = variance[:, :, None] * sensitivity.T
    scatter = sensitivity @ cross
    scatter.reshape(len(scatter), -1)[:, :: len(seen) + 1] += noise
    precision = np.linalg.inv(scatter)
    gain = cross @ precision
    surprise = (seen - expected)[:, :, None]
    weighed = precision @ surprise
    log_evidence = -0.5 * ((surprise * weighed).sum(axis=(1, 2)) + np.linalg.slogdet(scatter)[1])
    unfaulted = prior.mean[:, :, None] + gain @ surprise

    # A fault adds one unknown, its size, and so updates its background by rank one.
    patterns, size_variance = sensitivity @ prior.fault_shapes, growth * prior.fault_variance_mm2
    fault_variance = 1 / (1 / size_variance + (patterns * (precision @ patterns)).sum(axis=1))
    match = weighed[:, :, 0] @ patterns
    fault_mm = match * fault_variance
    log_odds = 0.5 * (match * fault_mm + np.log(fault_variance / size_variance))
    # tanh(0.8 z) is close to the chance of a positive size less that of a negative one.
    log_odds += np.log1p(prior.fault_lean * np.tanh(0.8 * match * np.sqrt(fault_variance)))
    log_odds += prior.log_share + log_evidence[:, None]
    probability = np.exp(log_odds - log_odds.max())
    probability /= probability.sum()

    moves = prior.fault_shapes - gain @ patterns
    means = unfaulted + moves * fault_mm[:, None, :]
    within = -(gain @ cross.transpose(0, 2, 1))
    within.reshape(len(within), -1)[:, :: variance.shape[1] + 1] += variance
    mean = (means @ probability[:, :, None]).sum(axis=0)
    apart = means - mean
    shares = probability.sum(axis=1)
    covariance = (
        _blend(within, shares)
        + _outer_sum(moves, probability * fault_variance)
        + _outer_sum(apart, probability)
    )

    free = slice(prior.states - 1, None, prior.states)
    by_weight = shares.reshape(-1, prior.states).sum(axis=1)
    wary = _blend(within[free], by_weight) + _outer_sum(apart[free, :, :1], by_weight[:, None])
    belief = Belief(mean[:, 0], covariance, wary)
    return Posterior(prior, belief, probability, fault_mm, fault_variance)


def chance_below(limit: float, mean: float, sd: float) -> float:
    """Of a normal variable."""
    return math.erfc((mean - limit) / (math.sqrt(2) * sd)) / 2 if sd else float(mean < limit)


def _squared_steps(deflections_mm: Array, read: NDArray[np.bool_]) -> Array:
    """For each deflection, how much its throw differs from its neighbours, in both planes."""
    values, known = deflections_mm.reshape(2, -1), read.reshape(2, -1)
    steps = ((values[:, 1:] - values[:, :-1]) ** 2 * (known[:, 1:] & known[:, :-1])).sum(axis=0)
    sides = [0.0, 0.0] if not len(steps) else [steps[0], *steps.tolist(), steps[-1]]
    return np.array([(fore + aft) / 2 for fore, aft in pairwise(sides)] * 2)


def _blend(matrices: Array, shares: Array) -> Array:
    return (shares @ matrices.reshape(len(shares), -1)).reshape(matrices.shape[1:])


def _outer_sum(vectors: Array, shares: Array) -> Array:
    """Σ share · v vᵀ over the vectors v of a (background, unknown, fault) array."""
    total: Array = ((vectors * shares[:, None, :]) @ vectors.transpose(0, 2, 1)).sum(axis=0)
    return total
