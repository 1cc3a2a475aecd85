"""When each throw of each survey was read: the index by which the newest readings are found."""

import sqlite3
from collections.abc import Collection, Mapping
from typing import Literal, NamedTuple

from crankwatch.intake.stated_time import Vagueness

SURVEY = 0
"""In a throw's place: the survey as a whole. Its `figure` says that bearings were measured."""

_COLUMNS = "precedence, turn, time, stated, arrived, figure"


class Taken(NamedTuple):
    """Times are in microseconds. These sort roughly; `standing.order` knows what is in doubt."""

    precedence: int
    """Its time, but no later than its arrival."""
    turn: int
    """Its place in the order of arrival, which holds whatever the clocks did."""
    time: int
    stated: Vagueness | Literal["exact"] | None
    """None where `time` is that of its arrival."""
    arrived: int
    figure: bool = False
    """Enough was read to give a deflection."""


def of_surveys(db: sqlite3.Connection, rows: Collection[int]) -> dict[int, dict[int, Taken]]:
    """By the survey's row, and then by throw."""
    found: dict[int, dict[int, Taken]] = {}
    query = f"""SELECT survey_row, throw, {_COLUMNS} FROM throws_read
                WHERE survey_row IN ({", ".join("?" * len(rows))})"""
    for row in db.execute(query, tuple(rows)):
        found.setdefault(row[0], {})[row[1]] = Taken._make(row[2:])
    return found


def newest(
    db: sqlite3.Connection,
    engine: str,
    throw: int,
    most: int,
    until: tuple[int, int],
    *,
    running: bool,
    figure: bool,
) -> list[int]:
    """Rows of the surveys that last read this throw, before the precedence and turn `until`."""
    query = """SELECT survey_row FROM throws_read
               WHERE engine = ? AND running = ? AND throw = ? AND figure = ?
               AND (precedence, turn) < (?, ?) ORDER BY precedence DESC, turn DESC LIMIT ?"""
    return [row for (row,) in db.execute(query, (engine, running, throw, figure, *until, most))]


def save(
    db: sqlite3.Connection,
    row: int,
    engine: str,
    now: Mapping[int, Taken],
    before: Mapping[int, Taken],
    *,
    running: bool,
) -> None:
    db.executemany(
        f"""INSERT OR REPLACE INTO throws_read (survey_row, throw, engine, running, {_COLUMNS})
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)""",
        [(row, n, engine, running, *taken) for n, taken in now.items() if taken != before.get(n)],
    )
    for throw in before.keys() - now.keys():
        db.execute("DELETE FROM throws_read WHERE survey_row = ? AND throw = ?", (row, throw))
