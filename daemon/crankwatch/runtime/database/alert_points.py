"""Alert points, timed so that each alert's last shows it as it stands, whatever the clock did."""

import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime

from crankwatch.alerts.alert import Alert, AlertEvent, State
from crankwatch.levels import Level
from crankwatch.runtime.database.lines import ALERT, EARLIEST_US, LATEST_US, Span, alert_point
from crankwatch.store.history import History
from crankwatch.times import WRITTEN_AFTER, to_micros

_STEP_US = 1000
_AHEAD_US = 5 * 60 * 10**6
_CLOCKS_SET_AFTER_US = to_micros(WRITTEN_AFTER)


@dataclass(slots=True)
class AlertTrail:
    """What has been written so far."""

    last_us: int = 0
    clock_unset: bool = False
    """Some point was written while the clock was years behind."""
    shown: dict[str, str] = field(default_factory=dict)
    """The last point of each open alert, as the alert's JSON."""

    def copy(self) -> "AlertTrail":
        return replace(self, shown=dict(self.shown))

    def is_misdated(self, now: datetime) -> bool:
        """The clock has been set since, so the points can be given better times."""
        now_us = to_micros(now)
        ahead = self.last_us > now_us + 2 * _AHEAD_US
        return now_us >= _CLOCKS_SET_AFTER_US and (self.clock_unset or ahead)

    def lines(
        self,
        db: sqlite3.Connection,
        vessel: str,
        events: Iterable[tuple[int, AlertEvent]],
        now: datetime,
    ) -> list[str]:
        """Moves the trail on. Each event comes with its row in the log, or 0."""
        now_us, lines = to_micros(now), []
        latest = now_us + _AHEAD_US if now_us >= _CLOCKS_SET_AFTER_US else LATEST_US
        for row, event in events:
            micros, alert = to_micros(event.time), event.alert
            if not _CLOCKS_SET_AFTER_US <= micros <= latest:
                micros = _next_sound_time(db, row, latest, now_us) - 10**6
                self.clock_unset |= now_us < _CLOCKS_SET_AFTER_US
            self.last_us = max(micros, self.last_us + _STEP_US)
            lines.append(alert_point(vessel, event, self.last_us).line())
            self.shown[_name(alert)] = alert.to_json()
            if alert.state is State.CLEARED:
                del self.shown[_name(alert)]
        return lines

    def restatements(self, db: sqlite3.Connection, now: datetime) -> list[tuple[int, AlertEvent]]:
        """For changes that make no entry in the log, such as a new figure in the message."""
        held = {_name(alert): alert for alert in History(db).alerts()}
        changed = [a for name, a in held.items() if a.to_json() != self.shown.get(name)]
        gone = [
            replace(Alert.from_json(text), level=Level.NORMAL, state=State.CLEARED)
            for name, text in self.shown.items()
            if name not in held
        ]
        return [(0, AlertEvent(time=now, event="restated", alert=a)) for a in changed + gone]


def alert_spans(db: sqlite3.Connection, now: datetime) -> list[Span]:
    """Wherever this store's alert points may lie, sparing those of a store before it."""
    now_us = to_micros(now)
    first = _next_sound_time(db, -1, now_us + _AHEAD_US, now_us) - 2 * 10**6
    return [
        Span((ALERT,), None, EARLIEST_US, _CLOCKS_SET_AFTER_US),
        Span((ALERT,), None, first, LATEST_US),
    ]


def _next_sound_time(db: sqlite3.Connection, row: int, latest: int, otherwise: int) -> int:
    query = "SELECT time FROM alert_log WHERE id > ? AND time BETWEEN ? AND ? ORDER BY id LIMIT 1"
    found = row and db.execute(query, (row, _CLOCKS_SET_AFTER_US, latest)).fetchone()
    return found[0] if found else otherwise


def _name(alert: Alert) -> str:
    return f"{alert.engine}/{alert.key}"
