"""What a table holds, whichever way it is laid out."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

from crankwatch.sheets.decoding.cells import PASSED_OVER, Cell, Row, is_number, means_not_read
from crankwatch.sheets.vocabulary.formulas import Formula, parse_formula
from crankwatch.sheets.vocabulary.labels import Label, parse_label, parse_throw
from crankwatch.sheets.vocabulary.units import without_unit
from crankwatch.sheets.vocabulary.words import holds_only, mentions, words

_FACT_HEADINGS = {
    "unit": r"units?|uom",
    "date": r"(survey |measurement )?(date|time ?stamp|date ?[/&]? ?time)( .*)?",
    "time": r"time( .*)?",
    "survey": r"survey( id| name)?",
    "engine": r"(engine|eng\.?|motor|machine(ry)?|equipment|plant|asset)( id| no\.?| name)?",
    "vessel": r"(vessel|ship)( name)?",
    "remarks": r"remarks?|notes?|comments?",
    "other": r".*\b(draught|draft|temp|temperature|hours|hrs|voyage|condition)\b.*|running",
}
_NEAR_BOTTOM = ("B", "B1", "B2", "X", "Y", 150, 210)
Expected = Literal["position", "throw", "column", "nothing"]


class Heading(NamedTuple):
    cell: Cell
    meaning: Label | Formula | int
    """A position, a sum of readings or a throw."""


class Fact(NamedTuple):
    """A value in a column of dates, units, draughts or the like."""

    kind: str
    heading: Cell
    cell: Cell


class Entry(NamedTuple):
    throw: int
    heading: Heading
    cell: Cell
    facts: tuple[Fact, ...]


@dataclass(slots=True)
class Table:
    """Each cell in its rows is an entry, a fact, a caption, an aside, or else a reason to stop."""

    header: Row
    end: int = 0
    """Index of the first row after it."""
    throws: dict[int, Cell] = field(default_factory=dict)
    """Every throw that has a heading, read or not."""
    positions: list[Heading] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    captions: list[Cell] = field(default_factory=list)
    """Headings, in which a unit is the readings' unit."""
    asides: list[Row] = field(default_factory=list)
    """Text in its rows that is no part of it."""
    passed_over: dict[Cell, None] = field(default_factory=dict)
    """Headings of figures that are known to be no readings, such as limits."""
    unknown: dict[Cell, Expected] = field(default_factory=dict)
    """Headings that are not understood, and the first number of each line that has none."""
    faults: list[str] = field(default_factory=list)
    is_log: bool = False
    """One reading a row, where a later row may correct an earlier one."""

    @property
    def has_near_bottoms(self) -> bool:
        """Only a crank is read twice near the bottom, because its rod is in the way."""
        labels = [label for _, label in self.positions if isinstance(label, Label)]
        labels = [one.worded if one.worded and one.worded.code == "B" else one for one in labels]
        low = sum((label.code or label.angle_deg) in _NEAR_BOTTOM for label in labels)
        return len(labels) >= 5 and low >= 2

    def add(self, throw: int, heading: Heading, cell: Cell | None, facts: tuple[Fact, ...]) -> None:
        if cell is not None and not means_not_read(cell):
            self.entries.append(Entry(throw, heading, cell, facts))

    def set_aside(self, row: Row, used: Iterable[int] = ()) -> None:
        taken = set(used)
        if rest := {column: cell for column, cell in row.items() if column not in taken}:
            self.asides.append(rest)

    def account_for(self, heading: Cell | None, line: Sequence[Cell], expected: Expected) -> None:
        """A row or column of numbers that is neither a throw nor a position."""
        if heading and heads_other_figures(heading.folded):
            self.passed_over[heading] = None
        elif heading:
            self.unknown.setdefault(heading, expected)
        elif all(cell.folded != PASSED_OVER for cell in line):
            self.unknown.setdefault(line[0], "nothing")


@lru_cache(maxsize=1024)
def fact_kind(folded: str) -> str | None:
    kinds = (kind for kind, form in _FACT_HEADINGS.items() if re.fullmatch(form, folded.strip(":")))
    return None if mentions(folded, "earlier") else next(kinds, None)


@lru_cache(maxsize=1024)
def heads_other_figures(folded: str) -> bool:
    """Such as limits, earlier readings or temperatures. An "Exhaust valve side" is none."""
    if folded in ("last", "initial", "original", "reference", "ref"):
        # These may as well name the last or the first place at which the gauge is read.
        return False
    if fact_kind(folded) or mentions(folded, "earlier", "derived"):
        return True
    if mentions(folded, "subject", "part"):
        return "side" not in words(folded)
    return without_unit(folded).rstrip("s") in ("deflection", "result", "resolution", "mean")


def tells_occasion(cell: Cell) -> bool | None:
    """True for a heading such as "Previous survey", and False for "This survey"."""
    if not holds_only(cell.folded, "earlier", "present", "occasion", "reading"):
        return None
    is_earlier = mentions(cell.folded, "earlier")
    return is_earlier if is_earlier != mentions(cell.folded, "present") else None


def parse_heading(cell: Cell) -> Heading | None:
    if is_number(cell) or fact_kind(cell.folded):
        return None
    meaning = parse_formula(cell.folded) or parse_label(cell.folded)
    return None if meaning is None else Heading(cell, meaning)


def throw_in(cell: Cell | None) -> int | None:
    return None if cell is None else parse_throw(cell.folded)


def counts_throws(cells: Iterable[Cell]) -> bool:
    """Whether their numbers run on one by one, as those of a table's header do."""
    numbers = [throw_in(cell) or 0 for cell in cells if is_number(cell)]
    steps = {after - before for before, after in pairwise(numbers)}
    return len(numbers) > 2 and all(numbers) and steps in ({1}, {-1})


def go_round(angles: Sequence[float]) -> bool:
    """Whether bare numbers can be crank angles, and so cannot be throws."""
    return len(set(angles)) >= 3 and max(angles) - min(angles) >= 90


def holds_readings(headings: Iterable[Heading]) -> bool:
    """Whether these head two positions or more, or else the difference of top and bottom."""
    meanings = [heading.meaning for heading in headings]
    labels = [meaning for meaning in meanings if isinstance(meaning, Label)]
    angles = [label.angle_deg for label in labels if label.angle_deg is not None]
    if len(labels) >= 2:
        return len(angles) < len(labels) or go_round(angles)
    return any(isinstance(meaning, Formula) and meaning.vertical_sign for meaning in meanings)
