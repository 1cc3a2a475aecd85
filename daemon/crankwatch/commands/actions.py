"""Commands by which a person acts on alerts and surveys, whether or not the daemon runs."""

import getpass
import json
import os
from collections.abc import Callable
from typing import Any

import click

from crankwatch.commands.options import config_option, engine_option
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.intake.action import LONGEST_SHELF_HOURS
from crankwatch.pipeline.actions import carry_out
from crankwatch.pipeline.monitor import Delivery, open_monitor
from crankwatch.store.history import open_history
from crankwatch.times import iso, utc_now
from crankwatch.topics import COMMANDS


def _user() -> str:
    try:
        return os.environ.get("SUDO_USER") or getpass.getuser()
    except (KeyError, OSError):
        return "command line"


def _action_options(command: Callable[..., None]) -> Callable[..., None]:
    by = click.option("--by", default=_user, help="Who does this, for the record.")
    note = click.option("--note", help="Why, for the record.")
    return config_option(engine_option(by(note(command))))


@click.command()
@click.argument("key")
@_action_options
def acknowledge(config: Config, engine_id: str | None, **fields: Any) -> None:
    """Acknowledge the alert KEY. If it worsens, it needs acknowledging again."""
    _act_on_alert(config, engine_id, action="acknowledge", **fields)


@click.command()
@click.argument("key")
@click.option(
    "--hours",
    "duration_hours",
    required=True,
    type=click.FloatRange(0, LONGEST_SHELF_HOURS, min_open=True),
    help="When the shelf expires.",
)
@_action_options
def shelve(config: Config, engine_id: str | None, **fields: Any) -> None:
    """Silence the alert KEY for a time. It comes back sooner if it worsens."""
    _act_on_alert(config, engine_id, action="shelve", **fields)


@click.command()
@click.argument("key")
@_action_options
def unshelve(config: Config, engine_id: str | None, **fields: Any) -> None:
    """Take the alert KEY off the shelf."""
    _act_on_alert(config, engine_id, action="unshelve", **fields)


@click.command()
@click.argument("survey")
@click.option("--remove", is_flag=True, help="Take the mark off again.")
@_action_options
def reference(config: Config, engine_id: str | None, remove: bool, **fields: Any) -> None:
    """Mark the stored SURVEY as the reference for its loading and temperature."""
    action = "unreference" if remove else "reference"
    _act(config, config.engine_id(engine_id), action=action, **fields)
    click.echo(f"{fields['survey']} is {'no longer' if remove else 'now'} a reference.")


@click.command()
@click.argument("survey")
@_action_options
def withdraw(config: Config, engine_id: str | None, **fields: Any) -> None:
    """Take the stored SURVEY out of the history, as when it was of another engine."""
    _act(config, config.engine_id(engine_id), action="withdraw", **fields)
    click.echo(f"{fields['survey']} is withdrawn. Points already in InfluxDB stay there.")


@click.command("reset-baseline")
@_action_options
def reset_baseline(config: Config, engine_id: str | None, **fields: Any) -> None:
    """Learn the baseline of running readings anew, as after an overhaul."""
    _act(config, config.engine_id(engine_id), action="reset-baseline", **fields)
    click.echo("The next running readings at each speed will be the baseline.")


def _act(config: Config, engine_id: str, **fields: Any) -> None:
    with open_monitor(config) as monitor, monitor.transaction(utc_now()) as transaction:
        carry_out(transaction, Delivery(engine_id, json.dumps(fields).encode(), COMMANDS))


def _act_on_alert(config: Config, engine_id: str | None, *, key: str, **fields: Any) -> None:
    with open_history(config) as history:
        owners = [alert.engine for alert in history.alerts(engine_id) if alert.key == key]
        if len(owners) > 1:
            raise InputError(f"{' and '.join(owners)} each have an alert {key!r}; add --engine")
        owner = owners[0] if owners else config.engine_id(engine_id)
        _act(config, owner, key=key, **fields)
        if alert := history.alert(owner, key):
            until = f" until {iso(alert.shelved_until)}" if alert.shelved_until else ""
            click.echo(f"{owner} {key} is {alert.state}{until}.")
