"""Opening a serial port, for the alarm system's line and for a dial."""

import errno
import os
from pathlib import Path
from typing import NamedTuple

import serial

_CAUSES = {
    errno.ENOENT: "no such port",
    errno.EACCES: "no right to use it; join the group dialout",
    errno.EAGAIN: "another program is using it",
}


class Framing(NamedTuple):
    baud: int
    data_bits: int = 8
    parity: str = "none"
    stop_bits: int = 1


def open_port(name: str, framing: Framing, timeout_s: float) -> serial.Serial:
    """Raises `OSError`, as do the port's own methods once it is lost."""
    if Path(os.path.realpath(name)).parent == Path("/dev/pts"):
        # A virtual port, such as socat's, has no wire, and refuses parity from its second use.
        framing = Framing(framing.baud)
    try:
        return serial.Serial(
            name,
            framing.baud,
            framing.data_bits,
            framing.parity[0].upper(),
            framing.stop_bits,
            timeout=timeout_s,
            write_timeout=2,
            exclusive=True,
        )
    except OSError:
        raise
    except Exception as error:
        # A driver that lacks a setting gives ValueError, or termios.error, which Windows has not.
        raise OSError(f"it refuses these settings: {error}") from error


def cause_of(error: OSError) -> str:
    if error.errno is None:
        return str(error).partition(" (")[0][:100]
    known = _CAUSES.get(error.errno) if isinstance(error, serial.SerialException) else None
    return known or (os.strerror(error.errno) if error.errno > 0 else str(error.strerror))
