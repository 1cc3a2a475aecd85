"""The usual form: a column for each throw, and a row for each position."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import pairwise, takewhile
from typing import NamedTuple

from crankwatch.sheets.cells import Cell, Row, is_number, means_not_read
from crankwatch.sheets.down import PLACE_HEADING, is_header
from crankwatch.sheets.formulas import Formula
from crankwatch.sheets.labels import THROW_WORD, Label, is_lone_letter, parse_angle
from crankwatch.sheets.table import (
    Heading,
    Table,
    fact_columns,
    facts_in,
    go_round,
    names_another_part,
    parse_heading,
    throw_in,
)
from crankwatch.sheets.units import without_unit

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
    if not (throws := _throw_columns(header)):
        return None
    columns = _Columns(throws, _label_columns(header, min(throws)))
    is_foreign = any(names_another_part(header[c]) for c in header if c in columns.labels)
    if is_foreign or _row_heading(header, columns.labels, angles=True):
        return None
    body = _body(rows, start, columns)
    labels = [h.meaning for h in body.values() if isinstance(h.meaning, Label)]
    angles = [label.angle_deg for label in labels if label.angle_deg is not None]
    if len(labels) < 2 or (len(angles) == len(labels) and not go_round(angles)):
        return None
    return _filled(rows, start, columns, body)


def _filled(rows: Sequence[Row], start: int, columns: _Columns, body: dict[int, Heading]) -> Table:
    header, throws = rows[start], columns.throws
    table = Table(header, end=max(body) + 1)
    table.throws = {throw: header[column] for column, throw in throws.items()}
    table.captions = [header[column] for column in throws]
    facts = fact_columns(header, [*throws, *(h.cell.column for h in body.values())])
    # A "Date" beside the headings, with nothing under it, belongs to the form's head.
    filled = {column for index in body for column in rows[index]}
    facts = {column: kind for column, kind in facts.items() if column in filled}
    table.set_aside(header, [*throws, *facts])
    first = min(body)
    last = max(index for index, heading in body.items() if isinstance(heading.meaning, Label))
    for index in range(start + 1, table.end):
        if index in body:
            _read_row(table, rows[index], body[index], throws, facts)
        else:
            _pass_over_row(table, rows[index], columns, inside=first < index < last)
            table.set_aside(rows[index])
    for row in takewhile(
        partial(_may_be_readings, throws), rows[table.end : table.end + _MOST_OTHER_ROWS]
    ):
        _pass_over_row(table, row, columns, inside=False)
    return table


def _may_be_readings(throws: dict[int, int], row: Row) -> bool:
    cells = [row[column] for column in throws if column in row]
    return (
        len(_numbers(row, throws)) >= max(2, min(3, len(throws)))
        and all(is_number(cell) or means_not_read(cell) for cell in cells)
        and not _heads_another_table(row, throws)
    )


def _label_columns(header: Row, first_throw: int) -> range:
    """Left of the throws, unless the one column headed as positions lies elsewhere."""
    headed = (c for c, cell in header.items() if PLACE_HEADING.fullmatch(without_unit(cell.folded)))
    column = next(headed, 0)
    return range(column, column + 1) if column > first_throw else range(1, first_throw)


def _throw_columns(row: Row) -> dict[int, int]:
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
    seen: set[Label | Formula] = set()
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
        if may_be_header and len(_throw_columns(row)) > len(throws) + 1:
            break
        if heading is None:
            if _heads_another_table(row, throws):
                break
        elif has_numbers or _is_unfilled(row, heading, throws, seen):
            body[index] = heading
            seen.add(_plain(heading.meaning))
            angles = angles and getattr(heading.meaning, "code", None) in (None, "T", "B")
    return body


def _is_unfilled(
    row: Row, heading: Heading, throws: dict[int, int], seen: set[Label | Formula]
) -> bool:
    """Tells a row with no plain number in it from a legend, or a "Port: Busan", under the table."""
    cells = [row[column] for column in throws if column in row]
    if any(character.isdigit() for cell in cells for character in cell.text[:3]):
        return True
    meaning = heading.meaning
    is_prose = isinstance(meaning, Label) and (meaning.spelt_out or "=" in heading.cell.text)
    return _plain(meaning) not in seen and not is_prose


def _plain(meaning: Label | Formula) -> Label | Formula:
    return Label(meaning.code, meaning.angle_deg) if isinstance(meaning, Label) else meaning


def _heads_another_table(row: Row, throws_above: dict[int, int]) -> bool:
    throws, first_column = _throw_columns(row), min(throws_above)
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
        cell, label = min(labels, key=lambda pair: (pair[1].code is None, pair[1].spelt_out))
        side = next((other.side for _, other in labels if other.side), None)
        return Heading(cell, label._replace(side=side))
    angle = parse_angle(left[-1].folded) if angles and left else None
    return angle and Heading(left[-1], angle)


def _read_row(
    table: Table, row: Row, heading: Heading, throws: dict[int, int], facts: dict[int, str]
) -> None:
    row_facts = facts_in(row, table.header, facts)
    for column, throw in throws.items():
        table.add(throw, heading, row.get(column), row_facts)
    table.set_aside(row, [*throws, *facts, heading.cell.column])
    if isinstance(heading.meaning, Formula):
        return
    table.positions.append(heading)
    table.captions.append(heading.cell)
    first, last = min(throws), max(throws)
    for column, cell in row.items():
        if (
            first < column <= last + 1
            and column not in throws
            and cell != heading.cell
            and is_number(cell)
        ):
            above = table.header.get(column)
            table.pass_over(above, cell, inside=column < last or above is None)


def _pass_over_row(table: Table, row: Row, columns: _Columns, *, inside: bool) -> None:
    if numbers := _numbers(row, columns.throws):
        left = [cell for column, cell in row.items() if column in columns.labels]
        table.pass_over(left[-1] if left else None, numbers[0], inside=inside)


def _numbers(row: Row, throws: dict[int, int]) -> list[Cell]:
    return [cell for column, cell in row.items() if column in throws and is_number(cell)]
