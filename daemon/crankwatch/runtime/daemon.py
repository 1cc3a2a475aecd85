"""Starting and stopping the whole daemon."""

import asyncio
import gc
import signal
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, closing

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.runtime import systemd
from crankwatch.runtime.broker import embedded_broker
from crankwatch.runtime.http import http_runner, listen
from crankwatch.runtime.influx import open_writer
from crankwatch.runtime.mqtt import client_options
from crankwatch.runtime.mqtt_session import keep_session
from crankwatch.runtime.periodic_checks import (
    run_periodic_checks,
    watch_for_damage,
    watch_for_drift,
)
from crankwatch.runtime.retained_alerts import recall_alerts
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.runtime.trends import send_trends
from crankwatch.store.lock import sole_daemon


@asynccontextmanager
async def running_daemon(
    config: Config, on_page: Callable[[str], None]
) -> AsyncIterator[StoreKeeper]:
    """The daemon runs for the length of the block. `on_page` is told the page's address."""
    _tune_interpreter()
    options = client_options(config.mqtt)
    async with AsyncExitStack() as stack:
        stack.enter_context(sole_daemon(config.data_dir))
        keeper = stack.enter_context(closing(StoreKeeper(config)))
        keeper.open()
        if config.mqtt.embedded:
            _refuse_spaces(config)
            await stack.enter_async_context(embedded_broker(keeper))
        write = None
        if config.influxdb:
            write = await stack.enter_async_context(open_writer(config.influxdb))
        runner = (
            await stack.enter_async_context(http_runner(keeper)) if config.web.enabled else None
        )

        jobs = [
            keep_session(keeper, options),
            recall_alerts(keeper, options),
            run_periodic_checks(keeper),
            watch_for_damage(keeper),
            watch_for_drift(keeper),
        ]
        if config.influxdb and write:
            jobs.append(send_trends(keeper, config.influxdb, write))
        if runner:
            jobs.append(listen(keeper, runner, on_page))
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(job) for job in jobs]
            systemd.notify("READY=1")
            yield keeper
            systemd.notify("STOPPING=1")
            for task in tasks:
                task.cancel()


def stop_signal() -> asyncio.Event:
    """Set by SIGTERM or Ctrl-C."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    return stop


def _tune_interpreter() -> None:
    # A busy thread holds the interpreter this long each time the event loop asks for it back,
    # which is dozens of times between a reading and its alert.
    sys.setswitchinterval(0.0002)
    # By default the collector walks a batch's live objects many times, and the libraries' too.
    gc.freeze()
    gc.set_threshold(50_000)


def _refuse_spaces(config: Config) -> None:
    for name in (config.vessel, *config.engines):
        if " " in name:
            raise InputError(
                f"the embedded broker takes no space in a topic, and {name!r} has one; "
                "write it with hyphens, or use Mosquitto"
            )
