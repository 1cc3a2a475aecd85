"""The usual form: a column for each throw, and a row for each position."""

from collections.abc import Sequence
from itertools import pairwise

from crankwatch.sheets.cells import Cell, Row, is_number
from crankwatch.sheets.down import is_header
from crankwatch.sheets.formulas import Formula
from crankwatch.sheets.labels import Label, parse_angle
from crankwatch.sheets.table import (
    Heading,
    Table,
    fact_columns,
    facts_in,
    go_round,
    parse_heading,
    throw_in,
)

_MOST_ROWS_UNDER_HEADER = 3
_MOST_THROW_COLUMNS = 100
_MOST_THROWS = 24


def read_across(rows: Sequence[Row], start: int) -> Table | None:
    """The table whose throw headings are in `rows[start]`, if there is one."""
    header = rows[start]
    throws = _throw_columns(header)
    if not throws or _row_heading(header, min(throws), angles=False):
        return None
    body = _body(rows, start, throws)
    labels = [h.meaning for h in body.values() if isinstance(h.meaning, Label)]
    angles = [label.angle_deg for label in labels if label.angle_deg is not None]
    if len(labels) < 2 or (len(angles) == len(labels) and not go_round(angles)):
        return None

    table = Table(header, end=max(body) + 1)
    table.throws = {throw: header[column] for column, throw in throws.items()}
    table.captions = [header[column] for column in throws]
    facts = fact_columns(header, throws)
    # A "Date" beside the headings, with nothing under it, belongs to the form's head.
    filled = {column for index in body for column in rows[index]}
    facts = {column: kind for column, kind in facts.items() if column in filled}
    table.set_aside(header, [*throws, *facts])
    last_position = max(i for i, heading in body.items() if isinstance(heading.meaning, Label))
    for index in range(start + 1, table.end):
        if index in body:
            _read_row(table, rows[index], body[index], throws, facts)
        else:
            _pass_over_row(table, rows[index], throws, inside=min(body) < index < last_position)
            table.set_aside(rows[index])
    for row in rows[table.end : table.end + 1]:
        if len(_numbers(row, throws)) == len(throws) > 2 and not _heads_another_table(
            row, min(throws)
        ):
            _pass_over_row(table, row, throws, inside=False)
    return table


def _throw_columns(row: Row) -> dict[int, int]:
    found = {c: throw for c, cell in row.items() if (throw := throw_in(cell)) is not None}
    if worded := {c: throw for c, throw in found.items() if not is_number(row[c])}:
        # "Cyl. 1, 2, 3" words only the first.
        following = {c: n for c, n in found.items() if found.get(c - 1) in (n - 1, n + 1)}
        preceding = {c: n for c, n in found.items() if found.get(c + 1) in (n - 1, n + 1)}
        found = dict(sorted((worded | following | preceding).items()))
    else:
        found = {column: throw for column, throw in found.items() if throw <= _MOST_THROWS}
        numbers = list(found.values())
        counts_on = len(numbers) > 2 and all(abs(a - b) == 1 for a, b in pairwise(numbers[:3]))
        if len(set(numbers)) < len(numbers) and not counts_on:
            return {}
    return found if len(found) <= _MOST_THROW_COLUMNS else {}


def _body(rows: Sequence[Row], start: int, throws: dict[int, int]) -> dict[int, Heading]:
    """The headings of the rows of readings and of arithmetic, by index."""
    body: dict[int, Heading] = {}
    seen: set[Label | Formula] = set()
    first_column, angles = min(throws), True
    for index in range(start + 1, len(rows)):
        row = rows[index]
        heading = _row_heading(row, first_column, angles=angles)
        has_numbers = bool(_numbers(row, throws))
        if not has_numbers and is_header(row):
            break
        if heading is None:
            if _heads_another_table(row, first_column):
                break
            if not body and index - start > _MOST_ROWS_UNDER_HEADER:
                break
        elif has_numbers or _is_unfilled(row, heading, throws, seen):
            body[index] = heading
            seen.add(_plain(heading.meaning))
            angles = angles and getattr(heading.meaning, "code", None) in (None, "T", "B")
    return body


def _is_unfilled(
    row: Row, heading: Heading, throws: dict[int, int], seen: set[Label | Formula]
) -> bool:
    """Tells a row with no plain number in it from a legend under the table."""
    cells = [row[column] for column in throws if column in row]
    if any(character.isdigit() for cell in cells for character in cell.text[:3]):
        return True
    meaning = _plain(heading.meaning)
    return meaning not in seen and ("=" not in heading.cell.text or isinstance(meaning, Formula))


def _plain(meaning: Label | Formula) -> Label | Formula:
    return Label(meaning.code, meaning.angle_deg) if isinstance(meaning, Label) else meaning


def _heads_another_table(row: Row, first_column: int) -> bool:
    throws = _throw_columns(row)
    if first_column in throws and not is_number(row[first_column]):
        return True
    return len(throws) > 1 and all(b - a in (1, -1) for a, b in pairwise(throws.values()))


def _row_heading(row: Row, first_column: int, *, angles: bool) -> Heading | None:
    """Forms often give a position twice, as a letter and in words. The letter counts."""
    left = [cell for column, cell in row.items() if column < first_column]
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
        if column > first and column not in throws and is_number(cell):
            above = table.header.get(column)
            if column <= last + 1:
                table.pass_over(above, cell, inside=column < last or above is None)


def _pass_over_row(table: Table, row: Row, throws: dict[int, int], *, inside: bool) -> None:
    if numbers := _numbers(row, throws):
        left = [cell for column, cell in row.items() if column < min(throws)]
        table.pass_over(left[-1] if left else None, numbers[0], inside=inside)


def _numbers(row: Row, throws: dict[int, int]) -> list[Cell]:
    return [cell for column, cell in row.items() if column in throws and is_number(cell)]
