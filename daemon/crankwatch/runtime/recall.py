"""After damage to the store, learning back the alerts that the broker still shows."""

import asyncio
from contextlib import suppress
from typing import Any

import aiomqtt

from crankwatch.alerts.alert import Alert, State
from crankwatch.config import MONITOR
from crankwatch.runtime.hub import Hub, StoreUnavailableError
from crankwatch.times import utc_now
from crankwatch.topics import Topics

_LISTEN_S = 2.0


async def recall_alerts(hub: Hub, options: dict[str, Any]) -> None:
    """Otherwise a forgotten alarm would stay on the panel, and nobody could end it."""
    while True:
        while not (hub.damaged and hub.connected and hub.store_alert is None):
            await hub.changed(hub.version)
        hub.damaged = False
        with suppress(aiomqtt.MqttError, TimeoutError):
            async with aiomqtt.Client(**options) as client, asyncio.timeout(_LISTEN_S):
                await client.subscribe(Topics(hub.config.vessel).alert("+", "+"))
                async for message in client.messages:
                    with suppress(ValueError, StoreUnavailableError):
                        _adopt(hub, Alert.from_json(message.payload))


def _adopt(hub: Hub, alert: Alert) -> None:
    if alert.state is State.CLEARED or alert.engine not in (*hub.config.engines, MONITOR):
        return
    with hub.monitor() as monitor, monitor.board(utc_now()) as board:
        if board.history.alert(alert.engine, alert.key) is None:
            board.record(alert, "recalled")
