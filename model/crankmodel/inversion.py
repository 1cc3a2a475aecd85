"""What goes into the inversion and what comes out. `crankmodel.mixture` carries it out."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from crankmodel.prior import Prior
from crankmodel.response import Array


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

    def then(self, change: "Belief") -> "Belief":
        """After a change that was inferred by itself. Wariness is of the less sure of the two."""
        own, added = self.wary_covariance, change.wary_covariance
        # The first offsets tell which that is.
        wary = self.covariance + added if added[1, 1] > own[1, 1] else own + change.covariance
        return Belief(self.mean + change.mean, self.covariance + change.covariance, wary)


class Posterior(NamedTuple):
    prior: Prior
    belief: Belief
    probability: Array
    """(background, fault)"""
    fault_mm: Array
    """(background, fault): how far the fault's seats have moved, if it is the true one."""
    fault_variance_mm2: Array


def chance_below(limit: float, mean: float, sd: float) -> float:
    """Of a normal variable."""
    return math.erfc((mean - limit) / (math.sqrt(2) * sd)) / 2 if sd else float(mean < limit)
