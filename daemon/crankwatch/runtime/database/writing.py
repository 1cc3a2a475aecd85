"""Writing to InfluxDB: 1.x through /write, later versions through their client library."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from dataclasses import dataclass, replace
from email.utils import parsedate_to_datetime
from typing import TypeVar

import aiohttp

from crankwatch.config.connections import InfluxSettings
from crankwatch.runtime.tls import tls_context
from crankwatch.times import as_utc, utc_now

WRITTEN = 204
PATIENT = aiohttp.ClientTimeout(300, connect=10)
"""For erasing, which takes as long as the history is."""
_BAD_DATA = (400, 413, 422)

Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Reply:
    status: int | None
    """None where no answer came."""
    text: str = ""
    retry_after_s: float = 0.0


class NotDoneError(Exception):
    """Worth trying again later."""

    def __init__(self, reply: Reply) -> None:
        self.reply = reply


Send = Callable[[str], Awaitable[Reply]]


class Connection:
    def __init__(
        self, settings: InfluxSettings, session: aiohttp.ClientSession, send: Send
    ) -> None:
        self.session, self._settings, self._send = session, settings, send
        self._secrets = [secret for secret in (settings.password(), settings.api_token()) if secret]

    async def write_all(self, lines: list[str], sound_line: str) -> list[tuple[str, Reply]]:
        """Returns the lines that were refused as bad data. Raises `NotDoneError`.

        `sound_line` is written too. Where even that is refused, the fault is not in the data.
        """
        reply = await self._write([*lines, sound_line])
        if reply.status == WRITTEN:
            return []
        if (control := await self._write([sound_line])).status == 400:
            raise NotDoneError(control)
        return await self._isolate(lines) if lines else []

    async def asking(self, request: Awaitable[Result]) -> Result | Reply:
        """Its result, or the reply that stopped it. Raises `NotDoneError` where none came."""
        try:
            result: Result | Reply = await request
        except aiohttp.ClientResponseError as error:
            result = Reply(error.status, error.message)
        except TimeoutError:
            result = Reply(None, f"no answer in {self._settings.timeout_s:g} s")
        except (aiohttp.ClientError, OSError, ValueError) as error:
            result = Reply(None, str(error) or type(error).__name__)
        if isinstance(result, Reply):
            # The text goes into logs and alerts, and a proxy may echo our headers.
            text = result.text
            for secret in self._secrets:
                text = text.replace(secret, "***")
            result = replace(result, text=" ".join(text.split())[:300])
            if result.status is None:
                raise NotDoneError(result)
        return result

    async def must(self, request: Awaitable[Reply]) -> None:
        if (reply := await self.asking(request)).status != WRITTEN:
            raise NotDoneError(reply)

    async def _write(self, lines: list[str]) -> Reply:
        reply = await self.asking(self._send("\n".join(lines)))
        if reply.status not in (WRITTEN, *_BAD_DATA):
            raise NotDoneError(reply)
        return reply

    async def _isolate(self, lines: list[str]) -> list[tuple[str, Reply]]:
        """Halves the batch until each bad point stands alone."""
        if (reply := await self._write(lines)).status == WRITTEN:
            return []
        if len(lines) == 1:
            return [(lines[0], reply)]
        half = len(lines) // 2
        return await self._isolate(lines[:half]) + await self._isolate(lines[half:])


@asynccontextmanager
async def open_connection(settings: InfluxSettings) -> AsyncIterator[Connection]:
    headers, timeout_s = {}, settings.timeout_s
    if token := settings.api_token():
        headers["Authorization"] = f"Token {token}"
    elif settings.username:
        login = aiohttp.BasicAuth(settings.username, settings.password() or "", "utf-8")
        headers["Authorization"] = login.encode()
    async with AsyncExitStack() as stack:
        session = aiohttp.ClientSession(
            headers=headers,
            timeout=aiohttp.ClientTimeout(timeout_s),
            connector=aiohttp.TCPConnector(ssl=tls_context("influxdb", settings.ca_file)),
            read_bufsize=2**18,
        )
        await stack.enter_async_context(session)
        if settings.bucket is None:
            send = _version_1(settings, session)
        else:
            send = await stack.enter_async_context(_version_2(settings, settings.bucket))
        yield Connection(settings, session, send)


async def reply_of(response: aiohttp.ClientResponse) -> Reply:
    text = (await response.content.read(4096)).decode(errors="replace")
    # A web page is a captive portal's answer, not a database's.
    done = response.status // 100 == 2 and response.content_type != "text/html"
    delay = _seconds(response.headers.get("Retry-After"))
    return Reply(WRITTEN if done else response.status, text, delay)


def _version_1(settings: InfluxSettings, session: aiohttp.ClientSession) -> Send:
    query = {"db": settings.database or ""}
    if settings.retention_policy:
        query["rp"] = settings.retention_policy

    async def send(lines: str) -> Reply:
        async with session.post(
            f"{settings.url}/write", params=query, data=lines, allow_redirects=False
        ) as response:
            return await reply_of(response)

    return send


@asynccontextmanager
async def _version_2(settings: InfluxSettings, bucket: str) -> AsyncIterator[Send]:
    # Imported here because it costs 25 MB that other ships need not spend.
    from influxdb_client.client.influxdb_client_async import InfluxDBClientAsync
    from influxdb_client.rest import ApiException

    # InfluxDB 1.8 takes a login in the token's place.
    login = settings.username and f"{settings.username}:{settings.password() or ''}"
    async with InfluxDBClientAsync(
        settings.url,
        token=settings.api_token() or login or "",
        org=settings.org or "-",
        timeout=settings.timeout_s * 1000,
        ssl_context=tls_context("influxdb", settings.ca_file),
        allow_redirects=False,
    ) as client:
        writes = client.write_api()

        async def send(lines: str) -> Reply:
            try:
                stored = await writes.write(bucket, record=lines)
            except ApiException as error:
                body = error.body.decode(errors="replace") if isinstance(error.body, bytes) else ""
                delay = _seconds(error.retry_after)
                return Reply(error.status or None, body or str(error.body or error.reason), delay)
            return Reply(WRITTEN) if stored else Reply(200, "the answer is not InfluxDB's")

        yield send


def _seconds(retry_after: str | None) -> float:
    if retry_after and retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError):
        return (as_utc(parsedate_to_datetime(retry_after or "")) - utc_now()).total_seconds()
    return 0.0
