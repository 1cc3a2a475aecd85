"""What the fleet's page says of one engine."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from crankwatch.alerts.alert import Alert, State
from crankwatch.assessment.result import Assessment, ThrowResult
from crankwatch.config import Config, Engine
from crankwatch.config.engine import SurveySettings
from crankwatch.drift.outlook import Outlook
from crankwatch.levels import Level, worst
from crankwatch.report.summary import summarise
from crankwatch.store.history import History

_ENOUGH_DRAWN, _MOST_CHANGES, _MOST_THROWS = 24, 5, 24
_OVERDUE, DRIFT = "survey-overdue", "drift-"


class Concern(NamedTuple):
    """One cause, without its symptoms."""

    key: str
    level: Level
    message: str
    detail: str | None = None
    alert: Alert | None = None
    """As it stood aboard. None where only the office has found it."""

    @property
    def unseen(self) -> bool:
        return self.alert is not None and self.alert.state is State.ACTIVE


class Design(NamedTuple):
    """The little of a config that the page needs. Its models are too large to keep for a fleet."""

    type: str | None
    numbers: tuple[int, ...]
    """Of the throws, from the free end."""
    cycle: str | None
    stroke_mm: float | None
    others_mm: tuple[float | tuple[float, ...] | None, ...]
    """Empty for an engine without dimensions."""

    @classmethod
    def of(cls, engine: Engine) -> "Design":
        numbers = tuple(sorted(range(1, engine.throws + 1), key=engine.throw_index))
        others = (
            (engine.bearing_span_mm, engine.journal_diameter_mm) if engine.has_mechanics else ()
        )
        return cls(engine.type, numbers, engine.cycle, engine.stroke_mm, others)


@dataclass(frozen=True, kw_only=True)
class EngineBrief:
    id: str
    design: Design | None = None
    """None where the file holds no config."""
    level: Level | None
    """None where there is nothing to judge by."""
    summary: str
    concerns: list[Concern]
    not_judged: tuple[str, ...]
    newest: Assessment | None
    outlook: Outlook | None = None
    due: datetime | None = None
    """Set once the next survey is overdue."""
    count: int
    largest_mm: list[tuple[datetime, float]]
    """The largest vertical deflection of some whole surveys, oldest first."""
    changes: list[tuple[datetime, str]]
    """Work, withdrawals and reference marks, newest first."""

    @property
    def throws(self) -> tuple[ThrowResult, ...]:
        return self.newest.throws[:_MOST_THROWS] if self.newest else ()

    @property
    def overdue(self) -> bool:
        return any(concern.key == _OVERDUE for concern in self.concerns)


def open_concerns(history: History, engine_id: str) -> list[Concern]:
    return [
        Concern(alert.key, alert.level, alert.message, alert.detail, alert)
        for alert in history.alerts(engine_id)
        if alert.part_of is None and alert.level is not Level.NORMAL
    ]


def judged_here(config: Config, history: History, engine_id: str, now: datetime) -> EngineBrief:
    """By the rule that the ship's own daemon uses, at the office's time."""
    engine, summary = config.engines[engine_id], summarise(config, history, engine_id, now)
    aboard = {alert.key: alert for alert in history.alerts(engine_id) if alert.level.rank}
    stretch = summary.drift.stretch if summary.drift else None
    # Reading surveys is much of a fleet's time, so those that drift has read are used again.
    read = stretch.assessments if stretch and stretch.began is None else ()
    return replace(
        _from_the_record(history, engine_id, summary.newest, engine.surveys, now, read),
        design=Design.of(engine),
        level=summary.verdict.level,
        summary=summary.verdict.summary,
        concerns=[
            Concern(check.key, check.level, check.message, check.detail, aboard.get(check.key))
            for check in summary.standing.concerns
            if check.part_of is None
        ],
        not_judged=summary.verdict.not_judged,
        outlook=summary.outlook,
    )


def as_judged_aboard(history: History, engine_id: str, now: datetime) -> EngineBrief:
    """For a file with no config: its open alerts, and what its newest survey found."""
    newest, settings = history.newest(engine_id), SurveySettings()
    brief = _from_the_record(history, engine_id, newest, settings, now)
    concerns = open_concerns(history, engine_id)
    raised = {alert.key for alert in history.alerts(engine_id) if alert.level.rank}
    concerns += [
        Concern(check.key, check.level, check.message, check.detail)
        for check in (newest.concerns if newest else ())
        if check.key not in raised and check.part_of is None
    ]
    if brief.due and _OVERDUE not in raised:
        fault = f"No survey for over {settings.overdue_days:g} days. Ask the ship for one."
        concerns.append(Concern(_OVERDUE, Level.CAUTION, fault))
    concerns.sort(key=lambda concern: -concern.level.rank)
    judged = concerns or (newest and newest.complete)
    return replace(
        brief, level=worst(one.level for one in concerns) if judged else None, concerns=concerns
    )


def _from_the_record(
    history: History,
    engine_id: str,
    newest: Assessment | None,
    settings: SurveySettings,
    now: datetime,
    read: Sequence[Assessment] = (),
) -> EngineBrief:
    drawn = read if len(read) >= _ENOUGH_DRAWN else history.spread(engine_id, _ENOUGH_DRAWN)
    late = newest and (now - newest.time) / timedelta(days=1) > settings.overdue_days
    changes = history.changes(engine_id)[-_MOST_CHANGES:]
    return EngineBrief(
        id=engine_id,
        level=None,
        summary=f"Last surveyed on {newest.time:%Y-%m-%d}." if newest else "There is no survey.",
        concerns=[],
        not_judged=newest.not_judged if newest else (),
        newest=newest,
        due=newest.time + timedelta(days=settings.overdue_days) if newest and late else None,
        count=history.count(engine_id),
        largest_mm=[
            (one.time, max((abs(throw.vertical_mm or 0) for throw in one.throws), default=0))
            for one in drawn
            if one.complete
        ],
        changes=[
            (change.time, " ".join(filter(None, (change.text, change.note))))
            for change in reversed(changes)
        ],
    )
