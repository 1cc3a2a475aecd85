"""Tables with the throws down the side: a row for each throw, or a row for each reading."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from crankwatch.errors import InputError
from crankwatch.sheets.cells import Cell, Row, is_number
from crankwatch.sheets.labels import NUMBER_WORD, THROW_WORD, Label, is_lone_letter, parse_angle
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
from crankwatch.sheets.units import parse_value, without_unit

_MOST_ROWS_UNDER_HEADER = 3
# The surer heading comes first: a "No." may only count the rows.
_THROW_HEADINGS = (
    re.compile(rf"({NUMBER_WORD}\W*)?{THROW_WORD}(\W*{NUMBER_WORD})?\W*(\(.*\))?"),
    re.compile(rf"unit(\W*{NUMBER_WORD})?\W*"),
    re.compile(rf"{NUMBER_WORD}\W*"),
)
PLACE_HEADING = re.compile(
    r"((crank ?pin|crank|pin|dial gauge|gauge|dial) )?(pos\.?|position|angle|deg|degrees)"
    r"( of .*|\W*(deg|degrees)?\W*)"
)
_VALUE_HEADING = re.compile(
    r"((dial|gauge|web|measured) )*(value|reading|deflection|measurement|opening|dial)s?\W*|"
)


class _LogColumns(NamedTuple):
    places: list[int]
    values: list[int]


def is_header(row: Row) -> bool:
    """Whether a row heads a table of either kind, by its words alone."""
    if _log_columns(row):
        return True
    headings = [parse_heading(cell) for cell in row.values()]
    return len({h.meaning.code for h in headings if h and isinstance(h.meaning, Label)}) >= 3


def read_by_throw(rows: Sequence[Row], start: int) -> Table | None:
    """The table whose position headings are in `rows[start]`, if there is one."""
    header = rows[start]
    headings = _column_headings(header)
    positions = {c: h for c, h in headings.items() if isinstance(h.meaning, Label)}
    if len(positions) < 2:
        return None
    throw_column = _throw_column(rows, start, min(positions) if len(positions) > 2 else 0)
    if throw_column is None:
        return None
    table = Table(header, positions=list(positions.values()))
    table.captions = [heading.cell for heading in positions.values()]
    facts = fact_columns(header, [throw_column, *headings])
    table.set_aside(header, [*facts, *headings])
    used = {throw_column, *facts, *headings}
    span = range(min(positions), max(positions) + 1)
    waiting: list[Row] = []
    for index in range(start + 1, len(rows)):
        row = rows[index]
        throw = throw_in(row.get(throw_column))
        if throw is None or _is_prose(row, throw_column, span, is_repeat=throw in table.throws):
            if is_header(row) or _texts(row) == _texts(header):
                break
            waiting.append(row)
            continue
        for other in waiting:
            _pass_over_row(table, other, throw_column, span, inside=bool(table.throws))
            table.set_aside(other)
        waiting, table.end = [], index + 1
        table.throws.setdefault(throw, row[throw_column])
        row_facts = facts_in(row, header, facts)
        for column, cell in row.items():
            if column in headings:
                table.add(throw, headings[column], cell, row_facts)
            elif column not in used and is_number(cell):
                _pass_over_column(table, cell, span, throw_column)
        table.set_aside(row, used.intersection(row))
    for other in waiting[:1]:
        _pass_over_row(table, other, throw_column, span, inside=False)
    return table if table.throws else None


def read_log(rows: Sequence[Row], start: int) -> Table | None:
    """The table of one reading a row whose headings are in `rows[start]`, if there is one."""
    header = rows[start]
    columns = _log_columns(header)
    throw_column = columns and _throw_column(rows, start, 0)
    if not columns or not throw_column:
        return None
    value_column, *more = columns.values
    if more:
        raise InputError(
            f"{header[value_column].quoted} and {header[more[0]].quoted} both head readings; "
            "keep one of the two columns"
        )
    table = Table(header, captions=[header[value_column]], is_log=True)
    facts = fact_columns(header, [throw_column])
    table.set_aside(header, [*facts, value_column])
    headings: dict[str, Heading] = {}
    throw, beyond = None, max(header) + 1
    for index in range(start + 1, len(rows)):
        row = rows[index]
        if _log_columns(row):
            break
        heading, value = _place(row, columns.places, headings), row.get(value_column)
        # A blank throw is the one above it, as merged cells leave it.
        named = row.get(throw_column)
        throw = throw_in(named) if named else throw
        if heading is None or throw is None:
            if value and is_number(value) and (heading or throw_in(named) is not None):
                raise _unplaced(row, value, columns.places if heading is None else [throw_column])
            continue
        table.asides += [rows[i] for i in range(max(table.end, start + 1), index)]
        table.end = index + 1
        table.throws.setdefault(throw, named or heading.cell)
        table.add(throw, heading, value, facts_in(row, header, facts))
        if is_number(row.get(beyond)):
            table.pass_over(None, row[beyond], inside=True)
    table.positions = [h for h in headings.values() if isinstance(h.meaning, Label)]
    return table if table.throws else None


def _column_headings(header: Row) -> dict[int, Heading]:
    headings = {c: heading for c, cell in header.items() if (heading := parse_heading(cell))}
    bare = {c: label for c, cell in header.items() if (label := parse_angle(cell.folded))}
    if go_round([label.angle_deg or 0.0 for label in bare.values()]):
        headings |= {column: Heading(header[column], label) for column, label in bare.items()}
    return dict(sorted(headings.items()))


def _throw_column(rows: Sequence[Row], start: int, left_of: int) -> int | None:
    """The column headed as throws; or else the nearest with a throw in it before `left_of`."""
    header = rows[start]
    for row in rows[start + 1 : start + 1 + _MOST_ROWS_UNDER_HEADER]:
        if is_header(row):
            return None
        candidates = [column for column, cell in row.items() if throw_in(cell) is not None]
        for form in _THROW_HEADINGS:
            for column in candidates:
                if column in header and form.fullmatch(without_unit(header[column].folded)):
                    return column
        if before := [column for column in candidates if column < left_of]:
            return None if names_another_part(header.get(before[-1])) else before[-1]
    return None


def _is_prose(row: Row, throw_column: int, span: range, *, is_repeat: bool) -> bool:
    """Such as "Trim, 1" or a numbered note, whose number happens to be in the throws' column."""
    if any(column in span and parse_value(cell.folded) for column, cell in row.items()):
        return False
    if is_repeat or is_lone_letter(row[throw_column].folded):
        return True
    return min(row) < throw_column and max(row) == throw_column and len(row) == 2


