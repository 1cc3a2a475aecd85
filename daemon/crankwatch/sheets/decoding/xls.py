"""Old XLS workbooks as rows of cells."""

import io
import struct
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import Any

import xlrd
from xlrd.biffh import unpack_unicode

from crankwatch.sheets.decoding.cells import Cell, Contents, Worksheet, make_notes, make_row
from crankwatch.sheets.decoding.shown import damage_reported, header_text, shown

# The records of [MS-XLS] that hold text which xlrd does not give.
_HEADER, _FOOTER, _TEXT_OBJECT, _CONTINUE, _BEGIN, _END = 0x14, 0x15, 0x1B6, 0x3C, 0x809, 0x0A
_UNICODE_FROM_VERSION = 80


def worksheets(data: bytes) -> list[Worksheet]:
    with damage_reported("XLS"):
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    return [
        Worksheet(title, partial(_contents, book, index), bool(book._sheet_visibility[index]))
        for index, title in enumerate(book.sheet_names())
    ]


def _contents(book: Any, index: int) -> Contents:
    with damage_reported("XLS"):
        sheet, rows = book.sheet_by_index(index), []
        for row in filter(sheet.row_len, range(sheet.nrows)):
            filled = (column for column, value in enumerate(sheet.row_values(row)) if value != "")
            rows.append(
                make_row(row + 1, ((c + 1, _text(book, sheet.cell(row, c))) for c in filled))
            )
        notes = [
            line
            for (row, column), note in sheet.cell_note_map.items()
            for line in make_notes("the comment on cell {}", note.text, row + 1, column + 1)
        ]
        comments = {note.text for note in notes}
        notes += (note for note in _other_text(book, index) if note.text not in comments)
        book.unload_sheet(index)
        return Contents([row for row in rows if row], notes)


def _text(book: Any, cell: Any) -> str:
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    number_format = (style and style.format_str) or ""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype != xlrd.XL_CELL_DATE:
        return shown(cell.value, number_format)
    if cell.value < 1 or "[h" in number_format.lower():
        return shown(timedelta(days=cell.value))
    return shown(xlrd.xldate_as_datetime(cell.value, book.datemode))


def _other_text(book: Any, index: int) -> Iterator[Cell]:
    """Page headers, footers and text boxes."""
    if book.biff_version < _UNICODE_FROM_VERSION:
        return
    position, depth, before = book._sh_abs_posn[index], 0, 0
    while depth or not before:
        kind, size = struct.unpack_from("<HH", book.mem, position)
        body, position = book.mem[position + 4 : position + 4 + size], position + 4 + size
        depth += (kind == _BEGIN) - (kind == _END)
        if kind in (_HEADER, _FOOTER) and body:
            yield from make_notes(
                "the page's header or footer", header_text(unpack_unicode(body, 0))
            )
        elif (before, kind) == (_TEXT_OBJECT, _CONTINUE) and body:
            text = body[1:].decode("utf-16-le" if body[0] else "latin-1", errors="replace")
            yield from make_notes("a text box", text)
        before = kind
