"""Carrying out what a person asks, and keeping the record of it."""

from datetime import timedelta

from crankwatch.alerts import transitions
from crankwatch.config import MONITOR
from crankwatch.errors import InputError
from crankwatch.intake.action import Action
from crankwatch.intake.payload import parse_json
from crankwatch.pipeline.board import Board
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.review import review, review_newest
from crankwatch.store import journal, surveys


def carry_out(board: Board, delivery: Delivery) -> Outcome:
    """Raises `InputError`, before changing anything, for an action that is refused."""
    if delivery.replay:
        raise InputError(
            "a retained command would act again on later alerts; publish it without retain"
        )
    engine, digest = delivery.engine, journal.digest_of(delivery.payload)
    if delivery.redelivered and journal.holds_placeless(board.db, engine, digest, delivery.packet):
        return Outcome(Fate.DUPLICATE)
    action = parse_json(delivery.payload, Action)
    if action.action in ("reference", "unreference"):
        _mark_reference(board, board.config.engine_id(engine), action)
    elif action.action == "reset-baseline":
        surveys.forget_baseline(board.db, board.config.engine_id(engine))
    else:
        _handle_alert(board, engine, action)
    entry = journal.Entry(True, digest, delivery.packet, delivery.payload)
    journal.append(board.db, [entry], board.now, engine, "action")
    return Outcome(Fate.ACCEPTED, action.survey)


def _handle_alert(board: Board, engine: str, action: Action) -> None:
    before = board.history.alert(engine, action.key or "")
    if before is None:
        if engine != MONITOR:
            board.config.engine_id(engine)
        known = ", ".join(board.open_alerts(engine)) or "none"
        raise InputError(f"{engine} has no alert {action.key!r}; its open alerts are: {known}")
    if action.action == "acknowledge":
        after, event = transitions.acknowledge(before, action.by, action.level), "acknowledged"
    elif action.action == "shelve":
        until = board.now + timedelta(hours=action.duration_hours or 0)
        after, event = transitions.shelve(before, action.by, until, action.level), "shelved"
    else:
        after, event = transitions.unshelve(before), "unshelved"
    if after is not before:
        board.record(after, event, by=action.by, note=action.note)


def _mark_reference(board: Board, engine: str, action: Action) -> None:
    row = surveys.by_name(board.db, engine, action.survey or "", running=False)
    if row is None or row.survey is None:
        known = ", ".join(one.survey for one in board.history.latest(engine, 5)) or "none"
        raise InputError(f"{engine} has no survey {action.survey!r}; its latest are: {known}")
    row.reference = action.action == "reference"
    review(board, row, row.survey)
    review_newest(board, engine)
