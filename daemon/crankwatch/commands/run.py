"""`crankwatch run`: the daemon."""

import asyncio
import logging
import time

import click

from crankwatch.commands.options import blaming_the_config, config_option
from crankwatch.config import Config
from crankwatch.config.plausibility import check_plausibility
from crankwatch.runtime.daemon import running_daemon, stop_signal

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
        asyncio.run(_run(config))


async def _run(config: Config) -> None:
    stop = stop_signal()
    async with running_daemon(config, lambda address: log.info("The page is at %s", address)):
        await stop.wait()
    log.info("Stopped")
