"""The `surveys` table, as the pipeline reads and writes it."""

import sqlite3
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from pydantic import TypeAdapter

from crankwatch.intake.assembly import Extent
from crankwatch.intake.survey import Survey
from crankwatch.store import throws_read
from crankwatch.store.database import stored
from crankwatch.store.throws_read import Taken
from crankwatch.times import CLOCK_SLACK_MICROS, DAY_MICROS, from_micros, to_micros

SURVEY_JSON = TypeAdapter(Survey)
_COLUMNS = """id, engine, running, name, automatic, time, last, speed_rpm, precedence, reference,
              messages, samples, given, evidence, readings"""
_LONGEST_FALL_BACK = 5 * 365 * DAY_MICROS
_BY_ENGINE = ("surveys", "throws_read", "baselines", "changes", "gauges", "journal", "alert_log")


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
    given: str | None = None
    """The id in its messages, where an earlier survey had taken that."""
    evidence: str | None = None
    survey: Survey | None = None
    taken: dict[int, Taken] = field(default_factory=dict)
    """By throw, as stored."""


def by_name(db: sqlite3.Connection, engine: str, name: str, *, running: bool) -> SurveyRow | None:
    return _one(db, "engine = ? AND running = ? AND name = ?", engine, running, name)


def by_id(db: sqlite3.Connection, row_id: int) -> SurveyRow | None:
    return _one(db, "id = ?", row_id)


def newest(db: sqlite3.Connection, engine: str, *, running: bool) -> tuple[int, int]:
    """The row id and precedence of the newest survey, or zeros."""
    row = db.execute(
        """SELECT id, precedence FROM surveys WHERE engine = ? AND running = ?
           ORDER BY precedence DESC, id DESC LIMIT 1""",
        (engine, running),
    ).fetchone()
    return (row[0], row[1]) if row else (0, 0)


def since(db: sqlite3.Connection, engine: str, precedence: int, most: int) -> list[int]:
    """Rows of the newest static surveys from this precedence on."""
    query = """SELECT id FROM surveys WHERE engine = ? AND running = 0 AND precedence >= ?
               ORDER BY precedence DESC LIMIT ?"""
    return [row for (row,) in db.execute(query, (engine, precedence, most))]


def automatic_near(
    db: sqlite3.Connection, engine: str, time: datetime, reach: timedelta, *, running: bool
) -> list[Extent]:
    """Surveys that a message at this time, without an id, might belong to; latest first."""
    return _extents(db, "automatic", engine, running, time, reach)


def namesakes_near(
    db: sqlite3.Connection,
    engine: str,
    given: str,
    time: datetime,
    reach: timedelta,
    *,
    running: bool,
) -> list[Extent]:
    """Likewise for a message with an id, among the later surveys that came under that id."""
    return _extents(db, "given = ?", engine, running, time, reach, given)


def save(
    db: sqlite3.Connection,
    row: SurveyRow,
    survey: Survey,
    assessment: str | None,
    joined: str | None,
    *,
    bulk: bool,
) -> int:
    cursor = db.execute(
        f"""INSERT OR REPLACE INTO surveys ({_COLUMNS}, assessment, joined, bulk)
            VALUES ({", ".join("?" * 18)})""",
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
            row.given,
            row.evidence,
            SURVEY_JSON.dump_json(survey).decode(),
            assessment,
            joined,
            bulk,
        ),
    )
    assert cursor.lastrowid is not None
    return cursor.lastrowid


def save_results(
    db: sqlite3.Connection, row_id: int, evidence: str, joined: str | None, assessment: str | None
) -> bool:
    """Returns whether the assessment has changed. Without one, the stored one stays."""
    db.execute(
        "UPDATE surveys SET evidence = ?, joined = ? WHERE id = ?", (evidence, joined, row_id)
    )
    query = "UPDATE surveys SET assessment = ?1 WHERE id = ?2 AND assessment IS NOT ?1"
    return assessment is not None and db.execute(query, (assessment, row_id)).rowcount > 0


