"""A table of bearing measurements as the payload's `bearings`, in millimetres and kilonewtons."""

import re
from collections.abc import Sequence
from typing import Any

from crankwatch.config import Engine
from crankwatch.sheets.decoding.cells import Cell, is_value
from crankwatch.sheets.layout.bearings import BearingTable, Measure
from crankwatch.sheets.layout.blocks import Block
from crankwatch.sheets.meaning.readings import value_of
from crankwatch.sheets.meaning.survey_time import Dated
from crankwatch.sheets.meaning.told import IGNORE, Told, ask
from crankwatch.sheets.questions import DoubtError
from crankwatch.sheets.vocabulary.dates import holds_date, is_day
from crankwatch.sheets.vocabulary.units import MM_PER_UNIT, UNIT_WORDS, unit_in
from crankwatch.sheets.vocabulary.words import mentions

_KN_PER_UNIT = {"kn": 1.0, "t": 9.80665, "kg": 0.00980665, "n": 0.001}
_LOAD_WORDS = {"kn": "kN", "t": "tonnes", "kg": "kilograms", "n": "newtons"}
_LOAD_UNIT = re.compile(r"(?<![a-z])(?:(kn)|(t)(?:f|onnes?|ons?)?|(kg)f?|(n))(?![a-z/])")
_MEASURED = re.compile(r"(top|bottom) clearance|bridge ga|jack")
# No running clearance lies outside these, and a hundred times one is never inside them.
_LEAST_CLEARANCE_MM, _MOST_CLEARANCE_MM = 0.03, 2.5


def bearings_measured(
    block: Block,
    dated: Dated | None,
    unit: str | None,
    engine: Engine,
    told: Told,
    *,
    is_shared: bool,
) -> tuple[list[dict[str, Any]], list[str]]:
    """The payload's list, and remarks.

    `unit` is that of the deflections, and `is_shared` says that they are of several surveys.
    """
    found: dict[int, dict[str, Any]] = {}
    strays = (
        row for row in ([] if is_shared else block.around) if sum(map(is_value, row.values())) > 1
    )
    remarks = [
        f"The figures of {cell.quoted} are not read. Head their columns 'Main bearing', 1, 2, 3."
        for cell in (next(iter(row.values())) for row in strays)
        if _MEASURED.match(cell.folded)
    ]
    for table in (table for table in block.bearings if table.measures):
        title, *others = (cell for row in (*table.caption, table.header) for cell in row.values())
        days = [c.folded for c in (title, *others) if holds_date(c.folded) and block.table.entries]
        is_same_day = all(dated and is_day(text, dated.time) for text in days)
        if is_shared or not is_same_day or mentions(title.folded, "earlier", "derived"):
            cause = f"The bearing measurements from {title.quoted} on may be of another day"
            remarks.append(f"{cause}, and are left out. Give them a sheet of their own.")
            continue
        lines: dict[str, list[Measure]] = {}
        for measure in table.measures:
            lines.setdefault(told.label_id(measure.heading), []).append(measure)
        for line in lines.values():
            if (factor := _factor(table, line, unit, told)) is None:
                continue
            for bearing, quantity, heading, cell in line:
                value, own_unit = _value(cell, quantity, told)
                value = round(value * (own_unit or factor), 9)
                if not 1 <= bearing <= engine.throws + 1 or value < 0:
                    why = (
                        "it is below zero" if value < 0 else f"the engine has no bearing {bearing}"
                    )
                    remarks.append(f"The measurement in {cell.quoted} is left out: {why}.")
                    continue
                own = found.setdefault(bearing, {"bearing": bearing})
                if quantity in own:
                    remarks.append(f"{heading.quoted} measures the same twice; the larger counts.")
                own[quantity] = max(value, own.get(quantity, 0))
    return [found[bearing] for bearing in sorted(found)], remarks


def _value(cell: Cell, quantity: str, told: Told) -> tuple[float, float | None]:
    """The figure, and the size of a unit that stands beside it."""
    if quantity == "bottom_clearance_mm" and re.fullmatch(
        r"nil|none|tight|no go|< ?[\d.,]+( ?mm)?", cell.folded
    ):
        return 0.0, None
    if quantity == "jack_load_kn" and (unit := _LOAD_UNIT.search(cell.folded)):
        figure = cell._replace(folded=cell.folded[: unit.start()].strip())
        return value_of(figure, told)[0], _KN_PER_UNIT[unit[unit.lastindex or 0]]
    value, own = value_of(cell, told)
    return value, MM_PER_UNIT[own] if own else None


def _factor(
    table: BearingTable, line: Sequence[Measure], unit: str | None, told: Told
) -> float | None:
    """From the line's figures to millimetres or kilonewtons. None passes the line over."""
    _, quantity, heading, _ = line[0]
    corner = next(iter(table.header.values()))
    texts = [
        heading.folded,
        corner.folded,
        *(c.folded for row in table.caption for c in row.values()),
    ]
    is_load = quantity == "jack_load_kn"
    sizes, words = (_KN_PER_UNIT, _LOAD_WORDS) if is_load else (MM_PER_UNIT, UNIT_WORDS)
    key = f"unit-of:{told.label_id(heading).partition(':')[2]}"
    if answer := told.of_form(key, [*sizes, IGNORE]):
        return sizes.get(answer.value)
    for text in texts:
        match = _LOAD_UNIT.search(text)
        if stated := (match and match[match.lastindex or 0]) if is_load else unit_in(text):
            return sizes[stated]
    values = [_value(measure.cell, quantity, told) for measure in line]
    largest = max((value for value, own in values if own is None), default=0.0)
    fitting = {
        name
        for name in ("mm", unit or "mm")
        if _LEAST_CLEARANCE_MM <= largest * MM_PER_UNIT[name] <= _MOST_CLEARANCE_MM
    }
    if not largest or ("clearance" in quantity and len(fitting) == 1):
        return MM_PER_UNIT[fitting.pop()] if fitting else 1.0
    cause = f"no unit is stated for the measurements headed by {heading.quoted}"
    question = ask(
        told.form_id(key), f"{cause}. Which is it?", words | {IGNORE: "pass them over"}, heading
    )
    raise DoubtError(f"{cause}; write it in the heading", question)
