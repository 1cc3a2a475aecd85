"""A table's entries as readings, each at one place on one of the engine's throws."""

from collections.abc import Sequence
from typing import NamedTuple

from crankwatch.config import Engine
from crankwatch.errors import InputError
from crankwatch.sheets.cells import Cell
from crankwatch.sheets.formulas import BOTTOM_MEAN
from crankwatch.sheets.labels import Label
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.scheme import Places
from crankwatch.sheets.table import Entry, Heading, Table
from crankwatch.sheets.units import Mention, named_unit, parse_value, without_unit

_BOTTOM, _NEAR_BOTTOM = 180.0, (150.0, 210.0)
# Ships have no engines of so few throws, so such a sheet is a part of a longer one.
_TOO_FEW_FOR_AN_ENGINE = 3


class Written(NamedTuple):
    """A reading as the sheet has it."""

    throw: int
    code: str | None
    angle_deg: float
    value: float
    cell: Cell
    unit: Mention | None
    """Stated in its own cell or row."""


class Sorted(NamedTuple):
    readings: list[Written]
    arithmetic: list[Entry]
    remarks: list[str]


def sort_entries(entries: Sequence[Entry], places: Places, *, is_log: bool) -> Sorted:
    """Part the readings from the engineer's own arithmetic."""
    found: dict[tuple[int, float], Written] = {}
    arithmetic, bottoms, repeats = [], {}, []
    for entry in entries:
        if not isinstance(label := entry.heading.meaning, Label):
            arithmetic.append(entry)
            continue
        new = _written(entry, label, places)
        place = (new.throw, new.angle_deg % 360)
        if (old := found.get(place)) and old.value != new.value:
            # A turn may end at 360° where it began at 0°.
            if not is_log and old.angle_deg == new.angle_deg:
                raise _read_twice(old, new)
            repeats.append((old, new))
        found[place] = new
        if new.code and new.angle_deg == _BOTTOM:
            bottoms[new.throw] = entry
    if len(repeats) > len(found) / 4:
        raise _read_twice(*repeats[0])
    for throw, entry in bottoms.items():
        # The rod blocks the gauge there, so beside B1 and B2 a B is their mean.
        if all((throw, angle) in found for angle in _NEAR_BOTTOM):
            del found[throw, _BOTTOM]
            arithmetic.append(entry._replace(heading=Heading(entry.heading.cell, BOTTOM_MEAN)))
    remarks = [
        f"Throw {new.throw}: {new.cell.quoted} replaces {old.cell.quoted} at the same position."
        for old, new in repeats
    ]
    remarks += _means_without_readings(arithmetic, found)
    return Sorted(list(found.values()), arithmetic, remarks)


def _means_without_readings(
    arithmetic: Sequence[Entry], found: dict[tuple[int, float], Written]
) -> list[str]:
    has_bottom = {throw for throw, angle in found if 90 < angle < 270}
    return [
        f"The means headed by {entry.heading.cell.quoted} are not read, and have no readings "
        "behind them. Head them B if they are the readings at the bottom."
        for entry in arithmetic
        if entry.heading.meaning[0] == BOTTOM_MEAN.weights and entry.throw not in has_bottom
    ]


def check_throws(
    table: Table, readings: Sequence[Written], engine: Engine, options: SheetOptions
) -> list[str]:
    """Refuse what may be another engine's sheet. Returns remarks."""
    read = {reading.throw for reading in readings}
    if unknown := sorted(read - set(range(1, engine.throws + 1))):
        raise InputError(
            f"{table.throws[unknown[-1]].quoted} is throw {unknown[-1]}, but the engine has "
            f"{engine.throws} throws, numbered from 1; choose its engine with --engine"
        )
    # A form for any engine has spare columns, so it is the filled ones that count.
    listed = read if max(table.throws) > engine.throws else table.throws.keys()
    count = len(listed)
    is_whole_engine = max(listed) == count > min(_TOO_FEW_FOR_AN_ENGINE, engine.throws / 2)
    if is_whole_engine and count < engine.throws and not options.partial:
        raise InputError(
            f"the sheet ends at throw {count} in {table.throws[count].quoted}, but the engine has "
            f"{engine.throws} throws; choose its engine with --engine, or add --partial if only "
            "these were read"
        )
    if len(read) == engine.throws:
        return []
    return [f"The sheet has readings for {len(read)} of the engine's {engine.throws} throws."]


def check_angles(readings: Sequence[Written]) -> None:
    """The rod blocks the gauge at 180°. Angles that straddle 0° instead count from elsewhere."""
    by_angle = {reading.angle_deg % 360: reading for reading in readings if reading.code is None}
    if len(by_angle) == 5:
        after, *middle, before = sorted(by_angle)
        if middle == [90, 180, 270] and 0 < after == 360 - before <= 45:
            raise InputError(
                f"the angles from {by_angle[after].cell.name} on skip 0° and include 180°, as if "
                "counted from the bottom or to the gauge; if so add --position-of gauge, and "
                "otherwise --position-of crankpin"
            )


def _written(entry: Entry, label: Label, places: Places) -> Written:
    cell = entry.cell
    if (parsed := parse_value(cell.folded)) is None:
        if cell.text.startswith("="):
            raise InputError(
                f"{cell.quoted} is a formula with no result; open the file in a spreadsheet "
                "and save it again"
            )
        raise InputError(f"{cell.quoted} is not a number; correct it, or empty it if not read")
    value, own_unit = parsed
    unit = Mention(own_unit, cell) if own_unit else None
    for fact in entry.facts:
        if fact.kind == "unit" and unit is None:
            named = None if without_unit(fact.cell.folded).strip(".") else named_unit(fact.cell)
            unit = named or Mention(None, fact.cell)
    code = places.codes.get(entry.heading.cell)
    angle = places.angles[code] if code else label.angle_deg or 0.0
    return Written(entry.throw, code, angle, value, cell, unit)


def _read_twice(old: Written, new: Written) -> InputError:
    return InputError(
        f"{old.cell.quoted} and {new.cell.quoted} are both throw {new.throw} at the same position; "
        "correct the heading, or give each survey its own table, one under the other"
    )
