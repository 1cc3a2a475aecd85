"""Measurements at the bearings, as tables: bearings across, surveys down."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine
from crankwatch.report.formats import figure

_QUANTITIES = {
    "top_clearance_mm": ("Top clearance, mm", ".3f"),
    "bottom_clearance_mm": ("Bottom clearance, mm", ".3f"),
    "bridge_gauge_mm": ("Bridge gauge, mm", ".3f"),
    "jack_load_kn": ("Jack-up load, kN", ".1f"),
}
_MOST_ROWS = 8


class Measured(NamedTuple):
    name: str
    rows: list[tuple[datetime, list[str]]]
    """The first survey that has it, and the latest ones."""
    change: list[str] | None
    """From each bearing's first figure to its last."""


def measured_in(surveys: Sequence[Assessment], engine: Engine) -> list[Measured]:
    """From surveys that come oldest first."""
    found, bearings = [], range(1, engine.bearings + 1)
    for field, (name, form) in _QUANTITIES.items():
        rows = []
        for survey in surveys:
            values = {one.bearing: getattr(one, field) for one in survey.measured}
            if any(value is not None for value in values.values()):
                rows.append((survey.time, [values.get(number) for number in bearings]))
        if not rows:
            continue
        columns = [[v for _, row in rows if (v := row[n - 1]) is not None] for n in bearings]
        change = [figure(c[-1] - c[0] if len(c) > 1 else None, f"+{form}") for c in columns]
        shown = [
            (time, [figure(value, form) for value in row])
            for time, row in (rows[0], *rows[1:][1 - _MOST_ROWS :])
        ]
        found.append(Measured(name, shown, change if len(rows) > 1 else None))
    return found
