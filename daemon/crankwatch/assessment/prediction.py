"""An engine's state before and after the seats of its bearings are moved.

Arrays run from the free end; moves are (plane, bearing) in mm, up and to starboard.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankmodel.estimator import Figure
from crankmodel.harmonic import HarmonicFit
from crankmodel.influence import GRAVITY
from crankmodel.installed.forward import Effect, InstalledShaft
from crankmodel.installed.seats import added_yield_mm_per_n, seat_doubt
from crankmodel.inversion import Belief, Deflections
from crankmodel.response import Array
from crankwatch.assessment.at_bearings import gaps_mm
from crankwatch.assessment.bearing_figures import bearing_figures, loads_n
from crankwatch.assessment.deflections import CONVENTIONAL_SHARE, ThrowFigures, rounded_mm
from crankwatch.assessment.loads import bearing_loads
from crankwatch.assessment.solution import solve
from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.intake.survey import Survey

# The factor that counts as one standard deviation.
_CLEARANCE_DOUBT = 1.5


class State(NamedTuple):
    belief: Belief
    fitted: Deflections
    conventional_mm: Array
    """(plane, throw): the figures that limits apply to."""
    offsets_mm: Figure
    loads_n: Figure | None
    seats_mm: Figure
    gaps_mm: Array
    """(bearing): measured under the journals. A journal with none measured at least touches."""
    doubtful: tuple[int, ...] = ()
    """The numbers of the throws that should be read again."""


class Prediction(NamedTuple):
    state: State
    change_mm: Figure
    """(plane, bearing): of the state's offsets."""
    conventional_sd_mm: Array
    """(plane, throw): of the change in those figures."""


def surveyed(engine: Engine, survey: Survey, references: Sequence[Survey] = ()) -> State:
    now = solve(engine, survey, references)
    if survey.running:
        raise InputError("running readings include firing loads; give a static survey")
    if now.estimate is None or not now.complete:
        read = {throw.throw for throw in now.throws if throw.complete}
        missing = ", ".join(str(n) for n in range(1, engine.throws + 1) if n not in read)
        raise InputError(
            f"a prediction needs every throw read all the way round; complete throw {missing}"
        )
    throws = sorted(now.throws, key=lambda throw: engine.throw_index(throw.throw))
    estimator, belief = engine.estimator, now.estimate.belief
    loads, moments = (
        loads_n(engine, survey, now.estimate),
        estimator.moments(belief, now.deflections),
    )
    rows = bearing_figures(engine, survey, now.estimate, None, moments, loads, ())
    bearings = sorted(rows, key=lambda row: engine.bearing_index(row.bearing))
    gaps = gaps_mm(engine, survey)
    return State(
        belief,
        now.deflections,
        np.array([(throw.vertical_mm, throw.horizontal_mm) for throw in throws]).T,
        estimator.offsets_mm(belief),
        loads,
        Figure(*np.array([(row.seat_offset_mm, row.seat_sd_mm) for row in bearings]).T),
        np.array([gaps.get(index, 0.0) for index in range(engine.bearings)]),
        tuple(throw.throw for throw in now.throws if throw.doubtful),
    )


def straight(engine: Engine) -> State:
    """With its seats in line. Without masses it is weightless."""
    estimator, heavy = engine.estimator, engine.shaft.running_gear_mass_kg is not None
    belief, deflections = estimator.straight(), estimator.influence.deflection[:, GRAVITY] * heavy
    loads, level = bearing_loads(estimator) if heavy else None, np.zeros(engine.bearings)
    state = State(
        belief,
        Deflections(deflections, np.zeros_like(deflections)),
        conventional(deflections),
        estimator.offsets_mm(belief),
        loads,
        Figure(level, level),
        level,
    )
    if loads is None:
        return state
    # So far the journals are in line, so each seat lies higher by what it yields.
    yielded = loads.value * added_yield_mm_per_n(engine.shaft)
    settled = moved(engine, state, np.outer([-1, 0], yielded)).state
    offsets = settled.offsets_mm.value
    unsure = Figure(offsets, seat_doubt(engine.shaft) * np.abs(offsets))
    return settled._replace(offsets_mm=unsure, seats_mm=state.seats_mm)


