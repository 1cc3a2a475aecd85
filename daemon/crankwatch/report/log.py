"""A period's log, cut to a page in such a way that no alert goes unmentioned."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from crankwatch.alerts.alert import AlertEvent
from crankwatch.levels import Level, worst
from crankwatch.report.period import Period
from crankwatch.store.changes import Change
from crankwatch.store.history import History

_MOST_EVENTS = 40


@dataclass(frozen=True)
class Tally:
    """Of the times that one alert was raised or escalated."""

    times: int
    peak: Level
    first: datetime
    last: datetime


@dataclass(frozen=True)
class Log:
    events: int
    """Of alerts for causes, as are `latest` and `tallies`."""
    symptoms: dict[str, list[str]]
    """The keys of each cause's symptoms."""
    latest: Sequence[AlertEvent]
    tallies: dict[str, Tally]
    changes: Sequence[Change]
    """Work on the engine, withdrawals and the like, all of them."""


def log_of(history: History, owner: str, period: Period) -> Log:
    latest: deque[AlertEvent] = deque(maxlen=_MOST_EVENTS)
    tallies: dict[str, Tally] = {}
    events, symptoms = 0, dict[str, list[str]]()
    for event in history.alert_log(owner, period.start, period.end):
        if event.alert.part_of:
            known = symptoms.setdefault(event.alert.part_of, [])
            known += [] if event.alert.key in known else [event.alert.key]
            continue
        events += 1
        latest.append(event)
        if event.event in ("raised", "escalated"):
            key, level, time = event.alert.key, event.alert.level, event.survey_time or event.time
            so_far = tallies.get(key, Tally(0, level, time, time))
            tallies[key] = Tally(so_far.times + 1, worst((so_far.peak, level)), so_far.first, time)
    changes = history.changes(owner, period.start, period.end)
    return Log(events, symptoms, latest, tallies, changes)
