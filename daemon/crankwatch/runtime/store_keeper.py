"""The daemon's hold on the store, which its other parts meet at.

Writes happen on the event loop itself. They are short, and while one runs nothing more is read
from the broker, which is what keeps memory flat under a backlog. Long reads belong in a thread,
with a connection of their own from `open_history`.
"""

import asyncio
import logging
import math
import sqlite3
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TypeVar

from crankwatch.alerts import transitions
from crankwatch.alerts.alert import Alert, AlertEvent
from crankwatch.alerts.health import store_check
from crankwatch.assessment.result import Check
from crankwatch.config import MONITOR, Config
from crankwatch.levels import Level
from crankwatch.pipeline.monitor import Delivery, Fate, Monitor, Outcome
from crankwatch.pipeline.transaction import Transaction
from crankwatch.runtime.faults import Fault, check_of
from crankwatch.runtime.metrics import Metrics
from crankwatch.store.database import connect, is_damage, prove_writable, store_path
from crankwatch.store.salvage import salvage, set_aside
from crankwatch.times import utc_now

log = logging.getLogger(__name__)

# SQLite's own wait for its lock would stop the event loop, so the long waits are ours.
_BUSY_TIMEOUT_MS = 20
_LOCK_PATIENCE_S = 10.0
_TRY_AGAIN = "another program is writing to it; try again"
_LOCKED = Fault(
    Level.ALARM,
    "Another program has locked the store. Close that program.",
    "Readings are not judged meanwhile. They wait with the broker.",
)

Result = TypeVar("Result")


class StoreUnavailableError(Exception):
    """Nothing was written. The daemon is trying to get the store back."""


class StoreBusyError(StoreUnavailableError):
    """Another process holds the write lock."""


