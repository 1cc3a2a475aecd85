"""Readiness and watchdog messages, for when systemd started us."""

import os
import socket
import sys
from contextlib import suppress


def notify(state: str) -> None:
    address = os.environ.get("NOTIFY_SOCKET")
    if not address or sys.platform == "win32":
        return
    with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.setblocking(False)
        # A leading @ stands for the abstract namespace.
        manager.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)
