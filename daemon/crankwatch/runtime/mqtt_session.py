"""The daemon's side of MQTT: connect, take readings in, send results out, and reconnect."""

import asyncio
import logging
import re
import time
from collections import deque
from contextlib import AsyncExitStack, suppress

import aiomqtt

from crankwatch.config import MONITOR
from crankwatch.levels import Level
from crankwatch.runtime.broker import EmbeddedBroker
from crankwatch.runtime.faults import Fault
from crankwatch.runtime.inbound.hearing import keep_probing
from crankwatch.runtime.inbound.receiver import Receiver
from crankwatch.runtime.inbound.stream import open_stream
from crankwatch.runtime.inbound.subscription import Subscription
from crankwatch.runtime.mqtt import HUNG_UP, Link, client_options
from crankwatch.runtime.outbound.publisher import Publisher
from crankwatch.runtime.outbound.retained import end_strays, restate
from crankwatch.runtime.outbound.sender import Sender, SizeLimit
from crankwatch.runtime.outbound.ship_record import send_record
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.topics import READINGS, Topics

log = logging.getLogger(__name__)

_ALERT_AFTER_S = 15.0
_LONGEST_PAUSE_S = 3.0
_FAREWELL_S = 2.0
_STEADY_AFTER_S = 20.0
_MOST_DROPS, _DROPS_WITHIN_S = 3, 120.0


class _StoreIsBackError(Exception):
    """Ends a connection, so that the broker sends again what we could not store."""


