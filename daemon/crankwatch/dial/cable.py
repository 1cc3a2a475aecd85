"""The dial's serial port: its lines as they come, through any number of unpluggings."""

import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import serial

from crankwatch.dial.events import Event, Line, Notice
from crankwatch.dial.formats import Format
from crankwatch.serial_port import cause_of, open_port

_RETRY_S = 0.5
_POLL_S = 0.1
# A line takes milliseconds, so bytes that have waited this long for their end are noise.
_STALE_S = 1.0
_LONGEST_LINE = 80


class Cable:
    def __init__(self, name: str, form: Format, post: Callable[[Event], None]) -> None:
        self._name, self._form, self._post = name, form, post
        self._asked = threading.Event()

    def ask(self) -> None:
        """Have the dial send its value."""
        self._asked.set()

    def listen(self, stop: threading.Event) -> None:
        told = None
        while not stop.is_set():
            try:
                with open_port(self._name, self._form.framing, _POLL_S) as port:
                    self._power(port)
                    # The shaft may have been turned since.
                    self._asked.clear()
                    self._post(Notice(f"The dial's port {self._name} is open."))
                    told = None
                    self._read(port, stop)
            except OSError as error:
                if told is None:
                    told = f"No dial on {self._name} ({cause_of(error)}). Check the cable."
                    self._post(Notice(f"{told} Your readings are kept.", urgent=True))
                stop.wait(_RETRY_S)

    def _power(self, port: serial.Serial) -> None:
        if self._form.request:
            # A virtual port has no such wire.
            with suppress(OSError):
                port.rts = False

    def _read(self, port: serial.Serial, stop: threading.Event) -> None:
        rest, heard = b"", 0.0
        while not stop.is_set():
            if self._form.request and self._asked.is_set():
                self._asked.clear()
                port.write(self._form.request)
            if more := port.read(port.in_waiting or 1):
                heard = time.monotonic()
                *lines, rest = re.split(rb"[\r\n]", rest + more)
                for line in filter(None, lines):
                    self._post(Line(line, heard))
            if rest and (len(rest) > _LONGEST_LINE or time.monotonic() - heard > _STALE_S):
                self._post(Line(rest, heard, whole=False))
                rest = b""
