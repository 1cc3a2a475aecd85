"""Assessing a stored survey, and moving the alerts that it bears on."""

import logging
from dataclasses import replace

from crankwatch.alerts.health import condition
from crankwatch.assessment.assess import assess_with_checks
from crankwatch.assessment.result import Assessment, Check
from crankwatch.assessment.running import BASELINE_SURVEYS, judge_running
from crankwatch.intake.assembly import LIKE_SPEED
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level
from crankwatch.pipeline.gauges import without_stuck_gauges
from crankwatch.pipeline.standing import precedence, still_current
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import outbox, surveys
from crankwatch.store.surveys import SurveyRow

log = logging.getLogger(__name__)

# More than anyone reads by hand.
_BULK_SAMPLES_A_THROW = 40


def review(
    transaction: Transaction, row: SurveyRow, survey: Survey, *, catching_up: bool = False
) -> bool:
    """Assess and save `survey` as the new content of `row`, then move the alerts it may move.

    Returns whether it is the newest. With `catching_up`, as after a change of limits, it speaks
    for whatever no newer survey has read, however old it is.
    """
    engine = transaction.config.engines[row.engine]
    if row.survey is None or (survey.time, survey.dated) != (row.survey.time, row.survey.dated):
        row.precedence = precedence(transaction, row, survey)
    assessment, checks, baseline = _assess(transaction, row, survey)
    if (
        engine.gauge.permanent
        and (live := without_stuck_gauges(transaction, row.engine, survey)) != survey
    ):
        _, sound, baseline = _assess(transaction, row, live)
        # What the doubtful readings raise still stands: only relief needs a sound gauge.
        raising = [replace(c, holds=Level.ALARM) for c in checks if c.level is not Level.NORMAL]
        checks = list({check.key: check for check in (*raising, *sound)}.values())
    text = assessment.to_json() if assessment else None
    bulk = row.running or row.samples > _BULK_SAMPLES_A_THROW * engine.throws
    row.id = surveys.save(transaction.db, row, survey, text, baseline=baseline, bulk=bulk)
    row.survey = survey
    if transaction.config.influxdb:
        outbox.queue_survey(transaction.db, row.id)

    newest_id, newest_precedence = surveys.newest(transaction.db, row.engine, running=row.running)
    if newest_id != row.id:
        same_occasion = newest_precedence - row.precedence <= engine.surveys.longest_s * 1e6
        checks = still_current(transaction, row, checks, fills_gaps=same_occasion or catching_up)
    transaction.observe(row.engine, checks, survey)
    if newest_id == row.id and text:
        topic = transaction.topics.assessment(row.engine, running=row.running)
        outbox.publish(transaction.db, topic, text, supersedes=True)
    return newest_id == row.id


def review_newest(transaction: Transaction, engine: str) -> None:
    """For when the references have changed."""
    row = surveys.by_id(transaction.db, surveys.newest(transaction.db, engine, running=False)[0])
    if row and row.survey:
        review(transaction, row, row.survey)


def running_alerts(transaction: Transaction, engine: str) -> list[str]:
    """The keys of those that are present."""
    alerts = transaction.open_alerts(engine).values()
    return [a.key for a in alerts if a.key.startswith("running-") and a.level is not Level.NORMAL]


def _assess(
    transaction: Transaction, row: SurveyRow, survey: Survey
) -> tuple[Assessment | None, list[Check], bool]:
    """The assessment, its checks, and whether a running survey joins the baseline."""
    config, history = transaction.config, transaction.history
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
        assessment, checks, joins_baseline = _against_baseline(transaction, row, survey, assessment)
    return assessment, [*checks, condition("not-assessed", Level.WARNING, None)], joins_baseline


def _against_baseline(
    transaction: Transaction, row: SurveyRow, survey: Survey, assessment: Assessment
) -> tuple[Assessment, list[Check], bool]:
    known = transaction.history.running_baseline(row.engine, survey.condition.speed_rpm, LIKE_SPEED)
    past = [one for one in known if one.survey != survey.id]
    assessment, checks = judge_running(
        assessment, survey, past, transaction.config.engines[row.engine]
    )
    # Slowing down answers a running alert, and must not make the fault the new normal.
    may_learn = len(known) > len(past) or not running_alerts(transaction, row.engine)
    joins = (
        may_learn
        and len(past) < BASELINE_SURVEYS
        and assessment.level is Level.NORMAL
        and any(throw.complete for throw in assessment.throws)
        and surveys.taken_since_reset(transaction.db, row)
    )
    return assessment, checks, joins
