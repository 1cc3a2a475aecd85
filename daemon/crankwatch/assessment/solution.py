"""A survey solved by the engine's model, alone and against its reference."""

import math
from collections import OrderedDict
from collections.abc import Sequence
from typing import NamedTuple

from crankmodel.estimator import Figure, Loads
from crankmodel.installed.measurements import Kind, Measurement, believable
from crankmodel.inversion import Deflections, Fit, Posterior
from crankwatch.assessment import misreads
from crankwatch.assessment.at_bearings import Wear, measured_loads, measured_wear, wear_since
from crankwatch.assessment.deflections import ThrowFigures, fitted_deflections, throw_figures
from crankwatch.assessment.references import Choice, choose_reference
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

_MOST_CACHED_REFERENCES = 32


class Estimate(NamedTuple):
    posterior: Posterior
    """Of the survey by itself."""
    loads: Loads
    """With usual running gear where the masses are unknown."""
    contradicted: Sequence[Measurement]
    """These were left out."""


class Comparison(NamedTuple):
    choice: Choice
    reference: "Solved"
    change: Posterior
    wear: dict[int, Wear]


class Solved(NamedTuple):
    throws: list[ThrowFigures]
    deflections: Deflections
    complete: bool
    estimate: Estimate | None = None
    """None for running readings, without dimensions, and until there is something to work from."""
    comparison: Comparison | None = None

    @property
    def posterior(self) -> Posterior | None:
        return self.estimate and self.estimate.posterior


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
    posterior = (fit_of(deflections, kept) if kept else fit).posterior()
    comparison, loads = None, None
    if choice and then:
        comparison = Comparison(choice, then, posterior, wear)
        # Against a reference, the error in the model's picture of own weight mostly cancels.
        if before and _covers(then.deflections, deflections):
            loads = estimator.loads(posterior.belief, kept, before)
        kept = [one for one in measurements if one.kind is Kind.LOAD and one not in contradicted]
        posterior = estimator.fit(deflections, kept).posterior()
    estimate = Estimate(posterior, loads or estimator.loads(posterior.belief, kept), contradicted)
    return Solved(throws, deflections, complete, estimate, comparison)


def compare(engine: Engine, survey: Survey, now: Solved, references: Sequence[Survey]) -> Solved:
    return solve(engine, survey, references)


def loads_n(engine: Engine, posterior: Posterior, solved: Solved) -> Figure | None:
    known = solved.estimate and engine.shaft.running_gear_mass_kg is not None
    return solved.estimate.loads.figure if known and solved.estimate else None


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


def _covers(reference: Deflections, now: Deflections) -> bool:
    """The reference has every vertical figure that the survey has."""
    throws = len(now.mm) // 2
    pairs = zip(reference.variance_mm2[:throws].tolist(), now.variance_mm2.tolist(), strict=False)
    return all(old < math.inf or new == math.inf for old, new in pairs)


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
