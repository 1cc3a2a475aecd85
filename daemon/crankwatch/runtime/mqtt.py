"""MQTT with acknowledgement after our commit.

aiomqtt acknowledges on arrival, so a crash would lose what it holds. Its paho client can be told
to wait, and this is the only module that reaches for that private attribute.
"""

import asyncio
import logging
import math
import socket
from collections.abc import Sequence
from contextlib import suppress
from types import TracebackType
from typing import Any, Self

import aiomqtt
from paho.mqtt.client import MQTTMessage

from crankwatch.config.connections import MqttSettings
from crankwatch.runtime.tls import tls_context

MOST_IN_FLIGHT = 200
_MOST_MESSAGES = 1500
_MOST_BYTES = 2**20

# aiomqtt warns of more than ten publications in flight, which is how we send.
_quiet = logging.getLogger(f"{__name__}.client")
_quiet.setLevel(logging.ERROR)


def client_options(settings: MqttSettings) -> dict[str, Any]:
    """Arguments of `aiomqtt.Client`. Raises `InputError` for an unreadable secret."""
    files = (settings.ca_file, settings.cert_file, settings.key_file)
    everywhere = settings.embedded and settings.host == "0.0.0.0"
    return {
        "hostname": "127.0.0.1" if everywhere else settings.host,
        "port": settings.port,
        "username": settings.username,
        "password": settings.password(),
        "tls_context": tls_context("mqtt", *files) if settings.tls else None,
        "protocol": aiomqtt.ProtocolVersion.V311,
        "socket_options": [(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        "max_inflight_messages": MOST_IN_FLIGHT,
        "logger": _quiet,
    }


class Link:
    """One connection of a persistent session. What it does not acknowledge comes again."""

    def __init__(self, options: dict[str, Any], client_id: str, will: aiomqtt.Will) -> None:
        self._client = aiomqtt.Client(
            **options, identifier=client_id, clean_session=False, will=will
        )
        self._paho = self._client._client
        self._paho.manual_ack_set(True)
        # aiomqtt's own message drops the flag that marks a redelivery.
        self._paho.on_message = self._on_message
        self._paho.disable_logger()
        self._inbox: list[MQTTMessage] = []
        self._inbox_bytes = 0
        self._arrived = asyncio.Event()
        self._listening = True

    async def __aenter__(self) -> Self:
        await self._client.__aenter__()
        return self

    async def __aexit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._client.timeout = 2
        with suppress(aiomqtt.MqttError):
            await self._client.__aexit__(kind, error, traceback)

    async def subscribe(self, topics: Sequence[str]) -> None:
        # The answer may queue behind a long backlog; the keep-alive notices a dead broker.
        granted = await self._client.subscribe([(topic, 1) for topic in topics], timeout=math.inf)
        for topic, code in zip(topics, granted, strict=True):
            if getattr(code, "is_failure", False):
                raise aiomqtt.MqttError(f"the broker refuses {topic}; check its access list")

    async def publish(self, topic: str, body: str, *, retain: bool) -> None:
        """Returns once the broker has it."""
        await self._client.publish(topic, body, qos=1, retain=retain, timeout=math.inf)

    async def until_lost(self) -> None:
        """Raises `aiomqtt.MqttError` when the connection ends."""
        await anext(self._client.messages)

    async def batch(self) -> list[MQTTMessage]:
        """At least one message, and whatever else has already arrived, within bounds."""
        await self._arrived.wait()
        count = 0
        while count < len(self._inbox) < _MOST_MESSAGES and self._inbox_bytes < _MOST_BYTES:
            count = len(self._inbox)
            self._paho.loop_read()
        batch, self._inbox, self._inbox_bytes = self._inbox, [], 0
        self._arrived.clear()
        return batch

    def acknowledge(self, messages: Sequence[MQTTMessage]) -> None:
        for message in messages:
            self._paho.ack(message.mid, message.qos)

    def stop_listening(self) -> None:
        """Leave all further messages to the next connection, without holding them in memory."""
        self._listening = False
        self._inbox.clear()

    def _on_message(self, _client: object, _userdata: object, message: MQTTMessage) -> None:
        if self._listening:
            self._inbox.append(message)
            self._inbox_bytes += len(message.payload)
            self._arrived.set()
