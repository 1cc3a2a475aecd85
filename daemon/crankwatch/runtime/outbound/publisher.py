"""Sending the outbox to MQTT, in order, over one connection."""

import asyncio
from collections import deque
from contextlib import suppress

from crankwatch.runtime.mqtt import Answer
from crankwatch.runtime.outbound.sender import Sender
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.store import outbox

# Striking entries off costs a write to the disk, and sending one twice does no harm.
_CONFIRM_EVERY_S = 1.0


class Publisher:
    """Does not wait for one publication before the next: under a backlog the broker's answers
    queue behind the readings, and an alarm must not."""

    def __init__(self, keeper: StoreKeeper, sender: Sender, most_in_flight: int) -> None:
        self._keeper, self._sender, self._most_in_flight = keeper, sender, most_in_flight
        self._in_flight: deque[tuple[int, asyncio.Future[Answer | None]]] = deque()
        self._sent = self._delivered = self._confirmed = 0

    async def run(self) -> None:
        while True:
            version = self._keeper.version
            if self._send_waiting():
                await asyncio.wait([self._in_flight[0][1]])
            else:
                await self._keeper.changed(version)

    async def keep_confirming(self) -> None:
        while True:
            await asyncio.sleep(_CONFIRM_EVERY_S)
            self.confirm()
            if not self._in_flight:
                self._sender.report()

    def confirm(self) -> None:
        self._note_deliveries()
        if self._delivered > self._confirmed:
            with suppress(StoreUnavailableError), self._keeper.monitor() as monitor:
                outbox.confirm_publications(monitor.db, self._delivered)
                self._confirmed = self._delivered

    def _send_waiting(self) -> bool:
        """Returns whether it had to stop because too many are in flight."""
        self._note_deliveries()
        room = self._most_in_flight - len(self._in_flight)
        with suppress(StoreUnavailableError), self._keeper.monitor() as monitor:
            for entry in outbox.publications(monitor.db, self._sent, room):
                self._sent = entry.id
                answer = self._sender.send(entry.topic, entry.body.encode(), retain=entry.retain)
                self._in_flight.append((entry.id, answer))
        return len(self._in_flight) >= self._most_in_flight

    def _note_deliveries(self) -> None:
        while self._in_flight and self._in_flight[0][1].done():
            self._delivered, _ = self._in_flight.popleft()
