"""Options and output that several commands share."""

from datetime import date, datetime, time
from pathlib import Path
from typing import Any

import click
from rich.console import Console

from crankwatch.config import Config, load_config
from crankwatch.times import as_utc, parse_time


def console() -> Console:
    """Markup is off, so that a user's text is printed as it is."""
    return Console(markup=False, highlight=False, emoji=False)


def _load(_context: click.Context, _option: click.Parameter, path: Path) -> Config:
    return load_config(path)


class TimeType(click.ParamType[datetime]):
    """An ISO 8601 time. A bare date means its start, or its end where it closes a range."""

    name = "time"

    def __init__(self, *, end_of_day: bool = False) -> None:
        self._time_of_day = time.max if end_of_day else time.min

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> datetime:
        try:
            return as_utc(datetime.combine(date.fromisoformat(value), self._time_of_day))
        except ValueError:
            pass
        try:
            return parse_time(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


config_option = click.option(
    "--config",
    required=True,
    envvar="CRANKWATCH_CONFIG",
    metavar="FILE",
    type=click.Path(path_type=Path),
    callback=_load,
    help="The ship's TOML config (or set CRANKWATCH_CONFIG).",
)
engine_option = click.option(
    "--engine", "engine_id", metavar="ID", help="Needed when the config has several engines."
)
from_option = click.option("--from", "start", type=TimeType(), help="Earliest survey time.")
to_option = click.option("--to", "end", type=TimeType(end_of_day=True), help="Latest survey time.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
