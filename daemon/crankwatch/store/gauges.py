"""Writing down an engine's fitted gauges. `History.fitted_gauges` reads them."""

import sqlite3
from collections.abc import Iterable

from crankwatch.alerts.health import FittedGauge
from crankwatch.times import to_micros

_GUESSED = "gauges guessed:"


def are_guessed(db: sqlite3.Connection, engine: str) -> bool:
    """They are known only from readings that a person could have taken."""
    query = "SELECT 1 FROM facts WHERE name = ?"
    return db.execute(query, (_GUESSED + engine,)).fetchone() is not None


def save(
    db: sqlite3.Connection, engine: str, gauges: Iterable[FittedGauge], *, guessed: bool
) -> None:
    forget(db, engine)
    db.executemany(
        "INSERT INTO gauges VALUES (?, ?, ?, ?, ?, ?)",
        [
            (engine, g.throw, to_micros(g.heard), g.angle_deg, g.opening_mm, g.repeats)
            for g in gauges
        ],
    )
    if guessed:
        db.execute("INSERT INTO facts VALUES (?, 1)", (_GUESSED + engine,))


def forget(db: sqlite3.Connection, engine: str) -> None:
    db.execute("DELETE FROM gauges WHERE engine = ?", (engine,))
    db.execute("DELETE FROM facts WHERE name = ?", (_GUESSED + engine,))
