"""The `crankwatch` command. Each subcommand lives in a module of its own."""

import importlib
import io
import sys
from typing import Any

import click
from threadpoolctl import threadpool_limits

from crankwatch.errors import InputError

# Imported on demand, so that a command pays only for the libraries it uses.
_BY_TASK = {
    "Set up": {
        "init": "init:init",
        "check": "check:check",
        "demo": "demo:demo",
        "signals": "signals:signals",
    },
    "Watch": {
        "run": "run:run",
        "status": "status:status",
        "acknowledge": "actions:acknowledge",
        "shelve": "actions:shelve",
        "unshelve": "actions:unshelve",
    },
    "Take a survey": {
        "gauge": "gauge:gauge",
        "template": "template:template",
        "analyse": "analyse:analyse",
        "import": "import_sheets:import_sheets",
    },
    "Keep the record right": {
        "reference": "actions:reference",
        "withdraw": "actions:withdraw",
        "record-work": "actions:record_work",
        "take-history": "actions:take_history",
        "reset-baseline": "actions:reset_baseline",
    },
    "Report": {
        "record": "record:record",
        "report": "report:report",
        "export": "export:export",
        "pack": "fleet:pack",
        "fleet": "fleet:fleet",
    },
    "Study the shaft": {
        "what-if": "what_if:what_if",
        "fatigue": "fatigue:fatigue",
        "frame": "frame:frame",
    },
    "Look after crankwatch": {
        "backup": "upkeep:backup",
        "rebuild": "upkeep:rebuild",
        "resend": "resend:resend",
        "simulate": "simulate:simulate",
    },
}
_COMMANDS = {name: place for task in _BY_TASK.values() for name, place in task.items()}
_WHERE_TO_START = "Start with `crankwatch init`. `crankwatch COMMAND --help` tells more about each."


def _load(name: str) -> click.Command:
    module, function = _COMMANDS[name].split(":")
    command: click.Command = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    return command


def _summary(name: str) -> str:
    """The first paragraph of its help, which click would cut short."""
    return " ".join((_load(name).help or "").split("\n\n")[0].split())


class _BadInputError(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(cmd_name) if cmd_name in _COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for task, names in _BY_TASK.items():
            with formatter.section(task):
                formatter.write_dl([(name.ljust(width), _summary(name)) for name in names])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInputError(str(error)) from None


@click.group(
    cls=_Commands, epilog=_WHERE_TO_START, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="crankwatch", prog_name="crankwatch")
def main() -> None:
    """Watch the alignment of a ship's crankshaft from crank-web deflections."""
    # A terminal that lacks a character must not cost the whole result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # On matrices this small, BLAS's idle threads spin and take a core from the broker.
    threadpool_limits(1)
