"""Everything that the report says of one engine, small enough to hold for a whole ship."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from crankwatch.alerts.alert import Alert
from crankwatch.assessment.assess import assess
from crankwatch.assessment.result import Assessment
from crankwatch.config import Config, Engine
from crankwatch.drift.rates import BearingRates, Drift, bearing_rates, drift_of
from crankwatch.report.alert_log import AlertLog, alert_log
from crankwatch.report.charts import Chart
from crankwatch.report.fatigue import Fatigue, fatigue_of
from crankwatch.report.gaps import data_gaps
from crankwatch.report.period import Period
from crankwatch.report.plots import Timeline, bearing_lines, drift_intervals
from crankwatch.report.records import Record, record_of, selection
from crankwatch.report.verdict import Verdict, verdict_of
from crankwatch.store.history import History

_MOST_RUNNING_DRAWN = 500


@dataclass(frozen=True)
class Static:
    """From the surveys taken with the engine stopped."""

    count: int
    since: datetime
    overdue: bool
    """The last survey was, at the end of the period."""
    opening: Record
    closing: Record
    """The first and the last complete survey, where there are any."""
    newest: Record
    change: Assessment | None
    """The closing survey, with the opening one as its reference."""
    drift: Drift
    rates: list[BearingRates]
    fatigue: Fatigue | None
    gaps: list[str]
    listed: list[Record]
    charts: dict[str, list[Chart]]


@dataclass(frozen=True)
class Running:
    count: int
    newest: Assessment
    charts: list[Chart]


@dataclass(frozen=True)
class EngineReview:
    id: str
    engine: Engine
    verdict: Verdict
    static: Static | None
    running: Running | None
    log: AlertLog


def review_engine(
    config: Config, history: History, engine_id: str, period: Period, now: datetime
) -> EngineReview:
    engine, surveys = config.engines[engine_id], period.surveys(history, engine_id)
    static = _static(config, history, surveys, period, now) if surveys else None
    verdict = verdict_of(
        surveys,
        static.drift if static else None,
        static.fatigue if static else None,
        _open_alerts(history, engine_id, period, now),
    )
    running = _running(history, engine_id, engine, period)
    log = alert_log(history, engine_id, period)
    return EngineReview(engine_id, engine, verdict, static, running, log)


def _open_alerts(history: History, engine_id: str, period: Period, now: datetime) -> list[Alert]:
    """Today's alerts say nothing of a period that later surveys have overtaken."""
    if period.end is None or period.end >= now:
        return history.alerts(engine_id)
    newest = history.newest(engine_id)
    if newest is None or not (period.start or newest.time) <= newest.time <= period.end:
        return []
    return [a for a in history.alerts(engine_id) if a.bearing or a.throw or a.since <= period.end]


def _static(
    config: Config, history: History, surveys: Sequence[Assessment], period: Period, now: datetime
) -> Static:
    engine_id = surveys[0].engine
    engine = config.engines[engine_id]
    whole = [one for one in surveys if one.complete] or surveys
    first, last = whole[0], whole[-1]
    before, after, newest = (
        history.survey(engine_id, s.survey) for s in (first, last, surveys[-1])
    )
    change = None
    if before and after and first is not last:
        change = assess(config, after, engine=engine_id, references=[before])
    end = min(period.end or now, now)
    drift, timeline = drift_of(surveys, engine), Timeline(surveys, engine)
    return Static(
        count=len(surveys),
        since=surveys[0].time,
        overdue=(end - surveys[-1].time).days > engine.surveys.overdue_days,
        opening=record_of(first, before, engine),
        closing=record_of(last, after, engine),
        newest=record_of(surveys[-1], newest, engine),
        change=change if change and change.reference else None,
        drift=drift,
        rates=(rates := bearing_rates(drift)),
        fatigue=fatigue_of(surveys, engine),
        gaps=data_gaps(surveys, engine, period.start, end),
        listed=[record_of(one, None, engine) for one in selection(surveys)],
        charts={
            "lines": bearing_lines(first, last, engine),
            "drift": drift_intervals(rates, [move.bearing for move in drift.moves], engine),
            "deflections": timeline.deflections(),
            # A partial survey's bands would dwarf all else.
            "offsets": Timeline(whole, engine).offsets(),
            "stresses": timeline.stresses(),
            "conditions": timeline.conditions(),
        },
    )


def _running(history: History, engine_id: str, engine: Engine, period: Period) -> Running | None:
    drawn = history.spread(engine_id, _MOST_RUNNING_DRAWN, period.start, period.end, running=True)
    if not drawn:
        return None
    count = history.count(engine_id, period.start, period.end, running=True)
    return Running(count, drawn[-1], Timeline(drawn, engine).running_changes())
