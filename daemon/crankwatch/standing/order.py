"""Which of two readings was taken later, and when that cannot be known. Times in microseconds."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from crankwatch.intake.assembly import ID_USED_AGAIN_AFTER
from crankwatch.intake.survey import Survey
from crankwatch.store.throws_read import SURVEY, Taken
from crankwatch.times import CLOCK_SLACK_MICROS, DAY_MICROS, WRITTEN_AFTER, to_micros

_HOUR = DAY_MICROS // 24
# Ship's time runs from 12 hours behind UTC to 14 hours ahead.
_MOST_BEHIND, _MOST_AHEAD = 12 * _HOUR, 14 * _HOUR
# A message that is stated no longer than this before it arrives has come straight from the gauge.
_IN_TRANSIT = 120_000_000
_CLOCK_IS_SET_FROM = to_micros(WRITTEN_AFTER)
_USED_AGAIN_AFTER = ID_USED_AGAIN_AFTER.days * DAY_MICROS


class Arrival(NamedTuple):
    micros: int
    turn: int


class _Span(NamedTuple):
    """When a reading can have been taken."""

    earliest: float
    latest: float
    clock: Literal["utc", "ship", "hours-ahead", "far-ahead"] | None
    """Readings dated by one clock keep their order, even if that clock is wrong."""
    live: bool
    """It was taken as it arrived, and so after all that arrived before."""


def clock_is_set(micros: int) -> bool:
    return micros >= _CLOCK_IS_SET_FROM


def taken_by_throw(
    survey: Survey,
    before: Mapping[int, Taken],
    arrivals: Mapping[int, Arrival],
    newest_precedence: int,
) -> dict[int, Taken]:
    """When the survey and each of its throws were read, after messages with these arrivals.

    A correction leaves a throw's place in time. Only reading all of it again moves that.
    """
    time = to_micros(survey.time)
    stated: dict[int, list[int | None]] = {SURVEY: [None]}
    for reading in survey.readings:
        stated.setdefault(reading.throw, []).append(reading.stated_micros)
    whole = before.get(SURVEY)
    redated = whole is None or whole.time != time
    taken = {}
    for throw, times in stated.items():
        old = before.get(throw)
        fallback = Arrival(whole.arrived, whole.turn) if whole else Arrival(time, 0)
        arrived, turn = arrivals.get(throw) or arrivals.get(SURVEY) or fallback
        if not survey.dated:
            old = None if old is None or old.stated else old
            sent_again = throw != SURVEY and throw in arrivals
            if old and not (sent_again and arrived - old.arrived >= _USED_AGAIN_AFTER):
                taken[throw] = old
            else:
                # Weeks on, it may be a correction or a new reading, and so of any time between.
                precedence = arrived if clock_is_set(arrived) else max(arrived, newest_precedence)
                taken[throw] = Taken(precedence, turn, old.time if old else arrived, None, arrived)
            continue
        timed = None not in times
        read_at = min(one for one in times if one is not None) if timed else time
        if old and old.stated and (old.time == read_at or not (timed or redated)):
            taken[throw] = old
            continue
        vague = None if timed and survey.vague == "no-time" else survey.vague
        last = read_at + DAY_MICROS - 1 if vague == "no-time" else read_at
        precedence = min(last, arrived) if clock_is_set(arrived) else last
        taken[throw] = Taken(precedence, turn, read_at, vague or "exact", arrived)
    return taken


class Order:
    """A partial order: of two readings, neither may be known to come after the other."""

    def __init__(self, readings: Iterable[Taken]) -> None:
        # Nothing was taken later than it arrived, nor later than anything that arrived after it.
        self._taken_by: dict[int, float] = {}
        self._spans: dict[Taken, _Span] = {}
        limit = math.inf
        for turn, arrived in sorted({(one.turn, one.arrived) for one in readings}, reverse=True):
            limit = min(limit, arrived) if clock_is_set(arrived) else limit
            self._taken_by[turn] = limit

    def after(self, one: Taken, other: Taken) -> bool:
        """`one` was surely taken after `other`."""
        span, other_span = self._span(one), self._span(other)
        came_later = one.turn > other.turn
        if span.clock and span.clock == other_span.clock:
            if "no-time" in (one.stated, other.stated):
                dated_later = one.time // DAY_MICROS > other.time // DAY_MICROS
            else:
                dated_later = (one.time, one.turn) > (other.time, other.turn)
            # Two wrong dates may have come from two clocks.
            return dated_later and (came_later or span.clock in ("utc", "ship"))
        if (span if came_later else other_span).live:
            return came_later
        return span.earliest > other_span.latest

    def _span(self, taken: Taken) -> _Span:
        if taken not in self._spans:
            self._spans[taken] = self._bounds(taken)
        return self._spans[taken]

    def _bounds(self, taken: Taken) -> _Span:
        time, limit = taken.time, self._taken_by[taken.turn]
        if taken.stated is None:
            live = time == taken.arrived
            if clock_is_set(time) and taken.arrived <= limit + CLOCK_SLACK_MICROS:
                return _Span(time, taken.arrived, None, live)
            return _Span(-math.inf, limit, None, live)
        if time - _MOST_AHEAD > limit:
            return _Span(-math.inf, limit, "far-ahead", live=False)
        delay = taken.arrived - time
        live = taken.stated != "no-time" and -CLOCK_SLACK_MICROS <= delay <= _IN_TRANSIT
        if taken.stated != "exact":
            end = time + _MOST_BEHIND + (DAY_MICROS if taken.stated == "no-time" else 0)
            return _Span(time - _MOST_AHEAD, min(end, limit), "ship", live)
        if time > limit + CLOCK_SLACK_MICROS:
            # Ship's time, given as UTC.
            return _Span(time - _MOST_AHEAD, limit, "hours-ahead", live=True)
        latest = max(time, taken.arrived) if delay <= CLOCK_SLACK_MICROS else time
        return _Span(min(time, limit), min(latest, limit), "utc", live)
