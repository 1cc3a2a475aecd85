"""From a file's bytes to its surveys, whatever its format."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath

from crankwatch.config import Config, Engine
from crankwatch.errors import InputError
from crankwatch.sheets.cells import Worksheet, fold, is_number
from crankwatch.sheets.delimited import decode_text, delimited_rows
from crankwatch.sheets.identity import SheetSurvey, identify
from crankwatch.sheets.json_file import json_draft
from crankwatch.sheets.layout import find_blocks
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.ownership import OtherEngineError, check_engine
from crankwatch.sheets.questions import Question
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
    is_withheld: bool = False
    """It is hidden or another engine's, which is a fault only if the file has nothing else."""
    questions: tuple[Question, ...] = ()
    """Answer them, and read the file again."""


Outcome = SheetSurvey | Unread


@dataclass(frozen=True, slots=True)
class _Request:
    name: str
    engine: Engine
    options: SheetOptions
    other_engines: Collection[str]


def read_file(
    name: str,
    data: bytes,
    config: Config,
    engine: str,
    options: SheetOptions,
    *,
    for_history: bool = False,
) -> Iterator[Outcome]:
    """Each survey in a file, and each part that gave none. The history needs a date."""
    others = config.engines.keys() - {engine}
    for one in read_sheets(name, data, config.engines[engine], options, others):
        if isinstance(one, Unread):
            yield one
            continue
        try:
            yield replace(one.for_history() if for_history else one, engine=engine)
        except InputError as error:
            yield Unread(str(error))


def read_sheets(
    name: str,
    data: bytes,
    engine: Engine,
    options: SheetOptions,
    other_engines: Collection[str] = (),
) -> Iterator[Outcome]:
    """Each survey in a file, and each part that gave none. There is always a survey or a fault.

    `other_engines` are the ids of the ship's other engines, whose sheets are left out.
    """
    settled, withheld = False, []
    try:
        for outcome in _read_file(data, _Request(name, engine, options, other_engines)):
            if isinstance(outcome, Unread) and outcome.is_withheld:
                withheld.append(outcome)
                continue
            settled = settled or isinstance(outcome, SheetSurvey) or outcome.is_fault
            yield outcome
    except InputError as error:
        yield Unread(f"{name}: {error}")
    else:
        yield from (replace(part, is_fault=not settled) for part in withheld)
        if not settled and not withheld:
            yield Unread(f"{name}: no worksheet has readings; fill in a `crankwatch template`")


def _read_file(data: bytes, request: _Request) -> Iterator[Outcome]:
    name, engine, options = request.name, request.engine, request.options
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

        yield from _read_chosen(worksheets(data, MOST_BYTES), request)
        return
    text = decode_text(data, options.encoding)
    if not text.strip():
        raise InputError("is empty; check that it is the right file")
    if text.lstrip().startswith("{") or name.lower().endswith(".json"):
        yield identify(name, "", json_draft(text, engine, options), engine, options)
    else:
        yield from _read_chosen([Worksheet("", partial(delimited_rows, text))], request)


def _read_chosen(sheets: list[Worksheet], request: _Request) -> Iterator[Outcome]:
    """`--sheet` names a worksheet, one of several surveys on it, or a survey's date."""
    options = request.options
    wanted = fold(options.sheet or "")
    titled = [s._replace(is_hidden=False) for s in sheets if wanted and fold(s.title) == wanted]
    parts, chosen = [], False
    alone = bool(titled) or len(sheets) == 1
    for sheet in titled or sheets:
        for outcome in _read_worksheet(sheet, request, alone=alone):
            parts.append(outcome.part)
            is_dated = isinstance(outcome, SheetSurvey) and outcome.document.get("time", "")[:10]
            if titled or not wanted or not outcome.part or wanted in (fold(outcome.part), is_dated):
                chosen = True
                yield outcome
    if wanted and not chosen:
        listed = ", ".join(map(repr, parts[:12]))
        raise InputError(f"has no readable survey {options.sheet!r}; --sheet may name {listed}")


def _read_worksheet(sheet: Worksheet, request: _Request, *, alone: bool) -> Iterator[Outcome]:
    title, engine, options = sheet.title, request.engine, request.options
    source = f"{request.name}, worksheet {title!r}" if title else request.name
    if sheet.is_hidden:
        message = f"{source}: is left out, because it is hidden; read it with --sheet {title!r}"
        yield Unread(message, title, is_withheld=True)
        return
    try:
        check_engine(title, "its name", request.other_engines)
        rows = sheet.read_rows()
        blocks, names = find_blocks(rows), (title, PurePath(request.name).stem)
        surveys = list(surveys_on(blocks, names, engine, options, request.other_engines))
    except InputError as error:
        yield _unread(source, title, error)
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
    for row, draft in surveys:
        place = f"{source}, row {row}" if len(surveys) > 1 else source
        part = f"{title} row {row}".strip() if len(surveys) > 1 else title
        try:
            yield identify(place, part, draft(), engine, options)
        except InputError as error:
            yield _unread(place, part, error)


def _unread(place: str, part: str, error: InputError) -> Unread:
    return Unread(f"{place}: {error}", part, is_withheld=isinstance(error, OtherEngineError))
