"""What people have done to the record: withdrawals, work on the engine, reference marks."""

import sqlite3
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from crankwatch.intake.action import Work
from crankwatch.times import CLOCK_SLACK_MICROS, from_micros, to_micros

_SENTENCES = {
    "withdraw": "Survey {0.survey} was withdrawn.",
    "reference": "Survey {0.survey} was marked as a reference.",
    "unreference": "Survey {0.survey} is no longer a reference.",
    "reset-baseline": "The baseline of running readings was reset.",
    "take-history": "The history of engine {0.from_engine} now belongs to {0.engine}.",
    "withdraw-work": "The work recorded for {0.survey_time:%Y-%m-%d} was withdrawn.",
}
_WORKS = {"re-chocked": "The engine was re-chocked.", "realigned": "The engine was realigned."}


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    time: datetime
    """When the work was done; of anything else, when it was asked for."""
    engine: str
    action: str
    by: str
    note: str | None = None
    survey: str | None = None
    survey_time: datetime | None = None
    """Of the survey, or of the work that was withdrawn."""
    work: Work | None = None
    bearing: int | None = None
    from_engine: str | None = None

    @property
    def text(self) -> str:
        if self.action != "record-work":
            return _SENTENCES[self.action].format(self)
        which = f"Main bearing {self.bearing}" if self.bearing else "A main bearing"
        return _WORKS.get(self.work or "", f"{which} was renewed.")


class WorkDone(NamedTuple):
    """Recorded work, as a line between the surveys before it and those after."""

    micros: int
    last_row: int
    """Of the surveys that were stored when it was recorded."""
    work: Work
    bearing: int = 0
    """Zero where the work names none."""

    def precedes(self, precedence: int, survey_row: int | None) -> bool:
        """A survey that comes in just afterwards is after it, even by a clock a little slow."""
        came_later = survey_row is None or survey_row > self.last_row
        return precedence > self.micros - (CLOCK_SLACK_MICROS if came_later else 0)


def add(db: sqlite3.Connection, change: Change) -> None:
    db.execute(
        """INSERT INTO changes (time, engine, action, who, note, survey, survey_time, work, bearing,
                                from_engine, last_row)
           SELECT ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, coalesce(max(id), 0) FROM surveys""",
        (
            to_micros(change.time),
            change.engine,
            change.action,
            change.by,
            change.note,
            change.survey,
            change.survey_time and to_micros(change.survey_time),
            change.work,
            change.bearing,
            change.from_engine,
        ),
    )


def withdraw_work(db: sqlite3.Connection, engine: str, time: datetime) -> bool:
    """The work recorded for that second, which is as exactly as times are shown."""
    query = """UPDATE changes SET withdrawn = 1 WHERE engine = ? AND action = 'record-work'
               AND NOT withdrawn AND time / 1000000 = ? / 1000000"""
    return db.execute(query, (engine, to_micros(time))).rowcount > 0


def works_done(db: sqlite3.Connection, engine: str) -> list[WorkDone]:
    """Oldest first."""
    query = """SELECT time, last_row, work, coalesce(bearing, 0) FROM changes
               WHERE engine = ? AND action = 'record-work' AND NOT withdrawn ORDER BY time, id"""
    return [WorkDone._make(row) for row in db.execute(query, (engine,))]


def last_work(works: list[WorkDone], precedence: int, survey_row: int | None) -> WorkDone | None:
    """The last of `works` before a survey."""
    return next((w for w in reversed(works) if w.precedes(precedence, survey_row)), None)


def was_withdrawn(db: sqlite3.Connection, engine: str, survey: str) -> bool:
    query = "SELECT 1 FROM changes WHERE engine = ? AND action = 'withdraw' AND survey = ?"
    return db.execute(query, (engine, survey)).fetchone() is not None


def listed(db: sqlite3.Connection, where: str, *values: object) -> list[Change]:
    """Oldest first."""
    rows = db.execute(
        f"""SELECT time, survey_time, engine, action, who, note, survey, work, bearing, from_engine
            FROM changes WHERE {where} ORDER BY time, id""",
        values,
    )
    names = ("engine", "action", "by", "note", "survey", "work", "bearing", "from_engine")
    return [
        Change(
            time=from_micros(time),
            survey_time=None if survey_time is None else from_micros(survey_time),
            **dict(zip(names, rest, strict=True)),
        )
        for time, survey_time, *rest in rows
    ]
