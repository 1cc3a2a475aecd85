"""The columns of a table beside its readings: signs, facts, and those that are not explained."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import pairwise

from crankwatch.sheets.decoding.cells import (
    PASSED_OVER,
    Cell,
    Row,
    is_number,
    is_value,
    means_not_read,
)
from crankwatch.sheets.layout.table import Expected, Fact, Table, fact_kind, go_round, throw_in
from crankwatch.sheets.vocabulary.dates import holds_date
from crankwatch.sheets.vocabulary.engines import engines_named, without_engines
from crankwatch.sheets.vocabulary.units import parse_number
from crankwatch.sheets.vocabulary.words import is_foreign, mentions, words

SIGNS = {"+": "+", "(+)": "+", "plus": "+", "-": "-", "(-)": "-", "minus": "-", "±": ""}
SIGN_HEADING = re.compile(r"\(?(\+ ?[/,]? ?-|- ?/ ?\+|±|\+ or -)\)?|(sign|polarity)\W*|direction")
SPLIT_DECIMALS = "If decimal commas have split the values, save the file with semicolons"


class Columns:
    """Of the rows that hold readings. `values` and `labels` are the columns known already."""

    def __init__(
        self, table: Table, rows: Sequence[Row], values: Collection[int], labels: Collection[int]
    ) -> None:
        self._table, self._rows, self._values, self._labels = table, rows, values, labels
        self._others: dict[int, list[Cell]] = {}
        for row in rows:
            for column in row.keys() - values:
                self._others.setdefault(column, []).append(row[column])
        self._signs = self._sign_columns()
        self._facts = {
            column: kind
            for column, cells in sorted(self._others.items())
            if column not in labels and column not in self._signs.values()
            if (kind := _kind(table.header.get(column), cells))
        }

    @property
    def used(self) -> set[int]:
        return {*self._values, *self._signs.values(), *self._facts}

    def value(self, row: Row, column: int) -> Cell | None:
        """With the sign that stands in a column of its own."""
        cell, sign = row.get(column), row.get(self._signs.get(column, 0))
        if cell is None or sign is None or means_not_read(cell):
            return cell
        mark = SIGNS.get(sign.folded, f"{sign.folded} ")
        figure = cell.folded.removeprefix(mark)
        return cell._replace(text=f"{sign.text} {cell.text}", folded=mark + figure)

    def facts(self, row: Row) -> tuple[Fact, ...]:
        header = self._table.header
        return tuple(
            Fact(self._facts[column], header.get(column, cell), cell)
            for column, cell in row.items()
            if column in self._facts and not means_not_read(cell)
        )

    def account_for_the_rest(self, expected: Expected) -> None:
        table, first = self._table, min(self._values)
        for column, cells in self._others.items():
            heading, kind = table.header.get(column), self._facts.get(column)
            if kind and column - 1 in self._values:
                self._refuse_split_decimals(cells, is_text=kind in ("remarks", "unit"))
            if (
                column in self._labels
                or column in self._signs.values()
                or kind not in (None, "text", "remarks")
            ):
                continue
            numbers = [cell for cell in cells if is_value(cell)]
            if (
                numbers
                and kind != "remarks"
                and not self._is_harmless(numbers, is_before=column < first)
            ):
                table.account_for(heading, numbers if heading else cells, expected)
            elif heading and self._may_tell_of_rows(heading, cells):
                table.unknown[heading] = "column"
            elif any(SIGNS.get(cell.folded) == "+" for cell in cells) and not (
                heading and mentions(heading.folded, "event", "subject")
            ):
                table.faults.append(loose_sign(cells[0]))

    def _sign_columns(self) -> dict[int, int]:
        """By the column of readings that each belongs to."""
        header = self._table.header
        found = [c for c, cell in header.items() if SIGN_HEADING.fullmatch(cell.folded)]
        found = [column for column in found if column not in self._values] + [
            column
            for column, cells in self._others.items()
            if column not in header and all(cell.folded in SIGNS for cell in cells)
        ]
        for step in (1, -1):
            if all(column + step in self._values for column in found):
                return {column + step: column for column in found}
        if len(found) == len(self._values) == 1:
            return {min(self._values): found[0]}
        self._table.faults += [loose_sign(self._others[c][0]) for c in found if c in self._others]
        return {}

    def _is_harmless(self, numbers: Sequence[Cell], *, is_before: bool) -> bool:
        """A count of the rows, their angles or throws again, or the fields of a side panel."""
        figures = [parse_number(cell.folded) or 0.0 for cell in numbers]
        if is_before and (go_round(figures) or all(b - a == 1 for a, b in pairwise(figures))):
            return len(figures) > 1 or len(self._rows) == 1
        by_row = {cell.row: row for row in self._rows for cell in row.values()}

        def is_explained(cell: Cell) -> bool:
            row = by_row[cell.row]
            if any(throw_in(cell) == throw_in(row.get(c)) is not None for c in self._labels):
                return True
            left = max((c for c in row if c < cell.column), default=0)
            is_label = left not in self._values and left not in self._labels and left in row
            return is_label and bool(words(row[left].folded)) and not is_before

        return all(map(is_explained, numbers))

    @cached_property
    def are_unsigned(self) -> bool:
        """No reading is negative, so that the signs may stand somewhere else."""
        cells = (self.value(row, column) for row in self._rows for column in self._values)
        return not any(cell and cell.folded[0] == "-" and is_value(cell) for cell in cells)

    def _may_tell_of_rows(self, heading: Cell, cells: Sequence[Cell]) -> bool:
        """A few words that each cover many rows: engines, occasions, or signs in other words."""
        texts = {cell.folded for cell in cells}
        if heading.folded == PASSED_OVER or len(texts) + (len(cells) < len(self._rows)) < 2:
            return False
        if is_foreign(heading.folded) and 1 < len(texts) <= len(cells) / 3:
            return True
        are_marks = all(len(words(text)) < 2 and not mentions(text, "event") for text in texts)
        return are_marks and len(texts) <= 3 and len(cells) > 1 and self.are_unsigned

    def _refuse_split_decimals(self, cells: Sequence[Cell], *, is_text: bool) -> None:
        decimals = re.compile(r"\d+" if is_text else r"0\d{1,2}")
        if spilt := next((cell for cell in cells if decimals.fullmatch(cell.folded)), None):
            self._table.faults.append(
                f"{spilt.quoted} looks like the decimals of the reading before it; correct it. "
                + SPLIT_DECIMALS
            )


def loose_sign(cell: Cell) -> str:
    return f"{cell.quoted} is a sign with no reading beside it; write each sign with its number"


def _kind(heading: Cell | None, cells: Sequence[Cell]) -> str | None:
    """What a column tells of each row, by its cells or else by its heading."""
    texts = {cell.folded for cell in cells if not means_not_read(cell)}
    named = heading and fact_kind(heading.folded)
    if named in (None, "unit") and texts:
        if all(engines_named(text) and not words(without_engines(text)) for text in texts):
            return "engine"
        is_unnamed = heading is None or is_foreign(heading.folded)
        if is_unnamed and len(cells) > 1 and all(map(holds_date, texts)):
            return "date"
    return named or ("text" if heading and not any(map(is_number, cells)) else None)
