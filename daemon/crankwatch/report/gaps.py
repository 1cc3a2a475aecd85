"""What a period's data leaves out."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median

from crankwatch.assessment.result import Assessment
from crankwatch.config import Engine

_MOST_LISTED = 8
_SILENCE_IN_USUAL_INTERVALS = 4
_SHORTEST_SILENCE = timedelta(days=3)


def data_gaps(
    surveys: Sequence[Assessment], engine: Engine, start: datetime | None, end: datetime
) -> list[str]:
    """For at least one survey, oldest first."""
    gaps = _silences([one.time for one in surveys], engine, start, end)
    conditions = [(one, one.condition) for one in surveys]
    for fault, found in {
        "Not every throw was read all the way round": [s for s in surveys if not s.complete],
        "Readings are doubtful": [s for s in surveys if any(t.doubtful for t in s.throws)],
        "No draught is stated": [s for s, c in conditions if c.draught_m is None],
        "No temperature is stated": [s for s, c in conditions if c.engine_temperature_c is None],
        "No running hours are stated": [s for s, c in conditions if c.running_hours is None],
    }.items():
        if found:
            dates = ", ".join(f"{one.time:%Y-%m-%d}" for one in found[-3:])
            latest = "most recently " if len(found) > 3 else ""
            gaps.append(f"{fault} in {len(found)} of {len(surveys)} surveys ({latest}{dates}).")
    return gaps


def _silences(
    times: Sequence[datetime], engine: Engine, start: datetime | None, end: datetime
) -> list[str]:
    """Longer than a survey may be overdue, or far longer than is usual on this engine."""
    longest = timedelta(days=min(engine.surveys.overdue_days, timedelta.max.days))
    if len(times) > 3:
        usual = timedelta(seconds=median((b - a).total_seconds() for a, b in pairwise(times)))
        longest = min(longest, max(_SILENCE_IN_USUAL_INTERVALS * usual, _SHORTEST_SILENCE))
    found = [(a, b) for a, b in pairwise([start or times[0], *times, end]) if b - a > longest]
    listed = sorted(sorted(found, key=lambda ends: ends[0] - ends[1])[:_MOST_LISTED])
    lines = [f"No survey for {(b - a).days} days, {a:%Y-%m-%d} to {b:%Y-%m-%d}." for a, b in listed]
    if len(found) > len(listed):
        lines.append(f"There are {len(found) - len(listed)} more such gaps, none of them longer.")
    return lines
