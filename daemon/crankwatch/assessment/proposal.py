"""The smallest correction that meets an engine's limits with every bearing loaded."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from crankmodel.correction import Requirement, smallest_moves
from crankmodel.response import Array
from crankwatch.assessment.prediction import State, conventional
from crankwatch.config import Engine
from crankwatch.config.limits import Band

# Shares of each warning limit to stay within, and of each static load to keep. The first pair
# leaves room for the model's error; the others are tried where it cannot be met.
_AIMS = ((0.7, 0.7), (0.85, 0.55), (0.99, 0.45))
_DECIMALS = 4
# A circle of stress is bounded by this many pairs of tangents.
_TANGENTS = np.radians(np.arange(0, 180, 15))


def proposed_moves(engine: Engine, state: State, keep: Collection[int] = ()) -> Array | None:
    """(plane, bearing) in mm from the free end, leaving the bearings numbered in `keep` alone.

    All zero where the state is good as it is, and None where no moves would make it so.
    """
    count = engine.estimator.influence.bearings
    if all(_met(requirement) for requirement in _requirements(engine, state, 1.0, _AIMS[-1][1])):
        return np.zeros((2, count))
    movable = [engine.bearing_number(index) not in keep for index in range(count)] * 2
    for limit_share, load_share in _AIMS:
        moves = smallest_moves(list(_requirements(engine, state, limit_share, load_share)), movable)
        if moves is not None:
            return moves.reshape(2, count).round(_DECIMALS) + 0.0
    return None


def _met(requirement: Requirement) -> bool:
    present = requirement.present
    return bool(np.all((requirement.low <= present) & (present <= requirement.high)))


def _requirements(
    engine: Engine, state: State, limit_share: float, load_share: float
) -> Iterator[Requirement]:
    influence, limits = engine.estimator.influence, engine.resolved_limits
    offsets = slice(2 * influence.bearings)
    fitted = influence.deflection[:, offsets]
    per_move, numbers = conventional(fitted), list(map(engine.throw_number, range(engine.throws)))
    for plane, by_throw in enumerate((limits.vertical_mm, limits.horizontal_mm)):
        low, high = np.array([_inner(by_throw[n].warning, limit_share) for n in numbers]).T
        yield Requirement(state.conventional_mm[plane], per_move[plane], low, high)
    steps = np.diff(state.conventional_mm[0]), np.diff(per_move[0], axis=0)
    yield Requirement(*steps, *_inner(limits.neighbour_mm.warning, limit_share))

    moduli = np.array([throw.pin_modulus_mm3 for throw in engine.shaft.throws])
    stress_mpa = limit_share * limits.stress_mpa.warning.high
    reach = 2 * influence.opening_per_moment * moduli * stress_mpa
    yield from _within_circle(state.fitted.mm, fitted, reach)

    # Deflections would let a correction build a zigzag, so no bearing's moment may grow unchecked.
    moments = influence.steady_moment[:, offsets]
    present = engine.estimator.moments(state.belief, state.fitted).steady_nmm
    reach = np.maximum(np.hypot(*present), stress_mpa * moduli.min())
    yield from _within_circle(present.ravel(), moments, reach / math.cos(_TANGENTS[1] / 2) + 1)

    if state.loads_n is not None:
        least = load_share * np.maximum(influence.static_load_n, 0)
        yield Requirement(state.loads_n.value, influence.load[:, offsets], least, math.inf)


def _inner(band: Band, share: float) -> tuple[float, float]:
    """The middle part of a band, which need not hold zero."""
    middle, half = (band.low + band.high) / 2, (band.high - band.low) / 2
    return middle - share * half, middle + share * half


def _within_circle(present: Array, per_move: Array, radius: Array) -> Iterator[Requirement]:
    """For figures whose vertical and horizontal parts add up as a vector."""
    (up, side), (per_up, per_side) = np.split(present, 2), np.split(per_move, 2)
    inscribed = radius * math.cos(_TANGENTS[1] / 2)
    for cos, sin in zip(np.cos(_TANGENTS), np.sin(_TANGENTS), strict=True):
        rows = cos * per_up + sin * per_side
        yield Requirement(cos * up + sin * side, rows, -inscribed, inscribed)
