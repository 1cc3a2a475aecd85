"""The earlier surveys that a survey is compared with."""

import sqlite3
from collections.abc import Collection, Iterator
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from crankwatch.intake.survey import Survey
from crankwatch.store.database import stored
from crankwatch.store.surveys import SURVEY_JSON, SurveyRow
from crankwatch.times import DAY_MICROS, to_micros

MOST_REFERENCES = 24


class Earlier(NamedTuple):
    id: int
    precedence: int
    survey: Survey


def references(db: sqlite3.Connection, row: SurveyRow, time: datetime) -> list[Earlier]:
    """The latest references that are no later than this survey, oldest first."""
    rows = db.execute(
        """SELECT id, precedence, readings FROM surveys INDEXED BY surveys_reference
           WHERE engine = ? AND reference AND (precedence <= ? OR time <= ?) AND readings NOT NULL
           ORDER BY time DESC LIMIT ?""",
        (
            row.engine,
            row.precedence,
            min(to_micros(time), row.precedence + DAY_MICROS),
            MOST_REFERENCES,
        ),
    )
    return [Earlier(one, precedence, parsed(text)) for one, precedence, text in rows][::-1]


def before(db: sqlite3.Connection, row: SurveyRow, most: int) -> Iterator[Earlier]:
    """The static surveys before this one, newest first."""
    rows = db.execute(
        """SELECT id, precedence, readings FROM surveys WHERE engine = ? AND running = 0
           AND (precedence, id) < (?, coalesce(?, 1 << 62)) AND id IS NOT ?3 AND readings NOT NULL
           ORDER BY precedence DESC, id DESC LIMIT ?""",
        (row.engine, row.precedence, row.id, most),
    ).fetchall()
    return (Earlier(one, precedence, parsed(text)) for one, precedence, text in rows)


def in_rows(db: sqlite3.Connection, rows: Collection[int]) -> list[Earlier]:
    """Newest first."""
    query = f"""SELECT id, precedence, readings FROM surveys WHERE readings NOT NULL
                AND id IN ({", ".join("?" * len(rows))}) ORDER BY precedence DESC, id DESC"""
    found = db.execute(query, tuple(rows)) if rows else ()
    return [Earlier(one, precedence, parsed(text)) for one, precedence, text in found]


@lru_cache(maxsize=2 * MOST_REFERENCES)
def parsed(readings: str) -> Survey:
    """For the surveys that others are compared with: every assessment asks for the same few."""
    return stored(SURVEY_JSON.validate_json, readings)
