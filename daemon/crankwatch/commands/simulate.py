"""`crankwatch simulate`: a simulated voyage, sent to the configured broker."""

import asyncio

import aiomqtt
import click

from crankwatch.commands.options import blaming_the_config, config_option
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.runtime.daemon import run_loop
from crankwatch.runtime.mqtt import client_options
from crankwatch.simulation.voyage import voyage
from crankwatch.times import utc_now
from crankwatch.topics import READINGS, Topics


@click.command()
@config_option
@click.option("--engine", "engine_id", metavar="ID", help="Only this engine. Default: all.")
@click.option("--seed", type=click.IntRange(0), default=0, help="Of the gauge's noise.")
@click.option(
    "--pause", "pause_s", type=click.FloatRange(0), default=0.2, help="Seconds between surveys."
)
@click.option("--references", is_flag=True, help="Mark the first of each loading as a reference.")
def simulate(
    config: Config, engine_id: str | None, seed: int, pause_s: float, references: bool
) -> None:
    """Publish the gauge readings of a simulated voyage.

    The daemon stores them like any others, so use a trial config, not the ship's own.
    """
    wanted = list(config.engines) if engine_id is None else [config.engine_id(engine_id)]
    engines = [name for name in wanted if config.engines[name].has_mechanics]
    if not engines:
        with blaming_the_config():
            config.engines[wanted[0]].require_mechanics("A simulation")
    for name in sorted(set(wanted) - set(engines)):
        click.echo(f"{name} is left out: the config does not give its main dimensions", err=True)
    try:
        run_loop(_publish(config, engines, seed, pause_s, references=references))
    except aiomqtt.MqttError as error:
        cure = (
            "start crankwatch run first" if config.mqtt.embedded else "check [mqtt] in the config"
        )
        raise InputError(
            f"mqtt: no connection to {config.mqtt.host}:{config.mqtt.port} ({error}); {cure}"
        ) from None


async def _publish(
    config: Config, engines: list[str], seed: int, pause_s: float, *, references: bool
) -> None:
    async with aiomqtt.Client(**client_options(config.mqtt)) as client:
        for engine in engines:
            topic = Topics(config.vessel).of(engine, READINGS)
            for survey in voyage(config.engines[engine], utc_now(), seed, references=references):
                for message in survey.messages:
                    await client.publish(topic, message, qos=1)
                click.echo(f"{engine} {survey.id}: {survey.leg.story}")
                await asyncio.sleep(pause_s)
