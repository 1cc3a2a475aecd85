"""After damage to the store, learning back the alerts that the broker still shows."""

import asyncio
from contextlib import suppress
from typing import Any

import aiomqtt

from crankwatch.alerts.alert import Alert, State
from crankwatch.config import MONITOR
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError
from crankwatch.times import utc_now
from crankwatch.topics import Topics

_LISTEN_S = 2.0


async def recall_alerts(keeper: StoreKeeper, options: dict[str, Any]) -> None:
    """Otherwise a forgotten alarm would stay on the panel, and nobody could end it."""
    while True:
        while not (keeper.damaged and keeper.connected and keeper.store_alert is None):
            await keeper.changed(keeper.version)
        keeper.damaged = False
        with suppress(aiomqtt.MqttError, TimeoutError):
            async with aiomqtt.Client(**options) as client, asyncio.timeout(_LISTEN_S):
                await client.subscribe(Topics(keeper.config.vessel).alert("+", "+"))
                async for message in client.messages:
                    with suppress(ValueError, StoreUnavailableError):
                        _adopt(keeper, Alert.from_json(message.payload))


def _adopt(keeper: StoreKeeper, alert: Alert) -> None:
    if alert.state is State.CLEARED or alert.engine not in (*keeper.config.engines, MONITOR):
        return
    with keeper.monitor() as monitor, monitor.transaction(utc_now()) as transaction:
        if transaction.history.alert(alert.engine, alert.key) is None:
            transaction.record(alert, "recalled")
