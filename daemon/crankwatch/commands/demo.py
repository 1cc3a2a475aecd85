"""`crankwatch demo`: a simulated voyage through the real broker and daemon."""

import asyncio
import logging
import socket
import tempfile
from pathlib import Path

import aiomqtt
import click

from crankwatch.alerts.alert import Alert, State
from crankwatch.assessment.result import Assessment
from crankwatch.commands.display import show_assessment
from crankwatch.commands.run import whole_daemon
from crankwatch.config import Config, load_config
from crankwatch.config.connections import MqttSettings, WebSettings
from crankwatch.runtime.daemon import run_loop, stop_signal
from crankwatch.runtime.mqtt import client_options
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.simulation.voyage import voyage
from crankwatch.times import utc_now
from crankwatch.topics import READINGS, Topics

_ENGINE = "main"
_PATIENCE_S = 60


@click.command()
@click.option("--exit", "then_exit", is_flag=True, help="End with a summary after the voyage.")
def demo(then_exit: bool) -> None:
    """Run the daemon, its embedded broker and a simulated voyage. Needs no config."""
    logging.basicConfig(level=logging.ERROR)
    with tempfile.TemporaryDirectory(prefix="crankwatch-demo-") as folder:
        run_loop(_demo(_demo_config(Path(folder)), then_exit=then_exit))


def _demo_config(data_dir: Path) -> Config:
    package = Path(__file__).parents[1]
    # A wheel carries the examples inside the package; a checkout has them at its top.
    folder = (
        package / "examples" if (package / "examples").is_dir() else package.parents[1] / "config"
    )
    return load_config(folder / "demo.toml").model_copy(
        update={
            "data_dir": data_dir,
            "mqtt": MqttSettings(embedded=True, port=_free_port(0)),
            "web": WebSettings(port=_free_port(8080)),
        }
    )


def _free_port(preferred: int) -> int:
    try:
        with socket.create_server(("127.0.0.1", preferred)) as probe:
            port: int = probe.getsockname()[1]
            return port
    except OSError:
        if preferred == 0:
            raise
        return _free_port(0)


async def _demo(config: Config, *, then_exit: bool) -> None:
    stop = stop_signal()
    page: asyncio.Future[str] = asyncio.Future()
    async with whole_daemon(config, page.set_result) as keeper, asyncio.TaskGroup() as tasks:
        click.echo(f"The broker is on 127.0.0.1:{config.mqtt.port}, the page at {await page}\n")

        async def perform() -> None:
            await _show_voyage(keeper)
            if then_exit:
                stop.set()
            else:
                click.echo(f"\nThe page is at {page.result()} until you press Ctrl-C.")

        performance = tasks.create_task(perform())
        await stop.wait()
        performance.cancel()


async def _show_voyage(keeper: StoreKeeper) -> None:
    config, topics = keeper.config, Topics(keeper.config.vessel)
    engine, alerts = config.engines[_ENGINE], dict[str, Alert]()
    async with asyncio.timeout(_PATIENCE_S):
        while not keeper.connected:
            await keeper.changed(keeper.version)
        async with aiomqtt.Client(**client_options(config.mqtt)) as client:
            # One subscription, because the broker keeps order only within each.
            await client.subscribe(topics.of(_ENGINE, "#"), qos=1)
            for survey in voyage(engine, utc_now(), seed=0, references=True):
                click.secho(f"Survey {survey.id}: {survey.leg.story}", bold=True)
                for message in survey.messages:
                    await client.publish(topics.of(_ENGINE, READINGS), message, qos=1)
                assessment = await _follow(client, survey.id, alerts)
                click.echo(f"  assessed as {assessment.level}")
    click.echo()
    show_assessment(assessment, engine)
    causes = [alert for alert in alerts.values() if alert.part_of is None]
    active = [alert.key for alert in causes if alert.state is State.ACTIVE]
    click.echo(f"\n{len(causes)} alerts were raised. Still active: {', '.join(active) or 'none'}.")


async def _follow(client: aiomqtt.Client, survey_id: str, alerts: dict[str, Alert]) -> Assessment:
    """Print alerts as the broker brings them, until this survey's whole assessment comes."""
    while True:
        message = await anext(client.messages)
        if message.topic.matches("+/+/+/assessment"):
            assessment = Assessment.from_json(message.payload)
            if assessment.survey == survey_id and assessment.complete:
                return assessment
        elif message.topic.matches("+/+/+/alerts/+"):
            alert = Alert.from_json(message.payload)
            before, alerts[alert.key] = alerts.get(alert.key), alert
            if alert.part_of is not None:
                continue
            if alert.state is not State.ACTIVE:
                click.echo("  the alert has gone")
            elif before is None or before.level is not alert.level:
                told = f"{alert.level.upper()} alert: {alert.message}"
                click.secho(click.wrap_text(told, 80, "  ", "    "), fg="yellow")
