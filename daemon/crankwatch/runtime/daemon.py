"""Starting and stopping the whole daemon."""

import asyncio
import gc
import signal
import sys
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable
from contextlib import AsyncExitStack, asynccontextmanager, closing
from typing import Any, TypeVar

from crankwatch.config import Config
from crankwatch.runtime import systemd
from crankwatch.runtime.broker import EmbeddedBroker
from crankwatch.runtime.database.trends import send_trends
from crankwatch.runtime.mqtt_session import Session
from crankwatch.runtime.periodic_checks import (
    run_periodic_checks,
    watch_for_damage,
    watch_for_drift,
)
from crankwatch.runtime.preflight import preflight
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.store.lock import sole_daemon

Job = Callable[[StoreKeeper], Coroutine[Any, Any, None]]
"""An adapter at the edge, such as the page. It shares the daemon's loop until it is cancelled."""

Result = TypeVar("Result")


def run_loop(main: Coroutine[Any, Any, Result]) -> Result:
    """`asyncio.run`, on the only kind of loop that aiomqtt can use on Windows."""
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        return runner.run(main)


@asynccontextmanager
async def running(config: Config, edge_jobs: Iterable[Job] = ()) -> AsyncIterator[StoreKeeper]:
    """The daemon runs for the length of the block."""
    preflight(config)
    _tune_interpreter()
    async with AsyncExitStack() as stack:
        stack.enter_context(sole_daemon(config.data_dir))
        keeper = stack.enter_context(closing(StoreKeeper(config)))
        keeper.open()
        if embedded := EmbeddedBroker(keeper) if config.mqtt.embedded else None:
            stack.push_async_callback(embedded.stop)

        jobs = [
            Session(keeper, embedded).run(),
            run_periodic_checks(keeper),
            watch_for_damage(keeper),
            watch_for_drift(keeper),
            *(job(keeper) for job in edge_jobs),
        ]
        if embedded:
            jobs.append(embedded.keep_running())
        if config.influxdb:
            jobs.append(send_trends(keeper, config.influxdb))
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(job) for job in jobs]
            systemd.notify("READY=1")
            yield keeper
            systemd.notify("STOPPING=1")
            for task in tasks:
                task.cancel()


def stop_signal() -> asyncio.Event:
    """Set by SIGTERM or Ctrl-C, and on Windows by Ctrl-Break."""
    stop, loop = asyncio.Event(), asyncio.get_running_loop()
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if number := getattr(signal, name, None):
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
    return stop


def _tune_interpreter() -> None:
    # A busy thread holds the interpreter this long each time the event loop asks for it back,
    # which is dozens of times between a reading and its alert.
    sys.setswitchinterval(0.0002)
    # By default the collector walks a batch's live objects many times, and the libraries' too.
    gc.freeze()
    gc.set_threshold(50_000)
