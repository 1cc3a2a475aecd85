"""Compares the sheet's own sums with the readings. They are checked, and not used."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from crankwatch.intake.positions import label_angles
from crankwatch.sheets.layout.table import Entry, Heading
from crankwatch.sheets.meaning.readings import Written
from crankwatch.sheets.meaning.scheme import Places
from crankwatch.sheets.vocabulary.formulas import Formula, letter_defined
from crankwatch.sheets.vocabulary.units import MM_PER_UNIT, parse_value, unit_in


class _Sum(NamedTuple):
    entry: Entry
    theirs: float
    ours: float


def find_slips(
    arithmetic: Sequence[Entry], readings: Sequence[Written], units: Sequence[str], places: Places
) -> list[str]:
    """A remark for each figure that rounding cannot explain."""
    millimetres: dict[int, dict[float, float]] = {}
    unit_of: dict[int, str] = {}
    for reading, unit in zip(readings, units, strict=True):
        by_angle = millimetres.setdefault(reading.throw, {})
        by_angle[reading.angle_deg % 360] = reading.value * MM_PER_UNIT[unit]
        unit_of[reading.throw] = unit
    for by_angle in millimetres.values():
        if 150 in by_angle and 210 in by_angle:
            by_angle.setdefault(180, (by_angle[150] + by_angle[210]) / 2)

    lines: dict[Heading, list[_Sum]] = {}
    lettered: dict[int, dict[str, float]] = {}
    for entry in arithmetic:
        theirs = parse_value(entry.cell.folded)
        sums = lettered.setdefault(entry.throw, {})
        ours = _worked_out(entry.heading, millimetres.get(entry.throw, {}), sums, places)
        if ours is not None and (letter := letter_defined(entry.heading.cell.folded)):
            sums[letter] = ours
        if theirs is not None and ours is not None:
            unit = theirs[1] or unit_in(entry.heading.cell.folded) or unit_of[entry.throw]
            in_their_unit = round(ours / MM_PER_UNIT[unit], 9) + 0.0
            lines.setdefault(entry.heading, []).append(_Sum(entry, theirs[0], in_their_unit))
    finest = min(_last_digit(reading.value) for reading in readings)
    return [remark for heading, line in lines.items() for remark in _slips(heading, line, finest)]


def _worked_out(
    heading: Heading, by_angle: dict[float, float], sums: dict[str, float], places: Places
) -> float | None:
    formula = heading.meaning
    assert isinstance(formula, Formula)
    angles = places.angles
    if formula.by_name or any(code not in angles | sums for code, _ in formula.weights):
        angles = label_angles("port-starboard", places.first_side)
    known = {code: by_angle[angle] for code, angle in angles.items() if angle in by_angle} | sums
    try:
        return sum(weight * known[code] for code, weight in formula.weights)
    except KeyError:
        return None


def _slips(heading: Heading, sums: Sequence[_Sum], finest_reading: float) -> list[str]:
    step = min((_last_digit(s.theirs) for s in sums if s.theirs), default=finest_reading)
    tolerance = step / 2 + 1e-9
    wrong = [s for s in sums if abs(s.theirs - s.ours) > tolerance]
    if len(wrong) > 1 and all(abs(s.theirs + s.ours) <= tolerance for s in sums):
        return [
            f"Every figure of {heading.cell.quoted} has the opposite sign to the one that the "
            "readings give. Check which way the gauge and the form count."
        ]
    return [
        f"Arithmetic slip at throw {s.entry.throw}: {s.entry.cell.name} gives "
        f"{heading.cell.text[:60]} as {s.theirs:g}, but the readings give {s.ours:g}. "
        "The readings are used."
        for s in wrong
    ]


def _last_digit(value: float) -> float:
    """The place value of its last decimal: 0.01 for 0.25, and 1 for any whole number."""
    return 10.0 ** min(0, int(Decimal(repr(value)).normalize().as_tuple().exponent))
