"""A form's head as phrases: each label with the cells that may hold its value."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from crankwatch.sheets.decoding.cells import Cell, Row, is_number, row_number
from crankwatch.sheets.layout.table import tells_occasion
from crankwatch.sheets.vocabulary.dates import holds_date

_MOST_CELLS = 6
# Not after another word, which keeps "sea temperature" and "next date" out. A unit may come first.
STARTS_A_LABEL = r"(?<![a-z/])(?:(?<![a-z] )(?<![a-z]\. )|(?<=[ \d°][mch] ))"
NEXT_LABEL = re.compile(r".*:|(date|port|place|engine|vessel|voyage|imo)( no\.?| type| name)?")
"""What follows a field that is left blank, or one whose value stands under it."""
_TAKES_A_NAME = re.compile(r"(vessel|ship|engine)('?s)?( name)?:?")


class Phrase(NamedTuple):
    cells: tuple[Cell, ...]
    text: str
    """The cells, folded, with " | " between them."""

    def search(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """A match that starts in the first cell."""
        match = pattern.search(self.text)
        return match if match and "|" not in self.text[: match.start()] else None

    def cell_at(self, offset: int) -> Cell:
        return self.cells[self.text.count("|", 0, offset)]


def phrase(cells: Iterable[Cell]) -> Phrase:
    members = tuple(cells)
    return Phrase(members, " | ".join(cell.folded for cell in members))


def phrases_in(rows: Sequence[Row]) -> Iterator[Phrase]:
    """A value stands in the label's own cell, to its right, or else under it."""
    by_number = {row_number(row): row for row in rows}
    for row in rows:
        cells = list(row.values())
        for index, cell in enumerate(cells):
            if is_number(cell):
                continue
            yield phrase(cells[index : index + _MOST_CELLS])
            below = by_number.get(cell.row + 1, {})
            under, beside = below.get(cell.column), cells[index + 1 : index + 2]
            if under is None or any(re.search(r"\d", one.folded) for one in (cell, *beside)):
                continue
            are_labels = any(NEXT_LABEL.fullmatch(b.folded) and b.column in below for b in beside)
            if under.folded[0].isdigit() or (are_labels and _TAKES_A_NAME.fullmatch(cell.folded)):
                yield phrase((cell, under))


def of_this_occasion(rows: Sequence[Row]) -> list[Row]:
    """Without the section, row or column under a heading such as "Previous survey"."""
    kept, last = [], 0
    columns: set[int] = set()
    section: set[str] | None = None
    for row in rows:
        first, *others = row.values()
        marks = {column: tells_occasion(cell) for column, cell in row.items()}
        if first.row != last + 1 or (section and first.folded in section):
            columns, section = set(), None
        last = first.row
        if others and any(marks.values()) and not any(map(_is_figure, row.values())):
            columns = {column for column, is_earlier in marks.items() if is_earlier}
            # The heading may span a label and its value, up to the next heading.
            for column in list(columns):
                after = min((c for c in row if c > column), default=column + 2)
                columns.update(range(column, min(after, column + _MOST_CELLS)))
            section = None
        elif not others and marks[first.column] is not None:
            section = set() if marks[first.column] else None
        elif section is not None:
            section.add(first.folded)
        elif rest := {c: cell for c, cell in _this_part(row, marks).items() if c not in columns}:
            kept.append(rest)
    return kept


def _this_part(row: Row, marks: dict[int, bool | None]) -> Row:
    """A mark labels the value beside it, the fields that follow, or else the value before."""
    cells = list(row.values())
    for index, cell in enumerate(cells):
        if marks[cell.column] and index + 1 == len(cells):
            return {c.column: c for c in cells[: max(index - 1, 0)]}
        if marks[cell.column] and not _is_figure(cells[index + 1]):
            end = next(
                (n for n in range(index, len(cells)) if marks[cells[n].column] is False), None
            )
            return {c.column: c for c in cells[:index] + (cells[end:] if end else [])}
    return row


def _is_figure(cell: Cell) -> bool:
    return cell.folded[0].isdigit() or (
        holds_date(cell.folded) and len(cell.folded) < 20 and "date" not in cell.folded
    )
