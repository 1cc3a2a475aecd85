"""The part of the stored history from which drift is judged."""

from datetime import datetime, timedelta

from crankwatch.assessment.result import Assessment
from crankwatch.store.history import History

# Five years, or further back where surveys are rare.
_YEARS_READ, _FEWEST_READ, _MOST_READ = timedelta(days=5 * 365), 30, 400


def recent_surveys(
    history: History, engine_id: str, until: datetime | None = None, most: int = _MOST_READ
) -> list[Assessment]:
    """Static surveys since the last recorded work, oldest first, thinned to `most`."""
    works = history.works(engine_id, None, until)
    first = works[-1].time + timedelta(microseconds=1) if works else None
    if until is None:
        if (newest := history.newest(engine_id)) is None:
            return []
        until = newest.time
    start = max(filter(None, (first, until - _YEARS_READ)))
    if start != first and history.count(engine_id, start, until) < _FEWEST_READ:
        return history.spread(engine_id, _MOST_READ, first, until)[-_FEWEST_READ:]
    return history.spread(engine_id, most, start, until)
