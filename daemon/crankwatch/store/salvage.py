"""Setting a damaged store aside, and carrying over what can still be read."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from crankwatch.alerts.alert import Alert
from crankwatch.assessment.result import Assessment
from crankwatch.store.database import connect, pragma, run_script, transaction
from crankwatch.store.schema import INDEX_THROWS_READ, MIGRATIONS
from crankwatch.store.surveys import SURVEY_JSON


def set_aside(path: Path, now: datetime) -> Path:
    """Rename the store, with its write-ahead log. Nothing is deleted."""
    names = (f"{path.name}.damaged-{now:%Y%m%dT%H%M%SZ}-{n}" for n in count(1))
    aside = next(path.with_name(name) for name in names if not path.with_name(name).exists())
    for suffix in ("-wal", "-shm", ""):
        with suppress(FileNotFoundError):
            Path(f"{path}{suffix}").rename(f"{aside}{suffix}")
    return aside


def salvage(damaged: Path, path: Path) -> int:
    """Copy the readable rows into a new store. Returns the number of journal entries saved."""
    with (
        closing(sqlite3.connect(f"{damaged.resolve().as_uri()}?mode=ro", uri=True)) as old,
        closing(connect(path, MIGRATIONS[: _version(old)])) as new,
        transaction(new),
    ):
        old.text_factory = lambda data: data.decode(errors="replace")
        tables = "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'"
        for (table,) in new.execute(tables).fetchall():
            columns = [row[1] for row in new.execute(f"PRAGMA table_info({table})")]
            new.executemany(
                f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(columns))})",
                _readable_rows(old, f"SELECT {', '.join(columns)} FROM {table}"),
            )
    with closing(connect(path)) as new, transaction(new):
        _drop_unreadable_records(new)
        # Journal entries whose survey was lost get an empty one, which `rebuild` fills.
        new.execute(
            """INSERT OR IGNORE INTO surveys (id, engine, running, name, time, last, precedence)
               SELECT survey_row, engine, kind = 'running', survey, min(arrived), max(arrived),
               min(arrived) FROM journal WHERE survey_row NOT NULL GROUP BY survey_row"""
        )
        run_script(new, INDEX_THROWS_READ)
        saved: int = new.execute("SELECT count(*) FROM journal").fetchone()[0]
    return saved


def _version(old: sqlite3.Connection) -> int:
    """Damage can stop a migration, and rows are copied into tables of their own version."""
    with suppress(sqlite3.DatabaseError):
        return max(pragma(old, "user_version"), 1)
    return len(MIGRATIONS)


def _drop_unreadable_records(db: sqlite3.Connection) -> None:
    """Damage inside a row shows only when it is parsed."""
    for statement, parse in (
        ("UPDATE surveys SET assessment = NULL WHERE unreadable(assessment)", Assessment.from_json),
        (
            "UPDATE surveys SET readings = NULL WHERE unreadable(readings)",
            SURVEY_JSON.validate_json,
        ),
        ("DELETE FROM alerts WHERE unreadable(alert)", Alert.from_json),
        ("DELETE FROM alert_log WHERE unreadable(alert)", Alert.from_json),
    ):
        db.create_function("unreadable", 1, partial(_unreadable, parse))
        db.execute(statement)
    # These follow from the readings, and are worked out again when they are needed.
    db.execute("UPDATE surveys SET evidence = NULL, joined = NULL")


def _unreadable(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except ValueError:
        return True
    return False


def _readable_rows(db: sqlite3.Connection, select: str) -> Iterator[Any]:
    """Rows from the start up to the damage, then from the end back to it."""
    for order in ("ASC", "DESC"):
        with suppress(sqlite3.DatabaseError):
            yield from db.execute(f"{select} ORDER BY rowid {order}")
            return
