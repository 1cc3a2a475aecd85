"""The smallest correction that meets an engine's limits with every bearing loaded."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from crankmodel.correction import Requirement, smallest_moves
from crankmodel.estimator import Figure
from crankmodel.installed.forward import Effect
from crankmodel.response import Array
from crankwatch.assessment.prediction import State, conventional, moved, per_move
from crankwatch.config import Engine
from crankwatch.config.limits import ByThrow, Limit

# Shares of each warning limit to stay within, and of each static load to keep. The first pair
# leaves room for the model's error; the others are tried where it cannot be met.
_AIMS = ((0.7, 0.7), (0.85, 0.55), (0.97, 0.48))
_GOOD_ENOUGH = 1.0, 0.45
_SLACK = 0.03
_MOST_ROUNDS = 6
# B&W's 50 kgf/cm² of nominal pin stress bounds a zigzag where the config sets no limit on stress.
_USUAL_STRESS_MPA = 4.9
_DECIMALS = 4
# A circle of stress is bounded by this many pairs of tangents.
_TANGENTS = np.radians(np.arange(0, 180, 15))


def proposed_moves(
    engine: Engine, present: State, asked_mm: Array, keep: Collection[int] = ()
) -> Array | None:
    """(plane, bearing) in mm from the free end: moves of the seats on top of those asked for.

    All zero where the state is good as it is, and None where no moves would make it so.
    The bearings numbered in `keep` stay.
    """
    start, linear = moved(engine, present, asked_mm).state, per_move(engine)
    static_n = engine.estimator.influence.static_load_n

    def requirements(state: State, limit_share: float, load_share: float) -> list[Requirement]:
        needs = [
            *_on_deflections(engine, state, linear, limit_share),
            *_on_stress(engine, start, state, linear, limit_share),
        ]
        if state.loads_n is not None:
            least = load_share * np.where(static_n > 0, engine.estimator.usual_loads_n, 0)
            needs.append(Requirement(state.loads_n.value, linear.loads_n, least, math.inf))
        return needs

    # No bearing is moved for a lack of load that may be only the estimate's error.
    loads = start.loads_n and Figure(start.loads_n.value + start.loads_n.sd, start.loads_n.sd)
    sound = all(map(_met, requirements(start._replace(loads_n=loads), *_GOOD_ENOUGH)))
    if sound and not start.gaps_mm.any():
        return np.zeros_like(asked_mm)
    movable = [engine.bearing_number(index) not in keep for index in range(engine.bearings)] * 2
    for aim in _AIMS:
        # Closing a gap changes nothing else, so the shaft's response begins beyond it.
        state, moves = start, np.outer([1, 0], start.gaps_mm).ravel() * movable
        # Clearance bends the response, so each round starts from what the last would really do.
        for _ in range(_MOST_ROUNDS):
            needs = [_without(moves, need) for need in requirements(state, *aim)]
            if (better := smallest_moves(needs, movable)) is None:
                break
            moves = better.round(_DECIMALS) + 0.0
            state = moved(engine, present, asked_mm + moves.reshape(2, -1)).state
            if all(map(_met, requirements(state, aim[0] + _SLACK, aim[1] - _SLACK))):
                return moves.reshape(2, -1)
    return None


def _without(moves: Array, need: Requirement) -> Requirement:
    return need._replace(present=need.present - need.per_move @ moves)


def _met(requirement: Requirement) -> bool:
    present = requirement.present
    return bool(np.all((requirement.low <= present) & (present <= requirement.high)))


def _on_deflections(
    engine: Engine, state: State, linear: Effect, share: float
) -> Iterator[Requirement]:
    limits = engine.resolved_limits
    numbers = [engine.throw_number(index) for index in range(engine.throws)]
    order = np.argsort(numbers)
    for figures, rows, own, between in zip(
        state.conventional_mm[:, order],
        conventional(linear.deflections_mm)[:, order],
        (limits.vertical_mm, limits.horizontal_mm),
        (limits.neighbours_mm, limits.horizontal_neighbours_mm),
        strict=True,
    ):
        yield _limited(figures, rows, own, share)
        yield _limited(np.diff(figures), np.diff(rows, axis=0), between, share)
    movement = [_inner(limits.movement_mm[number], share)[1] for number in numbers]
    yield from _within_circle(state.fitted.mm, linear.deflections_mm, np.array(movement))


def _limited(figures: Array, rows: Array, limits: ByThrow, share: float) -> Requirement:
    """For figures in the user's order."""
    bounds = [_inner(limits.get(number), share) for number in range(1, len(figures) + 1)]
    return Requirement(figures, rows, *np.reshape(bounds, (-1, 2)).T)


def _on_stress(
    engine: Engine, start: State, state: State, linear: Effect, share: float
) -> Iterator[Requirement]:
    estimator, limit = engine.estimator, engine.resolved_limits.stress_mpa
    moduli = np.array([throw.pin_modulus_mm3 for throw in engine.shaft.throws])
    stress_mpa = share * (limit.warning.high if limit else _USUAL_STRESS_MPA)
    if limit:
        reach = 2 * estimator.influence.opening_per_moment * moduli * stress_mpa
        yield from _within_circle(state.fitted.mm, linear.deflections_mm, reach)

    # Deflections would let a correction build a zigzag, so no bearing's moment may grow unchecked.
    before, now = (estimator.moments(s.belief, s.fitted).steady_nmm for s in (start, state))
    reach = np.maximum(np.hypot(*before), stress_mpa * moduli.min())
    reach = reach * (1 + _SLACK * share) / math.cos(_TANGENTS[1] / 2) + 1
    yield from _within_circle(now.ravel(), estimator.influence.steady_moment @ linear.causes, reach)


def _inner(limit: Limit | None, share: float) -> tuple[float, float]:
    """The middle part of the warning band, which need not hold zero."""
    if limit is None:
        return -math.inf, math.inf
    band = limit.warning
    middle, half = (band.low + band.high) / 2, (band.high - band.low) / 2
    return middle - share * half, middle + share * half


def _within_circle(present: Array, rows: Array, radius: Array) -> Iterator[Requirement]:
    """For figures whose vertical and horizontal parts add up as a vector."""
    (up, side), (per_up, per_side) = np.split(present, 2), np.split(rows, 2)
    inscribed = radius * math.cos(_TANGENTS[1] / 2)
    for cos, sin in zip(np.cos(_TANGENTS), np.sin(_TANGENTS), strict=True):
        yield Requirement(
            cos * up + sin * side, cos * per_up + sin * per_side, -inscribed, inscribed
        )
