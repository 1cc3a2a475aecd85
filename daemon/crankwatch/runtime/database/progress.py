"""How far the database has followed the store, and starting over when the two have parted."""

import sqlite3
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Self

from crankwatch.config import Config
from crankwatch.runtime import facts
from crankwatch.runtime.database.alert_points import AlertTrail, alert_spans
from crankwatch.runtime.database.lines import EARLIEST_US, LATEST_US, RUNNING, STATIC, Span
from crankwatch.store import outbox
from crankwatch.store.history import History
from crankwatch.times import to_micros

_NAME = "database"


@dataclass(slots=True)
class Progress:
    destination: str
    store: str
    """Names this store, and its backups, in the database."""
    revision: int = 0
    """Counts the writes. A database that has seen more shows that a backup was restored."""
    earliest_us: int = LATEST_US
    """Of all surveys ever written."""
    restored: bool = False
    newest: dict[str, tuple[int, str]] = field(default_factory=dict)
    """The time and id of the survey that spoke for each engine."""
    alerts: AlertTrail = field(default_factory=AlertTrail)

    @classmethod
    def load(cls, db: sqlite3.Connection, config: Config) -> Self:
        """Asks for a refill where the database is new to a store that has a past."""
        settings = config.influxdb
        assert settings is not None
        destination = f"{config.vessel} {settings.url} {settings.database or settings.bucket}"
        saved = facts.recall(db, _NAME)
        if saved and saved["destination"] == destination:
            return cls(**saved | {"alerts": AlertTrail(**saved["alerts"])})
        if saved or not outbox.holds_everything(db):
            outbox.queue_everything(db)
        progress = cls(destination, f"{_created_us(db):x}", saved["revision"] if saved else 0)
        progress.save(db)
        return progress

    def save(self, db: sqlite3.Connection) -> None:
        facts.note(db, _NAME, asdict(self))

    def follow_the_newest(self, db: sqlite3.Connection, config: Config) -> None:
        """Which surveys are outranked changes with the one that speaks."""
        for engine in config.engines:
            if newest := History(db).newest(engine):
                now = to_micros(newest.time), newest.survey
                before = self.newest.get(engine, now)
                if engine not in self.newest or tuple(before) != now:
                    outbox.queue_written_since(db, engine, min(before[0], now[0]))
                    self.newest[engine] = now

    def spans_to_refill(self, db: sqlite3.Connection, now: datetime) -> list[Span]:
        (last_running,) = db.execute("SELECT max(time) FROM surveys WHERE running").fetchone()
        start = self._own_from(db)
        # The size cap gives up old running surveys, of which the database has the only copy.
        after = start if last_running is None else last_running + 1000
        spans = [Span(STATIC, None, start, LATEST_US), Span(RUNNING, None, after, LATEST_US)]
        return [*spans, *alert_spans(db, now)]

    def start_over(self, db: sqlite3.Connection) -> None:
        """Once `spans_to_refill` are erased. Earlier surveys are then replaced one by one."""
        start = self._own_from(db)
        db.execute("DELETE FROM trend_points WHERE NOT running AND micros >= ?", (start,))
        db.execute("UPDATE trend_points SET digest = -abs(digest)")
        db.execute(
            """INSERT OR IGNORE INTO trend_points
               SELECT id, engine, 0, time, 0 FROM surveys WHERE NOT running AND time < ?""",
            (start,),
        )
        outbox.refill(db)
        self.alerts, self.restored = AlertTrail(), False

    def _own_from(self, db: sqlite3.Connection) -> int:
        """Before this time the database may hold the only copy of an earlier store's surveys."""
        start = min(_created_us(db), self.earliest_us if self.restored else LATEST_US)
        return max(start, EARLIEST_US)


def _created_us(db: sqlite3.Connection) -> int:
    created = History(db).created()
    return to_micros(created) if created else LATEST_US
