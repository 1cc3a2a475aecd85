"""Serial cables made of pseudo-terminals, which a test can unplug."""

import os
import select
import threading
import tty
from contextlib import suppress

from tests.servers import PATIENCE_S


class Socket:
    """A port at a fixed path, and the device at the cable's other end."""

    def __init__(self, path):
        self.path, self.device = path, None

    def plug(self):
        # The port's end is held open too, or the device would see a hang-up between users.
        self.device, self._port = os.openpty()
        tty.setraw(self._port)
        self.path.symlink_to(os.ttyname(self._port))
        return self

    def unplug(self):
        if self.device is not None:
            self.path.unlink()
            os.close(self.device)
            os.close(self._port)
            self.device = None

    def send(self, data):
        os.write(self.device, data)

    def receive(self):
        assert select.select([self.device], [], [], PATIENCE_S)[0]
        return os.read(self.device, 1024)

    __enter__ = plug

    def __exit__(self, *_):
        self.unplug()


class NullModem:
    """Two ports, joined."""

    def __init__(self, one, other):
        self.ends = Socket(one), Socket(other)

    def plug(self):
        self._stop = threading.Event()
        one, other = (end.plug().device for end in self.ends)
        self._thread = threading.Thread(target=self._carry, args=({one: other, other: one},))
        self._thread.start()
        return self

    def unplug(self):
        self._stop.set()
        self._thread.join()
        for end in self.ends:
            end.unplug()

    def _carry(self, peers):
        while not self._stop.is_set():
            for source in select.select(list(peers), [], [], 0.05)[0]:
                with suppress(OSError):
                    os.write(peers[source], os.read(source, 1024))

    __enter__ = plug

    def __exit__(self, *_):
        self.unplug()
