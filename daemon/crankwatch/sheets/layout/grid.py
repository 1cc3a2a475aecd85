"""Accounts for every cell of a table that has throws one way and positions the other."""

from collections.abc import Collection, Iterable, Sequence
from itertools import takewhile
from typing import NamedTuple

from crankwatch.sheets.decoding.cells import (
    PASSED_OVER,
    Cell,
    Row,
    is_number,
    is_value,
    means_not_read,
    row_number,
)
from crankwatch.sheets.layout.columns import SIGNS, Columns, loose_sign
from crankwatch.sheets.layout.table import (
    Heading,
    Table,
    counts_throws,
    tells_occasion,
    throw_in,
)
from crankwatch.sheets.vocabulary.labels import Label, parse_label
from crankwatch.sheets.vocabulary.words import mentions, words


class Frame(NamedTuple):
    start: int
    end: int
    """Indices of the header, and of the first row after the table."""
    columns: dict[int, Heading]
    rows: dict[int, Heading]
    """By index."""
    labels: Collection[int]
    """The columns in which the rows' headings may stand."""

    @property
    def has_throws_across(self) -> bool:
        return isinstance(next(iter(self.columns.values())).meaning, int)


def read_grid(rows: Sequence[Row], frame: Frame) -> Table:
    table = Table(rows[frame.start], frame.end)
    columns, lines = _present_columns(table, rows, frame), _present_rows(table, rows, frame)
    columns = _beside_their_signs(table, columns, [rows[index] for index in lines])
    if frame.has_throws_across:
        lines = _with_words(lines, _crosswise(rows, lines, columns.keys()))
    else:
        beside = (*rows[max(frame.start - 1, 0) : frame.start], *rows[frame.start + 1 : min(lines)])
        columns = _with_words(columns, beside)
    others = Columns(
        table,
        [_without(rows[n], frame.columns.keys() - columns.keys(), table) for n in lines],
        columns.keys(),
        {heading.cell.column for heading in lines.values()},
    )
    for heading in (*columns.values(), *lines.values()):
        table.captions.append(heading.cell)
        if isinstance(heading.meaning, int):
            table.throws.setdefault(heading.meaning, heading.cell)
        elif isinstance(heading.meaning, Label):
            table.positions.append(heading)
    table.set_aside(table.header, [*others.used, *frame.columns])
    for index, line in lines.items():
        row, facts = rows[index], others.facts(rows[index])
        for column, heading in columns.items():
            throw, place = (heading, line) if frame.has_throws_across else (line, heading)
            assert isinstance(throw.meaning, int)
            table.add(throw.meaning, place, others.value(row, column), facts)
        table.set_aside(row, [*others.used, *frame.columns, line.cell.column])
    others.account_for_the_rest("throw" if frame.has_throws_across else "position")
    _account_for_other_rows(table, rows, frame, columns, others)
    codes = {label.code for _, label in table.positions if isinstance(label, Label)}
    if 0 < len(table.positions) < 4 + bool(codes & {"B1", "B2", "X", "Y"}):
        # Where a position is missing, a "Relief valve" or a "Door" may be its name.
        for cell in table.passed_over:
            if cell.folded != PASSED_OVER and not mentions(cell.folded, "earlier", "derived"):
                table.unknown[cell] = "position"
    table.asides.sort(key=row_number)
    return table


def _without(row: Row, columns: Collection[int], table: Table) -> Row:
    """Leaves out the columns of an earlier survey. One whose heading has moved holds signs."""
    return {c: cell for c, cell in row.items() if c not in columns or c not in table.header}


def _crosswise(rows: Sequence[Row], lines: Collection[int], values: Collection[int]) -> list[Row]:
    """The columns that hold no readings, each by the indices of its rows."""
    columns: dict[int, Row] = {}
    for index in lines:
        for column in rows[index].keys() - values:
            columns.setdefault(column, {})[index] = rows[index][column]
    return list(columns.values())


def _with_words(headings: dict[int, Heading], beside: Iterable[Row]) -> dict[int, Heading]:
    """Letters may have their words in another line, which has some for each of them."""
    letters = {n: h.meaning for n, h in headings.items() if isinstance(h.meaning, Label)}
    letters = {n: label for n, label in letters.items() if label.code and not label.spelt_out}
    for line in (line for line in beside if len(letters) > 2 and line.keys() >= letters.keys()):
        texts = {n: f"{one.code} ({line[n].folded})".lower() for n, one in letters.items()}
        labels = {n: parse_label(text) for n, text in texts.items() if words(line[n].folded)}
        if len({line[n].folded for n in labels}) > 2 and all(
            one and (one.worded or one.unknown) for one in labels.values()
        ):
            return headings | {
                n: Heading(headings[n].cell, one) for n, one in labels.items() if one
            }
    return headings


