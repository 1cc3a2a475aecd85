"""Commands by which a person acts on alerts and surveys, whether or not the daemon runs."""

import getpass
import json
import os
from collections.abc import Callable
from typing import Any, get_args

import click

from crankwatch.commands.options import config_option, engine_option
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.intake.action import LONGEST_SHELF_HOURS, Work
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
    """Acknowledge the alert KEY and its symptoms, until it gets worse."""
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
    click.echo(f"{fields['survey']} is withdrawn.")


@click.command("reset-baseline")
@_action_options
def reset_baseline(config: Config, engine_id: str | None, **fields: Any) -> None:
    """Learn the baseline of running readings anew, as after an overhaul."""
    _act(config, config.engine_id(engine_id), action="reset-baseline", **fields)
    click.echo("The next running readings at each speed will be the baseline.")


@click.command("record-work")
@click.argument("work", type=click.Choice(get_args(Work), case_sensitive=False), required=False)
@click.option("--bearing", type=click.IntRange(min=1), help="The main bearing that was worked on.")
@click.option("--time", metavar="TIME", help="When the work was finished. Default: now.")
@click.option("--remove", is_flag=True, help="Take back the work recorded for --time.")
@_action_options
def record_work(config: Config, engine_id: str | None, remove: bool, **fields: Any) -> None:
    """Record WORK on the engine, which ends older references, baselines and drift."""
    action = "withdraw-work" if remove else "record-work"
    _act(config, config.engine_id(engine_id), action=action, **fields)
    click.echo(
        "The work is taken back."
        if remove
        else "The work is recorded. Take a survey, and mark it as the reference if it is sound."
    )


@click.command("take-history")
@click.argument("from_engine", metavar="OLD_ID")
@_action_options
def take_history(config: Config, engine_id: str | None, **fields: Any) -> None:
    """Give an engine the history that it had as OLD_ID, before it was renamed."""
    engine_id = config.engine_id(engine_id)
    _act(config, engine_id, action="take-history", **fields)
    click.echo(f"The history of {fields['from_engine']} now belongs to {engine_id}.")


def _act(config: Config, engine_id: str, **fields: Any) -> None:
    with open_monitor(config) as monitor, monitor.transaction(utc_now()) as transaction:
        payload = json.dumps(fields).encode()
        carry_out(transaction, Delivery(engine_id, payload, COMMANDS, by_hand=True))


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
