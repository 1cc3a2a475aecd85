"""The journal of messages as they arrived, and the record of those refused.

A repeat is sought within its survey, which keeps index writes local however long the history.
An entry is `placeless`, and indexed over all of it, where its bytes do not lead to its survey.
"""

import hashlib
import sqlite3
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from crankwatch.times import from_micros, to_micros
from crankwatch.topics import COMMANDS, READINGS

MOST_REJECTED = 2000
MOST_REJECTED_BYTES = 64 * 1024


class Entry(NamedTuple):
    arrived: int
    engine: str
    kind: str
    """readings, running or action."""
    survey: str | None
    survey_row: int | None
    placeless: bool
    digest: int
    payload: bytes
    by_hand: bool


class Recorded(NamedTuple):
    """An entry in the form in which another store can take it in."""

    id: int
    arrived: datetime
    engine: str
    kind: str
    """`readings` or `commands`."""
    payload: bytes
    by_hand: bool


def digest_of(payload: bytes) -> int:
    return int.from_bytes(hashlib.blake2b(payload, digest_size=8).digest(), signed=True)


def append(db: sqlite3.Connection, entries: Iterable[Entry]) -> None:
    columns = ", ".join(Entry._fields)
    db.executemany(f"INSERT INTO journal ({columns}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", entries)


def survey_holds(db: sqlite3.Connection, survey_row: int, digest: int) -> bool:
    query = "SELECT 1 FROM journal WHERE survey_row = ? AND digest = ?"
    return db.execute(query, (survey_row, digest)).fetchone() is not None


def holds_placeless(db: sqlite3.Connection, engine: str, digest: int, *, withdrawn: bool) -> bool:
    """With `withdrawn`, the messages of withdrawn surveys count too."""
    query = """SELECT 1 FROM journal WHERE placeless AND digest = ? AND engine = ?
               AND (? OR kind != 'withdrawn')"""
    return db.execute(query, (digest, engine, withdrawn)).fetchone() is not None


def mark_placeless(db: sqlite3.Connection, survey_row: int) -> None:
    """For a survey that its messages no longer lead to: it has another date, or a namesake."""
    query = "UPDATE journal SET placeless = 1 WHERE survey_row = ? AND NOT placeless"
    db.execute(query, (survey_row,))


def mark_withdrawn(db: sqlite3.Connection, survey_row: int) -> None:
    db.execute(
        """UPDATE journal SET kind = 'withdrawn', survey_row = NULL, placeless = 1
           WHERE survey_row = ?""",
        (survey_row,),
    )


def last_id(db: sqlite3.Connection) -> int:
    row_id: int = db.execute("SELECT coalesce(max(id), 0) FROM journal").fetchone()[0]
    return row_id


def after(db: sqlite3.Connection, row_id: int, most: int) -> list[Recorded]:
    return _recorded(db, "id > ? ORDER BY id LIMIT ?", row_id, most)


def of_survey(db: sqlite3.Connection, survey_row: int) -> list[Recorded]:
    return _recorded(db, "survey_row = ? ORDER BY id", survey_row)


def keep_rejected(
    db: sqlite3.Connection, now: datetime, engine: str, source: str, reason: str, payload: bytes
) -> None:
    db.execute(
        "INSERT INTO rejected (time, engine, source, reason, payload) VALUES (?, ?, ?, ?, ?)",
        (to_micros(now), engine, source, reason, payload[:MOST_REJECTED_BYTES]),
    )


def _recorded(db: sqlite3.Connection, where: str, *values: int) -> list[Recorded]:
    query = f"SELECT id, arrived, engine, kind, payload, by_hand FROM journal WHERE {where}"
    return [
        Recorded(
            entry,
            from_micros(arrived),
            engine,
            COMMANDS if kind == "action" else READINGS,
            payload,
            bool(by_hand),
        )
        for entry, arrived, engine, kind, payload, by_hand in db.execute(query, values)
    ]
