"""What a piece of a form's text says, or may say, of how the readings are to be taken."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from crankwatch.sheets.decoding.cells import LONGEST_TEXT, Cell, Row, is_value
from crankwatch.sheets.vocabulary.words import fold, is_foreign, mentions, unknown_words

Strength = Literal["plain", "likely", "label", "gauge", "aft"]
"""Only a plain statement is followed. A likely one passes where it agrees with what holds anyway.

A label, such as "Sign convention", and a gauge's graduation are explained by any plain statement.
"Aft" is plain on an engine that can stand only one way round.
"""

_CLAUSE_END = re.compile(r"; ?|(?<=\w{3}[a-z)])\. (?!\d)|(?<=[+)-])\. ")
_NOTE_LABEL = re.compile(
    r"^\W*(notes?|nb|n\.b\.?|remarks?|comments?) ?\d? ?[:.)]|^\(?\d[.)] |^\* ?"
)


class Statement(NamedTuple):
    setting: str
    value: str | None
    """None where the text bears on the setting, but cannot be understood."""
    cell: Cell
    strength: Strength = "plain"
    only_for: str | int | None = None
    """The kind of table, or the number of throws, for which it holds."""


class Clause(NamedTuple):
    text: str
    cell: Cell
    label: str
    """The text of the nearest cell to the left, if that may be its label."""

    @property
    def is_a_name(self) -> bool:
        """It fills a field such as "Measured by" or "Port"."""
        label = self.label or self.text.partition(":")[0] * (":" in self.text)
        return mentions(label, "person") or label.strip(" :") in ("port", "place", "location")


def clauses_in(row: Row) -> list[Clause]:
    found, label = [], ""
    for cell in row.values():
        found += [Clause(text, cell, label) for text in _clauses(cell.folded)]
        is_label = not is_value(cell) and not re.search(r"\d|:.", cell.folded)
        label = cell.folded if is_label else ""
    return found


def guess_is_safe(text: str) -> bool:
    """Whether the words around a statement leave its likely meaning as it is."""
    is_known = not is_foreign(text) and len(unknown_words(text)) <= 1
    return is_known and not mentions(text, "contrast", "reversal", "earlier")


def with_long_cells_whole(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows, and what their cells hold beyond the length that is read at once."""
    seen = set()
    for row in rows:
        yield row
        for cell in row.values():
            if len(cell.text) > LONGEST_TEXT and cell.text not in seen:
                seen.add(cell.text)
                step = LONGEST_TEXT * 4 // 5
                for start in range(step, len(cell.text), step):
                    yield {
                        cell.column: cell._replace(folded=fold(cell.text[start:][:LONGEST_TEXT]))
                    }


@lru_cache(maxsize=4096)
def _clauses(folded: str) -> tuple[str, ...]:
    return tuple(part.strip() for part in _CLAUSE_END.split(_NOTE_LABEL.sub("", folded)))
