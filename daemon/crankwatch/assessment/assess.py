"""The one path from a survey to its assessment."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import timedelta

from crankwatch.assessment.deflections import throw_figures
from crankwatch.assessment.figures import estimate
from crankwatch.assessment.firing import with_service_stress
from crankwatch.assessment.judge import judge
from crankwatch.assessment.limited_figures import Throws
from crankwatch.assessment.resolution import as_read
from crankwatch.assessment.result import Assessment, Check
from crankwatch.config import Config, Engine
from crankwatch.intake.survey import Survey


def assess_with_checks(
    config: Config,
    engine_id: str,
    survey: Survey,
    references: Sequence[Survey] = (),
    *,
    previous: Iterable[Survey] | None = None,
    new_alignment: bool = False,
) -> tuple[Assessment, list[Check]]:
    """The assessment and every check behind it, the normal ones included."""
    engine = as_read(config.engines[engine_id], [survey, *references])
    figures = estimate(config.vessel, engine_id, engine, survey, references)
    if new_alignment:
        figures = replace(figures, new_alignment=True)
    before: list[Throws] = []
    if engine.limits.need_previous and not survey.running:
        if previous is None:
            previous = sorted(references, key=lambda reference: reference.time, reverse=True)
        before = _throws_before(config.engines[engine_id], survey, previous)
    return judge(with_service_stress(figures, engine), engine, before)


def assess(
    config: Config,
    survey: Survey,
    *,
    engine: str | None = None,
    references: Sequence[Survey] = (),
    previous: Iterable[Survey] | None = None,
    new_alignment: bool = False,
) -> Assessment:
    """Assess a survey, against the reference whose condition is most like its own.

    `engine` may be left out when the config has one engine. `previous` holds earlier surveys,
    newest first, for limits on the change since the last one; left out, the references serve.
    With `new_alignment`, the config's limits for a new alignment apply too.
    """
    engine_id = config.engine_id(engine)
    return assess_with_checks(
        config, engine_id, survey, references, previous=previous, new_alignment=new_alignment
    )[0]


def _throws_before(engine: Engine, survey: Survey, previous: Iterable[Survey]) -> list[Throws]:
    """The throws to take a change from, in order of preference.

    Surveys of the same occasion come last, so that reading a throw again to make sure of a change
    does not hide it. Where limits depend on temperature, hot is not compared with cold.
    """
    limits, occasion = engine.limits, timedelta(seconds=engine.surveys.longest_s)
    warmth = limits.warmth(survey.condition.engine_temperature_c)
    wanted = {reading.throw for reading in survey.readings}
    earlier: list[Throws] = []
    same_occasion: list[Throws] = []
    for old in previous:
        unlike = {warmth, limits.warmth(old.condition.engine_temperature_c)} == {"hot", "cold"}
        if old.running or (unlike and limits.depend_on_temperature):
            continue
        throws = {one.throw: one.result() for one in throw_figures(engine, old)}
        if survey.time - old.time <= occasion:
            same_occasion.insert(0, throws)
            continue
        earlier.append(throws)
        wanted -= {number for number, throw in throws.items() if throw.sound}
        if not wanted:
            break
    return earlier + same_occasion
