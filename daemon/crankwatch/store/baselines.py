"""The figures that running readings are compared with."""

import sqlite3
from collections.abc import Collection

from crankwatch.assessment.running import Baseline, Trust
from crankwatch.store.changes import WorkDone

_COLUMNS = "survey_row, throw, speed_rpm, vertical_mm, horizontal_mm, readings, trust"


def in_force(db: sqlite3.Connection, engine: str, work: WorkDone | None) -> list[Baseline]:
    """Those learnt since this work. Older ones stay, in case the work is withdrawn."""
    rows = db.execute(
        f"SELECT precedence, {_COLUMNS} FROM baselines WHERE engine = ? ORDER BY survey_row",
        (engine,),
    )
    return [
        Baseline._make((*row[1:-1], Trust(row[-1])))
        for row in rows
        if work is None or work.precedes(row[0], row[1])
    ]


def save(
    db: sqlite3.Connection,
    engine: str,
    precedence: int,
    now: Collection[Baseline],
    before: Collection[Baseline],
) -> None:
    """`precedence` is that of the survey from which any new ones are learnt."""
    kept = {baseline[:2] for baseline in now}
    db.executemany(
        "DELETE FROM baselines WHERE survey_row = ? AND throw = ?",
        [baseline[:2] for baseline in before if baseline[:2] not in kept],
    )
    db.executemany(
        f"""INSERT INTO baselines (engine, precedence, {_COLUMNS})
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)
            ON CONFLICT (survey_row, throw) DO UPDATE SET
            (speed_rpm, vertical_mm, horizontal_mm, readings, trust) = (?5, ?6, ?7, ?8, ?9)""",
        [(engine, precedence, *baseline) for baseline in set(now).difference(before)],
    )


def reset(db: sqlite3.Connection, engine: str) -> None:
    db.execute("DELETE FROM baselines WHERE engine = ?", (engine,))
    db.execute(
        "INSERT OR REPLACE INTO facts SELECT 'baseline after:' || ?, max(id) FROM surveys",
        (engine,),
    )


def last_row_before_reset(db: sqlite3.Connection, engine: str) -> int:
    query = "SELECT value FROM facts WHERE name = 'baseline after:' || ?"
    return (db.execute(query, (engine,)).fetchone() or (0,))[0] or 0
