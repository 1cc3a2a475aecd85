"""A survey solved by the engine's model, alone and against its reference."""

import math
from collections import OrderedDict
from collections.abc import Sequence
from typing import NamedTuple

from crankmodel.estimator import Loads
from crankmodel.installed.measurements import Measurement, believable
from crankmodel.inversion import Belief, Deflections, Posterior
from crankmodel.mixture import Fit
from crankwatch.assessment import misreads
from crankwatch.assessment.at_bearings import Wear, measured_loads, measured_wear, wear_since
from crankwatch.assessment.deflections import ThrowFigures, fitted_deflections, throw_figures
from crankwatch.assessment.references import Choice, choose_reference
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

_MOST_CACHED_REFERENCES = 32


class Estimate(NamedTuple):
    belief: Belief
    """About the engine as it is now."""
    explained: Posterior
    """Of the change since the reference where there is one."""
    loads: Loads
    """With usual running gear where the masses are unknown."""
    contradicted: Sequence[Measurement]
    """These were left out."""


class Comparison(NamedTuple):
    choice: Choice
    reference: "Solved"
    wear: dict[int, Wear]


class Solved(NamedTuple):
    throws: list[ThrowFigures]
    deflections: Deflections
    complete: bool
    estimate: Estimate | None = None
    """None for running readings, without dimensions, and until there is something to work from."""
    comparison: Comparison | None = None

    @property
    def sound(self) -> bool:
        return self.complete and not any(throw.doubtful for throw in self.throws)


def solve(engine: Engine, survey: Survey, references: Sequence[Survey] = ()) -> Solved:
    throws = throw_figures(engine, survey)
    deflections = fitted_deflections(engine, throws)
    complete = sum(throw.complete for throw in throws) == engine.throws
    if survey.running or not engine.has_mechanics:
        return Solved(misreads.by_themselves(throws), deflections, complete)
    estimator, measurements = engine.estimator, measured_loads(engine, survey)
    choice, then, wear = _comparable(engine, survey, deflections, references)
    if not (then or measurements or _throws_read(deflections)):
        return Solved(misreads.by_themselves(throws), deflections, complete)
    before = then.estimate.loads if then and then.estimate else None

    def fit_of(now: Deflections, measured: Sequence[Measurement] = ()) -> Fit:
        if then is None:
            return estimator.fit(now, measured)
        return estimator.fit(now.since(then.deflections), measured, change=True, before=before)

    throws, deflections, fit = misreads.with_the_line(engine, throws, fit_of)
    # A change tells nothing of the loads unless the reference's are known.
    since = [*(measurements if before or not then else ()), *measured_wear(engine, wear)]
    kept = believable(since, lambda some: fit_of(deflections, some).log_evidence)
    contradicted = [one for one in since if one not in kept]
    explained = (fit_of(deflections, kept) if kept else fit).posterior()
    belief = explained.belief
    if then and then.estimate and then.sound:
        # Added to a sound reference, the error in the model's picture of own weight cancels.
        belief, loads = then.estimate.belief.then(belief), estimator.loads(belief, kept, before)
    else:
        if then:
            kept = [one for one in measurements if one not in contradicted]
            belief = estimator.fit(deflections, kept).posterior().belief
        loads = estimator.loads(belief, kept)
    comparison = Comparison(choice, then, wear) if choice and then else None
    estimate = Estimate(belief, explained, loads, contradicted)
    return Solved(throws, deflections, complete, estimate, comparison)


def _comparable(
    engine: Engine, survey: Survey, deflections: Deflections, references: Sequence[Survey]
) -> tuple[Choice | None, Solved | None, dict[int, Wear]]:
    """The most fitting reference of those that have most of the survey's throws, or else the most.

    So a spot check that was marked as a reference never displaces a whole survey.
    """
    remaining, wanted = list(references), _throws_read(deflections)
    best: tuple[Choice | None, Solved | None, dict[int, Wear]] = None, None, {}
    most = -1
    while choice := choose_reference(survey, remaining, engine.surveys):
        remaining.remove(choice.survey)
        then, wear = (
            _solved_reference(engine, choice.survey),
            wear_since(engine, survey, choice.survey),
        )
        shared = _throws_read(deflections.since(then.deflections))
        if (shared or wear) and shared > most:
            best, most = (choice, then, wear), shared
            if shared >= wanted - wanted // 4:
                break
    return best


def _throws_read(deflections: Deflections) -> int:
    """How many have a figure in either plane."""
    variances = deflections.variance_mm2.tolist()
    throws = len(variances) // 2
    return throws - list(map(min, variances[:throws], variances[throws:])).count(math.inf)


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
