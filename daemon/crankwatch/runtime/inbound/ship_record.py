"""Ashore: following the journal that the daemon aboard sends over the bridge.

It holds everything, with the ship's times of arrival. Once it has been heard, the gauges' own
messages, which may cross the bridge too, are only its copies.
"""

import sqlite3
import time
from collections.abc import Callable, Sequence

from pydantic import ValidationError

from crankwatch.config import MONITOR
from crankwatch.errors import InputError
from crankwatch.levels import Level
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.transaction import Transaction
from crankwatch.runtime import facts
from crankwatch.runtime.faults import Fault, check_of
from crankwatch.runtime.record_format import Entry, Stretch
from crankwatch.store.journal import digest_of
from crankwatch.times import as_utc, to_micros
from crankwatch.topics import READINGS

PATIENCE_S = 600.0
_FOLLOWED = "ship's record followed up to"
_GAP = Fault(
    Level.CAUTION,
    "A part of the ship's record is missing. Ask the ship to run crankwatch resend.",
    "It was lost on the way, or was sent before this daemon listened.",
)
_LATE = Fault(
    Level.WARNING,
    "Readings come from the ship, but its record does not. Check that crankwatch runs aboard.",
    "They are judged here when the record brings them.",
    stops_readings=True,
)


class ShipRecord:
    def __init__(self) -> None:
        self._expected_since: float | None = None

    @staticmethod
    def is_followed(db: sqlite3.Connection) -> bool:
        return facts.recall(db, _FOLLOWED) is not None

    def expect(self, copy: Delivery) -> None:
        if not copy.replay:
            self._expected_since = self._expected_since or time.monotonic()

    def fault(self) -> Fault | None:
        since = self._expected_since
        return _LATE if since and time.monotonic() - since > PATIENCE_S else None

    def take(
        self,
        transaction: Transaction,
        payload: bytes,
        take_in: Callable[[Sequence[Delivery]], list[Outcome]],
    ) -> int:
        """Returns how many entries were known already. Raises `InputError`."""
        db, stretch = transaction.db, _parse(payload)
        self._expected_since = None
        followed = facts.recall(db, _FOLLOWED)
        if followed is None:
            db.execute(
                "INSERT INTO heard_before_record SELECT digest, count(*) FROM journal GROUP BY 1"
            )
        if stretch.after > (followed or 0):
            transaction.observe(MONITOR, [check_of("record-gap", _GAP)])
        elif stretch.after == 0:
            transaction.observe(MONITOR, [check_of("record-gap", None)])
        facts.note(db, _FOLLOWED, stretch.up_to)

        offered = {_identity(entry): _delivery(entry) for entry in stretch.entries}
        news = {identity: one for identity, one in offered.items() if _is_new(db, identity, one)}
        for (identity, one), outcome in zip(news.items(), take_in([*news.values()]), strict=True):
            # So that it can be sent again once the config here is mended.
            if outcome.fate is Fate.REJECTED and one.kind == READINGS:
                db.execute("DELETE FROM ship_entries WHERE identity = ?", (identity,))
        return len(offered) - len(news)


def _parse(payload: bytes) -> Stretch:
    try:
        return Stretch.model_validate_json(payload)
    except ValidationError:
        raise InputError("not a stretch of a ship's record; only crankwatch writes here") from None


def _delivery(entry: Entry) -> Delivery:
    payload = entry.payload.encode("latin-1", errors="replace")
    return Delivery(
        entry.engine, payload, entry.kind, arrived=as_utc(entry.arrived), by_hand=entry.by_hand
    )


def _identity(entry: Entry) -> int:
    """Not the id alone, which a ship uses again after it has restored a backup."""
    return digest_of(f"{entry.id} {to_micros(entry.arrived)} {entry.payload}".encode())


def _is_new(db: sqlite3.Connection, identity: int, delivery: Delivery) -> bool:
    if not db.execute("INSERT OR IGNORE INTO ship_entries VALUES (?)", (identity,)).rowcount:
        return False
    pair = "UPDATE heard_before_record SET times = times - 1 WHERE digest = ? AND times > 0"
    return not db.execute(pair, (digest_of(delivery.payload),)).rowcount
