"""Sending what waits in the folder, whenever the broker can be reached."""

import asyncio
import threading
from collections.abc import Callable
from typing import Any

import aiomqtt

from crankwatch.dial.events import Event, Notice
from crankwatch.dial.folder import Folder

_IDLE_S = 0.1
_RETRY_S = 1.0


def keep_sending(
    folder: Folder,
    topic: str,
    options: dict[str, Any],
    post: Callable[[Event], None],
    stop: threading.Event,
) -> None:
    away = False
    while not stop.wait(_RETRY_S if away else _IDLE_S):
        if not folder.waiting():
            continue
        try:
            # aiomqtt needs this kind of loop, which is not the default on Windows.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(_send(folder, topic, options))
        except (aiomqtt.MqttError, OSError) as error:
            if not away:
                fault = f"The broker cannot be reached ({error}), so no alert can be raised yet."
                post(Notice(f"{fault} Go on: your readings are kept.", urgent=True))
            away = True
        else:
            if away:
                post(Notice("The broker is back, and has your readings."))
            away = False


async def _send(folder: Folder, topic: str, options: dict[str, Any]) -> None:
    async with aiomqtt.Client(**options) as client:
        for file in folder.waiting():
            message = file.read_bytes()
            await client.publish(topic, message, qos=1)
            folder.mark_sent(file, message)
