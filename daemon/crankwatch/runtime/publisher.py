"""Sending the outbox to MQTT, in order, over one connection."""

import asyncio
from collections import deque
from contextlib import suppress

from crankwatch.config import MONITOR
from crankwatch.runtime.mqtt import MOST_IN_FLIGHT, Link
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.store import outbox
from crankwatch.topics import Topics

# Striking entries off costs a write to the disk, and sending one twice does no harm.
_CONFIRM_EVERY_S = 1.0


class Publisher:
    """Does not wait for one publication before the next: under a backlog the broker's answers
    queue behind the readings, and an alarm must not."""

    def __init__(self, keeper: StoreKeeper, link: Link, tasks: asyncio.TaskGroup) -> None:
        self._keeper, self._link, self._tasks = keeper, link, tasks
        self._topics = Topics(keeper.config.vessel)
        self._in_flight: deque[tuple[int, asyncio.Task[None]]] = deque()
        self._sent = self._delivered = self._confirmed = 0
        self._restated = False

    async def run(self) -> None:
        while True:
            version = self._keeper.version
            if self.send_waiting():
                await asyncio.wait([self._in_flight[0][1]])
            else:
                await self._keeper.changed(version)

    async def keep_confirming(self) -> None:
        while True:
            await asyncio.sleep(_CONFIRM_EVERY_S)
            self.confirm()

    def send_waiting(self) -> bool:
        """Returns whether it had to stop because too many are in flight."""
        self._note_deliveries()
        room = MOST_IN_FLIGHT - len(self._in_flight)
        with suppress(StoreUnavailableError), self._keeper.monitor() as monitor:
            for entry in outbox.publications(monitor.db, self._sent, max(room, 0)):
                self._sent = entry.id
                self._send(entry.topic, entry.body, retain=entry.retain)
            if len(self._in_flight) < MOST_IN_FLIGHT and not self._restated:
                self._restate()
        return len(self._in_flight) >= MOST_IN_FLIGHT

    def confirm(self) -> None:
        self._note_deliveries()
        if self._delivered > self._confirmed:
            with suppress(StoreUnavailableError), self._keeper.monitor() as monitor:
                outbox.confirm_publications(monitor.db, self._delivered)
                self._confirmed = self._delivered

    def _restate(self) -> None:
        """The broker may have lost its retained messages while we were apart."""
        self._restated = True
        with self._keeper.monitor() as monitor:
            for engine in (*self._keeper.config.engines, MONITOR):
                for running in (False, True):
                    if assessment := monitor.history.newest(engine, running=running):
                        topic = self._topics.assessment(engine, running=running)
                        self._send(topic, assessment.to_json(), retain=True)
                for alert in monitor.history.alerts(engine):
                    self._send(self._topics.alert(engine, alert.key), alert.to_json(), retain=True)

    def _send(self, topic: str, body: str, *, retain: bool) -> None:
        task = self._tasks.create_task(self._link.publish(topic, body, retain=retain))
        self._in_flight.append((self._sent, task))

    def _note_deliveries(self) -> None:
        while self._in_flight:
            entry_id, task = self._in_flight[0]
            if not task.done() or task.cancelled() or task.exception():
                return
            self._delivered = entry_id
            self._in_flight.popleft()