def _beside_their_signs(
    table: Table, columns: dict[int, Heading], body: Sequence[Row]
) -> dict[int, Heading]:
    """A heading that spans a sign and its number is stored over the sign."""
    moved = {}
    for column, heading in columns.items():
        holds_signs = all(row[column].folded in SIGNS for row in body if column in row)
        after = column + 1
        if holds_signs and after not in table.header and any(is_number(r.get(after)) for r in body):
            table.header = {c: cell for c, cell in table.header.items() if c != column}
            moved[after] = heading
        else:
            moved[column] = heading
    return moved


def _present_columns(table: Table, rows: Sequence[Row], frame: Frame) -> dict[int, Heading]:
    near = [*rows[max(frame.start - 2, 0) : frame.start], *rows[frame.start : min(frame.rows)]]
    marks = {c: cell for row in near for c, cell in row.items() if tells_occasion(cell) is not None}
    # "Previous" and "Now" may stand side by side under one heading.
    frame.columns.update(
        (c, frame.columns[c - 1])
        for c in marks
        if c - 1 in marks and c - 1 in frame.columns and c not in table.header
    )
    for column in frame.columns.keys() - table.header.keys():
        table.header = table.header | {column: marks[column]}
    return _present(table, dict(sorted(frame.columns.items())), marks)


def _present_rows(table: Table, rows: Sequence[Row], frame: Frame) -> dict[int, Heading]:
    marks = {
        index: cell
        for index in range(frame.start + 1, frame.end)
        for column, cell in rows[index].items()
        if column not in frame.columns and tells_occasion(cell) is not None
        if index in frame.rows or len(rows[index]) == 1
    }
    return _present(table, frame.rows, marks)


def _present(table: Table, lines: dict[int, Heading], marks: dict[int, Cell]) -> dict[int, Heading]:
    """Without those under a mark such as "Previous", if the others have the same headings."""
    present, mark = {}, None
    for index in sorted({*lines, *marks}):
        mark = marks.get(index, mark)
        if index in lines and not (mark and tells_occasion(mark)):
            present[index] = lines[index]
    if {line.meaning for line in lines.values()} != {line.meaning for line in present.values()}:
        return lines
    table.passed_over.update((cell, None) for cell in marks.values() if tells_occasion(cell))
    return present


def _account_for_other_rows(
    table: Table, rows: Sequence[Row], frame: Frame, columns: dict[int, Heading], others: Columns
) -> None:
    """Those among the readings, and those that touch the table or have the look of readings."""
    start, end = frame.start, frame.end
    inside = [index for index in range(start + 1, end) if index not in frame.rows]
    below = takewhile(lambda n: _is_edge(rows, n, n - 1, columns), range(end, len(rows)))
    # Figures under headings of their own, or a blank line away, are no part of it.
    is_apart = start < 1 or row_number(rows[start - 1]) + 1 < row_number(rows[start])
    is_apart = is_apart or (start > 1 and len(rows[start - 2].keys() & columns.keys()) > 2)
    above = [] if is_apart or not _is_edge(rows, start - 1, start, columns) else [start - 1]
    table.asides += (rows[index] for index in inside)
    for row in (rows[index] for index in (*inside, *above, *below)):
        cells = [row[column] for column in columns if column in row]
        stub = next((cell for c, cell in reversed(row.items()) if c in frame.labels), None)
        signs = [SIGNS[cell.folded] for cell in cells if cell.folded in SIGNS]
        may_be_signs = 0 < len(signs) == len(cells) and others.are_unsigned
        if "+" in signs or (may_be_signs and len(cells) < len(columns)):
            table.faults.append(loose_sign(cells[0]))
        elif any(is_value(c) and throw_in(c) != columns[c.column].meaning for c in cells):
            table.account_for(stub, cells, "position" if frame.has_throws_across else "throw")


def _is_edge(rows: Sequence[Row], index: int, inner: int, columns: dict[int, Heading]) -> bool:
    row = rows[index]
    cells = [row[column] for column in columns if column in row]
    numbers = sum(map(is_value, cells))
    if not all(is_value(cell) or means_not_read(cell) or cell.folded in SIGNS for cell in cells):
        return False
    if counts_throws(cells) and (index < inner or _is_followed_by_readings(rows, index)):
        # It heads the next table. Above this one it would be a rival to the header.
        return index < inner
    if index > inner and abs(row_number(row) - row_number(rows[inner])) == 1:
        # One number straight after its label is a field of the form, such as "Page, 1".
        is_field = len(row) == 2 and min(columns) in row and len(columns) > 1
        return bool(numbers) and not is_field
    return numbers >= max(2, min(3, len(columns)))


def _is_followed_by_readings(rows: Sequence[Row], index: int) -> bool:
    return any(sum(map(is_value, row.values())) > 1 for row in rows[index + 1 : index + 3])
