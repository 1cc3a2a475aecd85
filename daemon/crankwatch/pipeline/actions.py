"""Carrying out what a person asks, and keeping the record of it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from crankwatch.alerts import transitions
from crankwatch.alerts.alert import CAUSE, Alert, State
from crankwatch.alerts.following import symptoms_of
from crankwatch.alerts.health import CLOCK_TOLERANCE
from crankwatch.config import MONITOR
from crankwatch.errors import InputError
from crankwatch.intake.action import Action
from crankwatch.intake.payload import parse_json
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.settling import end_all, settle
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import baselines, changes, journal, outbox, surveys
from crankwatch.store.changes import Change
from crankwatch.store.surveys import SurveyRow
from crankwatch.store.throws_read import SURVEY
from crankwatch.times import iso, to_micros

_EVENTS = {"acknowledge": "acknowledged", "shelve": "shelved", "unshelve": "unshelved"}


def carry_out(transaction: Transaction, delivery: Delivery) -> Outcome:
    """Raises `InputError`, before changing anything, for an action that is refused."""
    if delivery.replay:
        raise InputError(
            "a retained command would act again on later alerts; publish it without retain"
        )
    engine, payload = delivery.engine, delivery.payload
    action, asked = parse_json(payload, Action), delivery.arrived or transaction.now
    # An action is about the alerts and surveys as they stand after all that came before it.
    if engine in transaction.unsettled:
        settle(transaction, engine)
    if action.action in _EVENTS:
        _answer_alert(transaction, engine, action)
    else:
        engine = transaction.config.engine_id(engine)
        change = Change(
            time=asked, engine=engine, action=action.action, by=action.by, note=action.note
        )
        change = _CHANGES[action.action](transaction, action, change)
        changes.add(transaction.db, change)
        surveys.note_revision(transaction.db, engine)
        transaction.assessors.pop(engine, None)
        unsettled = transaction.unsettle(engine)
        unsettled.by, unsettled.reason = action.by, f"{change.text} {action.note or ''}".strip()
    digest = journal.digest_of(payload)
    entry = to_micros(asked), engine, "action", None, None, True, digest, payload, delivery.by_hand
    journal.append(transaction.db, [journal.Entry(*entry)])
    settle(transaction, engine)
    return Outcome(Fate.ACCEPTED, action.survey)


def _answer_alert(transaction: Transaction, engine: str, action: Action) -> None:
    """What is done to a cause is done to its symptoms."""
    alerts = transaction.open_alerts(engine)
    asked = transaction.history.alert(engine, action.key or "")
    if asked is None:
        if engine != MONITOR:
            transaction.config.engine_id(engine)
        known = ", ".join(alerts) or "none"
        raise InputError(f"{engine} has no alert {action.key!r}; its open alerts are: {known}")

    def answer(alert: Alert) -> None:
        if action.action == "acknowledge":
            after = transitions.acknowledge(alert, action.by, action.level)
        elif action.action == "shelve":
            until = transaction.now + timedelta(hours=action.duration_hours or 0)
            after = transitions.shelve(alert, action.by, until, action.level)
        else:
            after = transitions.unshelve(alert)
        if after is not alert:
            transaction.record(after, _EVENTS[action.action], by=action.by, note=action.note)

    for alert in (asked, *symptoms_of(asked.key, alerts)):
        answer(alert)
    # A program that knows only the symptoms' keys answers the cause by answering them all.
    cause = alerts.get(asked.part_of or "")
    if cause and cause.key.startswith(CAUSE) and cause.state in (State.ACTIVE, State.RETURNED):
        left = {symptom.state for symptom in symptoms_of(cause.key, alerts)}
        if not left & {State.ACTIVE, State.RETURNED}:
            action = action.model_copy(update={"level": None})
            answer(cause)


def _mark_reference(transaction: Transaction, action: Action, change: Change) -> Change:
    row = _stored(transaction, change.engine, action)
    marked = action.action == "reference"
    transaction.db.execute("UPDATE surveys SET reference = ? WHERE id = ?", (marked, row.id))
    transaction.unsettle(row.engine).compare_again_from(row.precedence)
    return replace(change, survey=row.extent.id, survey_time=row.extent.first)


def _withdraw(transaction: Transaction, action: Action, change: Change) -> Change:
    """Its messages stay in the journal, belonging to no survey."""
    db, row = transaction.db, _stored(transaction, change.engine, action)
    assert row.id is not None
    journal.mark_withdrawn(db, row.id)
    surveys.delete(db, row.id)
    if transaction.config.influxdb:
        outbox.queue_survey(db, row.id)
    unsettled = transaction.unsettle(row.engine)
    unsettled.saved[row.id] = row.precedence, row.taken[SURVEY].turn if row.taken else 0
    unsettled.publish.add(False)
    if row.reference:
        unsettled.compare_again_from(row.precedence)
    return replace(change, survey=row.extent.id, survey_time=row.extent.first)


def _reset_baseline(transaction: Transaction, _: Action, change: Change) -> Change:
    baselines.reset(transaction.db, change.engine)
    return change


def _record_work(transaction: Transaction, action: Action, change: Change) -> Change:
    time, bearings = (
        action.time or change.time,
        transaction.config.engines[change.engine].throws + 1,
    )
    if time > change.time + CLOCK_TOLERANCE:
        raise InputError(f"time: {iso(time)} is in the future; record work once it is done")
    if action.bearing and action.bearing > bearings:
        raise InputError(
            f"bearing: unknown bearing {action.bearing}; the engine has bearings 1 to {bearings}"
        )
    # Ship's time may run ahead of ours, and the next survey must count as after the work.
    time = min(time, change.time)
    transaction.unsettle(change.engine).compare_again_from(to_micros(time))
    return replace(change, time=time, work=action.work, bearing=action.bearing)


def _withdraw_work(transaction: Transaction, action: Action, change: Change) -> Change:
    time: datetime = action.time or change.time
    if not changes.withdraw_work(transaction.db, change.engine, time):
        known = ", ".join(iso(w.time) for w in transaction.history.works(change.engine)[-5:])
        raise InputError(
            f"{change.engine} has no work recorded for {iso(time)}; its latest: {known or 'none'}"
        )
    transaction.unsettle(change.engine).compare_again_from(to_micros(time))
    return replace(change, survey_time=time)


def _take_history(transaction: Transaction, action: Action, change: Change) -> Change:
    db, old, new = transaction.db, action.from_engine or "", change.engine
    left = [
        name for name in transaction.history.engines() if name not in transaction.config.engines
    ]
    if old not in left:
        raise InputError(
            f"no engine {old!r} has left the config with a history; rename it there first. "
            f"Those that have: {', '.join(left) or 'none'}"
        )
    if shared := surveys.shared_name(db, old, new):
        raise InputError(f"{old} and {new} each have a survey {shared!r}; withdraw that of {new}")
    change = replace(change, from_engine=old)
    surveys.rename_engine(db, old, new)
    for key, alert in transaction.open_alerts(old).items():
        if key not in transaction.open_alerts(new):
            transaction.record(replace(alert, engine=new), "recalled", note=change.text)
    end_all(transaction, old, change.text, action.by)
    transaction.unsettle(new).publish |= {False, True}
    if transaction.config.influxdb:
        outbox.queue_everything(db)
    return change


def _stored(transaction: Transaction, engine: str, action: Action) -> SurveyRow:
    row = surveys.by_name(transaction.db, engine, action.survey or "", running=False)
    if row is None or row.survey is None:
        known = ", ".join(one.survey for one in transaction.history.latest(engine, 5)) or "none"
        raise InputError(f"{engine} has no survey {action.survey!r}; its latest are: {known}")
    return row


_CHANGES: dict[str, Callable[[Transaction, Action, Change], Change]] = {
    "reference": _mark_reference,
    "unreference": _mark_reference,
    "withdraw": _withdraw,
    "reset-baseline": _reset_baseline,
    "record-work": _record_work,
    "withdraw-work": _withdraw_work,
    "take-history": _take_history,
}
