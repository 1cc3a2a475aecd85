"""The explanations of a posterior, with their probabilities. Indices run from the free end."""

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from crankmodel.inversion import Posterior, chance_below

LEAST_PROBABILITY = 0.1
"""Less probable explanations are not worth an engineer's attention."""

# Nor is a bend or moment that deflects no throw by this many u, or that gauge error could mimic.
_LEAST_DEFLECTION = 0.05
_LEAST_SDS = 2.5
_NEGLIGIBLE = 1e-4


class Cause(StrEnum):
    BEARING_LOW = "bearing-low"
    BEARING_HIGH = "bearing-high"
    BEARING_UNLOADED = "bearing-unloaded"
    BEARING_TO_PORT = "bearing-to-port"
    BEARING_TO_STARBOARD = "bearing-to-starboard"
    TWO_BEARINGS_LOW = "two-bearings-low"
    TWO_BEARINGS_HIGH = "two-bearings-high"
    SEVERAL_BEARINGS = "several-bearings"
    SAG = "sag"
    HOG = "hog"
    S_BEND = "s-bend"
    BOW_TO_PORT = "bow-to-port"
    BOW_TO_STARBOARD = "bow-to-starboard"
    DRIVE_END_MOMENT = "drive-end-moment"


class Explanation(NamedTuple):
    cause: Cause
    probability: float
    bearings: tuple[int, ...] = ()
    size: float = 0.0
    """In mm, or in N mm for a moment. Negative only where the cause does not name a direction."""
    size_sd: float = 0.0
    plane: int = 0
    hanging: float = 0.0
    """Given this cause, the chance that the seat has sunk clear of its journal."""


# By plane and number of bearings: the causes for a negative and a positive move.
_FAULTS = {
    (0, 1): (Cause.BEARING_LOW, Cause.BEARING_HIGH),
    (0, 2): (Cause.TWO_BEARINGS_LOW, Cause.TWO_BEARINGS_HIGH),
    (1, 1): (Cause.BEARING_TO_PORT, Cause.BEARING_TO_STARBOARD),
}


def moved_bearings(posterior: Posterior, least_mm: float) -> list[Explanation]:
    """The local faults, which exclude one another, sized by the seat. Each allows for the hull."""
    probability, sizes = posterior.probability, posterior.fault_mm
    shares = probability * (np.abs(sizes) >= least_mm)
    totals = shares.sum(axis=0).tolist()
    # A bearing is one suspect, however far it has moved and whether by shell or by chock.
    suspects: dict[tuple[tuple[int, ...], int], list[int]] = {}
    for column, (fault, total) in enumerate(zip(posterior.prior.faults, totals, strict=True)):
        if total > _NEGLIGIBLE and fault.bearings:
            suspects.setdefault(fault[:2], []).append(column)
    found = []
    for (bearings, plane), columns in suspects.items():
        if (total := sum(totals[column] for column in columns)) >= LEAST_PROBABILITY:
            given, each = (shares[:, columns] / total).ravel(), sizes[:, columns].ravel()
            size = float(given @ each)
            spread = posterior.fault_variance_mm2[:, columns].ravel() + (each - size) ** 2
            hanging = sum(totals[c] for c in columns if posterior.prior.faults[c].wiped) / total
            cause, sd = _FAULTS[plane, len(bearings)][size > 0], math.sqrt(given @ spread)
            found.append(Explanation(cause, total, bearings, abs(size), sd, plane, hanging))
    states = posterior.prior.states
    if (several := float(probability[states - 1 :: states].sum())) >= LEAST_PROBABILITY:
        found.append(Explanation(Cause.SEVERAL_BEARINGS, several))
    return found


def bends(posterior: Posterior) -> list[Explanation]:
    """Hull bending and moments at the drive end, which may come together; the strongest first."""
    prior, belief = posterior.prior, posterior.belief
    end_moment = 2 * prior.influence.bearings
    candidates = (
        (prior.hull_unknown(0, 0), 0, Cause.HOG, Cause.SAG),
        (prior.hull_unknown(0, 1), 0, Cause.S_BEND, Cause.S_BEND),
        (prior.hull_unknown(1, 0), 1, Cause.BOW_TO_STARBOARD, Cause.BOW_TO_PORT),
        (prior.hull_unknown(1, 1), 1, Cause.S_BEND, Cause.S_BEND),
        (end_moment, 0, Cause.DRIVE_END_MOMENT, Cause.DRIVE_END_MOMENT),
        (end_moment + 1, 1, Cause.DRIVE_END_MOMENT, Cause.DRIVE_END_MOMENT),
    )
    sizes, variances = belief.mean.tolist(), belief.covariance.diagonal().tolist()
    found = []
    for unknown, plane, negative, positive in candidates:
        size, sd = sizes[unknown], math.sqrt(abs(variances[unknown]))
        effect_mm = abs(size) * prior.reach[unknown]
        if abs(size) > _LEAST_SDS * sd and effect_mm > _LEAST_DEFLECTION * prior.influence.unit_mm:
            cause, shown = positive if size > 0 else negative, size
            if negative != positive:
                shown = abs(size)
            chance = chance_below(0, -abs(size), sd)
            found.append((effect_mm, Explanation(cause, chance, (), shown, sd, plane)))
    return [explanation for _, explanation in sorted(found, key=lambda pair: -pair[0])]
