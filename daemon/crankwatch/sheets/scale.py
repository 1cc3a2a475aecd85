"""Settles the readings' unit, and queries values that do not suit it."""

from collections.abc import Sequence
from statistics import median

from crankwatch.config import Engine
from crankwatch.config.gauge import MM_PER_UNIT
from crankwatch.errors import InputError
from crankwatch.sheets.options import SheetOptions
from crankwatch.sheets.readings import Written
from crankwatch.sheets.units import Mention

_CHOICES = ", ".join(MM_PER_UNIT)
# Ten and four times the default alarm limit. An ordinary sheet in the wrong unit is beyond them.
_REFUSED_SWING_PER_STROKE = 0.002
_QUERIED_SWING_PER_STROKE = 0.0008
_FINER_UNIT = {"mm": "0.01mm", "in": "thou", "0.01mm": "um", "thou": "um", "um": "um"}
_COARSER_UNIT = {"0.01mm": "mm", "um": "mm", "thou": "in"}


def settle_units(
    readings: Sequence[Written], stated: Sequence[Mention], engine: Engine, options: SheetOptions
) -> tuple[list[str], list[str]]:
    """Each reading's unit, and remarks. `stated` are the mentions that cover the whole table."""
    own = [reading.unit for reading in readings if reading.unit]
    mentions = list({mention.unit: mention for mention in reversed([*stated, *own])}.values())
    # Rows may each have their own unit, if nothing speaks for all of them.
    row_by_row = not stated and len(own) == len(readings)
    try:
        units = _units_without_flag(readings, mentions, engine, row_by_row=row_by_row)
        remarks = _query_sizes(readings, units, engine)
    except InputError:
        if options.unit is None:
            raise
        return _as_flagged(readings, mentions, options.unit, engine)
    if options.unit is None or set(units) == {options.unit}:
        return units, remarks
    if mentions and not options.overrule and not remarks:
        other = next(mention for mention in mentions if mention.unit != options.unit)
        raise InputError(
            f"{other.cell.quoted} gives the unit as {other.unit} but --unit says {options.unit}; "
            "leave out --unit, or add --overrule"
        )
    return _as_flagged(readings, mentions, options.unit, engine)


def _units_without_flag(
    readings: Sequence[Written], mentions: Sequence[Mention], engine: Engine, *, row_by_row: bool
) -> list[str]:
    if unknown := next((mention for mention in mentions if mention.unit is None), None):
        raise InputError(
            f"{unknown.cell.quoted} names an unknown unit; correct it, or add --unit with one of "
            f"{_CHOICES}"
        )
    if len(mentions) > 1 and not row_by_row:
        one, other = sorted(mentions, key=lambda mention: mention.cell)[:2]
        raise InputError(
            f"the units conflict: {one.cell.quoted} says {one.unit} but {other.cell.quoted} says "
            f"{other.unit}; correct one, or add --unit with the right one"
        )
    unit = mentions[0].unit if mentions else engine.gauge.unit
    if unit is None:
        raise InputError(
            f"no unit is stated for the readings from {readings[0].cell.name} on; add --unit "
            f"with one of {_CHOICES}, or set gauge.unit in the config"
        )
    return [(reading.unit and reading.unit.unit) or unit for reading in readings]


def query_swing(said: str, swing_mm: float, unit: str, engine: Engine) -> list[str]:
    """A remark if a throw's swing is possible, but more likely a wrong unit."""
    if swing_mm <= _QUERIED_SWING_PER_STROKE * engine.stroke_mm:
        return []
    return [f"Check the unit ({unit}): {said} by {swing_mm:.3g} mm, very large for this engine."]


def _as_flagged(
    readings: Sequence[Written], mentions: Sequence[Mention], unit: str, engine: Engine
) -> tuple[list[str], list[str]]:
    swing, said = _widest_swing(readings)
    remarks = [
        f"Read in {unit} as --unit says, and not as {mention.cell.quoted} says."
        for mention in mentions
        if mention.unit != unit
    ]
    remarks += query_swing(said, swing * MM_PER_UNIT[unit], unit, engine)
    return [unit] * len(readings), remarks


def _query_sizes(readings: Sequence[Written], units: Sequence[str], engine: Engine) -> list[str]:
    by_unit: dict[str, list[Written]] = {}
    for reading, unit in zip(readings, units, strict=True):
        by_unit.setdefault(unit, []).append(reading)
    return [remark for unit, some in by_unit.items() for remark in _query_size(some, unit, engine)]


def _query_size(readings: Sequence[Written], unit: str, engine: Engine) -> list[str]:
    swing, said = _widest_swing(readings)
    millimetres = swing * MM_PER_UNIT[unit]
    how_far = f"{said} by {millimetres:.3g} mm"
    # A dial's divisions are whole or half numbers; millimetres and inches never are.
    in_divisions = unit in ("mm", "in") and swing >= 1 and _all_multiples(readings, 0.5)
    if in_divisions or millimetres > _REFUSED_SWING_PER_STROKE * engine.stroke_mm:
        raise InputError(
            f"{how_far}, perhaps a hundred times too large for the unit {unit}; correct "
            f"the cell, add --unit {_FINER_UNIT[unit]} if that is the sheet's unit, or confirm "
            f"the values with --unit {unit}"
        )
    smallest = 0.05 if unit == "thou" else 1.0
    if unit in _COARSER_UNIT and 0 < swing < smallest and not _all_multiples(readings, 0.05):
        raise InputError(
            f"{how_far} and no throw swings more, which is finer than a gauge reads; add --unit "
            f"{_COARSER_UNIT[unit]} if that is the sheet's unit, or confirm the values with "
            f"--unit {unit}"
        )
    return query_swing(said, millimetres, unit, engine)


def _widest_swing(readings: Sequence[Written]) -> tuple[float, str]:
    """The widest range of one throw's values, and words that name the cell behind it."""
    by_throw: dict[int, list[Written]] = {}
    for reading in readings:
        by_throw.setdefault(reading.throw, []).append(reading)
    swings = {n: max(r.value for r in rs) - min(r.value for r in rs) for n, rs in by_throw.items()}
    widest = by_throw[max(swings, key=swings.__getitem__)]
    middle = median(reading.value for reading in widest)
    extreme = max(widest, key=lambda reading: abs(reading.value - middle))
    return max(swings.values()), f"{extreme.cell.quoted} makes throw {extreme.throw} swing"


def _all_multiples(readings: Sequence[Written], step: float) -> bool:
    return all(abs(r.value / step - round(r.value / step)) < 1e-6 for r in readings)
