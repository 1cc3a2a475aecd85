"""A survey solved by the engine's model, alone and against its reference."""

import math
from collections import OrderedDict
from collections.abc import Sequence
from typing import NamedTuple

from crankmodel.estimator import Figure
from crankmodel.inversion import Deflections, Posterior
from crankwatch.assessment.deflections import ThrowFigures, fitted_deflections, throw_figures
from crankwatch.assessment.loads import bearing_loads
from crankwatch.assessment.references import Choice, choose_reference
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

_MOST_CACHED_REFERENCES = 32


class Solved(NamedTuple):
    throws: list[ThrowFigures]
    deflections: Deflections
    posterior: Posterior | None
    """None for running readings, and until there is a deflection to work from."""
    complete: bool


class Comparison(NamedTuple):
    choice: Choice
    reference: Solved
    change: Posterior


def solve(engine: Engine, survey: Survey) -> Solved:
    throws = throw_figures(engine, survey)
    deflections = fitted_deflections(engine, throws)
    usable = engine.has_mechanics and not survey.running and _any_read(deflections)
    posterior = engine.estimator.survey(deflections) if usable else None
    complete = sum(throw.complete for throw in throws) == engine.throws
    return Solved(throws, deflections, posterior, complete)


def compare(
    engine: Engine, survey: Survey, now: Solved, references: Sequence[Survey]
) -> Comparison | None:
    """Against the most fitting of the references that share a deflection with the survey."""
    remaining = list(references)
    while choice := choose_reference(survey, remaining, engine.surveys):
        then = _solved_reference(engine, choice.survey)
        if _any_read(difference := now.deflections.since(then.deflections)):
            return Comparison(choice, then, engine.estimator.change(difference))
        remaining.remove(choice.survey)
    return None


def loads_n(engine: Engine, posterior: Posterior, comparison: Comparison | None) -> Figure | None:
    """None without masses."""
    if engine.shaft.running_gear_mass_kg is None:
        return None
    # Against a reference, the error in the model's picture of own weight mostly cancels.
    if comparison and comparison.reference.complete and comparison.reference.posterior:
        before, since = comparison.reference.posterior.belief, comparison.change.belief
        return bearing_loads(engine.estimator, before, since)
    return bearing_loads(engine.estimator, posterior.belief)


def _any_read(deflections: Deflections) -> bool:
    return any(map(math.isfinite, deflections.variance_mm2.tolist()))


# An engine cannot be hashed, so its identity is the key; holding the engine keeps that unique.
_references: OrderedDict[tuple[int, str], tuple[Engine, Survey, Solved]] = OrderedDict()


def _solved_reference(engine: Engine, reference: Survey) -> Solved:
    key = id(engine), reference.id
    entry = _references.pop(key, None)
    if entry is None or entry[1] != reference:
        entry = engine, reference, solve(engine, reference)
    _references[key] = entry
    if len(_references) > _MOST_CACHED_REFERENCES:
        _references.popitem(last=False)
    return entry[2]
