"""`crankwatch run`: the daemon."""

import logging
import time
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager

import click

from crankwatch.commands.options import blaming_the_config, config_option
from crankwatch.config import Config
from crankwatch.config.plausibility import check_plausibility
from crankwatch.runtime.daemon import Job, run_loop, running, stop_signal
from crankwatch.runtime.http import serve_http
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.web.app import create_app

log = logging.getLogger(__name__)


@click.command()
@config_option
def run(config: Config) -> None:
    """Take in readings, assess them, and send out alerts and trends."""
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(
        level=logging.INFO,
        format="%(asctime)s %(levelname)s %(message)s",
        datefmt="%Y-%m-%dT%H:%M:%SZ",
    )
    with blaming_the_config():
        for warning in check_plausibility(config):
            log.warning("%s", warning)
        run_loop(_run(config))


def whole_daemon(
    config: Config, on_page: Callable[[str], None]
) -> AbstractAsyncContextManager[StoreKeeper]:
    """The daemon with the adapters that the config asks for. `on_page` is told the address."""
    jobs: list[Job] = []
    if config.web.enabled:
        jobs.append(lambda keeper: serve_http(keeper, create_app(keeper), on_page))
    if config.modbus:
        # Imported here, to spare other ships its memory.
        from crankwatch.modbus.job import serve_modbus

        jobs.append(serve_modbus)
    return running(config, jobs)


async def _run(config: Config) -> None:
    stop = stop_signal()
    async with whole_daemon(config, lambda address: log.info("The page is at %s", address)):
        await stop.wait()
    log.info("Stopped")
