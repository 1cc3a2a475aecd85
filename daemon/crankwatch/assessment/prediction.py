"""An engine's state before and after its bearings are moved.

Arrays run from the free end; moves are (plane, bearing) in mm, up and to starboard.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankmodel.contact import hanging_gaps_mm
from crankmodel.estimator import Figure
from crankmodel.harmonic import HarmonicFit
from crankmodel.influence import GRAVITY
from crankmodel.inversion import Belief, Deflections
from crankmodel.response import Array
from crankwatch.assessment.deflections import CONVENTIONAL_SHARE, ThrowFigures, rounded_mm
from crankwatch.assessment.loads import bearing_loads
from crankwatch.assessment.solution import compare, loads_n, solve
from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.intake.survey import Survey


class State(NamedTuple):
    belief: Belief
    fitted: Deflections
    conventional_mm: Array
    """(plane, throw): the figures that limits apply to."""
    offsets_mm: Figure
    loads_n: Figure | None


def surveyed(engine: Engine, survey: Survey, references: Sequence[Survey] = ()) -> State:
    now = solve(engine, survey)
    if survey.running:
        raise InputError("running readings include firing loads; give a static survey")
    if now.posterior is None or not now.complete:
        read = {throw.throw for throw in now.throws if throw.complete}
        missing = ", ".join(str(n) for n in range(1, engine.throws + 1) if n not in read)
        raise InputError(
            f"a prediction needs every throw read all the way round; complete throw {missing}"
        )
    throws = sorted(now.throws, key=lambda throw: engine.throw_index(throw.throw))
    return State(
        now.posterior.belief,
        now.deflections,
        np.array([(throw.vertical_mm, throw.horizontal_mm) for throw in throws]).T,
        engine.estimator.offsets_mm(now.posterior.belief),
        loads_n(engine, now.posterior, compare(engine, survey, now, references)),
    )


def straight(engine: Engine) -> State:
    """With its weight where the masses are known, and otherwise weightless."""
    estimator, heavy = engine.estimator, engine.shaft.running_gear_mass_kg is not None
    belief, deflections = estimator.straight(), estimator.influence.deflection[:, GRAVITY] * heavy
    return State(
        belief,
        Deflections(deflections, np.zeros_like(deflections)),
        conventional(deflections),
        estimator.offsets_mm(belief),
        bearing_loads(estimator) if heavy else None,
    )


def moved(engine: Engine, state: State, moves_mm: Array) -> State:
    """With masses, a journal follows its bearing down only while that carries load."""
    estimator, influence = engine.estimator, engine.estimator.influence
    causes, loads = influence.causes(moves_mm[0], moves_mm[1]), state.loads_n
    if loads is not None:
        seated = np.maximum(loads.value, 0) + influence.load @ causes
        stiffness = influence.load[:, : influence.bearings]
        causes[: influence.bearings] += hanging_gaps_mm(stiffness, seated)
        added = influence.load @ causes
        loads = Figure(loads.value + added, np.hypot(loads.sd, estimator.error.moment * added))
    deflections = influence.deflection @ causes
    offsets = state.offsets_mm.value + (influence.offset @ causes).reshape(2, -1)
    return State(
        estimator.moved(state.belief, causes),
        Deflections(state.fitted.mm + deflections, state.fitted.variance_mm2),
        state.conventional_mm + conventional(deflections),
        Figure(offsets, state.offsets_mm.sd),
        loads,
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
        throws.append(ThrowFigures(number, vertical, horizontal, None, 0, True, None, False, fit))
    return throws
