"""The daemon's side of MQTT: connect, take readings in, send results out, and reconnect."""

import asyncio
import logging
import time
from contextlib import suppress
from typing import Any

import aiomqtt

from crankwatch.alerts.health import condition
from crankwatch.config import MONITOR
from crankwatch.levels import Level
from crankwatch.runtime.mqtt import Link
from crankwatch.runtime.publisher import Publisher
from crankwatch.runtime.receiver import Receiver
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.topics import READINGS, Topics

log = logging.getLogger(__name__)

_ALERT_AFTER_S = 15.0
_LONGEST_PAUSE_S = 3.0
_FAREWELL_S = 2.0


class _StoreIsBackError(Exception):
    """Ends a connection, so that the broker sends again what we could not store."""


async def keep_session(keeper: StoreKeeper, options: dict[str, Any]) -> None:
    """Runs until cancelled."""
    settings, topics = keeper.config.mqtt, Topics(keeper.config.vessel)
    client_id = settings.client_id or f"crankwatch-{keeper.config.vessel}"
    will = aiomqtt.Will(topics.status, "offline", qos=1, retain=True)
    where = f"{settings.host}:{settings.port}"
    lost_at, told = time.monotonic(), None
    while True:
        cause = None
        try:
            async with Link(options, client_id, will) as link:
                await _serve(keeper, link, topics)
        except* _StoreIsBackError:
            pass
        except* (aiomqtt.MqttError, OSError) as errors:
            cause = str(errors.exceptions[0])
        if keeper.connected:
            keeper.connected, lost_at, told = False, time.monotonic(), None
            keeper.announce()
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
            keeper.observe(MONITOR, [condition("broker", Level.WARNING, fault)])
        await asyncio.sleep(min(0.1 + away_s / 2, _LONGEST_PAUSE_S))


async def _serve(keeper: StoreKeeper, link: Link, topics: Topics) -> None:
    receiver, publisher, began = Receiver(keeper, link), None, time.monotonic()
    try:
        async with asyncio.TaskGroup() as tasks:
            publisher = Publisher(keeper, link, tasks)
            tasks.create_task(link.until_lost())
            tasks.create_task(receiver.run())
            tasks.create_task(_tell_of_store_fault(keeper, link, topics))
            tasks.create_task(publisher.run())
            tasks.create_task(publisher.keep_confirming())
            await link.subscribe(topics.subscriptions)
            if keeper.config.mqtt.embedded:
                tasks.create_task(receiver.keep_probing())
                while keeper.heard.get(READINGS, 0) < began:
                    await asyncio.sleep(0.02)
            await link.publish(topics.status, "online", retain=True)
            log.info("Listening on %s", topics.subscriptions[0])
            keeper.connected = True
            keeper.metrics.connections.inc()
            keeper.observe(MONITOR, [condition("broker", Level.WARNING, None)])
            keeper.announce()
            await receiver.keep_settling()
    finally:
        link.stop_listening()
        if publisher:
            publisher.confirm()
        # A clean disconnection cancels the last will, so say it ourselves.
        with suppress(aiomqtt.MqttError, TimeoutError):
            await asyncio.wait_for(link.publish(topics.status, "offline", retain=True), _FAREWELL_S)
            if keeper.connected:
                receiver.settle_all()


async def _tell_of_store_fault(keeper: StoreKeeper, link: Link, topics: Topics) -> None:
    """Straight to the broker, since the outbox is part of what has failed."""
    faults, version = keeper.faults, keeper.version
    while keeper.store_alert is None and keeper.faults == faults:
        version = await keeper.changed(version)
    while keeper.store_alert and not keeper.unwritable:
        version = await keeper.changed(version)
    if alert := keeper.store_alert:
        await link.publish(topics.alert(MONITOR, alert.key), alert.to_json(), retain=True)
    while keeper.store_alert:
        version = await keeper.changed(version)
    raise _StoreIsBackError
