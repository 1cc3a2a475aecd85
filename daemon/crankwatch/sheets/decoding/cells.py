"""Cells as text, whatever file they came from. Only cells that hold something are kept."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from crankwatch.sheets.vocabulary.units import parse_number, parse_value
from crankwatch.sheets.vocabulary.words import fold

LONGEST_TEXT = 500
"""Bounds the cost of one cell, which a workbook may repeat without storing it again."""
PASSED_OVER = "passed over"
"""Stands for the text of a cell that the user has said to leave out."""
_NOT_READ = re.compile(
    rf"[-./?*x ]*|n[./]?a\.?|#n/a|none|null|not (read|taken|measured)|{PASSED_OVER}"
)


class Cell(NamedTuple):
    row: int
    column: int
    """Both count from 1. They are 0 for text that belongs to no cell."""
    text: str
    folded: str
    where: str = "cell {}"

    @property
    def address(self) -> str | None:
        letters, rest = "", self.column
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return f"{letters}{self.row}" if letters else None

    @property
    def name(self) -> str:
        return self.where.replace("{}", self.address or "", 1)

    @property
    def quoted(self) -> str:
        return f"{self.name} ({self.text[:60]!r})"


Row = dict[int, Cell]
"""By column, from left to right; never empty."""


class Contents(NamedTuple):
    rows: list[Row]
    notes: list[Cell]
    """Each line of its comments, text boxes, page headers and the like."""


class Worksheet(NamedTuple):
    title: str
    """Empty for a text file."""
    read: Callable[[], Contents]
    is_hidden: bool = False


def make_row(number: int, texts: Iterable[tuple[int, str]]) -> Row:
    return {
        column: Cell(number, column, text, folded)
        for column, raw in texts
        if raw and (folded := fold((text := raw.strip())[:LONGEST_TEXT]))
    }


def make_notes(where: str, text: str, row: int = 0, column: int = 0) -> list[Cell]:
    lines = filter(None, map(str.strip, text.splitlines()))
    return [Cell(row, column, line, fold(line[:LONGEST_TEXT]), where) for line in lines]


def row_number(row: Row) -> int:
    return next(iter(row.values())).row


def is_number(cell: Cell | None) -> bool:
    return cell is not None and parse_number(cell.folded) is not None


def is_value(cell: Cell | None) -> bool:
    """A number, with or without its unit."""
    return cell is not None and parse_value(cell.folded) is not None


def means_not_read(cell: Cell) -> bool:
    return _NOT_READ.fullmatch(cell.folded) is not None
