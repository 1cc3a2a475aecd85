"""`crankwatch status`: the monitor's health and the open alerts."""

import json
import shutil
from contextlib import suppress

import click

from crankwatch.alerts import health, transitions
from crankwatch.alerts.alert import Alert
from crankwatch.commands.options import config_option, exit_if_reached, fail_on_option, json_option
from crankwatch.commands.terminal import printable
from crankwatch.config import MONITOR, Config
from crankwatch.levels import Level, worst
from crankwatch.store.history import History, open_history
from crankwatch.store.lock import daemon_is_running
from crankwatch.times import iso, utc_now

_FULL_BYTES = 2**18


@click.command()
@config_option
@json_option
@fail_on_option
def status(config: Config, as_json: bool, fail_on: str | None) -> None:
    """Show whether the daemon runs, each engine's last survey, and the open alerts."""
    running = daemon_is_running(config.data_dir)
    with open_history(config) as history:
        alerts = history.alerts()
        known = {(alert.engine, alert.key) for alert in alerts if alert.level is not Level.NORMAL}
        alerts += [a for a in _seen_from_here(config, history) if (a.engine, a.key) not in known]
        newest = {engine: history.newest(engine) for engine in config.engines}
        waiting = history.waiting()
    if as_json:
        engines = {
            engine: last and {"survey": last.survey, "time": iso(last.time), "level": last.level}
            for engine, last in newest.items()
        }
        summary = {"vessel": config.vessel, "daemon_running": running, "engines": engines}
        shown = [json.loads(alert.to_json()) for alert in alerts]
        click.echo(json.dumps(summary | {"waiting": waiting, "alerts": shown}, indent=2))
    else:
        click.echo(f"{config.vessel}: the daemon is {'running' if running else 'NOT running'}.")
        for engine, last in newest.items():
            survey = last and f"last survey {last.survey!r} at {iso(last.time)}: {last.level}"
            click.echo(f"{engine}: {survey or 'no survey yet'}.")
        for destination, count in waiting.items():
            if count:
                click.echo(f"{count} results wait to be sent to {destination}.")
        _show(alerts)
    exit_if_reached(worst(alert.level for alert in alerts), fail_on)


def _seen_from_here(config: Config, history: History) -> list[Alert]:
    """What a daemon that is stopped, or whose disk is full, cannot have recorded."""
    now = utc_now()
    checks = [(MONITOR, health.clock_check(now, history.last_arrival()))]
    with suppress(OSError):
        free = shutil.disk_usage(config.data_dir).free
        checks.append((MONITOR, health.disk_check(free, config.store)))
        checks.append(
            (MONITOR, health.store_check("its disk is full" if free < _FULL_BYTES else None))
        )
    for engine_id, engine in config.engines.items():
        last = history.newest(engine_id)
        since = history.created() or now
        checks.append(
            (engine_id, health.overdue_check(engine, last.time if last else None, since, now))
        )
    return [alert for owner, c in checks if (alert := transitions.observe(None, owner, c, now))]


def _show(alerts: list[Alert]) -> None:
    if not alerts:
        click.echo("No open alerts.")
    for alert in alerts:
        by = f" by {alert.by!r}" if alert.by else ""
        until = f" until {iso(alert.shelved_until)}" if alert.shelved_until else ""
        click.echo()
        click.secho(f"{alert.level.upper()}  {alert.engine}  {alert.key}", bold=True)
        click.echo(f"  {alert.state}{by}{until}; since {iso(alert.since)}")
        message = printable(alert.message, "utf-8")
        click.echo(click.wrap_text(message, initial_indent="  ", subsequent_indent="  "))
