"""Carrying out what a person asks, and keeping the record of it."""

from datetime import timedelta

from crankwatch.alerts import transitions
from crankwatch.assessment.result import Check
from crankwatch.config import MONITOR
from crankwatch.errors import InputError
from crankwatch.intake.action import Action
from crankwatch.intake.payload import parse_json
from crankwatch.intake.survey import Survey
from crankwatch.levels import Level
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.review import review, review_newest, running_alerts
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import journal, outbox, surveys
from crankwatch.store.surveys import SurveyRow


def carry_out(transaction: Transaction, delivery: Delivery) -> Outcome:
    """Raises `InputError`, before changing anything, for an action that is refused."""
    if delivery.replay:
        raise InputError(
            "a retained command would act again on later alerts; publish it without retain"
        )
    engine, digest = delivery.engine, journal.digest_of(delivery.payload)
    if delivery.redelivered and journal.holds_placeless(
        transaction.db, engine, digest, delivery.packet
    ):
        return Outcome(Fate.DUPLICATE)
    action = parse_json(delivery.payload, Action)
    if action.action in ("reference", "unreference"):
        _mark_reference(transaction, transaction.config.engine_id(engine), action)
    elif action.action == "withdraw":
        _withdraw(transaction, transaction.config.engine_id(engine), action)
    elif action.action == "reset-baseline":
        surveys.forget_baseline(transaction.db, transaction.config.engine_id(engine))
        _end(transaction, engine, running_alerts(transaction, engine))
    else:
        _handle_alert(transaction, engine, action)
    entry = journal.Entry(True, digest, delivery.packet, delivery.payload)
    journal.append(transaction.db, [entry], transaction.now, engine, "action")
    return Outcome(Fate.ACCEPTED, action.survey)


def _handle_alert(transaction: Transaction, engine: str, action: Action) -> None:
    before = transaction.history.alert(engine, action.key or "")
    if before is None:
        if engine != MONITOR:
            transaction.config.engine_id(engine)
        known = ", ".join(transaction.open_alerts(engine)) or "none"
        raise InputError(f"{engine} has no alert {action.key!r}; its open alerts are: {known}")
    if action.action == "acknowledge":
        after, event = transitions.acknowledge(before, action.by, action.level), "acknowledged"
    elif action.action == "shelve":
        until = transaction.now + timedelta(hours=action.duration_hours or 0)
        after, event = transitions.shelve(before, action.by, until, action.level), "shelved"
    else:
        after, event = transitions.unshelve(before), "unshelved"
    if after is not before:
        transaction.record(after, event, by=action.by, note=action.note)


def _mark_reference(transaction: Transaction, engine: str, action: Action) -> None:
    row, survey = _stored(transaction, engine, action)
    row.reference = action.action == "reference"
    review(transaction, row, survey)
    review_newest(transaction, engine)


def _withdraw(transaction: Transaction, engine: str, action: Action) -> None:
    """The survey before it speaks for the engine again, and what rested on this one alone ends."""
    row, survey = _stored(transaction, engine, action)
    surveys.withdraw(transaction.db, row)
    review_newest(transaction, engine)
    orphans = [a.key for a in transaction.open_alerts(engine).values() if a.survey == survey.id]
    _end(transaction, engine, orphans)
    if transaction.history.newest(engine) is None:
        # An empty message takes a retained one off the broker.
        outbox.publish(
            transaction.db,
            transaction.topics.assessment(engine, running=False),
            "",
            supersedes=True,
        )


def _end(transaction: Transaction, engine: str, keys: list[str]) -> None:
    transaction.observe(engine, [Check(key=key, level=Level.NORMAL) for key in keys])


def _stored(transaction: Transaction, engine: str, action: Action) -> tuple[SurveyRow, Survey]:
    row = surveys.by_name(transaction.db, engine, action.survey or "", running=False)
    if row is None or row.survey is None:
        known = ", ".join(one.survey for one in transaction.history.latest(engine, 5)) or "none"
        raise InputError(f"{engine} has no survey {action.survey!r}; its latest are: {known}")
    return row, row.survey