class StoreKeeper:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.metrics = Metrics()
        self.connected = False
        """To the broker, and subscribed."""
        self.store_alert: Alert | None = None
        """Set while the store cannot be written, and so cannot hold this alert itself."""
        self.unwritable = False
        """The disk is the cause of `store_alert`, and not damage alone."""
        self.version = 0
        """Rises whenever something that users see may have changed."""
        self.faults = 0
        self.heard: dict[str, float] = {}
        """When readings and commands, or their probes, last came, by `time.monotonic`."""
        self.damaged = False
        """The store was damaged, and the alerts that it may have lost are not yet recalled."""
        self._busy_since: float | None = None
        self._reported: dict[str, Fault | None] = {}
        self._unrecorded: dict[tuple[str, str], Check] = {}
        self._monitor: Monitor | None = None
        self._damage: str | None = None
        self._damage_notice: Fault | None = None
        self._changed = asyncio.Event()

    @contextmanager
    def monitor(self) -> Iterator[Monitor]:
        """Do not await inside. Raises `StoreUnavailableError`."""
        if self._monitor is None and self.store_alert is None and self._busy_since:
            raise StoreBusyError(_TRY_AGAIN)
        if self._monitor is None:
            raise StoreUnavailableError(self.store_alert.message if self.store_alert else "closed")
        try:
            yield self._monitor
        except sqlite3.Error as error:
            if _is_busy(error):
                self._note_lock(error)
                raise StoreBusyError(_TRY_AGAIN) from error
            self.fail(error)
            raise StoreUnavailableError(str(error)) from error

    @contextmanager
    def transaction(self) -> Iterator[Transaction]:
        """Do not await inside. Raises `StoreUnavailableError`."""
        with self.monitor() as monitor, monitor.transaction(utc_now()) as transaction:
            self._busy_since = None
            yield transaction

    async def deliver(self, deliveries: Sequence[Delivery]) -> list[Outcome]:
        """Store and assess, waiting a while for the lock. Raises `StoreUnavailableError`."""
        return await when_unlocked(lambda: self.receive(deliveries), patience_s=5)

    def receive(self, deliveries: Sequence[Delivery]) -> list[Outcome]:
        """Store and assess. Raises `StoreUnavailableError`."""
        with self.transaction() as transaction:
            outcomes = self.take_in(transaction, deliveries)
        self.count(Counter(outcome.fate for outcome in outcomes))
        return outcomes

    def take_in(self, transaction: Transaction, deliveries: Sequence[Delivery]) -> list[Outcome]:
        """As `receive`, within `transaction`. Call `count` once that is committed."""
        assert self._monitor is not None
        outcomes = self._monitor.take_in(transaction, deliveries)
        for delivery, outcome in zip(deliveries, outcomes, strict=True):
            if outcome.reason and outcome.fate is Fate.REJECTED:
                log.warning(
                    "Refused %s for %.64r: %s", delivery.kind, delivery.engine, outcome.reason
                )
        return outcomes

    def count(self, fates: Counter[Fate]) -> None:
        for fate, count in fates.items():
            self.metrics.messages.labels(fate).inc(count)
        self.announce()

    def report(self, key: str, fault: Fault | None) -> None:
        """Raise or end an alert about the daemon. Costs nothing where it was so reported before."""
        if key not in self._reported or self._reported[key] != fault:
            self._reported[key] = fault
            self.observe(MONITOR, [check_of(key, fault)])
            self.announce()

    def observe(self, engine: str, checks: Iterable[Check]) -> None:
        """What the store cannot take now is recorded with a later call."""
        self._unrecorded |= {(engine, check.key): check for check in checks}
        with suppress(StoreUnavailableError):
            with self.transaction() as transaction:
                for (subject, _), check in self._unrecorded.items():
                    transaction.observe(subject, [check])
            self._unrecorded.clear()

    def announce(self) -> None:
        self.version += 1
        self._changed.set()
        self._changed = asyncio.Event()

    async def changed(self, since: int) -> int:
        """Wait until `version` has passed `since`, and return it."""
        if self.version == since:
            await self._changed.wait()
        return self.version

    def troubles(self) -> list[str]:
        """Why readings cannot be taken in now; empty when they can."""
        troubles = [] if self.connected else ["not connected to the MQTT broker"]
        troubles += [f.message for f in self._reported.values() if f and f.stops_readings]
        return [*troubles, self.store_alert.message] if self.store_alert else troubles

    def open(self) -> None:
        """Get the store, or get it back. Leaves `store_alert` set where that fails."""
        # Twice, so that damage found on opening is dealt with at once.
        for _ in range(2):
            if self._monitor is None:
                try:
                    self._open()
                except (sqlite3.Error, OSError) as error:
                    if _is_busy(error):
                        self.close()
                        self._note_lock(error)
                    else:
                        self.fail(error)

    def close(self) -> None:
        if self._monitor is not None:
            with suppress(sqlite3.Error):
                self._monitor.db.close()
            self._monitor = None

    def fail(self, error: Exception) -> None:
        self.close()
        self.faults += 1
        if is_damage(error):
            self._damage, self.damaged = str(error)[:200], True
        if self.store_alert is None:
            log.error("The store has failed: %.200s", error)
            self.metrics.store_faults.inc()
        # Damage has an alert of its own, and is mended at once unless the disk refuses too.
        if self.store_alert is None or not (self.unwritable or is_damage(error)):
            self.unwritable = not is_damage(error)
            check = check_of("store", _LOCKED) if _is_busy(error) else store_check(str(error)[:200])
            self.store_alert = transitions.observe(None, MONITOR, check, utc_now())
            self.announce()

    def _note_lock(self, error: Exception) -> None:
        self._busy_since = self._busy_since or time.monotonic()
        if time.monotonic() - self._busy_since > _LOCK_PATIENCE_S and self.store_alert is None:
            self.fail(error)

    def _open(self) -> None:
        path = store_path(self.config.data_dir)
        if self._damage:
            aside = set_aside(path, utc_now())
            damage, self._damage, saved = self._damage, None, 0
            with suppress(sqlite3.Error):
                saved = salvage(aside, path)
            self._damage_notice = Fault(
                Level.ALARM,
                "The store was damaged. Check the disk, then restore a backup.",
                f"History and alerts may be missing. The file is kept as {aside.name}, and {saved} "
                f"messages were saved from it; crankwatch rebuild works from those. ({damage})",
            )
        self._monitor = Monitor(self.config, connect(path), self._on_event)
        self._monitor.db.execute(f"PRAGMA busy_timeout = {_BUSY_TIMEOUT_MS}")
        if self.store_alert:
            prove_writable(self._monitor.db)
        self._monitor.start(utc_now())
        with self._monitor.transaction(utc_now()) as transaction:
            if self._damage_notice:
                transaction.observe(MONITOR, [check_of(*one) for one in self._reported.items()])
                transaction.observe(MONITOR, [check_of("store-damaged", self._damage_notice)])
            if self.store_alert and self.unwritable:
                transaction.record(self.store_alert, "raised")
            transaction.observe(MONITOR, [store_check(None)])
        self.store_alert, self._damage_notice, self.unwritable = None, None, False
        self._busy_since = None
        self.announce()

    def _on_event(self, event: AlertEvent) -> None:
        alert = event.alert
        severity = logging.WARNING if event.event in ("raised", "escalated") else logging.INFO
        log.log(
            severity,
            "%s %s %s (%s): %s",
            alert.engine,
            alert.key,
            event.event,
            alert.level,
            alert.message,
        )
        self.metrics.alert_events.labels(event.event).inc()
        self.announce()


async def when_unlocked(write: Callable[[], Result], patience_s: float = math.inf) -> Result:
    """Without a limit too it ends, because a lock that lasts becomes a fault of the store."""
    deadline = time.monotonic() + patience_s
    while True:
        try:
            return write()
        except StoreBusyError:
            if time.monotonic() > deadline:
                raise
        await asyncio.sleep(0.02)


def _is_busy(error: Exception) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