class Session:
    def __init__(self, keeper: StoreKeeper, embedded: EmbeddedBroker | None) -> None:
        self._keeper, self._embedded = keeper, embedded
        self._settings, self._topics = keeper.config.mqtt, Topics(keeper.config.vessel)
        self._options = client_options(self._settings)
        self._where = f"{self._settings.host}:{self._settings.port}"
        self._client_id = self._settings.client_id or f"crankwatch-{keeper.config.vessel}"
        if embedded:
            self._client_id = re.sub(r"[.*>\s]", "_", self._client_id)
        # MQTT 5 tells when a publication is denied or too large. NATS has only 3.1.1.
        self._mqtt_5 = embedded is None
        self._receiver, self._size_limit = Receiver(keeper), SizeLimit()
        self._drops: deque[float] = deque(maxlen=_MOST_DROPS)

    async def run(self) -> None:
        """Runs until cancelled."""
        keeper, lost_at, told = self._keeper, time.monotonic(), None
        while True:
            cause = await self._connect_and_serve()
            if keeper.connected:
                keeper.connected, lost_at, told = False, time.monotonic(), None
                keeper.announce()
            if cause and cause != told:
                log.warning("No connection to the broker at %s: %s", self._where, told := cause)
            away_s = time.monotonic() - lost_at
            if away_s > _ALERT_AFTER_S:
                message = (
                    f"The MQTT broker at {self._where} cannot be reached. "
                    "Check that it runs, and the login in the config."
                )
                keeper.report("broker", Fault(Level.WARNING, message, f"The cause: {cause}."))
            # A twin must be left the time to tell of it too.
            twin = self._report_twin()
            await asyncio.sleep(1.0 if twin else min(0.1 + away_s / 2, _LONGEST_PAUSE_S))

    async def _connect_and_serve(self) -> str | None:
        """Returns why the connection ended, unless we ended it."""
        if self._embedded:
            await self._embedded.client_port()
        will = aiomqtt.Will(self._topics.status, "offline", qos=1, retain=True)
        link = Link(self._options, self._client_id, will, mqtt_5=self._mqtt_5)
        cause, entered = None, False
        try:
            async with link:
                entered = True
                await self._serve(link)
        except* _StoreIsBackError:
            pass
        except* (aiomqtt.MqttError, OSError) as errors:
            cause = str(errors.exceptions[0]) or "no answer"
        if not entered:
            # NATS hangs up on a twin that comes back too soon.
            if cause != HUNG_UP:
                self._drops.clear()
            self._adapt(cause or "")
        elif cause:
            self._size_limit.strike(size := None if self._embedded else link.suspect_size())
            if size is None:
                self._drops.append(time.monotonic())
        return cause

    def _adapt(self, refusal: str) -> None:
        if "Unsupported protocol version" in refusal:
            self._mqtt_5 = False
        elif "Client identifier not valid" in refusal:
            self._client_id = re.sub(r"[^\w-]", "_", self._client_id)

    def _report_twin(self) -> bool:
        """A broker that drops us again and again, yet always answers, has two with our id."""
        drops = self._drops
        if len(drops) < _MOST_DROPS or time.monotonic() - drops[0] > _DROPS_WITHIN_S:
            return False
        fault = Fault(
            Level.WARNING,
            f"Another program seems to use the client id {self._client_id}. "
            "Stop it, or set another mqtt.client_id.",
            "The broker keeps dropping the connection, and the other program may get our readings.",
            stops_readings=True,
        )
        self._keeper.report("broker-twin", fault)
        return True

    async def _serve(self, link: Link) -> None:
        keeper = self._keeper
        sender = Sender(keeper, link, self._size_limit)
        publisher = Publisher(keeper, sender, link.most_in_flight)
        try:
            async with AsyncExitStack() as stack, asyncio.TaskGroup() as tasks:
                tasks.create_task(link.until_lost())
                tasks.create_task(self._tell_of_store_fault(sender))
                tasks.create_task(publisher.run())
                await restate(keeper)
                await self._listen(link, stack, tasks)
                await sender.send(self._topics.status, b"online", retain=True)
                log.info("Listening on %s", self._topics.subscriptions[0])
                keeper.connected = True
                keeper.metrics.connections.inc()
                keeper.report("broker", None)
                keeper.announce()
                tasks.create_task(publisher.keep_confirming())
                await self._keep_in_step(link, sender)
        finally:
            link.stop_listening()
            publisher.confirm()
            # A clean disconnection cancels the last will, so say it ourselves.
            with suppress(aiomqtt.MqttError, TimeoutError):
                farewell = link.publish(self._topics.status, b"offline", retain=True)
                await asyncio.wait_for(farewell, _FAREWELL_S)

    async def _listen(self, link: Link, stack: AsyncExitStack, tasks: asyncio.TaskGroup) -> None:
        keeper, receiver, began = self._keeper, self._receiver, time.monotonic()
        readings, *others = self._topics.subscriptions
        if self._embedded:
            port = await self._embedded.client_port()
            stream = await stack.enter_async_context(open_stream(port, self._settings))
            tasks.create_task(receiver.run(stream))
            # An earlier release subscribed, and the broker would keep every message for it.
            await link.unsubscribe([readings, *others])
        else:
            tasks.create_task(receiver.run(Subscription(link)))
            if not await link.subscribe(readings, keep_retain_flag=True):
                raise aiomqtt.MqttError(f"its access list does not let us read {readings}")
            for topic in (*others, self._topics.record_ashore):
                await link.subscribe(topic)
            tasks.create_task(send_record(keeper, Sender(keeper, link, self._size_limit)))
        tasks.create_task(keep_probing(keeper, link))
        while self._embedded and keeper.heard.get(READINGS, 0) < began:
            await asyncio.sleep(0.01)

    async def _keep_in_step(self, link: Link, sender: Sender) -> None:
        await end_strays(self._keeper, link)
        while True:
            await asyncio.sleep(_STEADY_AFTER_S)
            self._drops.clear()
            self._keeper.report("broker-twin", None)
            self._keeper.report("record-late", self._receiver.ship_record.fault())
            if sender.denied:
                # The access list may have been mended. What is still denied is noted anew.
                sender.denied.clear()
                await asyncio.gather(
                    sender.send(self._topics.status, b"online", retain=True), restate(self._keeper)
                )
                await end_strays(self._keeper, link)

    async def _tell_of_store_fault(self, sender: Sender) -> None:
        """Straight to the broker, since the outbox is part of what has failed."""
        keeper = self._keeper
        faults, version = keeper.faults, keeper.version
        while keeper.store_alert is None and keeper.faults == faults:
            version = await keeper.changed(version)
        while keeper.store_alert and not keeper.unwritable:
            version = await keeper.changed(version)
        if alert := keeper.store_alert:
            topic = self._topics.alert(MONITOR, alert.key)
            await sender.send(topic, alert.to_json().encode(), retain=True)
        while keeper.store_alert:
            version = await keeper.changed(version)
        raise _StoreIsBackError
