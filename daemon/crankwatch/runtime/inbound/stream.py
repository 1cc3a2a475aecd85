"""Messages from the embedded broker, read from the stream in which NATS keeps them.

Over MQTT, NATS repeats a slow message under a new number, unmarked and out of turn, so nothing
tells it from a correction. In the stream each has a lasting place, which we store with it.
"""

import asyncio
import secrets
import sqlite3
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, closing

from crankwatch.config.connections import MqttSettings
from crankwatch.runtime import facts
from crankwatch.runtime.inbound.nats import Frame, Nats
from crankwatch.runtime.mqtt import MOST_MESSAGES, Incoming
from crankwatch.topics import Topics

_STREAM, _STORED = "$MQTT_msgs", "$MQTT.msgs."
_READER = "crankwatch-reader-"
_PLACE = "place in the embedded broker"
_NEVER_NS = 10**18
# Of any vessel, so that readings under a former name are refused and not lost.
_SUBJECTS = [t.replace("/", ".").replace("+", "*") for t in Topics("+").subscriptions]


class Stream:
    def __init__(self, nats: Nats, held_at_start: int) -> None:
        self._nats, self._held_at_start = nats, held_at_start
        self._stamps: dict[int, int] = {}
        self._last_reply_to = ""

    async def batch(self) -> list[Incoming]:
        messages: list[Incoming] = []
        self._stamps.clear()
        while not messages:
            messages = [m for f in await self._nats.frames(MOST_MESSAGES) if (m := self._read(f))]
        return messages

    def news(self, db: sqlite3.Connection, messages: Sequence[Incoming]) -> list[Incoming]:
        # A store that is new to this broker may hold some of what waits there.
        place, stamp, doubtful = facts.recall(db, _PLACE, [0, 0, self._held_at_start])
        news = []
        for message in messages:
            if message.number:
                # By its time too, since a stream that was set aside counts from one again.
                if message.number <= place and self._stamps[message.number] <= stamp:
                    continue
                doubtful = doubtful if message.number > place else 0
                place, stamp = message.number, self._stamps[message.number]
            news.append(
                message._replace(retained=True) if 0 < message.number <= doubtful else message
            )
        facts.note(db, _PLACE, [place, stamp, doubtful])
        return news

    def acknowledge(self, _messages: Sequence[Incoming], /) -> None:
        if self._last_reply_to:
            self._nats.publish(self._last_reply_to)
            self._last_reply_to = ""

    def _read(self, frame: Frame) -> Incoming | None:
        subject = frame.subject.removeprefix(_STORED)
        topic = "/".join(level.replace("//", ".") for level in subject.split("."))
        if subject == frame.subject:
            # Passed on live. The stream brings all of these too, except those sent at QoS 0.
            return Incoming(topic, frame.payload) if b"Nmqtt-Pub:0" in frame.headers else None
        # $JS.ACK.[domain.account.]stream.consumer.deliveries.place.count.time.pending
        words = frame.reply_to.split(".")
        _, _, _, place, _, stamp, *_ = words[words.index(_STREAM) :]
        self._stamps[int(place)], self._last_reply_to = int(stamp), frame.reply_to
        return Incoming(topic, frame.payload, number=int(place))


@asynccontextmanager
async def open_stream(port: int, settings: MqttSettings) -> AsyncIterator[Stream]:
    """Call once an MQTT client has connected, which makes the stream. Raises `OSError`."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port, limit=2**20)
    with closing(writer):
        nats, name = Nats(reader, writer), _READER + secrets.token_hex(6)
        nats.log_in(settings.username, settings.password())
        earlier = (await nats.ask(f"CONSUMER.NAMES.{_STREAM}"))["consumers"] or []
        state = (await nats.ask(f"STREAM.INFO.{_STREAM}"))["state"]
        # A new consumer starts at the oldest message, where an old one would skip those in flight.
        consumer = {
            "durable_name": name,
            "deliver_subject": name,
            "filter_subjects": [_STORED + subject for subject in _SUBJECTS],
            "ack_policy": "all",
            "ack_wait": _NEVER_NS,
            "max_ack_pending": 2 * MOST_MESSAGES,
        }
        await nats.ask(f"CONSUMER.CREATE.{_STREAM}.{name}", stream_name=_STREAM, config=consumer)
        # Only now, because the stream drops what no consumer waits for.
        ours = [old for old in earlier if old.startswith(_READER)]
        for old in ours:
            await nats.ask(f"CONSUMER.DELETE.{_STREAM}.{old}")
        for subject in (name, *_SUBJECTS):
            nats.subscribe(subject)
        yield Stream(nats, state["last_seq"])
