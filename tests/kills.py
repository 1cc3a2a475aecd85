"""Killing the daemon under load, again and again, and counting what it stored."""

import json
import random
import sqlite3
import time
from collections import Counter
from contextlib import closing, suppress
from datetime import timedelta
from itertools import count, groupby
from typing import NamedTuple

import paho.mqtt.client as paho

from crankwatch.runtime.inbound.plain_numbers import as_readings
from crankwatch.times import iso, utc_now
from tests import servers

POSITIONS = ("B1", "P", "T", "S", "B2")
_MOST_UNANSWERED = 20
_MOST_A_LIFE = 80


class Tally(NamedTuple):
    acknowledged: int
    lost: int
    doubled: int
    in_order: bool


def messages():
    """Endless (topic, payload, as journalled): with id and time, with neither, and plain numbers.

    Some with neither are sent twice over, and then both count.
    """
    start, base = utc_now() - timedelta(days=100), "crankwatch/aurora/main"
    for n in count():
        survey, throw, position = n // 30, 1 + n // 5 % 6, POSITIONS[n % 5]
        value = f"{n * 1e-9:.9f}"
        if survey % 3 == 2:
            plain = f"{base}/throws/{throw}/{position}", value
            yield *plain, as_readings(str(throw), position, value.encode())
            continue
        head = {"survey": f"s{survey}", "time": iso(start + timedelta(minutes=survey))}
        reading = {"throw": throw, "position": position, "value": float(value)}
        payload = json.dumps((head if survey % 3 else {}) | {"readings": [reading]}).encode()
        for _ in range(2 if n % 90 in (7, 21) else 1):
            yield f"{base}/readings", payload, payload


class Gauge:
    """Never sends a message twice by itself, so any double is the daemon's."""

    def __init__(self, port):
        self._port, self._messages, self._paho = port, messages(), None
        self.sent, self.acknowledged, self._unanswered = [], [], {}

    def work(self, most):
        """For a moment. Returns how many it sent."""
        before = len(self.sent)
        if self._paho is None:
            if servers.listening(self._port):
                self._connect()
        elif self._paho.loop(0.002):
            self._paho = None
        elif self._paho.is_connected():
            for _ in range(min(most, _MOST_UNANSWERED - len(self._unanswered))):
                topic, payload, journalled = next(self._messages)
                self._unanswered[self._paho.publish(topic, payload, qos=1).mid] = journalled
                self.sent.append(journalled)
        return len(self.sent) - before

    def finish(self):
        """Sends one more, after which the broker has taken all that it ever will."""
        servers.eventually(lambda: self.work(1), "the broker")
        servers.eventually(lambda: self.work(0) or not self._unanswered, "the broker's answer")
        self._paho.disconnect()

    def _connect(self):
        client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        client.on_publish = lambda _c, _u, mid, *_: self.acknowledged.append(waiting.pop(mid))
        waiting = self._unanswered = {}
        with suppress(OSError):
            client.connect("127.0.0.1", self._port)
            self._paho = client


def kill_under_load(daemon, port, kills, *, embedded, on_kill=lambda n: None):
    """Most kills fall while messages are being stored, and every tenth during the start."""
    gauge, chance = Gauge(port), random.Random(kills)
    store = daemon.config_file.parent / "var/crankwatch.db"
    for kill in range(1, kills + 1):
        stored, room = _last_id(store), _MOST_A_LIFE
        deadline = time.monotonic() + (servers.PATIENCE_S if kill % 10 else chance.uniform(0, 0.4))
        while kill % 10 and (room == _MOST_A_LIFE or _last_id(store) == stored):
            assert time.monotonic() < deadline, daemon.log[-2000:]
            if daemon.process.poll() == 2 and "Address already in use" in daemon.log[-300:]:
                # The system lent the idle port to some outgoing connection.
                daemon.start(wait=False)
            # Half is kept for the moments before the kill.
            room -= (sent := gauge.work(min(room - _MOST_A_LIFE // 2, 5)))
            time.sleep(0 if sent else 0.04)
        deadline = time.monotonic() + chance.uniform(0, 0.08) if kill % 10 else deadline
        while time.monotonic() < deadline:
            room -= (sent := gauge.work(min(room, 5)))
            time.sleep(0 if sent else 0.005)
        daemon.kill()
        if embedded:
            servers.eventually(lambda: not servers.listening(port), "the broker to die")
        daemon.start(wait=False)
        on_kill(kill)
    gauge.finish()
    servers.eventually(lambda: gauge.sent[-1] in journal(store)[-2:], "the last message")
    servers.eventually(daemon.ready, "the daemon")
    time.sleep(1)
    return _tally(gauge, journal(store))


def journal(store):
    with closing(sqlite3.connect(store)) as db:
        return [payload for (payload,) in db.execute("SELECT payload FROM journal ORDER BY id")]


def _last_id(store):
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(store, timeout=10)) as db:
        return db.execute("SELECT max(id) FROM journal").fetchone()[0]


def _tally(gauge, stored):
    held = Counter(stored)
    distinct = [payload for payload, _ in groupby(stored)]
    return Tally(
        acknowledged=len(gauge.acknowledged),
        lost=(Counter(gauge.acknowledged) - held).total(),
        doubled=(held - Counter(gauge.sent)).total(),
        in_order=distinct == [payload for payload in dict.fromkeys(gauge.sent) if payload in held],
    )
