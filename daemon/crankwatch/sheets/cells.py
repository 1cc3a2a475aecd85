"""Cells as text, whatever file they came from. Only cells that hold something are kept."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

# Bounds the cost of one cell, which a workbook may repeat without storing it again.
_LONGEST_TEXT = 500
_BEFORE_NORMALISING = str.maketrans(
    {"½": ".5", "º": "°", "˚": "°", "_": " ", "|": " ", "×": "*"}
    | dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\x00\x1a", "")
)
# Cyrillic and Greek letters that are typed for the Latin ones they look like.
_LOOK_ALIKES = str.maketrans("авсертхмαβετρχ", "abceptxmabetpx")
_NUMBER = re.compile(r"([+±-]|\+/-)? ?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?")
_NOT_READ = re.compile(r"[-./?*x ]*|n[./]?a\.?|#n/a|none|null|not (read|taken|measured)")


class Cell(NamedTuple):
    row: int
    column: int
    """Both count from 1."""
    text: str
    folded: str

    @property
    def name(self) -> str:
        letters, rest = "", self.column
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return f"cell {letters}{self.row}"

    @property
    def quoted(self) -> str:
        return f"{self.name} ({self.text[:60]!r})"


Row = dict[int, Cell]
"""By column, from left to right; never empty."""


class Worksheet(NamedTuple):
    title: str
    """Empty for a text file."""
    read_rows: Callable[[], list[Row]]
    is_hidden: bool = False


def make_row(number: int, texts: Iterable[tuple[int, str]]) -> Row:
    return {
        column: Cell(number, column, text, folded)
        for column, raw in texts
        if raw and (folded := fold(text := raw[:_LONGEST_TEXT].strip()))
    }


def row_number(row: Row) -> int:
    return next(iter(row.values())).row


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """One spelling for letter case, spaces, dashes and full-width forms."""
    plain = unicodedata.normalize("NFKC", text.translate(_BEFORE_NORMALISING)).casefold()
    plain = " ".join(plain.translate(_LOOK_ALIKES).replace("⁄", "/").replace("−", "-").split())
    # Spreadsheets keep +3 as text by writing '+3 or ="+3".
    if plain.startswith('="') and plain.endswith('"'):
        return plain[2:-1].strip()
    return plain.removeprefix("'")


def parse_number(folded: str) -> float | None:
    """A comma is a decimal mark: no gauge reads in thousands."""
    if (match := _NUMBER.fullmatch(folded)) is None:
        return None
    size = float(match[2].replace(",", ".") + (match[3] or ""))
    if match[1] in ("±", "+/-") and size:
        return None
    return -size if match[1] == "-" and size else size


def is_number(cell: Cell | None) -> bool:
    return cell is not None and _NUMBER.fullmatch(cell.folded) is not None


def means_not_read(cell: Cell) -> bool:
    return _NOT_READ.fullmatch(cell.folded) is not None