def moved(engine: Engine, state: State, moves_mm: Array) -> Prediction:
    """With masses, a journal follows its seat down only while that carries load."""
    estimator, error = engine.estimator, engine.estimator.error
    effect, spread = _doubted_effect(engine, state, moves_mm)
    to_offsets, deflections = estimator.influence.offset, effect.deflections_mm
    change = (to_offsets @ effect.causes).reshape(2, -1)
    change_sd = np.hypot(
        _size([to_offsets @ one.causes for one in spread]).reshape(2, -1), error.scale * change
    )
    # The model's error in one throw is as large as what the move does to its neighbours.
    stray = (error.deflection + error.step) * np.abs(deflections).max()
    deflection_sd = _size(
        [*(one.deflections_mm for one in spread), np.hypot(error.scale * deflections, stray)]
    )
    loads = state.loads_n
    if loads is not None:
        after = np.maximum(loads.value, 0) + effect.loads_n
        # A journal that hangs in every case tried may still touch in one that was not.
        loads = Figure(after, np.maximum(_size([one.loads_n for one in spread]), loads.sd / 2))
    seats = state.seats_mm.value + to_offsets[: engine.bearings, : engine.bearings] @ moves_mm[0]
    predicted = State(
        _doubting(estimator.moved(state.belief, effect.causes), [one.causes for one in spread]),
        Deflections(state.fitted.mm + deflections, state.fitted.variance_mm2 + deflection_sd**2),
        state.conventional_mm + conventional(deflections),
        Figure(state.offsets_mm.value + change, np.hypot(state.offsets_mm.sd, change_sd)),
        loads,
        Figure(seats, state.seats_mm.sd),
        np.maximum(state.gaps_mm - moves_mm[0], 0) * (state.gaps_mm > 0),
    )
    return Prediction(predicted, Figure(change, change_sd), conventional(deflection_sd))


def per_move(engine: Engine) -> Effect:
    """Of small moves, with every bearing loaded. A last axis runs over the moves, flattened."""
    installed, loads = InstalledShaft.usual(engine.shaft_model), engine.estimator.usual_loads_n
    units = np.eye(2 * engine.bearings).reshape(-1, 2, engine.bearings)
    effects = [installed.effect(unit, loads, may_lift=False) for unit in units]
    return Effect(*map(np.column_stack, zip(*effects, strict=True)))


def _doubted_effect(engine: Engine, state: State, moves_mm: Array) -> tuple[Effect, list[Effect]]:
    """The likeliest effect, and how far one standard deviation of each unknown takes it."""
    present = state.loads_n
    loads = engine.estimator.usual_loads_n if present is None else np.maximum(present.value, 0)
    load_sd = 0 * loads if present is None else np.where(state.gaps_mm > 0, 0, present.sd)
    gaps = np.outer([present is not None, 0], state.gaps_mm)
    stiffer = math.exp(seat_doubt(engine.shaft))

    def effect(
        stiffness: float = 1.0, clearance: float = 1.0, load_sds: int = 0, reach: float = 1.0
    ) -> Effect:
        carried = np.maximum(loads + load_sds * load_sd, 0)
        installed = InstalledShaft.usual(engine.shaft_model, stiffness, clearance)
        found = installed.effect(reach * moves_mm - gaps, carried, may_lift=present is not None)
        return found._replace(loads_n=found.loads_n + carried - loads)

    best = effect()

    def further(one: Effect, other: Effect) -> Effect:
        gaps = ((a - middle, b - middle) for a, b, middle in zip(one, other, best, strict=True))
        return Effect(*(np.where(np.abs(a) > np.abs(b), a, b) for a, b in gaps))

    # An error in the shaft's stiffness acts on the loads like a longer or shorter move.
    moment = engine.estimator.error.moment
    by_model = further(effect(reach=1 + moment), effect(reach=1 - moment))
    return best, [
        further(effect(stiffness=stiffer), effect(stiffness=1 / stiffer)),
        further(effect(clearance=_CLEARANCE_DOUBT), effect(clearance=1 / _CLEARANCE_DOUBT)),
        further(effect(load_sds=1), effect(load_sds=-1)),
        Effect(0 * best.causes, 0 * best.deflections_mm, by_model.loads_n),
    ]


def _size(independent: Sequence[Array]) -> Array:
    size: Array = np.linalg.norm(independent, axis=0)
    return size


def _doubting(belief: Belief, causes: Sequence[Array]) -> Belief:
    """With each of these sets of causes as one more standard deviation."""
    steps = np.pad(causes, ((0, 0), (0, len(belief.mean) - len(causes[0]))))
    doubt = steps.T @ steps
    return belief._replace(
        covariance=belief.covariance + doubt, wary_covariance=belief.wary_covariance + doubt
    )


def conventional(fitted: Array) -> Array:
    """(plane, throw, ...): the conventional figures of rows of `Influence.deflection`."""
    vertical, horizontal = np.split(fitted, 2)
    return np.array([CONVENTIONAL_SHARE * vertical, horizontal])


def predicted_throws(engine: Engine, state: State) -> list[ThrowFigures]:
    """In the user's order, as if each had been read without error."""
    throws = []
    for number in range(1, engine.throws + 1):
        index = engine.throw_index(number)
        vertical, horizontal = map(rounded_mm, state.conventional_mm[:, index].tolist())
        top, port = state.fitted.mm[index :: engine.throws].tolist()
        fit = HarmonicFit(top, port, 0.0, 0.0, 0.0, 0)
        movement = rounded_mm(math.hypot(top, port))
        throws.append(
            ThrowFigures(number, vertical, horizontal, None, 0, True, None, False, fit, movement)
        )
    return throws
