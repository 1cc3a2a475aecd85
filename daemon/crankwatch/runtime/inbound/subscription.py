"""Messages from an outside broker, whose repeats are known by their packet number and content."""

import sqlite3
import zlib
from array import array
from collections.abc import Sequence
from typing import Any

from crankwatch.runtime import facts
from crankwatch.runtime.mqtt import Incoming, Link
from crankwatch.store.database import stored
from crankwatch.topics import READINGS, THROWS

# Far more than can be unacknowledged, and fewer than the 65,535 after which a number returns.
_REMEMBERED = 30_000


class Subscription:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._receipts: set[int] | None = None
        self._catching_up = True
        self._found_news = False

    async def batch(self) -> list[Incoming]:
        return await self._link.batch()

    def news(self, db: sqlite3.Connection, messages: Sequence[Incoming]) -> list[Incoming]:
        if self._receipts is None:
            if not self._link.resumed:
                db.execute("DELETE FROM receipts")
            self._receipts = _receipts(db)
            if not self._receipts:
                # So that the next connection can tell having none from having lost them.
                _keep(db, array("Q", [0]))
        news: list[Incoming] = []
        marks = array("Q")
        for message in messages:
            mark = zlib.crc32(message.payload, zlib.crc32(message.topic.encode()))
            mark = mark << 16 | message.number
            if message.number:
                if mark in self._receipts and (
                    message.again or (not marks and self._may_be_restored(message))
                ):
                    continue
                marks.append(mark)
            if message.retained and self._is_newly_retained(db, message, mark >> 16):
                news.append(message._replace(retained=False))
            elif message.again and self._link.resumed and not self._receipts:
                # The receipts are gone with a damaged store, or were not yet kept.
                news.append(message._replace(retained=message.topic.endswith(READINGS)))
            else:
                news.append(message)
        _keep(db, marks)
        self._found_news = bool(marks)
        return news

    def acknowledge(self, messages: Sequence[Incoming]) -> None:
        self._catching_up &= not self._found_news
        self._link.acknowledge(messages)

    def _may_be_restored(self, message: Incoming) -> bool:
        """A broker that crashed sends what it last saved first, and does not mark it."""
        return self._catching_up and f"/{THROWS}/" not in message.topic

    def _is_newly_retained(self, db: sqlite3.Connection, message: Incoming, content: int) -> bool:
        """A bridge sends the last retained message again at each connection, as if it were new.

        So we ask to see the retain flag on live readings too, and tell them by their content.
        """
        if not (self._link.mqtt_5 and message.topic.endswith(READINGS)):
            return False
        before = facts.recall(db, name := f"retained on {message.topic}")
        facts.note(db, name, content)
        return before not in (None, content)


def _receipts(db: sqlite3.Connection) -> set[int]:
    rows = db.execute("SELECT marks FROM receipts")
    return {mark for (marks,) in rows for mark in stored(_unpacked, marks)}


def _unpacked(blob: Any) -> "array[int]":
    return array("Q", bytes(blob))


def _keep(db: sqlite3.Connection, marks: "array[int]") -> None:
    """A row's id is the count of messages up to its end."""
    if marks:
        (count,) = db.execute("SELECT coalesce(max(id), 0) FROM receipts").fetchone()
        db.execute("INSERT INTO receipts VALUES (?, ?)", (count + len(marks), marks.tobytes()))
        db.execute("DELETE FROM receipts WHERE id < ?", (count - _REMEMBERED,))
