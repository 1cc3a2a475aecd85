"""Reading the store: for the page, the report, `export` and `status`."""

import heapq
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from crankwatch.alerts.alert import Alert, AlertEvent, worst_first
from crankwatch.alerts.health import FittedGauge
from crankwatch.assessment.result import Assessment
from crankwatch.config import Config
from crankwatch.intake.survey import Survey
from crankwatch.store import changes
from crankwatch.store.changes import Change
from crankwatch.store.database import connect, empty, explained, store_path, stored
from crankwatch.store.earlier import MOST_REFERENCES, parsed
from crankwatch.store.surveys import SURVEY_JSON
from crankwatch.times import from_micros, to_micros

EVENT_COLUMNS = "l.time, l.event, l.who, l.note, l.survey_time, l.alert"


@dataclass(frozen=True, slots=True)
class Rejection:
    time: datetime
    engine: str
    source: str
    """readings, commands, or influxdb for a point that the database refused."""
    reason: str
    payload: bytes


class History:
    """Belongs to the thread that opened it. Ranges include both ends."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.db = db

    def assessment_texts(
        self,
        engine: str | None = None,
        start: datetime | None = None,
        end: datetime | None = None,
        *,
        running: bool | None = False,
    ) -> Iterator[str]:
        """Assessments as JSON, oldest first. None for `engine` or `running` means all."""
        engines = self.engines() if engine is None else [engine]
        # Merged here from index order, so that SQLite never sorts the whole history.
        streams = [
            self.db.execute(
                """SELECT time, id, assessment FROM surveys
                   WHERE engine = ? AND running = ? AND time BETWEEN ? AND ?
                   AND assessment NOT NULL ORDER BY time, id""",
                (one, kind, *_span(start, end)),
            )
            for one in engines
            for kind in ((False, True) if running is None else (running,))
        ]
        return (text for _, _, text in heapq.merge(*streams))

    def assessments(
        self,
        engine: str | None = None,
        start: datetime | None = None,
        end: datetime | None = None,
        *,
        running: bool | None = False,
    ) -> Iterator[Assessment]:
        return (
            stored(Assessment.from_json, text)
            for text in self.assessment_texts(engine, start, end, running=running)
        )

    def spread(
        self,
        engine: str,
        most: int,
        start: datetime | None = None,
        end: datetime | None = None,
        *,
        running: bool = False,
    ) -> list[Assessment]:
        """At most `most` assessments, oldest first, spread evenly and including the last."""
        query = """SELECT id FROM surveys WHERE engine = ? AND running = ? AND time BETWEEN ? AND ?
                   ORDER BY time, id"""
        ids = self.db.execute(query, (engine, running, *_span(start, end))).fetchall()
        if len(ids) > most:
            step = (len(ids) - 1) / max(most - 1, 1)
            ids = [ids[-1 - round(n * step)] for n in reversed(range(most))]
        return [one for (row_id,) in ids for one in self._assessments("id = ?", row_id)]

    def count(
        self,
        engine: str,
        start: datetime | None = None,
        end: datetime | None = None,
        *,
        running: bool = False,
    ) -> int:
        query = """SELECT count(*) FROM surveys
                   WHERE engine = ? AND running = ? AND time BETWEEN ? AND ?"""
        count: int = self.db.execute(query, (engine, running, *_span(start, end))).fetchone()[0]
        return count

    def latest(self, engine: str, most: int, *, running: bool = False) -> list[Assessment]:
        """Newest first; one dated in the future counts from its arrival."""
        return self._assessments(
            "engine = ? AND running = ? ORDER BY precedence DESC, id DESC LIMIT ?",
            engine,
            running,
            most,
        )

    def newest(self, engine: str, *, running: bool = False) -> Assessment | None:
        return next(iter(self.latest(engine, 1, running=running)), None)

    def assessment(self, engine: str, survey: str, *, running: bool = False) -> Assessment | None:
        found = self._assessments(
            "engine = ? AND running = ? AND name = ?", engine, running, survey
        )
        return next(iter(found), None)

    def survey(self, engine: str, survey: str) -> Survey | None:
        """The readings behind a static survey."""
        query = """SELECT readings FROM surveys
                   WHERE engine = ? AND running = 0 AND name = ? AND readings NOT NULL"""
        row = self.db.execute(query, (engine, survey)).fetchone()
        return stored(SURVEY_JSON.validate_json, row[0]) if row else None

    def survey_ids(self, engine: str) -> list[str]:
        query = "SELECT name FROM surveys WHERE engine = ? AND running = 0"
        return [name for (name,) in self.db.execute(query, (engine,))]

    def references(self, engine: str, until: datetime | None = None) -> list[Survey]:
        """The latest reference surveys, oldest first."""
        rows = self.db.execute(
            """SELECT readings FROM surveys WHERE engine = ? AND reference AND time <= ?
               AND readings NOT NULL ORDER BY time DESC LIMIT ?""",
            (engine, _span(None, until)[1], MOST_REFERENCES),
        )
        return [parsed(text) for (text,) in rows][::-1]

    def changes(
        self, engine: str | None = None, start: datetime | None = None, end: datetime | None = None
    ) -> list[Change]:
        """What people did to the record in the range, or to a survey in it; oldest first."""
        return self._changes("1", engine, start, end)

    def works(
        self, engine: str, start: datetime | None = None, end: datetime | None = None
    ) -> list[Change]:
        return self._changes("action = 'record-work' AND NOT withdrawn", engine, start, end)

    def revision(self, engine: str) -> int:
        """Moves whenever the engine's static surveys, references or recorded work change."""
        query = "SELECT value FROM facts WHERE name = 'revision:' || ?"
        return int((self.db.execute(query, (engine,)).fetchone() or (0,))[0])

    def engines(self) -> list[str]:
        """Those with surveys, including any since taken out of the config."""
        return [name for (name,) in self.db.execute("SELECT DISTINCT engine FROM surveys")]

    def alerts(self, engine: str | None = None) -> list[Alert]:
        """Those not cleared, worst first."""
        query = "SELECT alert FROM alerts WHERE state != 'cleared' AND engine = coalesce(?, engine)"
        rows = self.db.execute(query, (engine,))
        return worst_first(_alert_from(text) for (text,) in rows)

    def alert(self, engine: str, key: str) -> Alert | None:
        query = "SELECT alert FROM alerts WHERE engine = ? AND key = ?"
        row = self.db.execute(query, (engine, key)).fetchone()
        return _alert_from(row[0]) if row else None

    def alert_log(
        self,
        engine: str | None = None,
        start: datetime | None = None,
        end: datetime | None = None,
        *,
        newest_first: bool = False,
    ) -> Iterator[AlertEvent]:
        """Events that happened in the range, or that a survey in the range caused."""
        rows = self.db.execute(
            f"""SELECT {EVENT_COLUMNS} FROM alert_log l WHERE engine = coalesce(?1, engine)
                AND (time BETWEEN ?2 AND ?3 OR survey_time BETWEEN ?2 AND ?3)
                ORDER BY id {"DESC" if newest_first else "ASC"}""",
            (engine, *_span(start, end)),
        )
        return (event_from(*row) for row in rows)

    def rejections(self) -> Iterator[Rejection]:
        query = "SELECT time, engine, source, reason, payload FROM rejected ORDER BY id"
        return (Rejection(from_micros(time), *rest) for time, *rest in self.db.execute(query))

    def fitted_gauges(self, engine: str) -> list[FittedGauge]:
        query = """SELECT throw, heard, angle_deg, opening_mm, repeats FROM gauges
                   WHERE engine = ? ORDER BY throw"""
        return [
            FittedGauge(throw, from_micros(heard), *rest)
            for throw, heard, *rest in self.db.execute(query, (engine,))
        ]

    def last_arrival(self) -> datetime | None:
        row = self.db.execute("SELECT arrived FROM journal ORDER BY id DESC LIMIT 1").fetchone()
        return from_micros(row[0]) if row else None

    def created(self) -> datetime | None:
        row = self.db.execute("SELECT value FROM facts WHERE name = 'created'").fetchone()
        return from_micros(row[0]) if row else None

    def waiting(self) -> dict[str, int]:
        """How many results have yet to reach each destination."""
        return {
            name: self.db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]
            for name, table in (("mqtt", "mqtt_outbox"), ("influxdb", "trend_outbox"))
        }

    def _changes(
        self, which: str, engine: str | None, start: datetime | None, end: datetime | None
    ) -> list[Change]:
        within = "(time BETWEEN ?2 AND ?3 OR survey_time BETWEEN ?2 AND ?3)"
        where = f"engine = coalesce(?1, engine) AND {within} AND {which}"
        return changes.listed(self.db, where, engine, *_span(start, end))

    def _assessments(self, where: str, *values: object) -> list[Assessment]:
        query = f"SELECT assessment FROM surveys WHERE assessment NOT NULL AND {where}"
        return [stored(Assessment.from_json, text) for (text,) in self.db.execute(query, values)]


@contextmanager
def open_history(config: Config) -> Iterator[History]:
    """The ship's stored history, whether or not the daemon runs. Creates no store."""
    path = store_path(config.data_dir)
    with explained(path), closing(connect(path) if path.exists() else empty()) as db:
        db.execute("PRAGMA query_only = ON")
        yield History(db)


def event_from(
    time: int, event: str, by: str | None, note: str | None, survey_time: int | None, alert: str
) -> AlertEvent:
    return AlertEvent(
        time=from_micros(time),
        event=event,
        alert=_alert_from(alert),
        by=by,
        note=note,
        survey_time=None if survey_time is None else from_micros(survey_time),
    )


@lru_cache(maxsize=256)
def _alert_from(text: str) -> Alert:
    """Every message reads the open alerts, and few of them change."""
    return stored(Alert.from_json, text)


def _span(start: datetime | None, end: datetime | None) -> tuple[int, int]:
    return (to_micros(start) if start else -(2**62), to_micros(end) if end else 2**62)
