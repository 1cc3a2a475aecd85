"""XLSX workbooks as rows of cells. The one place that uses openpyxl's private sheet parser.

Its public readers pad every row and column out to the furthest cell, so that one stray cell
costs minutes, and they show a formula that was never calculated as an empty cell.
"""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from functools import partial
from typing import Any

from openpyxl import load_workbook
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from crankwatch.errors import InputError
from crankwatch.sheets.cells import Row, Worksheet, make_row


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        if cell["value"] is None and formula is not None and element.get("t") != "str":
            cell["value"] = f"={formula.text or ''}"
        return cell


def worksheets(data: bytes, most_bytes: int) -> list[Worksheet]:
    with _damage_reported(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than an entry declares, so this sum can be trusted.
        unpacked = sum(entry.file_size for entry in archive.infolist())
    if unpacked > most_bytes:
        raise InputError(
            f"unpacks to {unpacked / 2**20:.1f} MiB, over the size limit of "
            f"{most_bytes / 2**20:g} MiB; split the workbook, or take out its pictures"
        )
    with _damage_reported():
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    return [
        Worksheet(sheet.title, partial(_rows, sheet), is_hidden=sheet.sheet_state != "visible")
        for sheet in book.worksheets
    ]


def _rows(sheet: Any) -> list[Row]:
    book = sheet.parent
    with _damage_reported(), sheet._get_source() as source:
        parser = _Parser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        rows = (
            make_row(number, ((cell["column"], _text(cell["value"])) for cell in cells))
            for number, cells in parser.parse()
        )
        return [row for row in rows if row]


def _text(value: object) -> str:
    if isinstance(value, float):
        # Rounding hides the binary residue of the workbook's own arithmetic.
        return f"{round(value, 12):.12g}"
    if isinstance(value, timedelta):
        hours, minutes = divmod(round(value.total_seconds() / 60), 60)
        return f"{hours}:{minutes:02}"
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value)


@contextmanager
def _damage_reported() -> Iterator[None]:
    """openpyxl raises nearly any exception on a damaged file, and warns of styles it drops."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except Exception as error:
        raise InputError(
            f"is not a readable XLSX workbook ({str(error)[:80]!r}); "
            "open it in a spreadsheet and save it as XLSX or CSV"
        ) from None
