"""One run of `crankwatch gauge`: the dial, the keyboard and the broker, joined by a queue."""

import os
import queue
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Self

from crankwatch.config import Config
from crankwatch.dial.cable import Cable
from crankwatch.dial.draft import Draft
from crankwatch.dial.events import Event, Line, Notice, Typed
from crankwatch.dial.folder import Folder
from crankwatch.dial.guide import KEYS, Dial, Guide
from crankwatch.dial.sender import keep_sending
from crankwatch.errors import InputError
from crankwatch.runtime.mqtt import client_options
from crankwatch.topics import READINGS, Topics

_POLL_S = 0.1


class Sitting:
    """Sends whatever waits in the folder for as long as it is entered."""

    def __init__(
        self, config: Config, engine_id: str, folder: Folder, say: Callable[[Notice], None]
    ) -> None:
        self._config, self._engine_id, self._folder, self._say = config, engine_id, folder, say
        self._events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        self._stop = threading.Event()

    def __enter__(self) -> Self:
        topic = Topics(self._config.vessel).of(self._engine_id, READINGS)
        options = client_options(self._config.mqtt)
        _start(lambda: keep_sending(self._folder, topic, options, self._events.put, self._stop))
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()

    def take_survey(self, port: str, dial: Dial, fresh: Draft, *, anew: bool) -> None:
        draft = self.draft_to_use(fresh, anew=anew)
        cable = Cable(port, dial.form, self._events.put)
        guide = Guide(
            self._config, self._engine_id, dial, self._folder, draft, self._say, cable.ask
        )
        way, flag = ("UP", "opening") if draft.closing_positive else ("DOWN", "closing")
        for text in (
            f"Survey {draft.id} of {self._config.vessel}, engine {self._engine_id}.",
            f"Push the dial's tip in: the value must go {way}. If not, use --{flag}-positive.",
            f"Keys: {KEYS}",
        ):
            self._say(Notice(text))
        guide.prompt()
        _start(lambda: cable.listen(self._stop))
        _start(self._read_keyboard)
        try:
            while not guide.over:
                match self._next_event():
                    case Line() as line:
                        guide.hear(line)
                    case Typed() as typed:
                        guide.obey(typed)
                    case Notice() as notice:
                        self._say(notice)
        except KeyboardInterrupt:
            guide.pause()

    def wait_until_sent(self, patience_s: float) -> None:
        """Raises `InputError` if readings still wait after that time."""
        deadline = time.monotonic() + patience_s
        with suppress(KeyboardInterrupt):
            while self._folder.waiting() and time.monotonic() < deadline:
                if isinstance(event := self._next_event(), Notice):
                    self._say(event)
        if waiting := self._folder.waiting():
            mqtt = self._config.mqtt
            raise InputError(
                f"mqtt: {mqtt.host}:{mqtt.port} has not taken the readings, which are kept in "
                f"{waiting[0].parent}; when it is back, run crankwatch gauge --send"
            )
        self._say(Notice("Nothing is left to send."))

    def draft_to_use(self, fresh: Draft, *, anew: bool) -> Draft:
        earlier = self._folder.draft()
        if earlier is None or not earlier.has_readings:
            return fresh
        longest = timedelta(seconds=self._config.engines[self._engine_id].surveys.longest_s)
        if anew or not timedelta() <= fresh.time - earlier.time <= longest:
            self._folder.finish(earlier)
            self._say(Notice(f"The unfinished survey {earlier.id} is sent as it stands."))
            return fresh
        self._say(Notice("Going on with the unfinished survey. Use --new to start another."))
        if earlier.closing_positive != fresh.closing_positive:
            self._say(Notice("The sign is changed, for its earlier readings too.", urgent=True))
        if (
            earlier.last_step
            and (earlier.next_step or earlier.last_step)[0] == earlier.last_step[0]
        ):
            self._say(Notice("If the dial was moved or set to zero, type r.", urgent=True))
        condition = earlier.fields.get("condition", {}) | fresh.fields.get("condition", {})
        fields = earlier.fields | fresh.fields | {"condition": condition}
        draft = replace(earlier, closing_positive=fresh.closing_positive, fields=fields)
        self._folder.keep(draft)
        self._folder.post(draft)
        return draft

    def _next_event(self) -> Event | None:
        # With a time limit, because Ctrl-C does not end a plain wait on Windows.
        try:
            return self._events.get(timeout=_POLL_S)
        except queue.Empty:
            return None

    def _read_keyboard(self) -> None:
        # Not through sys.stdin, whose lock a waiting thread would hold while Python exits.
        rest = b""
        with suppress(OSError):
            while more := os.read(0, 1024):
                *lines, rest = (rest + more).split(b"\n")
                for line in lines:
                    self._events.put(Typed(line.decode(errors="replace"), time.monotonic()))
        self._events.put(Typed(None, time.monotonic()))


def _start(job: Callable[[], None]) -> None:
    threading.Thread(target=job, daemon=True).start()
