"""The history as JSON, in answers whose size does not grow with it."""

from dataclasses import asdict, dataclass
from datetime import datetime
from itertools import islice
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_json

from crankwatch.alerts.alert import AlertEvent
from crankwatch.assessment.result import Assessment
from crankwatch.config import Config
from crankwatch.drift.net import net_of_condition
from crankwatch.drift.outlook import Outlook, outlook
from crankwatch.intake.survey import Condition
from crankwatch.levels import Level
from crankwatch.store.changes import Change
from crankwatch.store.history import History
from crankwatch.web.queries import TrendQuery

MOST_TREND_POINTS = 200
MOST_SURVEYS = 50
MOST_EVENTS = 100

_THROW_TRENDS = {
    "throw",
    "vertical_mm",
    "horizontal_mm",
    "pin_fillet_stress_mpa",
    "pin_fillet_stress_sd_mpa",
    "journal_fillet_stress_mpa",
    "journal_fillet_stress_sd_mpa",
}
_BEARING_TRENDS = {
    "bearing",
    "vertical_offset_mm",
    "vertical_sd_mm",
    "horizontal_offset_mm",
    "horizontal_sd_mm",
    "load_kn",
    "load_sd_kn",
    "seat_offset_mm",
    "seat_sd_mm",
    "wear_mm",
    "wear_sd_mm",
}
_TREND_FIELDS: dict[str, Any] = {
    "survey": True,
    "time": True,
    "level": True,
    "condition": True,
    "measured": True,
    "throws": {"__all__": _THROW_TRENDS},
    "bearings": {"__all__": _BEARING_TRENDS},
}


@dataclass(frozen=True, slots=True, kw_only=True)
class SurveySummary:
    survey: str
    time: datetime
    level: Level
    complete: bool
    reference: bool
    condition: Condition
    note: str | None


@dataclass(frozen=True, slots=True)
class SurveyList:
    count: int
    surveys: list[SurveySummary]


_ASSESSMENT = TypeAdapter(Assessment)
_OUTLOOK = TypeAdapter(Outlook)
_SURVEY_LIST = TypeAdapter(SurveyList)
_EVENTS = TypeAdapter(list[AlertEvent])


def trend(history: History, config: Config, engine: str, query: TrendQuery) -> bytes:
    start, end, running = query.start, query.end, query.running
    spread = history.spread(engine, MOST_TREND_POINTS, start, end, running=running)
    head: dict[str, object] = {
        "count": history.count(engine, start, end, running=running),
        "work": [_worded(one) for one in history.works(engine, start, end)],
    }
    if query.net and not running:
        net = net_of_condition(spread, config.engines[engine])
        spread = net.assessments or spread
        head |= {"net": net.assessments is not None, "note": net.note}
    # One at a time, since the event loop has to wait out each call into pydantic.
    points = b",".join(
        _ASSESSMENT.dump_json(one, exclude_none=True, include=_TREND_FIELDS) for one in spread
    )
    return b'%b,"points":[%b]}' % (to_json(head)[:-1], points)


def drift(history: History, config: Config, engine: str) -> bytes:
    return _OUTLOOK.dump_json(outlook(history, engine, config.engines[engine]), exclude_none=True)


def surveys(history: History, engine: str, start: datetime | None) -> bytes:
    """The latest surveys, or the first from `start` on; and always the references."""
    if start is None:
        listed = history.latest(engine, MOST_SURVEYS)
    else:
        listed = list(islice(history.assessments(engine, start), MOST_SURVEYS))
    references = {survey.id for survey in history.references(engine)}
    unlisted = references - {one.survey for one in listed}
    listed += filter(None, (history.assessment(engine, name) for name in unlisted))
    summaries = [
        SurveySummary(
            survey=one.survey,
            time=one.time,
            level=one.level,
            complete=one.complete,
            reference=one.survey in references,
            condition=one.condition,
            note=one.note,
        )
        for one in sorted(listed, key=lambda one: one.time, reverse=True)
    ]
    return _SURVEY_LIST.dump_json(SurveyList(history.count(engine), summaries), exclude_none=True)


def alert_log(history: History) -> bytes:
    events = list(islice(history.alert_log(newest_first=True), MOST_EVENTS))
    changes = [_worded(one) for one in history.changes()[-MOST_EVENTS:]][::-1]
    return to_json({"events": _EVENTS.dump_python(events, exclude_none=True), "changes": changes})


def work(history: History, engine: str) -> bytes:
    return to_json({"work": [_worded(one) for one in history.works(engine)]})


def _worded(change: Change) -> dict[str, object]:
    known = {name: value for name, value in asdict(change).items() if value is not None}
    return known | {"text": change.text}
