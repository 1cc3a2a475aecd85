"""What a table holds, whichever way it is laid out."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from crankwatch.errors import InputError
from crankwatch.sheets.cells import Cell, Row, is_number, means_not_read, row_number
from crankwatch.sheets.formulas import Formula, parse_formula
from crankwatch.sheets.labels import THROW_WORD, Label, parse_label, parse_throw

_FACT_HEADINGS = {
    "unit": r"units?|uom",
    "date": r"(survey |measurement )?(date|datum|time ?stamp|date ?[/&]? ?time)( .*)?",
    "time": r"time( .*)?",
    "survey": r"survey( id| name)?",
    "engine": r"engine( id| no\.?)?",
    "other": r".*\b(draught|draft|temp|temperature|hours|hrs|voyage|condition)\b.*|running"
    r"|remarks?|notes?|comments?",
}
_NO_READINGS = re.compile(
    r"\b(limits?|max\w*|min\w*|allow\w*|permi\w*|toleran\w*|prev\w*|last(?= \w)|change|diff\w*"
    r"|total|sum|mean|average|clearance|firing|index|id|resolution|stroke|deflection|result)\b"
)


class Heading(NamedTuple):
    cell: Cell
    meaning: Label | Formula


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
    """Filled in by a layout's reader, row by row."""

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
    """Cells in its rows that are no part of it."""
    remarks: list[str] = field(default_factory=list)
    is_log: bool = False
    """One reading a row, where a later row may correct an earlier one."""

    def add(self, throw: int, heading: Heading, cell: Cell | None, facts: tuple[Fact, ...]) -> None:
        if cell is not None and not means_not_read(cell):
            self.entries.append(Entry(throw, heading, cell, facts))

    def set_aside(self, row: Row, used: Iterable[int] = ()) -> None:
        taken = set(used)
        if rest := {column: cell for column, cell in row.items() if column not in taken}:
            self.asides.append(rest)

    def pass_over(self, heading: Cell | None, number: Cell, *, inside: bool) -> None:
        """Numbers under an unknown heading: among the readings they may be readings."""
        if heading and (_NO_READINGS.search(heading.folded) or fact_kind(heading.folded)):
            return
        if inside and heading:
            raise InputError(
                f"{heading.quoted} is no known position or throw, but heads numbers inside the "
                "table; correct it, or move those numbers out of the table"
            )
        if inside:
            raise InputError(
                f"{number.quoted} has no heading; add one, or clear the cell. If decimal commas "
                "have split the values, save the file with semicolons"
            )
        which = f"headed by {heading.quoted}" if heading else f"from {number.name} on"
        self.remarks.append(f"The numbers {which} are not read.")


@lru_cache(maxsize=1024)
def fact_kind(folded: str) -> str | None:
    kinds = (kind for kind, form in _FACT_HEADINGS.items() if re.fullmatch(form, folded.strip(":")))
    return next(kinds, None)


def parse_heading(cell: Cell) -> Heading | None:
    if is_number(cell) or fact_kind(cell.folded):
        return None
    meaning = parse_formula(cell.folded) or parse_label(cell.folded)
    return None if meaning is None else Heading(cell, meaning)


def throw_in(cell: Cell | None) -> int | None:
    return None if cell is None else parse_throw(cell.folded)


def heads_positions(cell: Cell, row: Row, table: Table) -> bool:
    """Whether a cell heads the position labels, and is not a field of the form's head."""
    top, labels = row_number(table.header), [heading.cell for heading in table.positions]
    if cell.row == top:
        return True
    if all(label.column != cell.column for label in labels):
        return False
    if cell.row != top - 1:
        return top < cell.row < labels[0].row
    under, beside = table.header.get(cell.column), row.get(cell.column + 1)
    has_value = beside and not re.match(rf"{THROW_WORD}|unit", beside.folded)
    return not has_value and (under is None or under in labels)


def names_another_part(heading: Cell | None) -> bool:
    """A form may carry a table of bearing clearances, with its own top, port and starboard."""
    return bool(heading and re.search(r"bearing|journal|clearance|liner", heading.folded))


def fact_columns(header: Row, taken: Iterable[int]) -> dict[int, str]:
    others = header.keys() - set(taken)
    return {c: kind for c in sorted(others) if (kind := fact_kind(header[c].folded))}


def facts_in(row: Row, header: Row, columns: dict[int, str]) -> tuple[Fact, ...]:
    return tuple(
        Fact(columns[column], header[column], cell)
        for column, cell in row.items()
        if column in columns and not means_not_read(cell)
    )


def go_round(angles: Sequence[float]) -> bool:
    """Whether bare numbers can be crank angles, and so cannot be throws."""
    return len(set(angles)) >= 3 and max(angles) - min(angles) >= 90
