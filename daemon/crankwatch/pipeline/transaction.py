"""One write to the store: it records and queues each change of an alert."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from crankwatch.alerts import transitions
from crankwatch.alerts.alert import Alert, AlertEvent, State
from crankwatch.assessment.result import Check
from crankwatch.config import Config
from crankwatch.levels import Level
from crankwatch.standing.assessing import Assessor
from crankwatch.store import journal, outbox
from crankwatch.store.history import History
from crankwatch.times import to_micros
from crankwatch.topics import Topics

_PAYLOAD_SHOWN = 200


@dataclass(slots=True)
class Unsettled:
    """What has changed in an engine's record since its alerts were last worked out."""

    saved: dict[int, tuple[int, int]] = field(default_factory=dict)
    """Rows of static surveys as they were saved, each with its precedence and turn."""
    accusing: set[int] = field(default_factory=set)
    """Those of them that have concerns."""
    compared_from: int | None = None
    """Surveys from this precedence on have other references now."""
    publish: set[bool] = field(default_factory=set)
    """Whether the newest running survey, or the newest static one, may be another."""
    survey_time: datetime | None = None
    by: str | None = None
    reason: str | None = None

    def compare_again_from(self, precedence: int) -> None:
        known = precedence if self.compared_from is None else self.compared_from
        self.compared_from = min(known, precedence)


class Transaction:
    """Lives for one transaction, so that other processes can change alerts between two."""

    def __init__(self, db: sqlite3.Connection, config: Config, now: datetime) -> None:
        self.db, self.config, self.now = db, config, now
        self.topics = Topics(config.vessel)
        self.history = History(db)
        self.events: list[AlertEvent] = []
        self.unsettled: dict[str, Unsettled] = {}
        self.assessors: dict[str, Assessor] = {}
        self._open: dict[str, dict[str, Alert]] = {}

    def assessor(self, engine: str) -> Assessor:
        if engine not in self.assessors:
            self.assessors[engine] = Assessor(self.config, self.history, engine)
        return self.assessors[engine]

    def unsettle(self, engine: str) -> Unsettled:
        """The rule is applied to this engine before the transaction ends."""
        return self.unsettled.setdefault(engine, Unsettled())

    def open_alerts(self, engine: str) -> dict[str, Alert]:
        if engine not in self._open:
            self._open[engine] = {alert.key: alert for alert in self.history.alerts(engine)}
        return self._open[engine]

    def observe(self, engine: str, checks: Iterable[Check]) -> None:
        """For the monitor's own alerts. Those of an engine follow from its record."""
        alerts = self.open_alerts(engine)
        for check in checks:
            before = alerts.get(check.key)
            if before is None and check.level is Level.NORMAL:
                continue
            after = transitions.observe(before, engine, check, self.now)
            if after is not None and after is not before:
                self.record(after, transitions.evidence_event(before, after))

    def expire_shelves(self) -> None:
        for alert in self.history.alerts():
            if (after := transitions.expire(alert, self.now)) is not alert:
                self.record(after, "expired")
                self.unsettle(alert.engine)

    def record(
        self,
        alert: Alert,
        event: str | None,
        *,
        survey_time: datetime | None = None,
        by: str | None = None,
        note: str | None = None,
    ) -> None:
        """Without an event only the wording has changed, which needs no line in the log."""
        alerts, text = self.open_alerts(alert.engine), alert.to_json()
        if alert.state is State.CLEARED:
            alerts.pop(alert.key, None)
        else:
            alerts[alert.key] = alert
        self.db.execute(
            "INSERT OR REPLACE INTO alerts VALUES (?, ?, ?, ?)",
            (alert.engine, alert.key, alert.state.value, text),
        )
        topic = self.topics.alert(alert.engine, alert.key)
        outbox.publish(self.db, topic, text, supersedes=event is None)
        if event is None:
            return
        self.events.append(
            AlertEvent(
                time=self.now, event=event, alert=alert, by=by, note=note, survey_time=survey_time
            )
        )
        taken = survey_time and to_micros(survey_time)
        row = self.db.execute(
            """INSERT INTO alert_log (time, engine, event, who, note, survey_time, alert)
               VALUES (?, ?, ?, ?, ?, ?, ?)""",
            (to_micros(self.now), alert.engine, event, by, note, taken, text),
        ).lastrowid
        if self.config.influxdb and row:
            outbox.queue_alert_event(self.db, row)

    def reject(self, engine: str, source: str, reason: str, payload: bytes) -> None:
        journal.keep_rejected(self.db, self.now, engine, source, reason, payload)
        start = payload[:_PAYLOAD_SHOWN].decode(errors="replace")
        body = json.dumps({"reason": reason, "payload": start})
        # An unknown engine's name can be so long that no reply would fit in a topic.
        outbox.publish(self.db, self.topics.of(engine[:200], "rejected"), body, retain=False)
