"""How messages add up to a survey. Pure: the time of arrival is an argument."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any, TypeVar

from crankwatch.config.engine import SurveySettings
from crankwatch.intake.message import Message
from crankwatch.intake.survey import NO_CONDITION, BearingMeasurement, Measured, Reading, Survey

# A running survey stands for one speed.
LIKE_SPEED = 0.05
# A correction follows its survey sooner than this. An id that comes later is used again.
ID_USED_AGAIN_AFTER = timedelta(days=10)
_MOST_REMARKS = 100

Value = TypeVar("Value", Reading, Measured)


@dataclass(frozen=True, slots=True)
class Extent:
    """Enough of a survey to tell whether a message belongs to it."""

    id: str
    first: datetime
    last: datetime
    speed_rpm: float | None = None

    def including(self, time: datetime) -> "Extent":
        if self.first <= time <= self.last:
            return self
        return Extent(self.id, min(self.first, time), max(self.last, time), self.speed_rpm)


def continues(extent: Extent, message: Message, time: datetime, settings: SurveySettings) -> bool:
    """Without an id a pause ends a survey. So does its length, as a fitted gauge never pauses.

    Running readings are cut up so even under one id, which a gauge may keep for a whole voyage.
    """
    if message.survey is not None and not message.running:
        return message.time is None or abs(time - extent.first) < ID_USED_AGAIN_AFTER
    gap = max(extent.first - time, time - extent.last).total_seconds()
    length = (max(extent.last, time) - min(extent.first, time)).total_seconds()
    if gap >= settings.pause_s:
        return False
    if not message.running:
        return length <= settings.longest_s
    speed = message.condition.speed_rpm
    return length <= settings.running_window_s and (
        speed is None
        or extent.speed_rpm is None
        or abs(speed - extent.speed_rpm) <= LIKE_SPEED * extent.speed_rpm
    )


def by_place(survey: Survey | None) -> dict[tuple[int, float], Reading]:
    return {reading[:2]: reading for reading in survey.readings} if survey else {}


def by_quantity(survey: Survey | None) -> dict[tuple[int, str], Measured]:
    if survey is None:
        return {}
    return {
        (one.bearing, quantity): Measured(one.bearing, quantity, value)
        for one in survey.bearings
        for quantity, value in asdict(one).items()
        if quantity != "bearing" and value is not None
    } | {one[:2]: one for one in survey.bearings_stated}


def replaces(new: Value, old: Value | None) -> bool:
    """The later value counts: by stated time where both state one, and otherwise by arrival."""
    if old is None or old.stated_micros is None or new.stated_micros is None:
        return True
    return new.stated_micros >= old.stated_micros


def merge(values: dict[tuple[int, Any], Value], offered: Iterable[Value]) -> None:
    for new in offered:
        if replaces(new, values.get(new[:2])):
            values[new[:2]] = new


def assemble(
    survey_id: str, arrivals: Iterable[tuple[Message, datetime]], so_far: Survey | None = None
) -> Survey:
    """The survey after these messages, each given with its time of arrival."""
    readings, measured = by_place(so_far), by_quantity(so_far)
    # A stated time sorts before any time of arrival.
    times = [(not so_far.dated, so_far.time, so_far.vague)] if so_far else []
    condition, note = (so_far.condition, so_far.note) if so_far else (NO_CONDITION, None)
    place, measured_by = (so_far.place, so_far.measured_by) if so_far else (None, None)
    remarks = dict.fromkeys(so_far.remarks if so_far else ())
    running, clock_unset = bool(so_far and so_far.running), bool(so_far and so_far.clock_unset)
    for message, arrived in arrivals:
        if message.replace:
            readings, measured, remarks = {}, {}, {}
            condition, note, place, measured_by = NO_CONDITION, None, None, None
            times = [] if message.time else times
        times.append((message.time is None, message.time or arrived, message.vague))
        condition = condition.updated(message.condition)
        note, running, clock_unset = message.note or note, message.running, message.clock_unset
        place, measured_by = message.place or place, message.measured_by or measured_by
        merge(readings, message.readings)
        merge(measured, message.measured)
        # What was said of the old readings goes with the last of them.
        may_cover_all = remarks and len(message.readings) >= max(len(readings), 1)
        if may_cover_all and set(message.readings).issuperset(readings.values()):
            remarks.clear()
        remarks.update(dict.fromkeys(message.remarks))
    undated, time, vague = min(times, key=lambda one: one[:2])
    in_order = sorted(measured.values())
    return Survey(
        survey_id,
        time,
        tuple(readings[place] for place in sorted(readings)),
        condition,
        running,
        note,
        tuple(remarks)[:_MOST_REMARKS],
        dated=not undated,
        bearings=tuple(
            BearingMeasurement(bearing, **{one.quantity: one.value for one in group})
            for bearing, group in groupby(in_order, key=lambda one: one.bearing)
        ),
        bearings_stated=tuple(one for one in in_order if one.stated_micros is not None),
        vague=vague,
        clock_unset=clock_unset,
        place=place,
        measured_by=measured_by,
    )
