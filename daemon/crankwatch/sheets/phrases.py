"""A form's head as phrases: each label with the cells that may hold its value."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from crankwatch.sheets.cells import Cell, Row, is_number, row_number

_MOST_CELLS = 6
# Not after another word, which keeps "sea temperature" and "next date" out. A unit may come first.
STARTS_A_LABEL = r"(?<![a-z/])(?:(?<![a-z] )(?<![a-z]\. )|(?<=[ \d°][mch] ))"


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
            under = by_number.get(cell.row + 1, {}).get(cell.column)
            beside = cells[index + 1].folded if index + 1 < len(cells) else ""
            if under and under.folded[0].isdigit() and not re.search(r"\d", cell.folded + beside):
                yield phrase((cell, under))
