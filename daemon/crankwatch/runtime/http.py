"""Serving the page, `/healthz` and `/metrics`. A port that is taken never stops the alarms."""

import asyncio
import logging
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from aiohttp import web
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from crankwatch.levels import Level
from crankwatch.runtime.faults import Fault
from crankwatch.runtime.store_keeper import StoreKeeper, StoreUnavailableError

log = logging.getLogger(__name__)

_RETRY_S = 10.0


async def serve_http(
    keeper: StoreKeeper, app: web.Application, on_listening: Callable[[str], None]
) -> None:
    """Runs until cancelled. `on_listening` is told the page's address."""

    async def healthz(_request: web.Request) -> web.Response:
        troubles = keeper.troubles()
        verdict = {"status": "failing" if troubles else "ok", "troubles": troubles}
        return web.json_response(verdict, status=503 if troubles else 200)

    async def metrics(_request: web.Request) -> web.Response:
        _refresh_gauges(keeper)
        body = generate_latest(keeper.metrics.registry)
        return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE_LATEST})

    app.router.add_get("/healthz", healthz)
    app.router.add_get("/metrics", metrics)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=1, handler_cancellation=True)
    await runner.setup()
    try:
        await _listen(keeper, runner, on_listening)
        await asyncio.Event().wait()
    finally:
        await runner.cleanup()


async def _listen(
    keeper: StoreKeeper, runner: web.AppRunner, on_listening: Callable[[str], None]
) -> None:
    """Returns once it listens, however long that takes."""
    settings, told = keeper.config.web, False
    while True:
        site = web.TCPSite(runner, settings.host, settings.port)
        try:
            await site.start()
            break
        except OSError as error:
            await site.stop()
            fault = Fault(
                Level.CAUTION,
                f"The page cannot use {settings.host}:{settings.port}. "
                "Free the port, or change web.port.",
                f"Readings are still judged. The cause: {error.strerror}.",
            )
        # Someone who never asked for the page needs no alert about it.
        if "web" in keeper.config.model_fields_set:
            keeper.report("web", fault)
        elif not told:
            log.warning("%s", fault.message)
        told = True
        await asyncio.sleep(_RETRY_S)
    keeper.report("web", None)
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    on_listening(f"http://{host}:{runner.addresses[0][1]}/")


def _refresh_gauges(keeper: StoreKeeper) -> None:
    keeper.metrics.healthy.set(not keeper.troubles())
    with suppress(StoreUnavailableError), keeper.monitor() as monitor:
        levels = Counter(alert.level for alert in monitor.history.alerts() if not alert.part_of)
        for level in Level:
            keeper.metrics.alerts.labels(level).set(levels[level])
        for destination, count in monitor.history.waiting().items():
            keeper.metrics.waiting.labels(destination).set(count)