def pull_back(db: sqlite3.Connection, engine: str, now: datetime) -> None:
    """Nothing is taken after it arrives, so what lies ahead came under a clock since set back.

    Those surveys and works move back together, so as not to bury the next ones.
    """
    ahead = engine, to_micros(now) + CLOCK_SLACK_MICROS
    of_surveys = "FROM surveys WHERE engine = ?1 AND running IN (0, 1) AND precedence"
    of_works = "changes WHERE engine = ?1 AND action = 'record-work' AND time > ?2"
    rows = db.execute(f"SELECT precedence, id {of_surveys} > ?2", ahead).fetchall()
    works = db.execute(f"SELECT time, id FROM {of_works}", ahead).fetchall()
    if not (rows or works):
        return
    (last,) = db.execute(
        f"SELECT coalesce(max(precedence), 0) {of_surveys} <= ?2", ahead
    ).fetchone()
    step = max(rows + works)[0] - to_micros(now)
    # A clock that has fallen back to before the store was made is the likelier to be wrong.
    query = "SELECT 1 FROM facts WHERE name = 'created' AND value > ?"
    if step < _LONGEST_FALL_BACK and db.execute(query, (to_micros(now),)).fetchone():
        return
    moved = [(max(old - step, last + n), row) for n, (old, row) in enumerate(sorted(rows), 1)]
    db.executemany("UPDATE surveys SET precedence = ? WHERE id = ?", moved)
    for table in ("throws_read", "baselines"):
        db.executemany(f"UPDATE {table} SET precedence = ? WHERE survey_row = ?", moved)
    db.executemany(
        "UPDATE changes SET time = ? WHERE id = ?", [(max(old - step, last), n) for old, n in works]
    )


def delete(db: sqlite3.Connection, row_id: int) -> None:
    db.execute("DELETE FROM throws_read WHERE survey_row = ?", (row_id,))
    db.execute("DELETE FROM surveys WHERE id = ?", (row_id,))


def shared_name(db: sqlite3.Connection, engine: str, other: str) -> str | None:
    """The id of a survey that both engines have."""
    query = """SELECT a.name FROM surveys a JOIN surveys b USING (running, name)
               WHERE a.engine = ? AND b.engine = ? LIMIT 1"""
    return (db.execute(query, (engine, other)).fetchone() or (None,))[0]


def rename_engine(db: sqlite3.Connection, old: str, new: str) -> None:
    for statement in (
        """UPDATE surveys SET assessment = json_set(assessment, '$.engine', ?2),
           joined = json_set(joined, '$.engine', ?2) WHERE engine = ?1""",
        "UPDATE alert_log SET alert = json_set(alert, '$.engine', ?2) WHERE engine = ?1",
        *(
            f"UPDATE OR IGNORE facts SET name = '{fact}' || ?2 WHERE name = '{fact}' || ?1"
            for fact in ("baseline after:", "gauges guessed:")
        ),
        *(f"UPDATE OR IGNORE {table} SET engine = ?2 WHERE engine = ?1" for table in _BY_ENGINE),
    ):
        db.execute(statement, (old, new))


def note_revision(db: sqlite3.Connection, engine: str) -> None:
    db.execute(
        """INSERT INTO facts VALUES ('revision:' || ?, 1)
           ON CONFLICT (name) DO UPDATE SET value = value + 1""",
        (engine,),
    )


def _extents(
    db: sqlite3.Connection,
    where: str,
    engine: str,
    running: bool,
    time: datetime,
    reach: timedelta,
    *values: object,
) -> list[Extent]:
    rows = db.execute(
        f"""SELECT name, time, last, speed_rpm FROM surveys
            WHERE engine = ? AND running = ? AND time BETWEEN ? AND ? AND {where}
            ORDER BY time DESC LIMIT 50""",
        (engine, running, to_micros(time - reach), to_micros(time + reach), *values),
    )
    return [_extent(*row) for row in rows]


def _one(db: sqlite3.Connection, where: str, *values: Any) -> SurveyRow | None:
    found = db.execute(f"SELECT {_COLUMNS} FROM surveys WHERE {where}", values).fetchone()
    if found is None:
        return None
    row_id, engine, running, name, automatic, time, last, speed = found[:8]
    precedence, reference, messages, samples, given, evidence, readings = found[8:]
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
        given,
        evidence,
        None if readings is None else stored(SURVEY_JSON.validate_json, readings),
        throws_read.of_surveys(db, [row_id]).get(row_id, {}),
    )


def _extent(name: str, time: int, last: int, speed_rpm: float | None) -> Extent:
    return Extent(name, from_micros(time), from_micros(last), speed_rpm)
