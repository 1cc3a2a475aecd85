"""Aboard: offering the journal to a bridge, however each entry was made."""

import asyncio
import sqlite3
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

SENT = "record sent up to"
_MOST_ENTRIES = 1000
_MOST_BYTES = 2**18
_PAUSE_S = 0.5
_ASK_AGAIN_S = 20.0


async def send_record(keeper: StoreKeeper, sender: Sender) -> None:
    """Runs until cancelled. The record waits for as long as the broker says that nobody listens."""
    topic, listened_to, most = Topics(keeper.config.vessel).record, False, _MOST_ENTRIES
    while True:
        stretch = None
        with suppress(StoreUnavailableError), keeper.monitor() as monitor:
            if ShipRecord.is_followed(monitor.db):
                return
            stretch = _next_stretch(monitor.db, most if listened_to else 0)
        if stretch is None or (listened_to and stretch.up_to == stretch.after):
            await asyncio.sleep(_PAUSE_S)
            continue
        body = stretch.model_dump_json().encode()
        if not sender.fits(topic, body) and len(stretch.entries) > 1:
            most = len(stretch.entries) // 2
            continue
        answer = await sender.send(topic, body, retain=False)
        listened_to = answer in (Answer.TAKEN, None)
        if listened_to:
            with suppress(StoreUnavailableError), keeper.transaction() as transaction:
                # Unless `crankwatch resend` has come between.
                if facts.recall(transaction.db, SENT, 0) == stretch.after:
                    facts.note(transaction.db, SENT, stretch.up_to)
        await asyncio.sleep(0 if answer is Answer.TAKEN else _ASK_AGAIN_S)


def _next_stretch(db: sqlite3.Connection, most: int) -> Stretch:
    after = up_to = facts.recall(db, SENT, 0)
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
