"""Results waiting to leave, written in the transaction that made them."""

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

from crankwatch.alerts.alert import AlertEvent
from crankwatch.assessment.result import Assessment
from crankwatch.store.database import stored
from crankwatch.store.history import EVENT_COLUMNS, event_from


class Publication(NamedTuple):
    id: int
    topic: str
    body: str
    retain: bool


class Trend(NamedTuple):
    id: int
    subject: Assessment | AlertEvent | None
    """None for a survey that was withdrawn."""
    row: int


def publish(
    db: sqlite3.Connection, topic: str, body: str, *, retain: bool = True, supersedes: bool = False
) -> None:
    """With `supersedes`, it takes the place of the last such one on its topic, if still unsent."""
    db.execute(
        "INSERT OR REPLACE INTO mqtt_outbox (topic, body, retain, slot) VALUES (?, ?, ?, ?)",
        (topic, body, retain, topic if supersedes else None),
    )


def publications(db: sqlite3.Connection, after: int, most: int) -> list[Publication]:
    query = "SELECT id, topic, body, retain FROM mqtt_outbox WHERE id > ? ORDER BY id LIMIT ?"
    return [
        Publication(row_id, topic, body, bool(retain))
        for row_id, topic, body, retain in db.execute(query, (after, most))
    ]


def confirm_publications(db: sqlite3.Connection, up_to: int) -> None:
    db.execute("DELETE FROM mqtt_outbox WHERE id <= ?", (up_to,))


def queue_survey(db: sqlite3.Connection, survey_row: int) -> None:
    """Only the row's id is queued, so a long outage costs almost no space."""
    db.execute("INSERT OR REPLACE INTO trend_outbox (survey_row) VALUES (?)", (survey_row,))


def queue_alert_event(db: sqlite3.Connection, log_row: int) -> None:
    db.execute("INSERT INTO trend_outbox (alert_log_row) VALUES (?)", (log_row,))


def queue_all_alert_events(db: sqlite3.Connection) -> None:
    db.execute(
        "INSERT OR REPLACE INTO trend_outbox (alert_log_row) SELECT id FROM alert_log ORDER BY id"
    )


def queue_everything(db: sqlite3.Connection) -> None:
    """The database is to be cleared of this store's points, and filled again."""
    db.execute("INSERT OR REPLACE INTO facts VALUES ('refill trends', 1)")


def wants_refill(db: sqlite3.Connection) -> bool:
    return db.execute("SELECT 1 FROM facts WHERE name = 'refill trends'").fetchone() is not None


def refill(db: sqlite3.Connection) -> None:
    """For when the database has been cleared."""
    db.execute("DELETE FROM facts WHERE name = 'refill trends'")
    queue_all_alert_events(db)
    db.execute(
        """INSERT OR REPLACE INTO trend_outbox (survey_row)
           SELECT id FROM surveys ORDER BY running, time DESC"""
    )


def queue_written_since(db: sqlite3.Connection, engine: str, micros: int) -> None:
    db.execute(
        """INSERT OR IGNORE INTO trend_outbox (survey_row)
           SELECT survey_row FROM trend_points WHERE engine = ? AND running = 0 AND micros >= ?""",
        (engine, micros),
    )


def holds_everything(db: sqlite3.Connection) -> bool:
    """Nothing of this store can have reached a database yet."""
    query = """SELECT 1 FROM surveys WHERE id NOT IN
                   (SELECT survey_row FROM trend_outbox WHERE survey_row NOT NULL)
               UNION ALL SELECT 1 FROM alert_log WHERE id NOT IN
                   (SELECT alert_log_row FROM trend_outbox WHERE alert_log_row NOT NULL)"""
    return db.execute(query).fetchone() is None


def last_trend(db: sqlite3.Connection) -> int:
    last: int = db.execute("SELECT coalesce(max(id), 0) FROM trend_outbox").fetchone()[0]
    return last


def trends(db: sqlite3.Connection, most: int) -> list[Trend]:
    rows = db.execute(
        f"""SELECT o.id, coalesce(o.survey_row, l.id, 0), s.assessment, {EVENT_COLUMNS}
            FROM trend_outbox o
            LEFT JOIN surveys s ON s.id = o.survey_row
            LEFT JOIN alert_log l ON l.id = o.alert_log_row
            ORDER BY o.id LIMIT ?""",
        (most,),
    )
    waiting = []
    for entry_id, row, assessment, *event in rows:
        subject: Assessment | AlertEvent | None = None
        if assessment is not None:
            subject = stored(Assessment.from_json, assessment)
        elif event[0] is not None:
            subject = event_from(*event)
        waiting.append(Trend(entry_id, subject, row))
    return waiting


def confirm_trends(db: sqlite3.Connection, ids: Iterable[int]) -> None:
    db.executemany("DELETE FROM trend_outbox WHERE id = ?", [(entry_id,) for entry_id in ids])
