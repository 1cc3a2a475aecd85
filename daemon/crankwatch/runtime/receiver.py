"""Taking messages in over one connection, and acknowledging them once they are stored."""

import asyncio
import time
from contextlib import suppress
from functools import partial

from paho.mqtt.client import MQTTMessage

from crankwatch.config import MONITOR
from crankwatch.pipeline.delivery import Delivery, Fate
from crankwatch.runtime.mqtt import Link
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError, when_unlocked
from crankwatch.store import journal
from crankwatch.topics import COMMANDS, READINGS, Topics

PROBE_EVERY_S = 10.0
_PROBE = b'{"probe": true}'
_SETTLED_AFTER_S = 5.0


class Receiver:
    """The embedded broker dies with us, and may forget the last seconds. It then sends those
    messages again under new packet ids, not always marked, so they are known by content."""

    def __init__(self, keeper: StoreKeeper, link: Link) -> None:
        self._keeper, self._link = keeper, link
        self._expected_again: set[tuple[str, int]] = set()
        if keeper.config.mqtt.embedded:
            with suppress(StoreUnavailableError), keeper.monitor() as monitor:
                self._expected_again = journal.unsettled(monitor.db)

    async def run(self) -> None:
        while True:
            messages = await self._link.batch()
            try:
                if deliveries := [news for m in messages if (news := self._news(m))]:
                    await when_unlocked(partial(self._keeper.receive, deliveries))
            except StoreUnavailableError:
                break
            self._link.acknowledge(messages)
        # Once one is left with the broker all that follow must be, or they would overtake it.
        while True:
            self._keeper.metrics.deferred.inc(len(messages))
            messages = await self._link.batch()

    async def keep_settling(self) -> None:
        """An acknowledgement has been recorded once the broker has stayed with us a while since."""
        settled = earlier = None
        while True:
            with suppress(StoreUnavailableError), self._keeper.monitor() as monitor:
                if earlier is not None and earlier != settled:
                    journal.settle(monitor.db, settled := earlier)
                    self._expected_again.clear()
                earlier = journal.last_id(monitor.db)
            await asyncio.sleep(_SETTLED_AFTER_S)

    def settle_all(self) -> None:
        """For a parting that the broker has confirmed."""
        with suppress(StoreUnavailableError), self._keeper.monitor() as monitor:
            journal.settle(monitor.db, journal.last_id(monitor.db))

    async def keep_probing(self) -> None:
        """A damaged embedded broker takes messages and passes none on, so send some of our own."""
        topics = Topics(self._keeper.config.vessel)
        while True:
            for kind in (READINGS, COMMANDS):
                await self._link.publish(topics.of(MONITOR, kind), _PROBE.decode(), retain=False)
            await asyncio.sleep(PROBE_EVERY_S)

    def _news(self, message: MQTTMessage) -> Delivery | None:
        parts, payload = message.topic.split("/"), bytes(message.payload)
        # An old subscription of this session may still bring other topics.
        if len(parts) != 4 or parts[1] != self._keeper.config.vessel:
            return None
        _, _, engine, kind = parts
        self._keeper.heard[kind] = time.monotonic()
        if (engine, payload) == (MONITOR, _PROBE):
            return None
        if self._expected_again and self._is_expected(engine, payload, marked=bool(message.dup)):
            self._keeper.metrics.messages.labels(Fate.DUPLICATE).inc()
            return None
        return Delivery(engine, payload, kind, bool(message.retain), message.mid, bool(message.dup))

    def _is_expected(self, engine: str, payload: bytes, *, marked: bool) -> bool:
        fingerprint = engine, journal.digest_of(payload)
        expected = fingerprint in self._expected_again
        if not marked:
            self._expected_again.discard(fingerprint)
        return expected
