"""Taking messages in, and acknowledging them once they are stored."""

import asyncio
import logging
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from crankwatch.config import MONITOR
from crankwatch.errors import InputError
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.transaction import Transaction
from crankwatch.runtime.inbound.hearing import PROBE
from crankwatch.runtime.inbound.plain_numbers import as_readings
from crankwatch.runtime.inbound.refusals import RefusalRuns, other_vessel_check
from crankwatch.runtime.inbound.ship_record import ShipRecord
from crankwatch.runtime.inbound.source import Source
from crankwatch.runtime.mqtt import Incoming
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError, when_unlocked
from crankwatch.topics import COMMANDS, READINGS, THROWS, Topics

log = logging.getLogger(__name__)

_PAUSE_S = 0.001
_ACCEPTED, _REJECTED = Fate.ACCEPTED, Fate.REJECTED


class Receiver:
    def __init__(self, keeper: StoreKeeper) -> None:
        self._keeper = keeper
        self._record_topic = Topics(keeper.config.vessel).record_ashore
        self._runs = RefusalRuns(keeper.config.engines)
        self.ship_record = ShipRecord()

    async def run(self, source: Source) -> None:
        offered: list[Incoming] = []
        with suppress(StoreUnavailableError):
            # Lets the source note where it starts.
            await when_unlocked(partial(self._store, source, offered))
            while True:
                messages = await source.batch()
                if offered := self._without_probes(messages):
                    await when_unlocked(partial(self._store, source, offered))
                source.acknowledge(messages)
                # An alert takes several turns of the loop to reach the socket, and so does a page.
                # With no pause, each turn would wait for a whole batch.
                await asyncio.sleep(_PAUSE_S)
        # Once one is left with the broker all that follow must be, or they would overtake it.
        while True:
            self._keeper.metrics.deferred.inc(len(offered))
            offered = self._without_probes(await source.batch())

    def _without_probes(self, messages: Sequence[Incoming]) -> list[Incoming]:
        """Or the empty message by which a retained one is taken away."""
        now = time.monotonic()
        for topic in {message.topic for message in messages}:
            self._keeper.heard[COMMANDS if topic.endswith(COMMANDS) else READINGS] = now
        return [
            m
            for m in messages
            if not (m.payload == PROBE and f"/{MONITOR}/" in m.topic)
            and (m.payload or not m.retained)
        ]

    def _store(self, source: Source, messages: Sequence[Incoming]) -> None:
        fates: Counter[Fate] = Counter()
        with self._keeper.transaction() as transaction:
            news = source.news(transaction.db, messages)
            fates[Fate.DUPLICATE] = len(messages) - len(news)
            deliveries: list[Delivery] = []
            following = self.ship_record.is_followed(transaction.db)
            for message in news:
                try:
                    if message.topic == self._record_topic:
                        fates += self._take(transaction, deliveries)
                        deliveries, following = [], True
                        fates += self._take_record(transaction, message.payload)
                    elif not (delivery := self._delivery(transaction, message)):
                        continue
                    elif following and delivery.kind == READINGS:
                        self.ship_record.expect(delivery)
                        fates[Fate.DUPLICATE] += 1
                    else:
                        deliveries.append(delivery)
                except InputError as error:
                    fates += self._take(transaction, deliveries)
                    deliveries = []
                    fates += self._refuse(transaction, message, str(error))
            fates += self._take(transaction, deliveries)
            transaction.observe(MONITOR, self._runs.checks(any_accepted=fates[_ACCEPTED] > 0))
        self._keeper.count(fates)

    def _delivery(self, transaction: Transaction, message: Incoming) -> Delivery | None:
        """Raises `InputError`. None for any other topic that this session once subscribed to."""
        match message.topic.split("/"):
            case ["crankwatch", vessel, engine, kind] if kind in (READINGS, COMMANDS):
                payload = message.payload
            case ["crankwatch", vessel, engine, leaf, throw, position] if leaf == THROWS:
                kind, payload = READINGS, as_readings(throw, position, message.payload)
            case ["aboard", vessel, "record"]:
                engine = kind = ""
            case _:
                return None
        if vessel != (ours := transaction.config.vessel):
            transaction.observe(MONITOR, [other_vessel_check(vessel, ours)])
            raise InputError(f"sent for the vessel {vessel[:64]!r}, but this is {ours!r}")
        return Delivery(engine, payload, kind, message.retained)

    def _take_record(self, transaction: Transaction, payload: bytes) -> Counter[Fate]:
        fates: Counter[Fate] = Counter()

        def take(deliveries: Sequence[Delivery]) -> list[Outcome]:
            outcomes = self._outcomes(transaction, deliveries)
            fates.update(outcome.fate for outcome in outcomes)
            return outcomes

        repeats = self.ship_record.take(transaction, payload, take)
        return fates + Counter({Fate.DUPLICATE: repeats})

    def _take(self, transaction: Transaction, deliveries: Sequence[Delivery]) -> Counter[Fate]:
        return Counter([outcome.fate for outcome in self._outcomes(transaction, deliveries)])

    def _outcomes(self, transaction: Transaction, deliveries: Sequence[Delivery]) -> list[Outcome]:
        outcomes = self._keeper.take_in(transaction, deliveries) if deliveries else []
        for delivery, outcome in zip(deliveries, outcomes, strict=True):
            if delivery.kind != READINGS:
                continue
            if outcome.fate is _ACCEPTED:
                self._runs.accepted(delivery.engine)
            elif outcome.fate is _REJECTED:
                self._runs.refused(delivery.engine, outcome.reason or "")
        return outcomes

    def _refuse(self, transaction: Transaction, message: Incoming, reason: str) -> Counter[Fate]:
        _, vessel, engine, *leaf = message.topic.split("/")
        engine = engine if leaf else MONITOR
        log.warning("Refused a message on %.200r: %s", message.topic, reason)
        kind = COMMANDS if leaf == [COMMANDS] else READINGS
        transaction.reject(engine, kind, f"{message.topic[:200]}: {reason}", message.payload)
        if vessel == transaction.config.vessel:
            self._runs.refused(engine, reason)
        return Counter([_REJECTED])
