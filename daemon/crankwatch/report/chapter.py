"""Everything that the report says of one engine, small enough to hold for a whole ship."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from crankwatch.assessment.assess import assess
from crankwatch.assessment.result import Assessment
from crankwatch.config import Config, Engine
from crankwatch.drift.forecast import Forecast, first_limit
from crankwatch.drift.net import net_of_condition
from crankwatch.drift.rates import BearingRates, bearing_rates
from crankwatch.drift.response import with_learnt_reference
from crankwatch.report.charts import Chart
from crankwatch.report.earlier import reminders
from crankwatch.report.fatigue import Fatigue, fatigue_of
from crankwatch.report.gaps import data_gaps
from crankwatch.report.grid import Grid, grid_of
from crankwatch.report.lines import bearing_lines, drift_intervals
from crankwatch.report.log import Log, log_of
from crankwatch.report.measured import Measured, measured_in
from crankwatch.report.period import Period
from crankwatch.report.summary import Summary, summarise
from crankwatch.report.timeline import Timeline
from crankwatch.report.verdict import may_be_wiped
from crankwatch.standing import assessed
from crankwatch.store.changes import Change
from crankwatch.store.history import History

_MOST_RUNNING_DRAWN = 500
_MOST_NET = 90
_MOST_LISTED = 50


@dataclass(frozen=True)
class Static:
    """From the surveys taken with the engine stopped."""

    count: int
    since: datetime
    opening: Assessment
    closing: Assessment
    """The first and the last complete survey, where there are any, with no work between them."""
    change: Assessment | None
    """The closing survey, with the opening one as its reference."""
    grids: list[Grid]
    """Of the closing survey, and of the newest if that is another."""
    measured: list[Measured]
    fatigue: Fatigue | None
    gaps: list[str]
    listed: list[Assessment]
    net_note: str
    charts: dict[str, list[Chart]]


@dataclass(frozen=True)
class Running:
    count: int
    newest: Assessment
    charts: list[Chart]


@dataclass(frozen=True)
class Trend:
    """From the history up to the period's end, as the alerts have it."""

    rates: list[BearingRates]
    charts: list[Chart]
    first_limit: Forecast | None


@dataclass(frozen=True)
class Chapter:
    id: str
    engine: Engine
    summary: Summary
    may_be_wiped: bool
    """Then no time and no life is forecast."""
    reminders: list[str]
    static: Static | None
    trend: Trend
    running: Running | None
    log: Log


def chapter_of(
    config: Config, history: History, engine_id: str, period: Period, now: datetime
) -> Chapter:
    engine, surveys = config.engines[engine_id], period.surveys(history, engine_id)
    end = min(period.end or now, now)
    # Today's alerts say nothing of a period that has been overtaken.
    summary = summarise(config, history, engine_id, end, past=end < now)
    works = history.works(engine_id, period.start, period.end)
    static = _static(config, history, surveys, works, period, end) if surveys else None
    moves = summary.drift.moves if summary.drift else []
    wiped = may_be_wiped(summary.standing.concerns, moves)
    since_work = [one for one in surveys if not works or one.time > works[-1].time]
    return Chapter(
        engine_id,
        engine,
        summary,
        wiped,
        list(
            reminders(summary.verdict.level, since_work, works, static.fatigue if static else None)
        ),
        static,
        _trend(summary, engine, forecast=not wiped),
        _running(history, engine_id, engine, period),
        log_of(history, engine_id, period),
    )


def _trend(summary: Summary, engine: Engine, *, forecast: bool) -> Trend:
    if (drift := summary.drift) is None:
        return Trend([], [], None)
    rates, moves = bearing_rates(drift), drift.moves
    limit = first_limit(drift.stretch) if forecast and (moves or not engine.has_mechanics) else None
    # A journal follows its seat only until the bearing is unloaded.
    if limit and any(move.unloading and move.unloading.hours < limit.hours for move in moves):
        limit = None
    return Trend(rates, drift_intervals(rates, [move.bearing for move in moves], engine), limit)


def _static(
    config: Config,
    history: History,
    surveys: Sequence[Assessment],
    works: Sequence[Change],
    period: Period,
    end: datetime,
) -> Static:
    engine_id = surveys[0].engine
    engine = config.engines[engine_id]
    read = [one for one in surveys if one.throws] or surveys
    whole = [one for one in read if one.complete] or read
    cut = max((work.time for work in works if work.time < whole[-1].time), default=None)
    first = next(one for one in whole if cut is None or one.time > cut)
    latest = [
        assessed(config, history, engine_id, one.survey) or one
        for one in ([whole[-1]] if whole[-1] is read[-1] else [whole[-1], read[-1]])
    ]
    timeline, complete = (Timeline(some, engine, works) for some in (read, whole))
    # Only the deflections are drawn net.
    net = net_of_condition([replace(one, bearings=()) for one in _spread(read, _MOST_NET)], engine)
    return Static(
        count=len(surveys),
        since=surveys[0].time,
        opening=first,
        closing=latest[0],
        change=None if first is whole[-1] else _change(config, history, first, whole[-1]),
        grids=[grid_of(one, history.survey(engine_id, one.survey), engine) for one in latest],
        measured=measured_in(surveys, engine),
        fatigue=fatigue_of(surveys, engine),
        gaps=data_gaps(read, engine, period.start, end),
        listed=_selection(surveys),
        net_note=net.note,
        charts={
            "lines": bearing_lines(latest[0], first, engine),
            "deflections": timeline.deflections(),
            "net": Timeline(net.assessments, engine, works).changes() if net.assessments else [],
            # A partial survey's bands would dwarf all else.
            "offsets": complete.offsets(),
            "loads": complete.loads(),
            "stresses": timeline.stresses(),
            "conditions": timeline.conditions(),
        },
    )


def _change(
    config: Config, history: History, first: Assessment, last: Assessment
) -> Assessment | None:
    engine_id = last.engine
    before, after = (history.survey(engine_id, one.survey) for one in (first, last))
    if before is None or after is None:
        return None
    engine = config.engines[engine_id]
    references = with_learnt_reference(history, engine_id, engine, after, [before])
    change = assess(config, after, engine=engine_id, references=references)
    return change if change.reference else None


def _spread(surveys: Sequence[Assessment], most: int) -> list[Assessment]:
    places = np.linspace(0, len(surveys) - 1, min(most, len(surveys)))
    return [surveys[n] for n in places.round().astype(int).tolist()]


def _selection(surveys: Sequence[Assessment]) -> list[Assessment]:
    """All where they fit on a page; else the worst, those with a note, and an even spread."""
    if len(surveys) <= _MOST_LISTED:
        return list(surveys)
    chosen = {max(reversed(surveys), key=lambda one: one.level.rank).survey}
    chosen.update([one.survey for one in surveys if one.note][-_MOST_LISTED // 5 :])
    chosen.update([one.survey for one in _spread(surveys, _MOST_LISTED - len(chosen))])
    return [one for one in surveys if one.survey in chosen]


def _running(history: History, engine_id: str, engine: Engine, period: Period) -> Running | None:
    drawn = history.spread(engine_id, _MOST_RUNNING_DRAWN, period.start, period.end, running=True)
    if not drawn:
        return None
    count = history.count(engine_id, period.start, period.end, running=True)
    return Running(count, drawn[-1], Timeline(drawn, engine).running_changes())
