"""Deflection sheets as ships keep them, turned into the payload that MQTT carries.

file → grid of cells → tables → payload (with the head's date, unit and condition) → survey
"""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.intake.survey import Survey
from crankwatch.sheets.account import Account
from crankwatch.sheets.files import MOST_BYTES, Unread, read_file, read_sheets
from crankwatch.sheets.identity import SheetSurvey
from crankwatch.sheets.options import NO_OPTIONS, SheetOptions
from crankwatch.sheets.questions import Question
from crankwatch.text import read_limited

__all__ = [
    "MOST_BYTES",
    "Account",
    "Question",
    "SheetOptions",
    "SheetSurvey",
    "Unread",
    "read_file",
    "read_survey",
    "read_surveys",
]


def read_survey(
    path: str | PathLike[str],
    config: Config,
    engine: str | None = None,
    options: SheetOptions = NO_OPTIONS,
) -> Survey:
    """The survey in a CSV, TSV, XLSX or JSON file; the newest, if it holds several.

    Raises `InputError` naming the file, the cell and the cure.
    """
    found = _read_file(path, config, engine, options)
    if len(found) == 1:
        return found[0].survey
    *older, newest = sorted(found, key=lambda sheet: sheet.survey.time)
    if not all(sheet.dated for sheet in found) or older[-1].survey.time == newest.survey.time:
        listed = ", ".join(repr(sheet.part) for sheet in found[:12])
        raise InputError(
            f"{path}: holds {len(found)} surveys and their dates do not tell the newest; "
            f"choose one with --sheet: {listed}"
        )
    remark = (
        f"This is the newest of the file's {len(found)} surveys ({newest.part}); "
        "--sheet chooses another."
    )
    return replace(newest.survey, remarks=(*newest.survey.remarks, remark))


def read_surveys(
    path: str | PathLike[str],
    config: Config,
    engine: str | None = None,
    options: SheetOptions = NO_OPTIONS,
) -> list[Survey]:
    """Every survey in a file, in the file's order."""
    return [sheet.survey for sheet in _read_file(path, config, engine, options)]


def _read_file(
    path: str | PathLike[str], config: Config, engine: str | None, options: SheetOptions
) -> list[SheetSurvey]:
    engine, data = config.engine_id(engine), read_limited(Path(path), MOST_BYTES)
    others = config.engines.keys() - {engine}
    found, withheld = [], []
    for outcome in read_sheets(str(path), data, config.engines[engine], options, others):
        if not isinstance(outcome, Unread):
            found.append(outcome)
        elif outcome.is_fault:
            raise InputError(outcome.message)
        elif outcome.is_withheld:
            place, _, reason = outcome.message.removeprefix(f"{path}, ").partition(": is ")
            withheld.append(f"{place[:1].upper()}{place[1:]} is {reason}.")
    return [
        replace(one, survey=replace(one.survey, remarks=(*one.survey.remarks, *withheld[:12])))
        for one in found
    ]
