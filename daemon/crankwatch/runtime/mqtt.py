"""One connection to the broker, which acknowledges a message only after our commit.

aiomqtt acknowledges on arrival, so a crash would lose what it holds, and it hides the broker's
answers. Its paho client has both, and this is the only module that reaches into either library.
"""

import asyncio
import logging
import math
import socket
import ssl
import struct
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum, auto
from types import TracebackType
from typing import Any, NamedTuple, Self, cast

import aiomqtt
from paho.mqtt.client import MQTT_ERR_SUCCESS, PUBACK, ConnectFlags
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties, VariableByteIntegers
from paho.mqtt.reasoncodes import ReasonCode
from paho.mqtt.subscribeoptions import SubscribeOptions

from crankwatch.config.connections import MqttSettings
from crankwatch.runtime.tls import tls_context

HUNG_UP = "it hung up at once; check the port, and whether it needs TLS"
MOST_MESSAGES = 1500
MOST_BYTES = 2**20
_MOST_IN_FLIGHT = 200
# The status, the probes and the record are sent beside the outbox.
_KEPT_FREE = 4
_SURELY_SMALL_BYTES = 128
_FOR_EVER_S = 2**32 - 1
_NO_SUBSCRIBERS = 0x10

# aiomqtt logs a traceback when an answer comes for a call that we have cancelled.
_quiet = logging.getLogger(f"{__name__}.client")
_quiet.setLevel(logging.CRITICAL)


class Incoming(NamedTuple):
    topic: str
    payload: bytes
    retained: bool = False
    number: int = 0
    """The broker's number for it; 0 at QoS 0, which is never sent again."""
    again: bool = False
    """The broker has sent it before, though we may not have stored it."""


class Answer(Enum):
    """To a publication. Before MQTT 5 a broker says `TAKEN` whatever it does."""

    TAKEN = auto()
    UNHEARD = auto()
    DENIED = auto()


