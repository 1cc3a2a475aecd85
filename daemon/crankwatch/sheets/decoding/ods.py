"""ODS workbooks as rows of cells.

The format stores a run of like cells once, and an ordinary file ends in a million empty rows, so
runs are counted and never laid out.
"""

import re
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from crankwatch.errors import InputError
from crankwatch.sheets.decoding.cells import Contents, Worksheet, make_notes, make_row
from crankwatch.sheets.decoding.shown import damage_reported, shown

_OFFICE, _TABLE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "text")
)
_DURATION = re.compile(r"PT(\d+)H(\d+)M.*")
_FIGURE = re.compile(r"\d[\d.,\s']*(?:E[+-]?\d+)?(?<!\s)")
# Runs of filled cells may make no more cells than a text file of this size could hold.
_LEAST_BYTES_A_CELL = 8


def worksheets(archive: ZipFile) -> list[Worksheet]:
    with damage_reported("ODS"):
        xml = archive.read("content.xml")
        content = fromstring(xml)
        styles = (
            fromstring(archive.read("styles.xml")) if "styles.xml" in archive.NameToInfo else None
        )
    hidden = {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    margins = "\n".join(
        _paragraphs(margin, ".//")
        for margin in (styles.iterfind(f".//{_STYLE}master-page/*") if styles is not None else ())
        if margin.get(f"{_STYLE}display") != "false"
    )
    allowance = iter(range(len(xml) // _LEAST_BYTES_A_CELL + 10_000))
    return [
        Worksheet(
            table.get(f"{_TABLE}name", ""),
            partial(_contents, table, margins, allowance),
            table.get(f"{_TABLE}style-name") in hidden,
        )
        for table in content.iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table")
    ]


def _contents(table: Element, margins: str, allowance: Iterator[int]) -> Contents:
    rows, notes = [], make_notes("the page's header or footer", margins)
    with damage_reported("ODS"):
        for shapes in table.iterfind(f"{_TABLE}shapes"):
            notes += make_notes("a text box", _paragraphs(shapes, ".//"))
        for numbers, row in _runs(table.iter(f"{_TABLE}table-row"), "rows"):
            filled = []
            for columns, cell in _runs(iter(row), "columns"):
                filled += [(columns, text)] if (text := _text(cell)) else []
                for attached in (child for child in cell if child.tag != f"{_TEXT}p"):
                    is_comment = attached.tag == f"{_OFFICE}annotation"
                    where = "the comment on cell {}" if is_comment else "the text box at cell {}"
                    notes += make_notes(where, _paragraphs(attached, ".//"), numbers[0], columns[0])
            for number in numbers if filled else ():
                texts = (
                    (c, text) for columns, text in filled for c in _allowed(columns, allowance)
                )
                rows.append(make_row(number, texts))
    return Contents([row for row in rows if row], notes)


def _runs(elements: Iterator[Element], of: str) -> Iterator[tuple[range, Element]]:
    start = 1
    for element in elements:
        count = max(1, int(element.get(f"{_TABLE}number-{of}-repeated", "1")))
        yield range(start, start + count), element
        start += count


def _allowed(columns: range, allowance: Iterator[int]) -> Iterator[int]:
    for column in columns:
        if next(allowance, None) is None:
            raise InputError("repeats filled cells beyond the size limit; clear the unused rows")
        yield column


def _text(cell: Element) -> str:
    as_shown = _paragraphs(cell, "")
    if day := cell.get(f"{_OFFICE}date-value"):
        return day.removesuffix("T00:00:00")
    if span := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
        return shown(timedelta(hours=int(span[1]), minutes=int(span[2])))
    if as_shown.startswith(("#", "Err:")) or (stored := cell.get(f"{_OFFICE}value")) is None:
        return as_shown or cell.get(f"{_TABLE}formula", "").removeprefix("of:") * (not len(cell))
    # The text shown stands for the cell's format, in both of its sections.
    before, *after = _FIGURE.split(as_shown, maxsplit=1)
    pieces = (
        "".join(f"\\{c}" for c in part.replace(";", " ")) for part in (before, "".join(after))
    )
    return shown(float(stored), ";".join(["0".join(pieces)] * 2) if after else "")


def _paragraphs(element: Element, depth: str) -> str:
    return "\n".join(map(_line, element.iterfind(f"{depth}{_TEXT}p")))


def _line(element: Element) -> str:
    """Without fields such as the day of printing."""
    if element.tag in (f"{_TEXT}date", f"{_TEXT}time", f"{_TEXT}page-number", f"{_TEXT}sheet-name"):
        return ""
    inner = "".join(_line(child) + (child.tail or "") for child in element)
    return (element.text or "") + inner or " " * (element.tag != f"{_TEXT}p")
