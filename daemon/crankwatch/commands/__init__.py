"""The `crankwatch` command. Each subcommand lives in a module of its own."""

import importlib
import io
import sys
from typing import Any

import click

from crankwatch.errors import InputError

# Imported on demand, so that a command pays only for the libraries it uses.
_COMMANDS = {
    "run": "run:run",
    "demo": "demo:demo",
    "analyse": "analyse:analyse",
    "check": "check:check",
    "what-if": "what_if:what_if",
    "frame": "frame:frame",
    "fatigue": "fatigue:fatigue",
    "simulate": "simulate:simulate",
    "import": "import_sheets:import_sheets",
    "template": "template:template",
    "export": "export:export",
    "report": "report:report",
    "status": "status:status",
    "acknowledge": "actions:acknowledge",
    "shelve": "actions:shelve",
    "unshelve": "actions:unshelve",
    "reference": "actions:reference",
    "withdraw": "actions:withdraw",
    "reset-baseline": "actions:reset_baseline",
    "backup": "upkeep:backup",
    "rebuild": "upkeep:rebuild",
}


class _BadInputError(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, name = _COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(importlib.import_module(f"{__name__}.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInputError(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="crankwatch", prog_name="crankwatch")
def main() -> None:
    """Watch the alignment of a ship's crankshaft from crank-web deflections."""
    # A terminal that lacks a character must not cost the whole result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
