"""The journal of messages as they arrived, and the record of those refused."""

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
    placeless: bool
    digest: int
    packet: int | None
    payload: bytes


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


def append(
    db: sqlite3.Connection,
    entries: Iterable[Entry],
    arrived: datetime,
    engine: str,
    kind: str,
    survey: str | None = None,
    survey_row: int | None = None,
) -> None:
    head = (to_micros(arrived), engine, kind, survey, survey_row)
    db.executemany(
        """INSERT INTO journal
           (arrived, engine, kind, survey, survey_row, placeless, digest, packet, payload)
           VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)""",
        [head + entry for entry in entries],
    )


def packets_in_survey(db: sqlite3.Connection, survey_row: int, digest: int) -> list[int | None]:
    """The MQTT packet ids under which this payload has reached a survey."""
    query = "SELECT packet FROM journal WHERE survey_row = ? AND digest = ?"
    return [packet for (packet,) in db.execute(query, (survey_row, digest))]


def holds_placeless(db: sqlite3.Connection, engine: str, digest: int, packet: int | None) -> bool:
    """With `packet`, only an entry that came under that MQTT packet id counts."""
    query = "SELECT 1 FROM journal WHERE placeless AND digest = ? AND engine = ?"
    if packet is None:
        return db.execute(query, (digest, engine)).fetchone() is not None
    return db.execute(f"{query} AND packet = ?", (digest, engine, packet)).fetchone() is not None


def last_id(db: sqlite3.Connection) -> int:
    row_id: int = db.execute("SELECT coalesce(max(id), 0) FROM journal").fetchone()[0]
    return row_id


def after(db: sqlite3.Connection, row_id: int, most: int) -> list[Recorded]:
    query = """SELECT id, arrived, engine, kind, payload, by_hand FROM journal
               WHERE id > ? ORDER BY id LIMIT ?"""
    return [
        Recorded(
            entry,
            from_micros(arrived),
            engine,
            COMMANDS if kind == "action" else READINGS,
            payload,
            bool(by_hand),
        )
        for entry, arrived, engine, kind, payload, by_hand in db.execute(query, (row_id, most))
    ]


def settle(db: sqlite3.Connection, up_to: int) -> None:
    """Note that the broker has surely recorded our acknowledgements of entries up to this one."""
    db.execute("INSERT OR REPLACE INTO facts VALUES ('settled', ?)", (up_to,))


def unsettled(db: sqlite3.Connection) -> set[tuple[str, int]]:
    """Engine and digest of the entries that the broker may yet send again."""
    query = """SELECT engine, digest FROM journal WHERE packet NOT NULL
               AND id > coalesce((SELECT value FROM facts WHERE name = 'settled'), 0)"""
    return set(db.execute(query))


def of_survey(db: sqlite3.Connection, survey_row: int) -> list[tuple[bytes, datetime]]:
    query = "SELECT payload, arrived FROM journal WHERE survey_row = ? ORDER BY id"
    return [(payload, from_micros(at)) for payload, at in db.execute(query, (survey_row,))]


def keep_rejected(
    db: sqlite3.Connection, now: datetime, engine: str, source: str, reason: str, payload: bytes
) -> None:
    db.execute(
        "INSERT INTO rejected (time, engine, source, reason, payload) VALUES (?, ?, ?, ?, ?)",
        (to_micros(now), engine, source, reason, payload[:MOST_REJECTED_BYTES]),
    )