def client_options(settings: MqttSettings) -> dict[str, Any]:
    """Arguments of `aiomqtt.Client`. Raises `InputError` for an unreadable secret."""
    files = (settings.ca_file, settings.cert_file, settings.key_file)
    own_address = {"0.0.0.0": "127.0.0.1", "::": "::1"} if settings.embedded else {}
    return {
        "hostname": own_address.get(settings.host, settings.host),
        "port": settings.port,
        "username": settings.username,
        "password": settings.password(),
        "tls_context": tls_context("mqtt", *files) if settings.tls else None,
        "protocol": aiomqtt.ProtocolVersion.V311,
        "socket_options": [(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        "max_inflight_messages": _MOST_IN_FLIGHT,
        "logger": _quiet,
    }


class Link:
    """One connection of a persistent session. What it does not acknowledge comes again."""

    def __init__(
        self, options: dict[str, Any], client_id: str, will: aiomqtt.Will, *, mqtt_5: bool
    ) -> None:
        self.mqtt_5 = mqtt_5
        self.resumed = False
        """The broker still knew our session."""
        self.most_in_flight = _MOST_IN_FLIGHT - _KEPT_FREE
        self.largest_packet = math.inf
        self.retained_results: asyncio.Queue[Incoming] = asyncio.Queue()
        session = _lasting_session() if mqtt_5 else {"clean_session": False}
        self._client = aiomqtt.Client(**options | session, identifier=client_id, will=will)
        self._paho = cast(Any, self._client._client)
        self._paho.disable_logger()
        self._paho.on_connect, self._paho.on_publish = self._on_connect, self._on_publish
        self._paho.on_disconnect = self._on_disconnect
        # paho's own handling of a message costs more than storing and assessing it.
        self._paho._handle_publish = self._on_message
        self._answers: dict[int, tuple[int, asyncio.Future[Answer]]] = {}
        self._largest_answered = _SURELY_SMALL_BYTES
        self._inbox: list[Incoming] = []
        self._inbox_bytes = 0
        self._arrived = asyncio.Event()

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

    async def subscribe(self, topic: str, *, qos: int = 1, keep_retain_flag: bool = False) -> bool:
        """Whether the broker grants it."""
        how: dict[str, Any] = {"qos": qos}
        if self.mqtt_5:
            how = {"options": SubscribeOptions(qos, retainAsPublished=keep_retain_flag)}
        # The answer may queue behind a long backlog; the keep-alive notices a dead broker.
        (code,) = await self._client.subscribe(topic, **how, timeout=math.inf)
        return not getattr(code, "is_failure", False)

    async def unsubscribe(self, topics: list[str]) -> None:
        await self._client.unsubscribe(topics, timeout=math.inf)

    def publish(self, topic: str, body: bytes, *, retain: bool) -> asyncio.Future[Answer]:
        """Sent in the order of the calls. The future stays open if the connection ends."""
        answer: asyncio.Future[Answer] = asyncio.Future()
        sent = self._paho.publish(topic, body, qos=1, retain=retain)
        if sent.rc != MQTT_ERR_SUCCESS:
            raise aiomqtt.MqttError("the connection has ended") from self._why_lost()
        self._answers[sent.mid] = len(body), answer
        return answer

    async def until_lost(self) -> None:
        """Raises `aiomqtt.MqttError` when the connection ends."""
        await anext(self._client.messages)

    def suspect_size(self) -> int | None:
        """Of a publication that may have ended the connection by being too large."""
        size = max((size for size, _ in self._answers.values()), default=0)
        # Before MQTT 5 no reason is given. Mosquitto's `message_size_limit` gives the second.
        reason = str(getattr(self._why_lost(), "rc", None))
        fits = not self.mqtt_5 or reason in ("Packet too large", "Protocol error")
        return size if fits and size > self._largest_answered else None

    async def batch(self) -> list[Incoming]:
        """At least one message, and whatever else has already arrived, within bounds."""
        await self._arrived.wait()
        count = 0
        while count < len(self._inbox) < MOST_MESSAGES and self._inbox_bytes < MOST_BYTES:
            count = len(self._inbox)
            self._paho.loop_read()
        # What TLS has decrypted already would not wake the event loop again.
        while isinstance(tls := self._paho.socket(), ssl.SSLSocket) and tls.pending():
            self._paho.loop_read()
        batch, self._inbox, self._inbox_bytes = self._inbox, [], 0
        self._arrived.clear()
        return batch

    def acknowledge(self, messages: Sequence[Incoming]) -> None:
        """In one write to the socket."""
        if packets := [struct.pack("!BBH", PUBACK, 2, m.number) for m in messages if m.number]:
            self._paho._packet_queue(PUBACK, b"".join(packets), 0, 1)

    def stop_listening(self) -> None:
        """Leave all further messages to the next connection, without holding them in memory."""
        self._paho._handle_publish = lambda: MQTT_ERR_SUCCESS
        self._inbox.clear()

    def _why_lost(self) -> BaseException | None:
        ended = self._client._disconnected
        return ended.exception() if ended.done() and not ended.cancelled() else None

    def _on_connect(
        self, client: Any, data: Any, flags: ConnectFlags, code: ReasonCode, granted: Properties
    ) -> None:
        self.resumed = flags.session_present
        window = getattr(granted, "ReceiveMaximum", _MOST_IN_FLIGHT)
        self.most_in_flight = max(min(window, _MOST_IN_FLIGHT) - _KEPT_FREE, 1)
        self.largest_packet = getattr(granted, "MaximumPacketSize", math.inf)
        self._client._on_connect(client, data, flags, code, granted)

    def _on_disconnect(self, *details: Any) -> None:
        # aiomqtt would wait out its timeout.
        if not self._client._connected.done():
            self._client._connected.set_exception(aiomqtt.MqttError(HUNG_UP))
        elif not self._client._connected.cancelled():
            self._client._on_disconnect(*details)

    def _on_publish(self, _client: Any, _data: Any, number: int, code: ReasonCode, _: Any) -> None:
        size, answer = self._answers.pop(number)
        self._largest_answered = max(size, self._largest_answered)
        if not answer.done():
            taken = Answer.UNHEARD if code.value == _NO_SUBSCRIBERS else Answer.TAKEN
            answer.set_result(Answer.DENIED if code.is_failure else taken)

    def _on_message(self) -> int:
        flags, packet = self._paho._in_packet["command"], self._paho._in_packet["packet"]
        at = 2 + (packet[0] << 8 | packet[1])
        topic, number = packet[2:at].decode(errors="replace"), 0
        if flags & 0b0110:
            number, at = packet[at] << 8 | packet[at + 1], at + 2
        if self.mqtt_5:
            at += sum(_variable_integer(packet[at : at + 4])) if packet[at] else 1
        message = Incoming(topic, bytes(packet[at:]), flags & 1 > 0, number, flags & 8 > 0)
        if not number and _is_result(topic):
            if message.retained:
                self.retained_results.put_nowait(message)
        else:
            self._inbox.append(message)
            self._inbox_bytes += len(packet)
            self._arrived.set()
        return MQTT_ERR_SUCCESS


_variable_integer: Any = VariableByteIntegers.decode


def _is_result(topic: str) -> bool:
    return topic.split("/")[3:4] in (["alerts"], ["assessment"], ["running"])


def _lasting_session() -> dict[str, Any]:
    wanted = Properties(PacketTypes.CONNECT)  # type: ignore[no-untyped-call]
    wanted.SessionExpiryInterval = _FOR_EVER_S
    # Two batches: one on its way while the other is stored.
    wanted.ReceiveMaximum = 2 * MOST_MESSAGES
    return {"protocol": aiomqtt.ProtocolVersion.V5, "clean_start": False, "properties": wanted}
