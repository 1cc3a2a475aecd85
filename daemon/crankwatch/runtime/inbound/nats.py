"""As much of the NATS client protocol as it takes to read our own embedded broker."""

import asyncio
import json
from collections import deque
from typing import Any, NamedTuple

_ANSWERS = "crankwatch-answers"
_PATIENCE_S = 30


class Frame(NamedTuple):
    subject: str
    reply_to: str
    headers: bytes
    payload: bytes


class Nats:
    """Raises `OSError` when the connection ends or the server refuses."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self._frames: deque[Frame] = deque()
        self._unparsed = bytearray()
        self._subscriptions = 0

    def log_in(self, user: str | None, password: str | None) -> None:
        hello = {"verbose": False, "headers": True, "user": user, "pass": password}
        self._writer.write(f"CONNECT {json.dumps(hello)}\r\n".encode())
        self.subscribe(_ANSWERS)

    def subscribe(self, subject: str) -> None:
        self._subscriptions += 1
        self._writer.write(f"SUB {subject} {self._subscriptions}\r\n".encode())

    def publish(self, subject: str, body: str = "", reply_to: str = "") -> None:
        self._writer.write(f"PUB {subject} {reply_to} {len(body.encode())}\r\n{body}\r\n".encode())

    async def ask(self, operation: str, **request: object) -> dict[str, Any]:
        """A call of the JetStream API. Only while we subscribe to nothing else."""
        self.publish(f"$JS.API.{operation}", json.dumps(request) if request else "", _ANSWERS)
        async with asyncio.timeout(_PATIENCE_S):
            (frame,) = await self.frames(1)
        answer: dict[str, Any] = json.loads(
            frame.payload or b'{"error": {"description": "no answer"}}'
        )
        if "error" in answer:
            raise ConnectionError(f"{operation}: {answer['error'].get('description')}")
        return answer

    async def frames(self, most: int) -> list[Frame]:
        """At least one, and whatever else has already arrived."""
        while not self._frames:
            if not (data := await self._reader.read(2**20)):
                raise ConnectionError("the embedded broker has stopped")
            self._unparsed += data
            self._parse()
        return [self._frames.popleft() for _ in range(min(most, len(self._frames)))]

    def _parse(self) -> None:
        data, at = self._unparsed, 0
        while (line_end := data.find(b"\r\n", at)) >= 0:
            verb, *words = data[at:line_end].decode(errors="replace").split(" ")
            end = body = line_end + 2
            if verb in ("MSG", "HMSG"):
                # MSG subject subscription [reply-to] size; HMSG has the headers' size too.
                subject, _, *rest, size = filter(None, words)
                payload, end = body + (int(rest.pop()) if verb == "HMSG" else 0), body + int(size)
                if end + 2 > len(data):
                    break
                headers, content = bytes(data[body:payload]), bytes(data[payload:end])
                self._frames.append(Frame(subject, "".join(rest), headers, content))
                end += 2
            elif verb == "PING":
                self._writer.write(b"PONG\r\n")
            elif verb == "-ERR":
                raise ConnectionError(" ".join(words))
            at = end
        del data[:at]
