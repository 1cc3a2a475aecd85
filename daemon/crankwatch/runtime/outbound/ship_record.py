"""Aboard: offering the journal to a bridge, however each entry was made."""

import asyncio
import sqlite3
import time
from collections import deque
from contextlib import suppress

from crankwatch.errors import InputError
from crankwatch.intake.action import Action
from crankwatch.intake.payload import parse_json
from crankwatch.runtime import facts
from crankwatch.runtime.inbound.ship_record import ShipRecord
from crankwatch.runtime.mqtt import Answer
from crankwatch.runtime.outbound.sender import Sender
from crankwatch.runtime.record_format import Entry, Stretch
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.store import journal
from crankwatch.topics import COMMANDS, Topics

_SENT, _AGAIN = "record sent up to", "send the record again"
_SAVED_AFTER_S = 10.0
_MOST_ENTRIES = 1000
_MOST_BYTES = 2**18
_PAUSE_S = 0.5
_ASK_AGAIN_S = 20.0


def send_again(db: sqlite3.Connection) -> None:
    facts.note(db, _AGAIN, True)


async def send_record(keeper: StoreKeeper, sender: Sender) -> None:
    """Runs until cancelled. The record waits for as long as the broker says that nobody listens."""
    topic, listened_to, most = Topics(keeper.config.vessel).record, False, _MOST_ENTRIES
    unsaved: deque[tuple[float, int]] = deque()
    while True:
        stretch = None
        with suppress(StoreUnavailableError), keeper.monitor() as monitor:
            if ShipRecord.is_followed(monitor.db):
                return
            after = _place(monitor.db, unsaved)
            stretch = _stretch(monitor.db, after, most if listened_to else 0)
        if stretch is None or (listened_to and stretch.up_to == stretch.after):
            await asyncio.sleep(_PAUSE_S)
            continue
        body = stretch.model_dump_json().encode()
        if not sender.fits(topic, body) and len(stretch.entries) > 1:
            most = len(stretch.entries) // 2
            continue
        # One entry that is too large is passed over, and shows ashore as a gap.
        listened_to = await sender.send(topic, body, retain=False) in (Answer.TAKEN, None)
        if listened_to:
            unsaved.append((time.monotonic(), stretch.up_to))
        else:
            await asyncio.sleep(_ASK_AGAIN_S)


def _place(db: sqlite3.Connection, unsaved: deque[tuple[float, int]]) -> int:
    """The store's note lags, so that what a blackout takes from the broker is sent again."""
    if facts.recall(db, _AGAIN):
        facts.note(db, _SENT, 0)
        facts.note(db, _AGAIN, False)
        unsaved.clear()
    if saved := [up_to for at, up_to in unsaved if time.monotonic() - at > _SAVED_AFTER_S]:
        facts.note(db, _SENT, saved[-1])
        for _ in saved:
            unsaved.popleft()
    place: int = unsaved[-1][1] if unsaved else facts.recall(db, _SENT, 0)
    return place


def _stretch(db: sqlite3.Connection, after: int, most: int) -> Stretch:
    up_to = after
    entries: list[Entry] = []
    size = 0
    for row_id, arrived, engine, kind, payload, by_hand in journal.after(db, after, most):
        size += len(payload)
        if entries and size > _MOST_BYTES:
            break
        up_to = row_id
        if kind != COMMANDS or not _is_about_an_alert(payload):
            entries.append(Entry(row_id, arrived, engine, kind, payload.decode("latin-1"), by_hand))
    return Stretch.model_construct(after=after, up_to=up_to, entries=entries)


def _is_about_an_alert(command: bytes) -> bool:
    """What the crew acknowledges, the office has still to see."""
    with suppress(InputError):
        return parse_json(command, Action).action in ("acknowledge", "shelve", "unshelve")
    return False
