"""The TCP port and the serial line. Each keeps trying, and tells what is wrong meanwhile."""

import asyncio
import struct
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress

import serial

from crankwatch.config.modbus import ModbusSettings
from crankwatch.modbus.protocol import LONGEST_FRAME, answer_rtu, answer_tcp
from crankwatch.modbus.registers import Registers
from crankwatch.serial_port import Framing, cause_of, open_port

Tell = Callable[[str | None], None]
"""Takes the fault, or None once the port works."""

_RETRY_S = 2.0
_MOST_CLIENTS = 32
_TCP_HEADER = struct.Struct(">HHH")
# Far more than the standard's gap between frames, since USB adapters deliver in bursts.
_SILENCE_S = 0.2
_GAP_BITS = 3.5 * 11
_LEAST_GAP_S = 0.002


async def serve_tcp(settings: ModbusSettings, registers: Registers, tell: Tell) -> None:
    """Runs until cancelled."""
    clients: list[asyncio.StreamWriter] = []

    async def talk(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(clients) >= _MOST_CLIENTS:
            # A client that lost power never closes, and must not lock out its own return.
            clients.pop(0).transport.abort()
        clients.append(writer)
        # Python 3.11 logs a traceback for a handler that ends by being cancelled.
        with closing(writer), suppress(OSError, EOFError, asyncio.CancelledError):
            while (frame := await _tcp_frame(reader)) and writer in clients:
                clients.remove(writer)
                clients.append(writer)
                writer.write(answer_tcp(frame, settings.unit, registers))
                await writer.drain()
                # Requests that are already buffered would otherwise keep the loop from readings.
                await asyncio.sleep(0)
        with suppress(ValueError):
            clients.remove(writer)

    while True:
        try:
            server = await asyncio.start_server(talk, settings.host, settings.port)
            break
        except (OSError, UnicodeError) as error:
            cause = cause_of(error) if isinstance(error, OSError) else "not a host's name"
            tell(f"{settings.host}:{settings.port} cannot be opened ({cause})")
            await asyncio.sleep(_RETRY_S)
    tell(None)
    try:
        await asyncio.Future()
    finally:
        server.close()
        for client in clients:
            client.transport.abort()


async def _tcp_frame(reader: asyncio.StreamReader) -> bytes | None:
    """None for what is not Modbus, after which the stream cannot be trusted."""
    header = await reader.readexactly(_TCP_HEADER.size)
    _, protocol, length = _TCP_HEADER.unpack(header)
    if protocol != 0 or not 2 <= length <= LONGEST_FRAME:
        return None
    return header + await reader.readexactly(length)


async def serve_rtu(name: str, settings: ModbusSettings, registers: Registers, tell: Tell) -> None:
    """Runs until cancelled. In a thread, because a failing adapter can block for seconds."""
    stop = threading.Event()
    framing = Framing(settings.baud, parity=settings.parity, stop_bits=settings.stop_bits)

    def keep_open() -> None:
        while not stop.is_set():
            try:
                with open_port(name, framing, _SILENCE_S) as port:
                    tell(None)
                    _answer_line(port, settings.unit, registers, stop)
            except OSError as error:
                tell(f"{name} cannot be used ({cause_of(error)})")
                stop.wait(_RETRY_S)

    threading.Thread(target=keep_open, name="modbus", daemon=True).start()
    try:
        await asyncio.Future()
    finally:
        stop.set()


def _answer_line(
    port: serial.Serial, unit: int, registers: Registers, stop: threading.Event
) -> None:
    heard = b""
    while not stop.is_set():
        more = port.read(1)
        heard = (heard + more + port.read(port.in_waiting))[-LONGEST_FRAME:] if more else b""
        if answer := answer_rtu(heard, unit, registers):
            heard = b""
            time.sleep(max(_GAP_BITS / port.baudrate, _LEAST_GAP_S))
            port.write(answer)
