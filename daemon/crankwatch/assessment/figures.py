"""Every figure of an assessment. Levels are left normal, for `judge` to set."""

from collections.abc import Sequence
from functools import partial

from crankwatch.assessment.constants import (
    clamp_remark,
    coarse_gauge_remark,
    gauge_could_show_unloading,
)
from crankwatch.assessment.findings import diagnose
from crankwatch.assessment.references import unlike_remark
from crankwatch.assessment.result import Assessment, ReferenceUsed
from crankwatch.assessment.rows import bearing_rows, throw_rows
from crankwatch.assessment.solution import compare, loads_n, solve
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level

_PARTIAL = (
    "Not every throw was read all the way round, so the bands are wider, and a fault near a throw "
    "that was left out may not show."
)
_NOTHING = "Too little has been read to give any deflection, so the level means nothing yet."
_NO_DIMENSIONS = "The bearings are not judged: the config lacks the shaft's dimensions."
_NO_OVERLAP = "No reference has figures for the throws that were read, so none was used."
_ZIGZAG = (
    "Deflections hardly show a zigzag of the bearings, the pattern with the largest moments. "
    "The bands and upper bounds allow for one; only measuring the bearings can rule it out."
)


def estimate(
    vessel: str, engine_id: str, engine: Engine, survey: Survey, references: Sequence[Survey] = ()
) -> Assessment:
    now = solve(engine, survey)
    assessment = partial(
        Assessment,
        vessel=vessel,
        engine=engine_id,
        survey=survey.id,
        time=survey.time,
        model=engine.model,
        level=Level.NORMAL,
        running=survey.running,
        complete=now.complete,
        condition=survey.condition,
        note=survey.note,
        measured=survey.bearings,
        estimated=engine.estimated,
        not_judged=() if engine.has_mechanics else (_NO_DIMENSIONS,),
    )
    if now.posterior is None:
        figures = [mm for throw in now.throws for mm in (throw.vertical_mm, throw.horizontal_mm)]
        nothing = [_NOTHING] if all(mm is None for mm in figures) else []
        throws = tuple(throw.result() for throw in now.throws)
        return assessment(throws=throws, remarks=(*survey.remarks, *nothing))

    estimator = engine.estimator
    remarks: list[str | None] = [*survey.remarks, None if now.complete else _PARTIAL]
    used, change, before, explained = None, None, [], now.posterior
    if comparison := compare(engine, survey, now, references):
        (reference, like), then, explained = comparison
        used = ReferenceUsed(survey=reference.id, time=reference.time, like=like)
        change, before = estimator.offsets_mm(explained.belief), then.throws
        remarks.append(None if like else unlike_remark(survey, reference, engine.surveys))
    elif references:
        remarks.append(_NO_OVERLAP)

    loads = loads_n(engine, now.posterior, comparison)
    diagnosis = diagnose(
        engine, explained, loads if now.complete else None, change=used is not None
    )
    remarks += [
        diagnosis.undecided,
        coarse_gauge_remark(engine),
        clamp_remark(engine.fillets),
        _ZIGZAG,
    ]
    trusted = now.complete and not any(throw.doubtful for throw in now.throws)
    moments = estimator.moments(now.posterior.belief, now.deflections)
    offsets = estimator.offsets_mm(now.posterior.belief)
    return assessment(
        can_tell_unloaded=trusted and loads is not None and gauge_could_show_unloading(engine),
        reference=used,
        throws=throw_rows(engine, now.throws, moments, before),
        bearings=bearing_rows(engine, offsets, moments, change, loads),
        findings=diagnosis.findings,
        remarks=tuple(filter(None, remarks)),
    )
