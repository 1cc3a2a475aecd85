"""The usual form: a column for each throw, and a row for each position."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from crankwatch.sheets.decoding.cells import Cell, Row, is_number
from crankwatch.sheets.layout.columns import SIGN_HEADING
from crankwatch.sheets.layout.down import is_header
from crankwatch.sheets.layout.grid import Frame, read_grid
from crankwatch.sheets.layout.log import PLACE_HEADING
from crankwatch.sheets.layout.table import Heading, Table, holds_readings, parse_heading, throw_in
from crankwatch.sheets.vocabulary.formulas import Formula
from crankwatch.sheets.vocabulary.labels import THROW_WORD, Label, is_lone_letter, parse_angle
from crankwatch.sheets.vocabulary.units import without_unit

_MOST_ROWS_UNDER_HEADER = 5
_MOST_OTHER_ROWS = 40
_MOST_THROW_COLUMNS = 100
_MOST_THROWS = 24


class _Columns(NamedTuple):
    throws: dict[int, int]
    labels: range
    """Where a row's position may stand."""


def read_across(rows: Sequence[Row], start: int) -> Table | None:
    """The table whose throw headings are in `rows[start]`, if there is one."""
    header = rows[start]
    if not (throws := throw_columns(header)):
        return None
    columns = _Columns(throws, _label_columns(header, min(throws)))
    if _row_heading(header, columns.labels, angles=True):
        return None
    body = _body(rows, start, columns)
    if not holds_readings(body.values()):
        return None
    headings = {column: Heading(header[column], throw) for column, throw in throws.items()}
    return read_grid(rows, Frame(start, max(body) + 1, headings, body, columns.labels))


def _label_columns(header: Row, first_throw: int) -> range:
    """Left of the throws, unless the one column headed as positions lies elsewhere."""
    headed = (c for c, cell in header.items() if PLACE_HEADING.fullmatch(without_unit(cell.folded)))
    column = next(headed, 0)
    return range(column, column + 1) if column > first_throw else range(1, first_throw)


def throw_columns(row: Row) -> dict[int, int]:
    row = {column: cell for column, cell in row.items() if not SIGN_HEADING.fullmatch(cell.folded)}
    found = {c: throw for c, cell in row.items() if (throw := throw_in(cell)) is not None}
    sure = {c: throw for c, throw in found.items() if not is_lone_letter(row[c].folded)}
    if worded := {c: throw for c, throw in sure.items() if not is_number(row[c])}:
        # "Cyl. 1, 2, 3" words only the first.
        following = {c: n for c, n in found.items() if found.get(c - 1) in (n - 1, n + 1)}
        preceding = {c: n for c, n in found.items() if found.get(c + 1) in (n - 1, n + 1)}
        found = dict(sorted((worded | following | preceding).items()))
    else:
        found = {column: throw for column, throw in sure.items() if throw <= _MOST_THROWS}
        if not _can_be_throws(found, row):
            return {}
    return found if len(found) <= _MOST_THROW_COLUMNS else {}


def _can_be_throws(bare: dict[int, int], row: Row) -> bool:
    """Tells bare throw numbers from readings, and from a head's "Trim, 1, Sea temperature, 12"."""
    numbers = list(bare.values())
    if len(numbers) == 1:
        words = (cell.folded for column, cell in row.items() if column < min(bare))
        return all(re.search(rf"pos|angle|unit|{THROW_WORD}", word) for word in words)
    counts_on = len(numbers) > 2 and all(abs(a - b) == 1 for a, b in pairwise(numbers[:3]))
    are_neighbours = any(one in bare and other in bare for one, other in pairwise(row))
    return are_neighbours and (counts_on or len(set(numbers)) == len(numbers))


def _body(rows: Sequence[Row], start: int, columns: _Columns) -> dict[int, Heading]:
    """The headings of the rows of readings and of arithmetic, by index."""
    body: dict[int, Heading] = {}
    seen: set[object] = set()
    throws, angles = columns.throws, True
    for index in range(start + 1, len(rows)):
        row = rows[index]
        heading = _row_heading(row, columns.labels, angles=angles)
        has_numbers = bool(_numbers(row, throws))
        passed_over = index - start - len(body)
        if passed_over > (_MOST_OTHER_ROWS if body else _MOST_ROWS_UNDER_HEADER):
            break
        if not has_numbers and is_header(row):
            break
        # The true header has more throws, even allowing that one number may be a row's angle.
        may_be_header = not body and (heading is None or is_number(heading.cell))
        if may_be_header and len(throw_columns(row)) > len(throws) + 1:
            break
        if heading is None:
            if _heads_another_table(row, throws):
                break
        elif has_numbers or _is_unfilled(row, heading, throws, seen):
            body[index] = heading
            seen.add(_plain(heading.meaning))
            angles = angles and getattr(heading.meaning, "code", None) in (None, "T", "B")
    return body


def _is_unfilled(row: Row, heading: Heading, throws: dict[int, int], seen: set[object]) -> bool:
    """Tells a row with no plain number in it from a legend, or a "Port: Busan", under the table."""
    cells = [row[column] for column in throws if column in row]
    if any(character.isdigit() for cell in cells for character in cell.text[:3]):
        return True
    meaning = heading.meaning
    is_prose = isinstance(meaning, Label) and (meaning.spelt_out or "=" in heading.cell.text)
    return _plain(meaning) not in seen and not is_prose


def _plain(meaning: object) -> object:
    return Label(meaning.code, meaning.angle_deg) if isinstance(meaning, Label) else meaning


def _heads_another_table(row: Row, throws_above: dict[int, int]) -> bool:
    throws, first_column = throw_columns(row), min(throws_above)
    if first_column in throws and not is_number(row[first_column]):
        return True
    steps = {b - a for a, b in pairwise(throws.values())}
    return steps in ({1}, {-1}) and len(throws) >= len(_numbers(row, throws_above))


def _row_heading(row: Row, columns: range, *, angles: bool) -> Heading | None:
    """Forms often give a position twice, as a letter and in words. The letter counts."""
    left = [cell for column, cell in row.items() if column in columns]
    headings = [heading for cell in left if (heading := parse_heading(cell))]
    if formula := next((h for h in reversed(headings) if isinstance(h.meaning, Formula)), None):
        return formula
    labels = [(h.cell, h.meaning) for h in headings if isinstance(h.meaning, Label)]
    if labels:
        (cell, label), *rest = sorted(
            labels, key=lambda pair: (pair[1].code is None, pair[1].spelt_out)
        )
        side = label.side or next((other.side for _, other in rest if other.side), None)
        worded = None if label.spelt_out else label.worded or next((o for _, o in rest), None)
        return Heading(cell, label._replace(side=side, worded=worded))
    angle = parse_angle(left[-1].folded) if angles and left else None
    return angle and Heading(left[-1], angle)


def _numbers(row: Row, throws: dict[int, int]) -> list[Cell]:
    return [cell for column, cell in row.items() if column in throws and is_number(cell)]
