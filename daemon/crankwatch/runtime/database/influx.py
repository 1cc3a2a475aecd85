"""One write to InfluxDB: 1.x through /write, later versions through their client library."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime

import aiohttp

from crankwatch.config.connections import InfluxSettings
from crankwatch.runtime.tls import tls_context
from crankwatch.times import as_utc, utc_now

WRITTEN = 204


@dataclass(frozen=True, slots=True)
class Reply:
    status: int | None
    """None where no answer came."""
    text: str = ""
    retry_after_s: float = 0.0


Writer = Callable[[str], Awaitable[Reply]]


@asynccontextmanager
async def open_writer(settings: InfluxSettings) -> AsyncIterator[Writer]:
    """Raises `InputError` for an unreadable secret. The writer itself never raises."""
    secrets = [secret for secret in (settings.password(), settings.api_token()) if secret]
    route: AbstractAsyncContextManager[Writer] = (
        _version_1(settings) if settings.bucket is None else _version_2(settings, settings.bucket)
    )
    async with route as send:

        async def write(lines: str) -> Reply:
            try:
                reply = await send(lines)
            except TimeoutError:
                return Reply(None, f"no answer in {settings.timeout_s:g} s")
            except (aiohttp.ClientError, OSError, ValueError) as error:
                reply = Reply(None, str(error) or type(error).__name__)
            # The text goes into logs and alerts, and a proxy may echo our headers.
            text = reply.text
            for secret in secrets:
                text = text.replace(secret, "***")
            return Reply(reply.status, " ".join(text.split())[:300], reply.retry_after_s)

        yield write


@asynccontextmanager
async def _version_1(settings: InfluxSettings) -> AsyncIterator[Writer]:
    query = {"db": settings.database or ""}
    if settings.retention_policy:
        query["rp"] = settings.retention_policy
    headers = {"Content-Type": "text/plain; charset=utf-8"}
    if token := settings.api_token():
        headers["Authorization"] = f"Token {token}"
    elif settings.username:
        login = aiohttp.BasicAuth(settings.username, settings.password() or "", "utf-8")
        headers["Authorization"] = login.encode()
    async with aiohttp.ClientSession(
        headers=headers,
        timeout=aiohttp.ClientTimeout(total=settings.timeout_s),
        connector=aiohttp.TCPConnector(ssl=tls_context("influxdb", settings.ca_file)),
    ) as session:

        async def send(lines: str) -> Reply:
            async with session.post(
                f"{settings.url}/write", params=query, data=lines.encode(), allow_redirects=False
            ) as response:
                text = (await response.content.read(4096)).decode(errors="replace")
                # A web page is a captive portal's answer, not a database's.
                stored = response.status // 100 == 2 and response.content_type != "text/html"
                delay = _seconds(response.headers.get("Retry-After"))
                return Reply(WRITTEN if stored else response.status, text, delay)

        yield send


@asynccontextmanager
async def _version_2(settings: InfluxSettings, bucket: str) -> AsyncIterator[Writer]:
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
