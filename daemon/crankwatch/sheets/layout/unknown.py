"""Finds what has the shape of a table of readings, under headings that are not understood."""

import re
from collections.abc import Sequence
from itertools import takewhile

from crankwatch.sheets.decoding.cells import Cell, Row, is_number, is_value
from crankwatch.sheets.layout.across import throw_columns
from crankwatch.sheets.layout.log import PLACE_HEADING, VALUE_HEADING, headed_as_throws
from crankwatch.sheets.layout.table import (
    Expected,
    Table,
    counts_throws,
    heads_other_figures,
    parse_heading,
    throw_in,
)
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.units import without_unit
from crankwatch.sheets.vocabulary.words import holds_only, mentions

FEWEST_LINES = 3
_MOST_HEADINGS = 30


def read_unknown(rows: Sequence[Row], start: int, fewest_rows: int) -> Table | None:
    """A table with nothing but questions in it, whose headings are in `rows[start]`."""
    header = rows[start]
    throws = throw_columns(header)
    if len(header) < 2 or (any(map(is_value, header.values())) and len(throws) < FEWEST_LINES):
        return None
    if any(holds_date(cell.folded) for cell in header.values()):
        return None
    indices = takewhile(lambda n: _is_line(rows[n], header), range(start + 1, len(rows)))
    if len(body := [rows[index] for index in indices]) < fewest_rows:
        return None
    first = min(min(row) for row in body)
    stubs = [row[first] for row in body if first in row]
    tops = [cell for column, cell in header.items() if column > first]
    table = Table(header, end=start + 1 + len(body))
    if len(throws) >= FEWEST_LINES:
        left = ([cell for column, cell in row.items() if column < min(throws)] for row in body)
        _note(table, [cells[-1] for cells in left if cells], "position")
    elif len(body) < FEWEST_LINES:
        return None
    elif len(body) > FEWEST_LINES * len({stub.folded for stub in stubs}) or _names_positions(body):
        _note(table, _unknown_columns(header), "column")
    elif len({throw_in(stub) for stub in stubs} - {None}) >= FEWEST_LINES:
        _note(table, tops, "position")
    elif len(tops) >= FEWEST_LINES:
        across = _are_positions(stubs) or (
            not _are_positions(tops) and _numbered(tops) >= _numbered(stubs)
        )
        _note(table, tops, "throw" if across else "position")
        _note(table, stubs, "position" if across else "throw")
    is_other = any(mentions(cell.folded, "subject", "part") for cell in table.passed_over)
    if is_other and not _are_positions([*tops, *stubs]):
        table.unknown.clear()
    return table if 0 < len(table.unknown) <= _MOST_HEADINGS else None


def _is_line(row: Row, header: Row) -> bool:
    numbers = sum(is_value(cell) for column, cell in row.items() if column in header)
    return not counts_throws(row.values()) and numbers >= max(
        1, min(len(header) - 2, len(header) // 2)
    )


def _note(table: Table, headings: Sequence[Cell], expected: Expected) -> None:
    for cell in headings:
        is_known = parse_heading(cell) if expected == "position" else throw_in(cell) is not None
        if not is_known and holds_only(without_unit(cell.folded), "deflection", "reading"):
            table.unknown[cell] = expected
        elif not is_known:
            table.account_for(cell, (), expected)


def _unknown_columns(header: Row) -> list[Cell]:
    return [
        cell
        for column, cell in header.items()
        if not (headed_as_throws(header, [column]) or PLACE_HEADING.fullmatch(cell.folded))
        and not heads_other_figures(cell.folded)
        and not VALUE_HEADING.fullmatch(without_unit(cell.folded))
    ]


def _names_positions(body: Sequence[Row]) -> bool:
    """A log names the same few positions again and again."""
    texts = [cell.folded for row in body for cell in row.values() if not is_number(cell)]
    return len(texts) >= len(body) >= 2 * len(set(texts))


def _are_positions(cells: Sequence[Cell]) -> bool:
    return sum(parse_heading(cell) is not None for cell in cells) >= 2


def _numbered(cells: Sequence[Cell]) -> int:
    return sum(bool(re.search(r"\d", cell.folded)) for cell in cells)