def _log_columns(header: Row) -> _LogColumns | None:
    words = {c: without_unit(cell.folded) for c, cell in header.items() if not is_number(cell)}
    if not any(form.fullmatch(word) for word in words.values() for form in _THROW_HEADINGS):
        return None
    places = [column for column, word in words.items() if PLACE_HEADING.fullmatch(word)]
    values = [column for column, word in words.items() if _VALUE_HEADING.fullmatch(word)]
    return _LogColumns(places, values) if places and values else None


def _place(row: Row, columns: list[int], known: dict[str, Heading]) -> Heading | None:
    """A row may give both a position and its angle. The position counts."""
    cells = sorted((row[column] for column in columns if column in row), key=is_number)
    if not cells:
        return None
    cell = cells[0]
    if cell.folded not in known:
        angle = parse_angle(cell.folded)
        if (heading := Heading(cell, angle) if angle else parse_heading(cell)) is None:
            return None
        known[cell.folded] = heading
    return known[cell.folded]


def _unplaced(row: Row, value: Cell, columns: list[int]) -> InputError:
    if unknown := next((row[column] for column in columns if column in row), None):
        return InputError(f"{unknown.quoted} is no known position or throw; correct it")
    return InputError(f"{value.quoted} has no position or no throw; fill it in")


def _pass_over_row(table: Table, row: Row, throw_column: int, span: range, *, inside: bool) -> None:
    numbers = [cell for column, cell in row.items() if column in span and is_number(cell)]
    if len(numbers) > 2:
        heading = row.get(throw_column)
        table.pass_over(heading, numbers[0], inside=inside or heading is None)


def _pass_over_column(table: Table, number: Cell, span: range, throw_column: int) -> None:
    heading = table.header.get(number.column)
    spills = heading is None and number.column == max(span.stop, max(table.header) + 1)
    if number.column in span or number.column == span.stop or spills:
        table.pass_over(heading, number, inside=number.column in span or heading is None)
    elif heading and (throw_column < number.column < span.start or number.column > span.stop):
        table.pass_over(heading, number, inside=False)


def _texts(row: Row) -> list[str]:
    return [cell.folded for cell in row.values()]
