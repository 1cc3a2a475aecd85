"""`crankwatch status`: the monitor's health, each engine's level, and the open alerts."""

import json
import shutil
import textwrap
from contextlib import suppress
from datetime import datetime

import click

from crankwatch.alerts import health, transitions
from crankwatch.alerts.alert import Alert, State, worst_first
from crankwatch.assessment.result import Assessment
from crankwatch.commands.options import config_option, exit_if_reached, fail_on_option, json_option
from crankwatch.commands.terminal import printable
from crankwatch.config import MONITOR, Config
from crankwatch.levels import Level, worst
from crankwatch.standing import Standing, standing
from crankwatch.standing.summary import computer_checks
from crankwatch.store.history import History, open_history
from crankwatch.store.lock import daemon_is_running
from crankwatch.times import iso, utc_now

_FULL_BYTES = 2**18


@click.command()
@config_option
@json_option
@fail_on_option
@click.option("--details", is_flag=True, help="Also show each alert's reasoning and symptoms.")
def status(config: Config, as_json: bool, fail_on: str | None, details: bool) -> None:
    """Show whether the daemon runs, each engine's level, and the open alerts."""
    running, now = daemon_is_running(config.data_dir), utc_now()
    with open_history(config) as history:
        engines = {one: standing(config, history, one, now, drift=True) for one in config.engines}
        newest = {engine: history.newest(engine) for engine in config.engines}
        own, waiting = _monitor_alerts(config, history, now), history.waiting()
    every = (*own, *(alert for engine in engines.values() for alert in engine.alerts))
    alerts = worst_first(transitions.expire(alert, now) for alert in every)
    if as_json:
        summary = {
            "vessel": config.vessel,
            "daemon_running": running,
            "engines": {one: _as_json(engines[one], last) for one, last in newest.items()},
            "not_judged": {one: engine.not_judged for one, engine in engines.items()},
            "waiting": waiting,
            "alerts": [json.loads(alert.to_json()) for alert in alerts],
        }
        click.echo(json.dumps(summary, indent=2))
    else:
        click.echo(f"{config.vessel}: the daemon is {'running' if running else 'NOT running'}.")
        for engine, last in newest.items():
            _show_engine(engine, engines[engine], last)
        for destination, count in waiting.items():
            if count:
                click.echo(f"{count} results wait to be sent to {destination}.")
        _show_alerts(alerts, details=details)
    exit_if_reached(worst(alert.level for alert in alerts), fail_on)


def _monitor_alerts(config: Config, history: History, now: datetime) -> list[Alert]:
    """With what a daemon that is stopped, or whose disk is full, cannot have recorded."""
    checks = computer_checks(config, history, now)
    with suppress(OSError):
        if shutil.disk_usage(config.data_dir).free < _FULL_BYTES:
            checks.append(health.store_check("its disk is full"))
    alerts = {alert.key: alert for alert in history.alerts(MONITOR)}
    for check in checks:
        if alert := transitions.observe(alerts.get(check.key), MONITOR, check, now):
            alerts[check.key] = alert
    return [alert for alert in alerts.values() if alert.state is not State.CLEARED]


def _as_json(engine: Standing, last: Assessment | None) -> dict[str, object] | None:
    if last is None:
        return None
    survey = {"survey": last.survey, "time": iso(last.time), "level": _level_read(engine)}
    return survey | {"worst_level": engine.level, "not_judged": engine.not_judged}


def _level_read(engine: Standing) -> Level:
    """By the surveys that speak, leaving out what is overdue, drifting or wrong with a gauge."""
    return worst(a.level for a in engine.alerts if a.survey and not a.key.startswith("running-"))


def _show_engine(engine_id: str, engine: Standing, last: Assessment | None) -> None:
    survey = f"last survey {last.survey!r} at {iso(last.time)}" if last else "no survey yet"
    level = _level_read(engine) if engine.surveys else "not judged"
    click.echo(f"{engine_id}: {survey}" + (f": {level}." if last else "."))
    for sentence in engine.not_judged if last or engine.running else ():
        _indented(f"Not judged: {sentence}")


def _show_alerts(alerts: list[Alert], *, details: bool) -> None:
    if not alerts:
        click.echo("No open alerts.")
    for alert in (alert for alert in alerts if alert.part_of is None):
        by = f" by {alert.by!r}" if alert.by else ""
        until = f" until {iso(alert.shelved_until)}" if alert.shelved_until else ""
        click.echo()
        click.secho(f"{alert.level.upper()}  {alert.engine}  {alert.key}", bold=True)
        click.echo(f"  {alert.state}{by}{until}; since {iso(alert.since)}")
        _indented(alert.message)
        symptoms = [a for a in alerts if (a.engine, a.part_of) == (alert.engine, alert.key)]
        if not details:
            if symptoms:
                _indented(f"It covers: {', '.join(symptom.key for symptom in symptoms)}.")
            continue
        if alert.detail:
            _indented(alert.detail)
        for symptom in symptoms:
            _indented(f"{symptom.key} ({symptom.level}): {symptom.message}", "    ")


def _indented(text: str, indent: str = "  ") -> None:
    wrapped = textwrap.fill(
        printable(text, "utf-8"),
        78,
        initial_indent=indent,
        subsequent_indent=indent,
        break_on_hyphens=False,
    )
    click.echo(wrapped)
