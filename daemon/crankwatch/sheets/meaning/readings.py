"""A table's entries as readings, each at one place on one of the engine's throws."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.decoding.cells import Cell
from crankwatch.sheets.layout.table import Entry, Heading, Table
from crankwatch.sheets.meaning.headings import heading_doubt
from crankwatch.sheets.meaning.scheme import Places
from crankwatch.sheets.meaning.statements import Statement
from crankwatch.sheets.meaning.told import IGNORE, Told, ask
from crankwatch.sheets.meaning.unit_text import unit_named
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.formulas import BOTTOM_MEAN, Formula
from crankwatch.sheets.vocabulary.units import parse_value, without_unit

_BOTTOM, _NEAR_BOTTOM = 180.0, (150.0, 210.0)
_MEANS_OF_THE_BOTTOM = ({"B1": 0.5, "B2": 0.5}, {"X": 0.5, "Y": 0.5}, {"A": 0.5, "E": 0.5})
# Ships have no engines of so few throws, so such a sheet is a part of a longer one.
_TOO_FEW_FOR_AN_ENGINE = 3


class Written(NamedTuple):
    """A reading as the sheet has it."""

    throw: int
    code: str | None
    angle_deg: float
    value: float
    entry: Entry
    unit: Statement | None
    """Stated in its own cell or row."""

    @property
    def cell(self) -> Cell:
        return self.entry.cell

    @property
    def figure(self) -> float:
        """What stands in its cell, which for a difference is not its value."""
        return (parse_value(self.cell.folded) or (self.value, None))[0]


class Sorted(NamedTuple):
    readings: list[Written]
    arithmetic: list[Entry]
    remarks: list[str]


def in_use(entries: Sequence[Entry], engine: Engine) -> list[Entry]:
    """A form for any engine has spare columns, in which the zeros may be printed."""
    filled = {
        e.throw for e in entries if e.throw <= engine.throws or re.search("[1-9]", e.cell.folded)
    }
    return [entry for entry in entries if entry.throw in filled]


def sort_entries(
    entries: Sequence[Entry], places: Places, table: Table, engine: Engine, told: Told
) -> Sorted:
    """Part the readings from the engineer's own arithmetic."""
    found: dict[tuple[int, float], Written] = {}
    arithmetic, repeats = [], []
    for entry in entries:
        if isinstance(entry.heading.meaning, Formula):
            arithmetic.append(entry)
            continue
        heading = entry.heading.cell
        new = _written(entry, places.labels[heading].code, places.angle_of(heading), told)
        place = (new.throw, new.angle_deg % 360)
        if (old := found.get(place)) and old.value != new.value:
            # A turn may end at 360° where it began at 0°.
            if old.angle_deg == new.angle_deg and not (table.is_log and _is_correction(old, new)):
                raise _read_twice(old, new, engine, told)
            repeats.append((old, new))
        found[place] = new
    if len(repeats) > len(found) / 4:
        raise _read_twice(*repeats[0], engine, told)
    for (throw, angle), bottom in list(found.items()):
        near = [found[throw, other] for other in _NEAR_BOTTOM if (throw, other) in found]
        if bottom.code and angle == _BOTTOM and near:
            # As one of only five headings, a B may be meant for a side or the other near bottom.
            if len({label.code for label in places.labels.values()}) == 5:
                raise _read_twice(near[0], bottom, engine, told)
            # The rod blocks the gauge there, so beside B1 and B2 a B is their mean.
            if len(near) == 2:
                del found[throw, angle]
                mean = Heading(bottom.entry.heading.cell, BOTTOM_MEAN)
                arithmetic.append(bottom.entry._replace(heading=mean))
    remarks = [
        f"Throw {new.throw}: {new.cell.quoted} replaces {old.cell.quoted} at the same position."
        for old, new in repeats
    ]
    from_sums = list(_from_sums(arithmetic, found, engine, told))
    used = {reading.entry for reading in from_sums}
    remarks += (
        f"The figures headed by {cell.quoted} are used, since the readings behind them are missing."
        for cell in dict.fromkeys(reading.entry.heading.cell for reading in from_sums)
    )
    return Sorted([*found.values(), *from_sums], [e for e in arithmetic if e not in used], remarks)


