"""The daemon's side of MQTT: connect, take readings in, send results out, and reconnect."""

import asyncio
import logging
import time
from contextlib import suppress
from typing import Any

import aiomqtt
from paho.mqtt.client import MQTTMessage

from crankwatch.alerts.health import condition
from crankwatch.config import MONITOR
from crankwatch.levels import Level
from crankwatch.pipeline.delivery import Delivery
from crankwatch.runtime.hub import Hub, StoreUnavailableError
from crankwatch.runtime.mqtt import Link
from crankwatch.runtime.publisher import Publisher
from crankwatch.topics import Topics

log = logging.getLogger(__name__)

_ALERT_AFTER_S = 15.0
_LONGEST_PAUSE_S = 3.0
_FAREWELL_S = 2.0


class _StoreIsBackError(Exception):
    """Ends a connection, so that the broker sends again what we could not store."""


async def exchange(hub: Hub, options: dict[str, Any]) -> None:
    """Runs until cancelled."""
    settings, topics = hub.config.mqtt, Topics(hub.config.vessel)
    client_id = settings.client_id or f"crankwatch-{hub.config.vessel}"
    will = aiomqtt.Will(topics.status, "offline", qos=1, retain=True)
    where = f"{settings.host}:{settings.port}"
    lost_at, told = time.monotonic(), None
    while True:
        cause = None
        try:
            async with Link(options, client_id, will) as link:
                await _serve(hub, link, topics)
        except* _StoreIsBackError:
            pass
        except* (aiomqtt.MqttError, OSError) as errors:
            cause = str(errors.exceptions[0])
        if hub.connected:
            hub.connected, lost_at, told = False, time.monotonic(), None
            hub.announce()
        if cause and cause != told:
            log.warning(
                "No connection to the broker at %s: %s. Trying again.", where, told := cause
            )
        away_s = time.monotonic() - lost_at
        if away_s > _ALERT_AFTER_S:
            fault = (
                f"The MQTT broker at {where} cannot be reached ({cause}), so no readings arrive. "
                "Check that it runs, and the login in the config."
            )
            hub.observe(MONITOR, [condition("broker", Level.WARNING, fault)])
        await asyncio.sleep(min(0.1 + away_s / 2, _LONGEST_PAUSE_S))


async def _serve(hub: Hub, link: Link, topics: Topics) -> None:
    publisher = None
    try:
        async with asyncio.TaskGroup() as tasks:
            publisher = Publisher(hub, link, tasks)
            tasks.create_task(link.until_lost())
            tasks.create_task(_take_in(hub, link, topics))
            tasks.create_task(_tell_of_store_fault(hub, link, topics))
            tasks.create_task(publisher.run())
            tasks.create_task(publisher.keep_confirming())
            await link.subscribe(topics.subscriptions)
            await link.publish(topics.status, "online", retain=True)
            log.info("Listening on %s", topics.subscriptions[0])
            hub.connected = True
            hub.metrics.connections.inc()
            hub.observe(MONITOR, [condition("broker", Level.WARNING, None)])
            hub.announce()
    finally:
        link.stop_listening()
        if publisher:
            publisher.confirm()
        # A clean disconnection cancels the last will, so say it ourselves.
        with suppress(aiomqtt.MqttError, TimeoutError):
            await asyncio.wait_for(link.publish(topics.status, "offline", retain=True), _FAREWELL_S)


async def _take_in(hub: Hub, link: Link, topics: Topics) -> None:
    while True:
        messages = await link.batch()
        try:
            hub.receive([delivery for m in messages if (delivery := _delivery(m, topics))])
        except StoreUnavailableError:
            break
        link.acknowledge(messages)
    # Once one is left with the broker all that follow must be, or they would overtake it.
    while True:
        hub.metrics.deferred.inc(len(messages))
        messages = await link.batch()


async def _tell_of_store_fault(hub: Hub, link: Link, topics: Topics) -> None:
    """Straight to the broker, since the outbox is part of what has failed."""
    faults, version = hub.faults, hub.version
    while hub.store_alert is None and hub.faults == faults:
        version = await hub.changed(version)
    if alert := hub.store_alert:
        await link.publish(topics.alert(MONITOR, alert.key), alert.to_json(), retain=True)
    while hub.store_alert:
        version = await hub.changed(version)
    raise _StoreIsBackError


def _delivery(message: MQTTMessage, topics: Topics) -> Delivery | None:
    """None for a topic that an old subscription of this session still brings."""
    parts = message.topic.split("/")
    if len(parts) != 4 or parts[1] != topics.vessel:
        return None
    payload, retained = bytes(message.payload), bool(message.retain)
    return Delivery(parts[2], payload, parts[3], retained, message.mid, bool(message.dup))
