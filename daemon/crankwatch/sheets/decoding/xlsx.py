"""XLSX workbooks as rows of cells. The one place that uses openpyxl's private sheet parser.

Its public readers pad every row and column out to the furthest cell, so that one stray cell
costs minutes, and they show a formula that was never calculated as an empty cell.
"""

import io
from collections.abc import Iterator
from functools import cache, partial
from typing import Any
from xml.etree.ElementTree import fromstring

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.packaging.relationship import get_dependents
from openpyxl.utils import coordinate_to_tuple
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from crankwatch.sheets.decoding.cells import Cell, Contents, Worksheet, make_notes, make_row
from crankwatch.sheets.decoding.shown import damage_reported, header_text, shown


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        if cell["value"] is None and formula is not None and element.get("t") != "str":
            cell["value"] = f"={formula.text or ''}"
        return cell


def worksheets(data: bytes) -> list[Worksheet]:
    with damage_reported("XLSX"):
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    return [
        Worksheet(sheet.title, partial(_contents, sheet), is_hidden=sheet.sheet_state != "visible")
        for sheet in book.worksheets
    ]


def _contents(sheet: Any) -> Contents:
    book = sheet.parent

    @cache
    def number_format(style: int) -> str:
        return str(ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format) if style else ""

    with damage_reported("XLSX"), sheet._get_source() as source:
        parser = _Parser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        rows = [
            make_row(
                n, ((c["column"], shown(c["value"], number_format(c["style_id"]))) for c in cs)
            )
            for n, cs in parser.parse()
        ]
        return Contents([row for row in rows if row], [*_margins(parser), *_attached(sheet)])


def _margins(parser: Any) -> Iterator[Cell]:
    """Page headers and footers, and the hints that show when a cell is chosen."""
    if margins := getattr(parser, "HeaderFooter", None):
        for item in (getattr(margins, name) for name in margins.__elements__):
            for part in (item.left, item.center, item.right) if item else ():
                yield from make_notes("the page's header or footer", header_text(part.text or ""))
    for rule in getattr(getattr(parser, "data_validations", None), "dataValidation", ()):
        yield from make_notes("a cell's input hint", rule.prompt or "")


def _attached(sheet: Any) -> Iterator[Cell]:
    """Comments and text boxes, which have files of their own."""
    folder, _, name = sheet._worksheet_path.rpartition("/")
    archive, links = sheet.parent._archive, f"{folder}/_rels/{name}.rels"
    for link in get_dependents(archive, links) if links in archive.NameToInfo else ():
        if link.Type.endswith("/comments"):
            for comment in fromstring(archive.read(link.target)).iterfind(".//{*}comment"):
                row, column = coordinate_to_tuple(comment.attrib["ref"].partition(":")[0])
                text = "".join(run.text or "" for run in comment.iterfind(".//{*}t"))
                yield from make_notes("the comment on cell {}", text, row, column)
        elif link.Type.endswith("/drawing"):
            for line in fromstring(archive.read(link.target)).iterfind(".//{*}p"):
                yield from make_notes("a text box", "".join(line.itertext()))
