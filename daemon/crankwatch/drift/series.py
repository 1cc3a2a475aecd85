"""Assessments as arrays: a row for each survey, and NaN for what is not known."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from crankmodel.response import Array
from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine


def by_throw(assessments: Sequence[Assessment], engine: Engine, field: str) -> Array:
    """A field of `ThrowResult`, in the user's order of throws."""
    return _table([a.throws for a in assessments], "throw", engine.throws, field)


def by_bearing(assessments: Sequence[Assessment], engine: Engine, field: str) -> Array:
    """A field of `BearingResult`, in the user's order of bearings."""
    return _table([a.bearings for a in assessments], "bearing", engine.bearings, field)


def by_survey(assessments: Sequence[Assessment], field: str) -> Array:
    """A field of `Condition`."""
    return np.array([getattr(a.condition, field) for a in assessments], dtype=float)


def _table(rows: Sequence[Sequence[object]], part: str, count: int, field: str) -> Array:
    parts = [one for row in rows for one in row]
    surveys = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    numbers = np.array(list(map(attrgetter(part), parts)), dtype=int)
    values = np.array(list(map(attrgetter(field), parts)), dtype=float)
    # A stored survey may outlive a config that had more throws.
    kept = numbers <= count
    table = np.full((len(rows), count), np.nan)
    table[surveys[kept], numbers[kept] - 1] = values[kept]
    return table
