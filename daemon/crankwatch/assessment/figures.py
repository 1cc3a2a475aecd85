"""Every figure of an assessment. Levels are left normal, for `judge` to set."""

from collections.abc import Sequence
from functools import partial

from crankwatch.assessment.at_bearings import Wear, gaps_mm
from crankwatch.assessment.bearing_figures import bearing_figures, loads_n
from crankwatch.assessment.constants import (
    coarse_gauge_remark,
    gauge_could_show_unloading,
)
from crankwatch.assessment.findings import AtBearings, diagnose, with_misreads
from crankwatch.assessment.references import unlike_remark
from crankwatch.assessment.result import Assessment, ReferenceUsed
from crankwatch.assessment.rows import throw_rows
from crankwatch.assessment.solution import Solved, solve
from crankwatch.assessment.stress import clamp_remark
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level

_PARTIAL = (
    "Not every throw was read all the way round, so the bands are wider, and a fault near a throw "
    "that was left out may not show."
)
_NOTHING = "Too little has been read to give any deflection, so the level means nothing yet."
_NO_OVERLAP = "No reference has figures for the throws that were read, so none was used."
_NO_WEAR = (
    "Top clearance and bridge gauge tell wear only against a reference with the same measurement."
)
_UNSEEN = (
    "Deflections hardly show a zigzag of the bearings, which has the largest moments, nor the "
    "driven shaft's force on the last bearing; jack-up loads show both. Journals roll sideways in "
    "their clearance, so a seat's sideways move shows by half or less."
)
_BARE_FREE_END = (
    "The loads of the two bearings at the free end hold only if no damper or tuning wheel hangs "
    "there. If one does, give its mass in the config."
)
_NO_DIMENSIONS = "The bearings are not judged: the config lacks the shaft's dimensions."
_NO_MASSES = "A wiped bearing may not show: the config lacks the running gear's mass."
_ESTIMATED = "A wiped bearing may show only as low: the shaft's dimensions or mass are estimated."
_MOST_UNLOADING_DOUBT = 0.2
_TOO_COARSE = "A wiped bearing may not show: the gauge is too coarse for this shaft."


def estimate(
    vessel: str, engine_id: str, engine: Engine, survey: Survey, references: Sequence[Survey] = ()
) -> Assessment:
    now = solve(engine, survey, references)
    not_judged = () if survey.running else _not_judged(engine)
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
        not_judged=not_judged,
    )
    if now.estimate is None:
        figures = [mm for throw in now.throws for mm in (throw.vertical_mm, throw.horizontal_mm)]
        nothing = _NOTHING if all(mm is None for mm in figures) else None
        return assessment(
            throws=tuple(throw.result() for throw in now.throws),
            findings=with_misreads(engine, (), now.throws),
            remarks=tuple(filter(None, (*survey.remarks, nothing, _wear_remark(survey, now)))),
        )

    remarks: list[str | None] = [*survey.remarks, None if now.complete else _PARTIAL]
    used, before = None, []
    wear: dict[int, Wear] = {}
    if now.comparison:
        (reference, like), then, wear = now.comparison
        learnt, before = reference.carried_from is not None, then.throws
        used = ReferenceUsed(survey=reference.id, time=reference.time, like=like, learnt=learnt)
        remarks.append(None if like else unlike_remark(survey, reference, engine.surveys))
    elif references:
        remarks.append(_NO_OVERLAP)

    loads = loads_n(engine, survey, now.estimate)
    known = AtBearings(loads, gaps_mm(engine, survey), wear)
    findings, undecided = diagnose(engine, now.estimate.explained, known, change=used is not None)
    remarks += [
        undecided,
        _wear_remark(survey, now),
        coarse_gauge_remark(engine),
        clamp_remark(engine.fillets),
        _free_end_remark(engine) if loads else None,
        _UNSEEN,
    ]
    moments = engine.estimator.moments(now.estimate.belief, now.deflections)
    return assessment(
        can_tell_unloaded=now.sound and not not_judged,
        reference=used,
        throws=throw_rows(engine, now.throws, moments, before),
        bearings=bearing_figures(
            engine, survey, now.estimate, now.comparison, moments, loads, findings
        ),
        findings=with_misreads(engine, findings, now.throws),
        remarks=tuple(filter(None, remarks)),
    )


def _not_judged(engine: Engine) -> tuple[str, ...]:
    if not engine.has_mechanics:
        return (_NO_DIMENSIONS,)
    if engine.shaft.running_gear_mass_kg is None:
        return (_NO_MASSES,)
    if engine.estimator.error.unloading > _MOST_UNLOADING_DOUBT:
        return (_ESTIMATED,)
    return () if gauge_could_show_unloading(engine) else (_TOO_COARSE,)


def _free_end_remark(engine: Engine) -> str | None:
    return None if any(mass.x_mm < 0 for mass in engine.shaft.point_masses) else _BARE_FREE_END


def _wear_remark(survey: Survey, now: Solved) -> str | None:
    given = any((m.top_clearance_mm, m.bridge_gauge_mm) != (None, None) for m in survey.bearings)
    return _NO_WEAR if given and not (now.comparison and now.comparison.wear) else None
