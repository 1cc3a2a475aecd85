"""Deflection sheets as ships keep them, turned into the payload that MQTT carries.

file → `decoding` → cells → `layout` → tables → `meaning` → payload → survey

Every cell is accounted for. What may bear on the readings and is not understood becomes a
`Question`; it never counts as absent. The words that are understood stand in `vocabulary`.
"""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.intake.survey import Survey
from crankwatch.sheets.account import Account
from crankwatch.sheets.decoding.formats import MOST_BYTES
from crankwatch.sheets.files import Unread, read_file
from crankwatch.sheets.identity import SheetSurvey
from crankwatch.sheets.options import NO_OPTIONS, SheetOptions
from crankwatch.sheets.profiles import write_profile
from crankwatch.sheets.questions import DoubtError, Question
from crankwatch.text import read_limited

__all__ = [
    "MOST_BYTES",
    "Account",
    "DoubtError",
    "Question",
    "SheetOptions",
    "SheetSurvey",
    "Unread",
    "read_file",
    "read_newest",
    "read_survey",
    "read_surveys",
    "save_profile",
]


def read_survey(
    path: str | PathLike[str],
    config: Config,
    engine: str | None = None,
    options: SheetOptions = NO_OPTIONS,
) -> Survey:
    """The survey in a CSV, TSV, XLSX, XLS, ODS or JSON file; the newest, if it holds several.

    Raises `InputError` naming the file, the cell and the cure.
    """
    return read_newest(path, config, config.engine_id(engine), options).survey


def read_surveys(
    path: str | PathLike[str],
    config: Config,
    engine: str | None = None,
    options: SheetOptions = NO_OPTIONS,
) -> list[Survey]:
    """Every survey in a file, in the file's order."""
    return [sheet.survey for sheet in _read_path(path, config, config.engine_id(engine), options)]


def read_newest(
    path: str | PathLike[str], config: Config, engine: str | None, options: SheetOptions
) -> SheetSurvey:
    """As `read_survey`, with the account. Without `engine`, the sheet must name its own."""
    found = _read_path(path, config, engine, options)
    found = [sheet for sheet in found if sheet.survey.readings] or found
    if len(engines := sorted({sheet.engine for sheet in found})) > 1:
        cure = f"add --engine with one of {', '.join(engines)}"
        raise InputError(f"{path}: holds surveys of several engines; {cure}")
    if len(found) == 1:
        return found[0]
    *older, newest = sorted(found, key=lambda sheet: sheet.survey.time)
    if not all(sheet.dated for sheet in found) or older[-1].survey.time == newest.survey.time:
        listed = ", ".join(repr(sheet.part) for sheet in found[:12])
        raise InputError(
            f"{path}: holds {len(found)} surveys and their dates do not tell the newest; "
            f"choose one with --sheet: {listed}"
        )
    remark = f"This is the newest of the file's {len(found)} surveys ({newest.part})"
    return _with_remarks(newest, f"{remark}; --sheet chooses another.")


def save_profile(config: Config, sheet: SheetSurvey, name: str | None = None) -> Path:
    """Keep the answers by which this sheet was read, for every later sheet on the same form."""
    if sheet.account is None:
        raise InputError(f"{sheet.source}: is JSON, which has no form to remember")
    return write_profile(config, sheet.account.form, name)


def _read_path(
    path: str | PathLike[str], config: Config, engine: str | None, options: SheetOptions
) -> list[SheetSurvey]:
    found, withheld = [], []
    for outcome in read_file(
        str(path), read_limited(Path(path), MOST_BYTES), config, engine, options
    ):
        if not isinstance(outcome, Unread):
            found.append(outcome)
        elif outcome.is_fault:
            raise DoubtError(outcome.message, *outcome.questions)
        elif outcome.is_withheld:
            place, _, reason = outcome.message.removeprefix(f"{path}, ").partition(": is ")
            place = re.sub(r"\brow \d+$", r"the table in \g<0>", place)
            withheld.append(f"{place[:1].upper()}{place[1:]} is {reason}.")
    return [_with_remarks(sheet, *withheld[:12]) for sheet in found]


def _with_remarks(sheet: SheetSurvey, *remarks: str) -> SheetSurvey:
    return replace(sheet, survey=replace(sheet.survey, remarks=(*sheet.survey.remarks, *remarks)))
