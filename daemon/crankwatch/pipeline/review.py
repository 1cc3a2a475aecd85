"""Assessing a stored survey, and deciding whether it speaks for the engine today."""

import logging
from dataclasses import replace

from crankwatch.alerts.health import CLOCK_TOLERANCE, condition
from crankwatch.assessment.assess import assess_with_checks
from crankwatch.assessment.result import Assessment, Check
from crankwatch.assessment.running import BASELINE_SURVEYS, judge_running
from crankwatch.intake.assembly import LIKE_SPEED
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level
from crankwatch.pipeline.board import Board
from crankwatch.store import outbox, surveys
from crankwatch.store.surveys import SurveyRow
from crankwatch.times import to_micros

log = logging.getLogger(__name__)

# More than anyone reads by hand.
_BULK_SAMPLES_A_THROW = 40


def review(board: Board, row: SurveyRow, survey: Survey) -> None:
    """Assess and save `survey` as the new content of `row`, then move the alerts it may move."""
    engine = board.config.engines[row.engine]
    if row.survey is None or (survey.time, survey.dated) != (row.survey.time, row.survey.dated):
        row.precedence = _precedence(board, row, survey)
    assessment, checks, baseline = _assess(board, row, survey)
    if engine.gauge.permanent and (live := _without_stuck_gauges(survey)) != survey:
        _, checks, baseline = _assess(board, row, live)
    text = assessment.to_json() if assessment else None
    bulk = row.running or row.samples > _BULK_SAMPLES_A_THROW * engine.throws
    row.id = surveys.save(board.db, row, survey, text, baseline=baseline, bulk=bulk)
    row.survey = survey
    if board.config.influxdb:
        outbox.queue_survey(board.db, row.id)

    is_newest = surveys.newest(board.db, row.engine, running=row.running)[0] == row.id
    if not is_newest:
        # History changes no alert, except one that still rests on this very survey.
        own = {a.key for a in board.open_alerts(row.engine).values() if a.survey == survey.id}
        checks = [check for check in checks if check.key in own]
    board.observe(row.engine, checks, survey)
    if is_newest and text:
        topic = board.topics.assessment(row.engine, running=row.running)
        outbox.publish(board.db, topic, text, supersedes=True)


def review_newest(board: Board, engine: str) -> None:
    """For when the references have changed."""
    row = surveys.by_id(board.db, surveys.newest(board.db, engine, running=False)[0])
    if row and row.survey:
        review(board, row, row.survey)


def _precedence(board: Board, row: SurveyRow, survey: Survey) -> int:
    """Surveys rank by their time, but a wrong clock must not bury a survey just taken."""
    time = to_micros(survey.time)
    if row.id is None and not survey.dated:
        return max(time, surveys.newest(board.db, row.engine, running=row.running)[1])
    if row.id is None and abs(survey.time - board.now) <= CLOCK_TOLERANCE:
        surveys.demote_after(board.db, row, board.now + CLOCK_TOLERANCE, board.now)
    return time


def _assess(
    board: Board, row: SurveyRow, survey: Survey
) -> tuple[Assessment | None, list[Check], bool]:
    """The assessment, its checks, and whether a running survey joins the baseline."""
    config, history = board.config, board.history
    compared = not (row.running or row.reference)
    references = history.references(row.engine, survey.time) if compared else []
    try:
        assessment, checks = assess_with_checks(config, row.engine, survey, references)
    except Exception as error:
        # A fault of ours must cost neither the readings nor the next message.
        log.exception("Survey %r of %s could not be assessed", survey.id, row.engine)
        fault = (
            f"Survey {survey.id} is stored but could not be assessed ({error!r}). Compare its "
            "deflections with the limits by hand, and report this fault."
        )
        return None, [condition("not-assessed", Level.WARNING, fault)], False
    joins_baseline = False
    if row.running:
        past = history.running_baseline(row.engine, survey.condition.speed_rpm, LIKE_SPEED)
        past = [one for one in past if one.survey != survey.id]
        assessment, checks = judge_running(assessment, past, config.engines[row.engine])
        joins_baseline = (
            len(past) < BASELINE_SURVEYS
            and assessment.level is Level.NORMAL
            and any(throw.complete for throw in assessment.throws)
        )
    return assessment, [*checks, condition("not-assessed", Level.WARNING, None)], joins_baseline


def _without_stuck_gauges(survey: Survey) -> Survey:
    """A stuck gauge reads as a perfect throw, which must not pass for recovery."""
    values: dict[int, set[float]] = {}
    for reading in survey.readings:
        values.setdefault(reading.throw, set()).add(reading.opening_mm)
    return replace(survey, readings=tuple(r for r in survey.readings if len(values[r.throw]) > 1))