def check_throws(
    table: Table, readings: Sequence[Written], engine: Engine, told: Told
) -> list[str]:
    """Refuse what may be another engine's sheet. Returns remarks."""
    read = {reading.throw for reading in readings}
    if unknown := sorted(read - set(range(1, engine.throws + 1))):
        raise InputError(
            f"{table.throws[unknown[-1]].quoted} is throw {unknown[-1]}, but the engine has "
            f"{engine.throws} throws, numbered from 1; choose its engine with --engine"
        )
    # Where there are spare columns, it is the filled ones that count.
    listed = read if max(table.throws) > engine.throws else table.throws.keys()
    count = len(listed)
    is_whole_engine = max(listed) == count > min(_TOO_FEW_FOR_AN_ENGINE, engine.throws / 2)
    if (
        is_whole_engine
        and count < engine.throws
        and not (told.options.partial or told.of_survey("partial", ["yes"]))
    ):
        last = table.throws[count]
        cause = f"the sheet ends at throw {count} in {last.quoted}"
        cause += f", but the engine has {engine.throws} throws"
        offered = {"yes": "yes, and only these throws were read"}
        raise DoubtError(
            f"{cause}; choose its engine with --engine, or add --partial if only these were read",
            ask(told.survey_id("partial"), f"{cause}. Is it this engine's sheet?", offered, last),
        )
    if len(read) == engine.throws:
        return []
    return [f"The sheet has readings for {len(read)} of the engine's {engine.throws} throws."]


def _from_sums(
    arithmetic: Sequence[Entry], found: dict[tuple[int, float], Written], engine: Engine, told: Told
) -> Iterator[Written]:
    """Readings that give the sheet's own figures, where it has none behind them."""
    by_throw: dict[int, list[tuple[Entry, Formula]]] = {}
    for entry in arithmetic:
        assert isinstance(entry.heading.meaning, Formula)
        by_throw.setdefault(entry.throw, []).append((entry, entry.heading.meaning))
    read: dict[int, list[Written]] = {}
    for reading in found.values():
        read.setdefault(reading.throw, []).append(reading)
    headed = {reading.angle_deg % 360 for reading in found.values()}
    for throw, sums in by_throw.items():
        sides = read.get(throw, [])
        if 0 in headed:
            if sides and not any(90 < angle < 270 for angle in headed):
                means = (e for e, formula in sums if dict(formula.weights) in _MEANS_OF_THE_BOTTOM)
                yield from [_written(entry, None, _BOTTOM, told) for entry in means][:1]
            continue
        vertical = [(e, f.vertical_sign) for e, f in sums if f.vertical_sign]
        horizontal = [(e, f.horizontal_sign) for e, f in sums if f.horizontal_sign and not sides]
        unused = [e for e, f in sums if not f.vertical_sign and not f.horizontal_sign and not sides]
        if unused or len(vertical) > 1 or len(horizontal) > 1 or (vertical and headed - {90, 270}):
            cells = [entry.heading.cell for entry in unused or (e for e, _ in sums)]
            cause = (
                f"{cells[0].quoted} heads figures with no readings behind them; add the readings"
            )
            raise heading_doubt(cause, dict.fromkeys(cells, "position"), engine.throws, told)
        middle = sum(side.value for side in sides) / len(sides) if sides else 0.0
        for figures, ends in ((vertical, (0.0, _BOTTOM)), (horizontal, (270.0, 90.0))):
            for entry, sign in figures:
                for angle, half in zip(ends, (sign / 2, -sign / 2), strict=True):
                    written = _written(entry, None, angle, told)
                    yield written._replace(value=round(middle + half * written.value, 12) + 0.0)


def value_of(cell: Cell, told: Told) -> tuple[float, str | None]:
    if (parsed := parse_value(cell.folded)) is not None:
        return parsed
    if cell.text.startswith("="):
        raise InputError(
            f"{cell.quoted} is a formula with no result; open the file in a spreadsheet "
            "and save it again"
        )
    words = f"{cell.quoted} is not a number. What is the reading?"
    question = ask(told.value_id(cell), words, {IGNORE: "it was not read"}, cell)
    raise DoubtError(
        f"{cell.quoted} is not a number; correct it, or empty it if not read",
        question._replace(kind="number"),
    )


def _written(entry: Entry, code: str | None, angle: float, told: Told) -> Written:
    value, own_unit = value_of(entry.cell, told)
    unit = Statement("unit", own_unit, entry.cell) if own_unit else None
    for fact in entry.facts:
        if fact.kind == "unit" and unit is None:
            named = None if without_unit(fact.cell.folded).strip(".") else unit_named(fact.cell)
            unit = named or Statement("unit", None, fact.cell)
    return Written(entry.throw, code, angle, value, entry, unit)


def _is_correction(old: Written, new: Written) -> bool:
    """A later row of a log mends an earlier one, unless some other column tells them apart."""
    before, after = (
        [f.cell.folded for f in one.entry.facts if f.kind == "text"] for one in (old, new)
    )
    return before == after and old.entry.heading == new.entry.heading


def _read_twice(old: Written, new: Written, engine: Engine, told: Told) -> InputError:
    cause = (
        f"{old.cell.quoted} and {new.cell.quoted} are both throw {new.throw} at the same position; "
        "correct the heading, or give each survey its own table, one under the other"
    )
    headings = [old.entry.heading.cell, new.entry.heading.cell]
    if headings[0].folded == headings[1].folded and headings[0].text == headings[1].text:
        return InputError(cause)
    return heading_doubt(cause, dict.fromkeys(headings, "position"), engine.throws, told)
