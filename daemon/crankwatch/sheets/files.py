"""From a file's bytes to its surveys, whatever its format."""

from collections.abc import Iterator
from dataclasses import dataclass

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.identity import SheetSurvey, identify
from crankwatch.sheets.json_file import json_document
from crankwatch.sheets.options import SheetOptions
from crankwatch.text import decode

MOST_BYTES = 32 * 2**20


@dataclass(frozen=True, slots=True)
class Unread:
    message: str
    is_fault: bool = True


def read_sheets(
    name: str, data: bytes, engine: Engine, options: SheetOptions
) -> Iterator[SheetSurvey | Unread]:
    try:
        yield identify(name, "", json_document(decode(data), engine, options), engine)
    except InputError as error:
        yield Unread(f"{name}: {error}")
