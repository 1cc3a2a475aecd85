"""The one way into the store, shared by the daemon, the page and the commands."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import datetime

from crankwatch.alerts.alert import AlertEvent
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.pipeline.actions import carry_out
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.readings import ReadingsBatch
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import database
from crankwatch.store.database import connect, explained, store_path
from crankwatch.store.history import History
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

    @contextmanager
    def transaction(self, now: datetime) -> Iterator[Transaction]:
        """One transaction."""
        transaction = Transaction(self.db, self.config, now)
        with database.transaction(self.db):
            yield transaction
        if self._on_event:
            for event in transaction.events:
                self._on_event(event)

    def receive(self, deliveries: Sequence[Delivery], now: datetime) -> list[Outcome]:
        """What became of each delivery. On return all of it is on the disk; on error, none."""
        with self.transaction(now) as transaction:
            return self.take_in(transaction, deliveries)

    def take_in(self, transaction: Transaction, deliveries: Sequence[Delivery]) -> list[Outcome]:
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
        return outcomes


@contextmanager
def open_monitor(config: Config) -> Iterator[Monitor]:
    """For commands, whether or not the daemon runs. It sends on whatever they queue."""
    path = store_path(config.data_dir)
    with explained(path), closing(connect(path)) as db:
        yield Monitor(config, db)
