"""Which survey speaks for the engine today, and what an older one may still say."""

from dataclasses import replace
from datetime import timedelta

from crankwatch.alerts.health import CLOCK_TOLERANCE
from crankwatch.assessment.judge import judge
from crankwatch.assessment.result import Check
from crankwatch.intake.survey import Survey
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import surveys
from crankwatch.store.surveys import SurveyRow
from crankwatch.times import to_micros

_MOST_SPOT_CHECKS = 24
# A survey this near our own clock outranks any that is dated so far ahead of it.
_NEAR_AND_AHEAD = (
    (timedelta(minutes=10), timedelta(minutes=10)),  # the other was stamped in ship's time
    (CLOCK_TOLERANCE, timedelta(days=27)),  # the other has the wrong month or year
)


def precedence(transaction: Transaction, row: SurveyRow, survey: Survey) -> int:
    """Surveys rank by their time, but a wrong clock must not bury a survey just taken."""
    time = to_micros(survey.time)
    if row.id is not None:
        return time
    if not survey.dated:
        return max(time, surveys.newest(transaction.db, row.engine, running=row.running)[1])
    for near, ahead in _NEAR_AND_AHEAD:
        if abs(survey.time - transaction.now) <= near:
            surveys.demote_after(transaction.db, row, transaction.now + ahead, transaction.now)
            break
    return time


def still_current(
    transaction: Transaction, row: SurveyRow, checks: list[Check], *, fills_gaps: bool
) -> list[Check]:
    """History changes no alert, except one that still rests on this very survey.

    With `fills_gaps`, it also speaks for what newer spot checks have left out.
    """
    keys = {
        a.key for a in transaction.open_alerts(row.engine).values() if a.survey == row.extent.id
    }
    if fills_gaps and not row.running and (judged := _judged_since(transaction, row)) is not None:
        keys |= {check.key for check in checks} - judged
    return [check for check in checks if check.key in keys]


def _judged_since(transaction: Transaction, row: SurveyRow) -> set[str] | None:
    """The keys that newer surveys have judged; None where they leave no gap."""
    count = surveys.count_newer(transaction.db, row, _MOST_SPOT_CHECKS)
    if count == _MOST_SPOT_CHECKS:
        return None
    newer = [
        one for one in transaction.history.latest(row.engine, count) if one.survey != row.extent.id
    ]
    if any(one.complete for one in newer):
        return None
    engine = transaction.config.engines[row.engine]
    # A survey that no longer fits the config cannot be judged by it.
    fitting = [one for one in newer if all(t.throw <= engine.throws for t in one.throws)]
    return {check.key for one in fitting for check in judge(replace(one, bearings=()), engine)[1]}
