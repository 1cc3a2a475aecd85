"""`crankwatch resend`."""

import click

from crankwatch.commands.options import config_option
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.pipeline.monitor import open_monitor
from crankwatch.runtime.outbound.ship_record import send_again


@click.command()
@config_option
def resend(config: Config) -> None:
    """Send the ship's whole record ashore again. What is there already counts once."""
    if config.mqtt.embedded:
        raise InputError("the embedded broker has no link ashore; use Mosquitto with a bridge")
    with open_monitor(config) as monitor:
        send_again(monitor.db)
    click.echo("The daemon will send the record again.")
