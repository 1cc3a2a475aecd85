"""Publishing, and knowing when the broker will not have it."""

import asyncio
import math
import time
from contextlib import suppress

from crankwatch.config import MONITOR
from crankwatch.levels import Level
from crankwatch.runtime.faults import Fault
from crankwatch.runtime.mqtt import Answer, Link
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.store import journal

_HEADER_BYTES = 10
_MOST_STRIKES, _STRIKES_WITHIN_S = 3, 30.0
_TRY_AGAIN_S = 3600.0


class SizeLimit:
    """What a broker shows only by hanging up, learnt over several connections."""

    def __init__(self) -> None:
        self._strikes: list[tuple[float, int]] = []
        self._learnt, self._learnt_at = 0, -math.inf

    def allows(self, size: int) -> bool:
        return size < self._learnt or time.monotonic() - self._learnt_at > _TRY_AGAIN_S

    def strike(self, size: int | None) -> None:
        """A connection has ended, perhaps over a publication of this size."""
        now = time.monotonic()
        recent = [strike for strike in self._strikes if now - strike[0] < _STRIKES_WITHIN_S]
        self._strikes = [*recent, (now, size)] if size else []
        if len(self._strikes) >= _MOST_STRIKES:
            self._learnt, self._learnt_at = max(size for _, size in self._strikes), now
            self._strikes.clear()


class Sender:
    def __init__(self, keeper: StoreKeeper, link: Link, limit: SizeLimit) -> None:
        self._keeper, self._link, self._limit = keeper, link, limit
        self.denied: set[str] = set()
        """The retained topics whose last publication the access list stopped."""
        self._too_large: set[str] = set()

    def fits(self, topic: str, body: bytes) -> bool:
        packet = len(topic.encode()) + len(body) + _HEADER_BYTES
        return packet <= self._link.largest_packet and self._limit.allows(len(body))

    def send(self, topic: str, body: bytes, *, retain: bool) -> asyncio.Future[Answer | None]:
        """The answer is None where it was set aside as too large."""
        outcome: asyncio.Future[Answer | None] = asyncio.Future()
        if not self.fits(topic, body):
            self._set_aside(topic, body)
            # An older result must not stand in its place.
            if retain and self.fits(topic, b""):
                self._link.publish(topic, b"", retain=True)
            outcome.set_result(None)
            return outcome

        def answered(answer: asyncio.Future[Answer]) -> None:
            if retain:
                self._too_large.discard(topic)
                (self.denied.add if answer.result() is Answer.DENIED else self.denied.discard)(
                    topic
                )
            if not outcome.done():
                outcome.set_result(answer.result())

        self._link.publish(topic, body, retain=retain).add_done_callback(answered)
        return outcome

    def report(self) -> None:
        mute = large = None
        if self.denied:
            mute = Fault(
                Level.WARNING,
                "The broker's access list stops crankwatch from publishing. "
                f"Allow it to write {min(self.denied)}.",
                "Readings are still judged, but a panel on MQTT may not show the alerts.",
            )
        if self._too_large:
            large = Fault(
                Level.CAUTION,
                "A result is too large for the broker. Raise the broker's size limit.",
                f"It was for {min(self._too_large)}, and is set aside with the refused input.",
            )
        self._keeper.report("broker-mute", mute)
        self._keeper.report("broker-too-large", large)

    def _set_aside(self, topic: str, body: bytes) -> None:
        if topic in self._too_large:
            return
        self._too_large.add(topic)
        reason = f"{topic}: {len(body)} bytes is too large for the broker"
        with suppress(StoreUnavailableError), self._keeper.transaction() as transaction:
            journal.keep_rejected(transaction.db, transaction.now, MONITOR, "mqtt", reason, body)
