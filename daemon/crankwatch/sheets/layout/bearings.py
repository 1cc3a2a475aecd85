"""A table of measurements at the main bearings, with the bearings as columns or as rows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from crankwatch.sheets.decoding.cells import Cell, Row, is_value, means_not_read
from crankwatch.sheets.vocabulary.words import mentions

_MAIN_BEARING = r"(?:(?:main )?(?:bearing|brg\.?|journal)s?|m[./]?b\.?)"
_NUMBER = re.compile(
    rf"(?:(?:{_MAIN_BEARING}|no|nr|number|#)[ .:-]*)*(\d{{1,2}})(?:[.,]0+)?"
    rf"(?: no)?(?: ?{_MAIN_BEARING})?"
    r"(?: ?\(.*\))?"
)
_NAMES_BEARINGS = re.compile(rf"(?<![a-z]){_MAIN_BEARING}(?![a-z])")
_OTHER_BEARINGS = re.compile(
    r"\b(crankpin|pin|big end|bottom end|small end|top end|con\w* ?rod|crosshead|thrust|camshaft"
    r"|intermediate|stern ?tube|alternator|turbo\w*)\b"
)
_QUANTITIES = {
    "bridge_gauge_mm": r".*\b(bridge|wear ?-?down)\b.*",
    "jack_load_kn": r".*\b(jack\w*|load|reaction)\b.*",
    "bottom_clearance_mm": r".*\b(bottom|btm|lower|under\w*|below)\b.*",
    "top_clearance_mm": r".*\b(top|upper)\b.*"
    r"|((measured|main|bearing|vertical|radial|diametral) )*clearances?\W*(\(.*\)|mm)?",
}
_NOT_A_MEASUREMENT = re.compile(
    r"\b(pressure|factor|lift|temp\w*|thickness|min\w*|design|nominal)\b"
)
_MOST_QUANTITIES = 20


class Measure(NamedTuple):
    bearing: int
    quantity: str
    """A field of the payload's `bearings`."""
    heading: Cell
    cell: Cell


@dataclass(slots=True)
class BearingTable:
    header: Row
    caption: Sequence[Row]
    end: int = 0
    measures: list[Measure] = field(default_factory=list)
    passed_over: dict[Cell, None] = field(default_factory=dict)


def read_bearings(rows: Sequence[Row], start: int, caption: Sequence[Row]) -> BearingTable | None:
    """The table whose headings are in `rows[start]`. `caption` is the text just above it."""
    header = rows[start]
    if len(header) < 2 or start + 1 == len(rows):
        return None
    own = " ".join(cell.folded for cell in header.values())
    context = " ".join([*(cell.folded for row in caption for cell in row.values()), own])
    says_main = re.search(r"\bmain (bearing|brg|journal)", context)
    if not (_NAMES_BEARINGS.search(context) or re.search(r"bridge|jack", context)):
        return None
    if _OTHER_BEARINGS.search(context) or (not says_main and re.search(r"\b(cyl|throw|unit)", own)):
        return None
    table = BearingTable(header, caption)
    numbers = {column: n for column, cell in header.items() if (n := _bearing(cell)) is not None}
    if len(numbers) > 1 and all(a != b for a, b in pairwise(numbers.values())):
        _across(table, rows, start, numbers, context)
    else:
        _down(table, rows, start, context)
    return table if table.end else None


def _across(
    table: BearingTable, rows: Sequence[Row], start: int, numbers: dict[int, int], context: str
) -> None:
    end, is_bearings = start + 1, False
    for row in rows[start + 1 : start + 1 + _MOST_QUANTITIES]:
        stubs = [cell for column, cell in row.items() if column < min(numbers)]
        cells = [row[column] for column in numbers if column in row]
        if not stubs:
            break
        heading = stubs[0]._replace(folded=" ".join(cell.folded for cell in stubs))
        if (quantity := _quantity(heading.folded, context)) and len(heading.folded) < 40:
            filled = (cell for cell in cells if not means_not_read(cell))
            table.measures += (Measure(numbers[c.column], quantity, heading, c) for c in filled)
        elif sum(map(is_value, cells)) >= 2 and list(map(_bearing, cells[:3])) != [1, 2, 3]:
            table.passed_over[heading] = None
        else:
            break
        end, is_bearings = end + 1, is_bearings or bool(quantity)
    table.end = end if is_bearings else 0


def _down(table: BearingTable, rows: Sequence[Row], start: int, context: str) -> None:
    header, first = table.header, min(table.header)
    quantities = {
        c: q for c, cell in header.items() if c > first and (q := _quantity(cell.folded, context))
    }
    for index in range(start + 1, len(rows)) if quantities else ():
        row = rows[index]
        if (bearing := _bearing(row.get(first))) is None:
            break
        table.end = index + 1
        for column, cell in row.items():
            if column in quantities and not means_not_read(cell):
                table.measures.append(Measure(bearing, quantities[column], header[column], cell))
            elif column in header and column != first and is_value(cell):
                table.passed_over[header[column]] = None


def _bearing(cell: Cell | None) -> int | None:
    match = cell and _NUMBER.fullmatch(cell.folded)
    return int(match[1]) if match else None


def _quantity(heading: str, context: str) -> str | None:
    if mentions(heading, "earlier", "derived") or _NOT_A_MEASUREMENT.search(heading):
        return None
    quantity = next((q for q, form in _QUANTITIES.items() if re.fullmatch(form, heading)), None)
    if (
        quantity
        and "clearance" in quantity
        and not re.search(r"clearance|feeler|gap", context + heading)
    ):
        return "bridge_gauge_mm" if "bridge" in context and "top" in quantity else None
    if quantity is None and re.fullmatch(r"(reading|value|measured)s?\W*(\(.*\))?", heading):
        named = [
            q for q in ("bridge_gauge_mm", "jack_load_kn") if re.fullmatch(_QUANTITIES[q], context)
        ]
        return named[0] if len(named) == 1 else None
    return quantity
