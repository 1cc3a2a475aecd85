"""The one way into the store, shared by the daemon, the page and the commands."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import datetime

from crankwatch.alerts import transitions
from crankwatch.alerts.alert import AlertEvent
from crankwatch.assessment.result import Check
from crankwatch.config import MONITOR, Config
from crankwatch.config.ship import PORTABLE_KEYS
from crankwatch.drift.checks import drift_checks
from crankwatch.errors import InputError
from crankwatch.levels import Level
from crankwatch.pipeline.actions import carry_out
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.readings import ReadingsBatch
from crankwatch.pipeline.settling import end_all, settle, steps
from crankwatch.pipeline.transaction import Transaction
from crankwatch.standing.record import read_record
from crankwatch.standing.summary import computer_checks
from crankwatch.store import database, gauges, surveys
from crankwatch.store.database import connect, explained, snapshot, store_path
from crankwatch.store.history import History
from crankwatch.times import WRITTEN_AFTER
from crankwatch.topics import COMMANDS

__all__ = ["Delivery", "Fate", "Monitor", "Outcome", "open_monitor"]


class Monitor:
    """Keeps nothing between transactions, so any number of processes can share a store."""

    def __init__(
        self,
        config: Config,
        db: sqlite3.Connection,
        on_event: Callable[[AlertEvent], None] | None = None,
    ) -> None:
        self.config, self.db, self._on_event = config, db, on_event
        self.history = History(db)
        self.last_written: datetime | None = None

    @contextmanager
    def transaction(self, now: datetime) -> Iterator[Transaction]:
        """However it changes an engine's record, that engine's alerts follow before it ends."""
        transaction = Transaction(self.db, self.config, now)
        with database.transaction(self.db):
            if self.last_written is None:
                kept = self.config.model_dump_json(
                    exclude_unset=True, include=PORTABLE_KEYS, warnings=False
                )
                self.db.execute("INSERT OR REPLACE INTO facts VALUES ('config', ?)", (kept,))
            yield transaction
            _settle_all(transaction)
        self.last_written = now
        if self._on_event:
            for event in transaction.events:
                self._on_event(event)

    def receive(self, deliveries: Sequence[Delivery], now: datetime) -> list[Outcome]:
        """What became of each delivery. On return all of it is on the disk; on error, none."""
        with self.transaction(now) as transaction:
            return self.take_in(transaction, deliveries)

    def take_in(self, transaction: Transaction, deliveries: Sequence[Delivery]) -> list[Outcome]:
        if transaction.now >= WRITTEN_AFTER:
            for engine in self.config.engines:
                surveys.pull_back(self.db, engine, transaction.now)
        outcomes = []
        readings = ReadingsBatch(transaction)
        for delivery in deliveries:
            try:
                if delivery.kind == COMMANDS:
                    readings.flush()
                    outcomes.append(carry_out(transaction, delivery))
                else:
                    outcomes.append(readings.add(delivery))
            except InputError as error:
                transaction.reject(delivery.engine, delivery.kind, str(error), delivery.payload)
                outcomes.append(Outcome(Fate.REJECTED, reason=str(error)))
        readings.flush()
        _settle_all(transaction)
        history = _filed_as_history(transaction, readings.over_limits)
        for place, delivery in enumerate(deliveries if history else ()):
            if delivery.kind != COMMANDS and (delivery.engine, outcomes[place].survey) in history:
                outcomes[place] = outcomes[place]._replace(filed_as_history=True)
        return outcomes

    def start(self, now: datetime) -> None:
        """The config, the program or the store itself may be another since the last run."""
        with self.transaction(now) as transaction:
            known = (*self.config.engines, MONITOR)
            for gone in {alert.engine for alert in self.history.alerts()}.difference(known):
                end_all(transaction, gone, f"The engine {gone} is no longer in the config.")
            for engine, settings in self.config.engines.items():
                if not settings.gauge.permanent:
                    gauges.forget(self.db, engine)
                settle(transaction, engine, afresh=True)

    def tick(self, now: datetime, listening_since: datetime) -> None:
        """What the passing of time changes. It takes the write lock only if that is anything."""
        with snapshot(self.db):
            if not self._time_tells(Transaction(self.db, self.config, now), listening_since):
                return
        with self.transaction(now) as transaction:
            transaction.expire_shelves()
            transaction.observe(MONITOR, computer_checks(self.config, self.history, now))
            for engine in self.config.engines:
                settle(transaction, engine, listening_since=listening_since)

    def note_drift(self, engine: str, checks: Sequence[Check], now: datetime) -> None:
        """`checks` are those of `drift_checks`, which is too slow to run inside a transaction."""
        with self.transaction(now) as transaction:
            settle(transaction, engine, drift=checks)

    def _time_tells(self, look: Transaction, listening_since: datetime) -> bool:
        now, own = look.now, look.open_alerts(MONITOR)
        if any(transitions.expire(alert, now) is not alert for alert in self.history.alerts()):
            return True
        for check in computer_checks(self.config, self.history, now):
            if transitions.observe(old := own.get(check.key), MONITOR, check, now) is not old:
                return True
        return any(
            steps(
                look, one, read_record(look.assessor(one), look.open_alerts(one)), listening_since
            )
            for one in self.config.engines
        )


@contextmanager
def open_monitor(config: Config) -> Iterator[Monitor]:
    """For commands, whether or not the daemon runs. It sends on whatever they queue."""
    path = store_path(config.data_dir)
    with explained(path), closing(connect(path)) as db:
        monitor = Monitor(config, db)
        before = {engine: monitor.history.revision(engine) for engine in config.engines}
        yield monitor
        for engine, revision in before.items():
            if monitor.last_written and monitor.history.revision(engine) != revision:
                checks = drift_checks(monitor.history, engine, config.engines[engine])
                monitor.note_drift(engine, checks, monitor.last_written)


def _settle_all(transaction: Transaction) -> None:
    for engine in list(transaction.unsettled):
        settle(transaction, engine)


def _filed_as_history(
    transaction: Transaction, over_limits: set[tuple[str, str]]
) -> set[tuple[str, str | None]]:
    """Those, by engine and id, that no alert rests on and that hold no throw's newest reading."""
    silent: set[tuple[str, str | None]] = set(over_limits)
    for engine in {engine for engine, _ in over_limits}:
        alerts = transaction.open_alerts(engine).values()
        silent -= {(engine, alert.survey) for alert in alerts if alert.level is not Level.NORMAL}
    for engine in {engine for engine, _ in silent}:
        speakers = read_record(transaction.assessor(engine), {}).speakers()
        silent -= {(engine, witness.survey) for witness in speakers.values()}
    return silent
