"""Options and output that several commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

import click

from crankwatch.config import Config, load_config
from crankwatch.errors import InputError
from crankwatch.levels import Level
from crankwatch.times import as_utc, parse_time

_CONFIG_FILE = "crankwatch.config_file"


def _load(context: click.Context, _option: click.Parameter, path: Path) -> Config:
    context.meta[_CONFIG_FILE] = path
    return load_config(path)


def config_file() -> Path:
    """What `--config` named."""
    path: Path = click.get_current_context().meta[_CONFIG_FILE]
    return path


@contextmanager
def blaming_the_config() -> Iterator[None]:
    """For faults that show only once the config is put to use."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{config_file()}: {error}") from None


def exit_if_reached(level: Level, fail_on: str | None) -> None:
    if fail_on is not None and level.rank >= Level(fail_on).rank:
        raise SystemExit(1)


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
reference_option = click.option(
    "--reference",
    "reference_paths",
    metavar="SURVEY",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Report the change since this survey. Of several, the most like in condition is used.",
)
fail_on_option = click.option(
    "--fail-on",
    type=click.Choice([level.value for level in Level if level.rank], case_sensitive=False),
    help="Exit with status 1 at this level or above.",
)
