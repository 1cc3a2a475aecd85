"""The form turned on its side: a row for each throw, and a column for each position."""

from collections.abc import Sequence

from crankwatch.sheets.decoding.cells import Row, is_value, means_not_read
from crankwatch.sheets.layout.columns import SIGNS
from crankwatch.sheets.layout.grid import Frame, read_grid
from crankwatch.sheets.layout.log import MOST_ROWS_UNDER_HEADER, headed_as_throws, log_columns
from crankwatch.sheets.layout.table import (
    Heading,
    Table,
    go_round,
    holds_readings,
    parse_heading,
    throw_in,
)
from crankwatch.sheets.vocabulary.labels import Label, is_lone_letter, parse_angle


def is_header(row: Row) -> bool:
    """Whether a row heads a log or a table of this kind, by its words alone."""
    if log_columns(row):
        return True
    headings = [parse_heading(cell) for cell in row.values()]
    return len({h.meaning.code for h in headings if h and isinstance(h.meaning, Label)}) >= 3


def read_by_throw(rows: Sequence[Row], start: int) -> Table | None:
    """The table whose position headings are in `rows[start]`, if there is one."""
    header = rows[start]
    headings = _column_headings(header)
    if not holds_readings(headings.values()):
        return None
    throw_column = _throw_column(rows, start, min(headings) if len(headings) > 2 else 0)
    if throw_column is None:
        return None
    span, body = range(min(headings), max(headings) + 1), {}
    seen: set[int] = set()
    for index in range(start + 1, len(rows)):
        row = rows[index]
        throw = throw_in(row.get(throw_column))
        if throw is not None and not _is_prose(row, throw_column, span, is_repeat=throw in seen):
            body[index] = Heading(row[throw_column], throw)
            seen.add(throw)
        elif is_header(row) or (body and _heads_other_columns(row, throw_column, span)):
            break
    return (
        read_grid(rows, Frame(start, max(body) + 1, headings, body, [throw_column]))
        if body
        else None
    )


def _column_headings(header: Row) -> dict[int, Heading]:
    headings = {c: heading for c, cell in header.items() if (heading := parse_heading(cell))}
    bare = {c: label for c, cell in header.items() if (label := parse_angle(cell.folded))}
    if go_round([label.angle_deg or 0.0 for label in bare.values()]):
        headings |= {column: Heading(header[column], label) for column, label in bare.items()}
    return dict(sorted(headings.items()))


def _throw_column(rows: Sequence[Row], start: int, left_of: int) -> int | None:
    """The column headed as throws; or else the nearest with a throw in it before `left_of`."""
    for row in rows[start + 1 : start + 1 + MOST_ROWS_UNDER_HEADER]:
        if is_header(row):
            return None
        candidates = [column for column, cell in row.items() if throw_in(cell) is not None]
        if column := headed_as_throws(rows[start], candidates):
            return column
        if before := [column for column in candidates if column < left_of]:
            # After the first, a column of small whole numbers may be one of readings.
            return max(before, key=lambda c: (_counts(rows[start + 1 : start + 5], c), c))
    return None


def _counts(rows: Sequence[Row], column: int) -> int:
    return len({throw_in(row.get(column)) for row in rows} - {None, 0})


def _is_prose(row: Row, throw_column: int, span: range, *, is_repeat: bool) -> bool:
    """Such as "Trim, 1" or a numbered note, whose number happens to be in the throws' column."""
    if any(column in span and is_value(cell) for column, cell in row.items()):
        return False
    if is_repeat or is_lone_letter(row[throw_column].folded):
        return True
    return min(row) < throw_column and max(row) == throw_column and len(row) == 2


def _heads_other_columns(row: Row, throw_column: int, span: range) -> bool:
    cells = [cell for column, cell in row.items() if column in span]
    is_text = not any(is_value(c) or means_not_read(c) or c.folded in SIGNS for c in cells)
    angles = [label.angle_deg or 0.0 for c in cells if (label := parse_angle(c.folded))]
    return (throw_column in row and bool(cells) and is_text) or go_round(angles)
