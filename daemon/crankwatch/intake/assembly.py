"""How messages add up to a survey. Pure: the time of arrival is an argument."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from crankwatch.config.engine import SurveySettings
from crankwatch.intake.message import Message
from crankwatch.intake.survey import NO_CONDITION, Reading, Survey

# A running survey stands for one speed.
LIKE_SPEED = 0.05
_MOST_REMARKS = 100


@dataclass(frozen=True, slots=True)
class Extent:
    """Enough of a survey to tell whether a message without an id belongs to it."""

    id: str
    first: datetime
    last: datetime
    speed_rpm: float | None = None

    def including(self, time: datetime) -> "Extent":
        return Extent(self.id, min(self.first, time), max(self.last, time), self.speed_rpm)


def continues(extent: Extent, message: Message, time: datetime, settings: SurveySettings) -> bool:
    """A pause ends a survey. So does its length, since a fitted gauge never pauses."""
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


def replaces(new: Reading, old: Reading | None) -> bool:
    """The later value counts: by stated time where both state one, and otherwise by arrival."""
    if old is None or old.stated_micros is None or new.stated_micros is None:
        return True
    return new.stated_micros >= old.stated_micros


def merge(readings: dict[tuple[int, float], Reading], message: Message) -> None:
    for new in message.readings:
        if replaces(new, readings.get(new[:2])):
            readings[new[:2]] = new


def assemble(
    survey_id: str, arrivals: Iterable[tuple[Message, datetime]], so_far: Survey | None = None
) -> Survey:
    """The survey after these messages, each given with its time of arrival."""
    readings = by_place(so_far)
    # A stated time sorts before any time of arrival.
    times = [(not so_far.dated, so_far.time)] if so_far else []
    condition, note = (so_far.condition, so_far.note) if so_far else (NO_CONDITION, None)
    remarks = dict.fromkeys(so_far.remarks if so_far else ())
    running = bool(so_far and so_far.running)
    for message, arrived in arrivals:
        times.append((message.time is None, message.time or arrived))
        condition = condition.updated(message.condition)
        note, running = message.note or note, message.running
        merge(readings, message)
        # What was said of the old readings goes with the last of them.
        may_cover_all = remarks and len(message.readings) >= len(readings)
        if may_cover_all and set(message.readings).issuperset(readings.values()):
            remarks.clear()
        remarks.update(dict.fromkeys(message.remarks))
    undated, time = min(times)
    return Survey(
        survey_id,
        time,
        tuple(readings[place] for place in sorted(readings)),
        condition,
        running,
        note,
        tuple(remarks)[:_MOST_REMARKS],
        dated=not undated,
    )
