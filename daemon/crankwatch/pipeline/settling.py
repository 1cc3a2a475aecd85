"""The one step that every event ends in: apply the rule, and let the alerts follow."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from crankwatch.alerts.alert import State
from crankwatch.alerts.following import Step, follow
from crankwatch.assessment.result import Check
from crankwatch.levels import Level
from crankwatch.pipeline.transaction import Transaction, Unsettled
from crankwatch.standing import rule
from crankwatch.standing.record import Record, Witness, assess_again, read_record
from crankwatch.store import outbox, surveys
from crankwatch.times import DAY_MICROS

# A new reference reaches so many stored surveys at once. `rebuild` takes it to the rest.
_MOST_COMPARED_AGAIN = 100
_ENDED = {
    "drift-bearing": "The history, as it now stands, shows no drift.",
    "gauge-clock": "The newest survey states no wrong time.",
}
_OTHER_CONFIG = "The config or the version of crankwatch has changed."


def settle(
    transaction: Transaction,
    engine_id: str,
    *,
    listening_since: datetime | None = None,
    drift: Sequence[Check] | None = None,
    afresh: bool = False,
) -> None:
    """With `afresh`, no stored result of a recent survey is trusted."""
    news = transaction.unsettled.pop(engine_id, None) or Unsettled()
    if engine_id not in transaction.config.engines:
        return
    alerts = dict(transaction.open_alerts(engine_id))
    record = read_record(transaction.assessor(engine_id), alerts, just_saved=news.accusing)
    # With no news, as in the daemon's rounds, what a command did under another config stays.
    if afresh or news != Unsettled():
        record = _brought_up_to_date(transaction, engine_id, record, news, afresh=afresh)
    for alert, event, taken in steps(transaction, engine_id, record, listening_since, drift):
        gone = alert.level is Level.NORMAL
        transaction.record(
            alert,
            event,
            survey_time=news.survey_time if gone else taken,
            by=news.by,
            note=news.reason or (_ENDED.get(alert.key.rstrip("-0123456789")) if gone else None),
        )
    _publish_newest(transaction, engine_id, news)


def steps(
    transaction: Transaction,
    engine_id: str,
    record: Record,
    listening_since: datetime | None,
    drift: Sequence[Check] | None = None,
) -> list[Step]:
    """What settling would change. This writes nothing."""
    engine, now = transaction.config.engines[engine_id], transaction.now
    found = rule.concerns(record, engine, now, listening_since=listening_since, drift=drift)
    return follow(record.alerts, found, engine_id, now)


def end_all(transaction: Transaction, engine_id: str, reason: str, by: str | None = None) -> None:
    """For an engine that has left the config, whose alerts nobody could acknowledge."""
    for alert in list(transaction.open_alerts(engine_id).values()):
        ended = replace(alert, level=Level.NORMAL, state=State.CLEARED)
        transaction.record(ended, "cleared", by=by, note=reason)


def _brought_up_to_date(
    transaction: Transaction, engine_id: str, record: Record, news: Unsettled, *, afresh: bool
) -> Record:
    db, assessor = transaction.db, transaction.assessor(engine_id)
    outdated = {one.row for one in record.witnesses if _is_outdated(one, news)}
    if news.compared_from is not None:
        start = news.compared_from - 2 * DAY_MICROS
        outdated.update(surveys.since(db, engine_id, start, _MOST_COMPARED_AGAIN))
        outdated.update(w.row for w in record.witnesses if w.last.precedence >= start)
    other_config = {w.row for w in record.witnesses if w.row and w.evidence.basis != assessor.basis}
    if other_config:
        news.reason = news.reason or _OTHER_CONFIG
    doubted = {one.row for one in record.witnesses} if afresh else other_config
    if not (results := assess_again(assessor, outdated | doubted, outdated)):
        return record
    # Under another config the history stays as it was until `rebuild`, but for what speaks now.
    speaking = (*record.speakers().values(), *record.speakers(running=True).values())
    rewritten = outdated | {one.row for one in speaking}
    rewritten -= {one.row for one in record.witnesses if max(one.taken) > assessor.engine.throws}
    for row, (assessment, evidence, joined) in results.items():
        text = assessment.to_json() if assessment and row in rewritten else None
        whole = joined.to_json() if joined else None
        if surveys.save_results(db, row, evidence.to_json(), whole, text):
            surveys.note_revision(db, engine_id)
            news.publish.add(bool(assessment and assessment.running))
            if transaction.config.influxdb:
                outbox.queue_survey(db, row)
    return record.assessed_again(results)


def _is_outdated(witness: Witness, news: Unsettled) -> bool:
    """A survey before it, which it may be joined or compared with, has changed since it did."""
    if witness.running:
        return False
    for row, bears_on in reversed(news.saved.items()):
        if row == witness.row:
            return False
        if bears_on < witness.last[:2]:
            return True
    return False


def _publish_newest(transaction: Transaction, engine_id: str, news: Unsettled) -> None:
    db = transaction.db
    for running in (False, True) if news.saved or news.publish else ():
        row, _ = surveys.newest(db, engine_id, running=running)
        if row in news.saved or running in news.publish:
            found = db.execute("SELECT assessment FROM surveys WHERE id = ?", (row,)).fetchone()
            # An empty message takes a retained one off the broker.
            if (text := found[0] if found else "") is not None:
                topic = transaction.topics.assessment(engine_id, running=running)
                outbox.publish(db, topic, text, supersedes=True)
