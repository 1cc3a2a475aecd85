"""The `surveys` table, as the pipeline writes it."""

import sqlite3
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from pydantic import TypeAdapter

from crankwatch.config.engine import SurveySettings
from crankwatch.intake.assembly import Extent
from crankwatch.intake.survey import Survey
from crankwatch.store.database import stored
from crankwatch.times import from_micros, to_micros

SURVEY_JSON = TypeAdapter(Survey)
_COLUMNS = """id, engine, running, name, automatic, time, last, speed_rpm, precedence, reference,
              messages, samples, readings"""


@dataclass(slots=True)
class SurveyRow:
    """A survey while a transaction works on it."""

    engine: str
    running: bool
    extent: Extent
    automatic: bool = False
    """Its id is ours, and a pause ends it."""
    id: int | None = None
    precedence: int = 0
    reference: bool = False
    messages: int = 0
    samples: int = 0
    survey: Survey | None = None


def by_name(db: sqlite3.Connection, engine: str, name: str, *, running: bool) -> SurveyRow | None:
    return _one(db, "engine = ? AND running = ? AND name = ?", engine, running, name)


def by_id(db: sqlite3.Connection, row_id: int) -> SurveyRow | None:
    return _one(db, "id = ?", row_id)


def newest(db: sqlite3.Connection, engine: str, *, running: bool) -> tuple[int, int]:
    """The row id and precedence of the survey that today's alerts rest on, or zeros."""
    row = db.execute(
        """SELECT id, precedence FROM surveys WHERE engine = ? AND running = ?
           ORDER BY precedence DESC, id DESC LIMIT 1""",
        (engine, running),
    ).fetchone()
    return (row[0], row[1]) if row else (0, 0)


def count_newer(db: sqlite3.Connection, row: SurveyRow, most: int) -> int:
    count: int = db.execute(
        """SELECT count(*) FROM (SELECT 1 FROM surveys WHERE engine = ? AND running = ?
                                 AND (precedence, id) > (?, ?) LIMIT ?)""",
        (row.engine, row.running, row.precedence, row.id, most),
    ).fetchone()[0]
    return count


def automatic_near(
    db: sqlite3.Connection, engine: str, time: datetime, settings: SurveySettings, *, running: bool
) -> list[Extent]:
    """Surveys that a message at this time, without an id, might belong to; latest first."""
    reach = timedelta(seconds=settings.running_window_s if running else settings.longest_s)
    rows = db.execute(
        """SELECT name, time, last, speed_rpm FROM surveys
           WHERE engine = ? AND running = ? AND time BETWEEN ? AND ? AND automatic
           ORDER BY time DESC""",
        (engine, running, to_micros(time - reach), to_micros(time + reach)),
    )
    return [_extent(*row) for row in rows]


def demote_after(db: sqlite3.Connection, row: SurveyRow, limit: datetime, now: datetime) -> None:
    """Stop surveys dated beyond `limit` from outranking the one that has just been taken."""
    db.execute(
        "UPDATE surveys SET precedence = ? WHERE engine = ? AND running = ? AND precedence > ?",
        (to_micros(min(row.extent.first, now)) - 1, row.engine, row.running, to_micros(limit)),
    )


def save(
    db: sqlite3.Connection,
    row: SurveyRow,
    survey: Survey,
    assessment: str | None,
    *,
    baseline: bool,
    bulk: bool,
) -> int:
    cursor = db.execute(
        f"""INSERT OR REPLACE INTO surveys ({_COLUMNS}, assessment, baseline, bulk)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)""",
        (
            row.id,
            row.engine,
            row.running,
            survey.id,
            row.automatic,
            to_micros(survey.time),
            to_micros(row.extent.last),
            survey.condition.speed_rpm,
            row.precedence,
            row.reference,
            row.messages,
            row.samples,
            SURVEY_JSON.dump_json(survey).decode(),
            assessment,
            baseline,
            bulk,
        ),
    )
    assert cursor.lastrowid is not None
    return cursor.lastrowid


def withdraw(db: sqlite3.Connection, row: SurveyRow) -> None:
    """Its messages stay in the journal, belonging to no survey."""
    db.execute(
        "UPDATE journal SET kind = 'withdrawn', survey_row = NULL WHERE survey_row = ?", (row.id,)
    )
    db.execute("DELETE FROM trend_outbox WHERE survey_row = ?", (row.id,))
    db.execute("DELETE FROM surveys WHERE id = ?", (row.id,))


def forget_baseline(db: sqlite3.Connection, engine: str) -> None:
    db.execute("UPDATE surveys SET baseline = 0 WHERE engine = ? AND baseline", (engine,))
    db.execute(
        "INSERT OR REPLACE INTO facts SELECT 'baseline after:' || ?, max(id) FROM surveys",
        (engine,),
    )


def taken_since_reset(db: sqlite3.Connection, row: SurveyRow) -> bool:
    query = "SELECT 1 FROM facts WHERE name = 'baseline after:' || ? AND value >= ?"
    return db.execute(query, (row.engine, row.id)).fetchone() is None


def _one(db: sqlite3.Connection, where: str, *values: Any) -> SurveyRow | None:
    found = db.execute(f"SELECT {_COLUMNS} FROM surveys WHERE {where}", values).fetchone()
    if found is None:
        return None
    row_id, engine, running, name, automatic, time, last, speed = found[:8]
    precedence, reference, messages, samples, readings = found[8:]
    return SurveyRow(
        engine,
        bool(running),
        _extent(name, time, last, speed),
        bool(automatic),
        row_id,
        precedence,
        bool(reference),
        messages,
        samples,
        None if readings is None else stored(SURVEY_JSON.validate_json, readings),
    )


def _extent(name: str, time: int, last: int, speed_rpm: float | None) -> Extent:
    return Extent(name, from_micros(time), from_micros(last), speed_rpm)
