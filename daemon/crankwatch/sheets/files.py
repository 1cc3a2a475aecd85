"""From a file's bytes to its surveys, whatever its format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.cells import Row, fold, is_number
from crankwatch.sheets.delimited import decode_text, delimited_rows
from crankwatch.sheets.identity import SheetSurvey, identify
from crankwatch.sheets.json_file import json_document
from crankwatch.sheets.layout import find_blocks
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.worksheet import surveys_on

MOST_BYTES = 32 * 2**20
"""Of a workbook, packed or unpacked."""
MOST_TEXT_BYTES = 8 * 2**20

_ZIP = b"PK\x03\x04"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old XLS workbook, or one locked with a password",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed file",
}
# A cover page has fewer numbers than this, and a survey has more.
_FEWEST_NUMBERS_OF_A_SURVEY = 12


@dataclass(frozen=True, slots=True)
class Unread:
    """A file, a worksheet or a table that gave no survey."""

    message: str
    part: str = ""
    is_fault: bool = True
    """False for a cover page or a blank form in a workbook."""


Outcome = SheetSurvey | Unread
_Worksheet = tuple[str, Callable[[], list[Row]]]


def read_sheets(name: str, data: bytes, engine: Engine, options: SheetOptions) -> Iterator[Outcome]:
    """Each survey in a file, and each part that gave none. There is always a survey or a fault."""
    settled = False
    try:
        for outcome in _read_file(name, data, engine, options):
            settled = settled or isinstance(outcome, SheetSurvey) or outcome.is_fault
            yield outcome
    except InputError as error:
        yield Unread(f"{name}: {error}")
    else:
        if not settled:
            yield Unread(f"{name}: no worksheet has readings; fill in a `crankwatch template`")


def _read_file(name: str, data: bytes, engine: Engine, options: SheetOptions) -> Iterator[Outcome]:
    most_bytes = MOST_BYTES if data.startswith(_ZIP) else MOST_TEXT_BYTES
    if len(data) > most_bytes:
        raise InputError(
            f"is larger than the size limit of {most_bytes / 2**20:g} MiB; "
            "check that it is the right file, or split it"
        )
    for mark, kind in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"is {kind}; save the readings as XLSX or CSV")
    if data.startswith(_ZIP):
        # Imported here because openpyxl is heavy, and the daemon seldom needs it.
        from crankwatch.sheets.workbook import worksheets

        yield from _read_chosen(name, worksheets(data, MOST_BYTES), engine, options)
        return
    text = decode_text(data, options.encoding)
    if not text.strip():
        raise InputError("is empty; check that it is the right file")
    if text.lstrip().startswith("{") or name.lower().endswith(".json"):
        yield identify(name, "", json_document(text, engine, options), engine)
    else:
        yield from _read_chosen(name, [("", partial(delimited_rows, text))], engine, options)


def _read_chosen(
    name: str, sheets: list[_Worksheet], engine: Engine, options: SheetOptions
) -> Iterator[Outcome]:
    """`--sheet` names a worksheet, one of several surveys on it, or a survey's date."""
    wanted = fold(options.sheet or "")
    titled = [sheet for sheet in sheets if wanted and fold(sheet[0]) == wanted]
    parts, chosen = [], False
    for title, read_rows in titled or sheets:
        alone = bool(titled) or len(sheets) == 1
        for outcome in _read_worksheet(name, title, read_rows, engine, options, alone=alone):
            parts.append(outcome.part)
            is_dated = isinstance(outcome, SheetSurvey) and outcome.document.get("time", "")[:10]
            if titled or not wanted or not outcome.part or wanted in (fold(outcome.part), is_dated):
                chosen = True
                yield outcome
    if wanted and not chosen:
        listed = ", ".join(map(repr, parts[:12]))
        raise InputError(f"has no readable survey {options.sheet!r}; --sheet may name {listed}")


def _read_worksheet(
    name: str,
    title: str,
    read_rows: Callable[[], list[Row]],
    engine: Engine,
    options: SheetOptions,
    *,
    alone: bool,
) -> Iterator[Outcome]:
    source = f"{name}, worksheet {title!r}" if title else name
    try:
        rows = read_rows()
        blocks = find_blocks(rows)
        surveys = list(surveys_on(blocks, (title, PurePath(name).stem), engine, options))
    except InputError as error:
        yield Unread(f"{source}: {error}", title)
        return
    if blocks and not surveys:
        yield Unread(f"{source}: the table has no readings; fill it in", title, is_fault=alone)
    elif not surveys:
        numbers = sum(is_number(cell) for row in rows for cell in row.values())
        yield Unread(
            f"{source}: no table of readings was found; head the throws 1, 2, 3 and so on, and "
            "the positions like B1, P, T, S, B2, as `crankwatch template` does",
            title,
            is_fault=alone or numbers >= _FEWEST_NUMBERS_OF_A_SURVEY,
        )
    for row, document in surveys:
        place = f"{source}, row {row}" if len(surveys) > 1 else source
        part = f"{title} row {row}".strip() if len(surveys) > 1 else title
        try:
            yield identify(place, part, document(), engine)
        except InputError as error:
            yield Unread(f"{place}: {error}", part)
