"""A satellite link that a test can cut: a TCP relay between two loopback ports."""

import select
import socket
import threading
from contextlib import suppress

from tests import servers


class Link:
    def __init__(self, shore_port):
        self.port, self._shore_port = servers.free_port(), shore_port
        self.loses_answers = False
        """What the ship sends arrives, but it never hears so."""
        self._up = threading.Event()
        self._thread = None

    def restore(self):
        self.loses_answers = False
        self._up.set()
        listener = socket.create_server(("127.0.0.1", self.port))
        self._thread = threading.Thread(target=self._serve, args=[listener])
        self._thread.start()

    def cut(self):
        self._up.clear()
        if self._thread:
            self._thread.join()

    def _serve(self, listener):
        with listener:
            while self._readable(listener):
                with (
                    suppress(ConnectionError),
                    listener.accept()[0] as ship,
                    socket.create_connection(("127.0.0.1", self._shore_port)) as shore,
                ):
                    self._relay(ship, shore)

    def _relay(self, ship, shore):
        while ready := self._readable(ship, shore):
            for source in ready:
                if not (data := source.recv(65536)):
                    return
                if source is ship:
                    shore.sendall(data)
                elif not self.loses_answers:
                    ship.sendall(data)

    def _readable(self, *sockets):
        """Empty once the link is cut."""
        while self._up.is_set():
            if ready := select.select(sockets, [], [], 0.05)[0]:
                return ready
        return []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.cut()
