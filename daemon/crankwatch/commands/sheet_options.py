"""The flags that settle how a sheet is read."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any, get_args

import click
from pydantic import TypeAdapter, ValidationError

from crankwatch.commands.options import TimeType
from crankwatch.config.gauge import PositionOf, Scheme, Side, Unit
from crankwatch.config.shaft import NumberedFrom
from crankwatch.sheets.options import DATE_ORDERS, SheetOptions
from crankwatch.sheets.vocabulary.units import TENTHS_OF, UNIT_WORDS


def _choice(setting: object) -> click.Choice[str]:
    """The values that the config allows for the same setting."""
    return click.Choice(get_args(get_args(setting)[0]), case_sensitive=False)


def _unit(_context: click.Context, _option: click.Parameter, spelling: str | None) -> str | None:
    if spelling is None or spelling in TENTHS_OF:
        return spelling
    try:
        return TypeAdapter[str](Unit).validate_python(spelling)
    except ValidationError:
        raise click.BadParameter(f"use one of {', '.join(UNIT_WORDS)}") from None


def _answers(
    _context: click.Context, _option: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    if not all("=" in answer for answer in given):
        raise click.BadParameter("write it as QUESTION=VALUE, as the refusal gives it")
    return {key: value for key, _, value in (answer.rpartition("=") for answer in given)}


def unit_option(meaning: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option("--unit", callback=_unit, metavar=f"[{'|'.join(UNIT_WORDS)}]", help=meaning)


save_form_option = click.option(
    "--save-form", is_flag=True, help="Remember each --answer for later sheets on the same form."
)
decimal_comma_option = click.option(
    "--decimal-comma", is_flag=True, help="Write CSV with semicolons and decimal commas."
)
_FLAGS = (
    unit_option("Unit of the readings, where the sheet leaves it in doubt."),
    click.option("--positions", type=_choice(Scheme), help="Scheme of the position labels."),
    click.option("--first-side", type=_choice(Side), help="Side of the scheme's first label."),
    click.option("--position-of", type=_choice(PositionOf), help="What the labels locate."),
    click.option(
        "--closing-positive/--opening-positive",
        default=None,
        help="Which way of the webs the gauge counts as positive.",
    ),
    click.option("--numbered-from", type=_choice(NumberedFrom), help="End of the sheet's throw 1."),
    click.option("--date", type=TimeType(), help="Date or time, where the sheet leaves it open."),
    click.option(
        "--date-order",
        type=click.Choice(DATE_ORDERS, case_sensitive=False),
        help="How to read a date such as 03/04/2026.",
    ),
    click.option(
        "--sheet", metavar="NAME", help="Only this worksheet, or the survey of this date."
    ),
    click.option("--encoding", metavar="NAME", help="Code page of a text file, such as cp1251."),
    click.option("--partial", is_flag=True, help="Accept a sheet that lists fewer throws."),
    click.option("--overrule", is_flag=True, help="Let --unit and --date contradict the sheet."),
    click.option(
        "--answer",
        "answers",
        metavar="QUESTION=VALUE",
        multiple=True,
        callback=_answers,
        help="Answer a question that a refusal names.",
    ),
)


def sheet_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the sheet flags. The command receives them as one argument, `options: SheetOptions`."""

    @functools.wraps(command)
    def gathered(**arguments: Any) -> None:
        flags = {field.name: arguments.pop(field.name) for field in fields(SheetOptions)}
        command(options=SheetOptions(**flags), **arguments)

    for flag in reversed(_FLAGS):
        flag(gathered)
    return gathered
