"""The record of one survey, for the surveyor: one A4 page, whatever the engine."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from crankwatch.assessment.result import Assessment
from crankwatch.config import Config
from crankwatch.errors import InputError, closest
from crankwatch.report.formats import as_stated
from crankwatch.report.grid import Grid, grid_of
from crankwatch.report.lines import bearing_lines, deflection_curves
from crankwatch.report.measured import measured_in
from crankwatch.report.rendering import render
from crankwatch.report.verdict import Verdict, actions_of, state_of
from crankwatch.standing import assessed, grouped
from crankwatch.store.history import History

# As in the templates.
_THROWS_ACROSS, _BEARINGS_ACROSS, _DENSE_ABOVE = 12, 14, 8
_MOST_ACTIONS, _LONGEST_NOTE = 8, 400
# The page has no script to measure itself with, so its height is reckoned from its lines. In mm.
# The charts span the page at any scale, so `_ROOM` leaves them out.
_ROOM, _FIXED, _ROW, _DENSE_ROW, _LINE = 225, 104, 5.2, 4.6, 4.6
_LETTERS_ACROSS = 100


def make_record(
    config: Config, history: History, engine_id: str, survey_id: str | None, now: datetime
) -> str:
    """As HTML that needs nothing beside it. Without an id, of the newest survey with readings."""
    engine = config.engines[engine_id]
    assessment = _chosen(config, history, engine_id, survey_id)
    survey = history.survey(engine_id, assessment.survey)
    actions = actions_of(grouped(assessment))
    earned = assessment.complete or assessment.level.rank
    verdict = Verdict(
        assessment.level if earned else None,
        "" if actions else state_of(assessment),
        actions[:_MOST_ACTIONS],
        assessment.not_judged,
    )
    grid, measured = grid_of(assessment, survey, engine), measured_in([assessment], engine)
    size = (226 if assessment.bearings else 342), 135
    lines = bearing_lines(assessment, None, engine, size)
    note = assessment.note or ""
    note = note if len(note) <= _LONGEST_NOTE else f"{note[:_LONGEST_NOTE]}…"
    names = [config.vessel, engine_id, engine.type, engine.serial, engine.gauge.serial]
    names += [assessment.survey, *([survey.place, survey.measured_by] if survey else [])]
    return render(
        "record.html",
        config=config,
        engine=engine,
        assessment=assessment,
        survey=survey,
        time=as_stated(assessment.time, survey),
        grid=grid,
        measured=measured,
        curves=deflection_curves(assessment, engine, size),
        line=[replace(chart, title="Bearing line, mm") for chart in lines[:1]],
        verdict=verdict,
        more=len(actions) - len(verdict.actions),
        note=note,
        zoom=_zoom(grid, len(measured), verdict, note, [name for name in names if name]),
        now=now,
    )


def _chosen(config: Config, history: History, engine_id: str, survey_id: str | None) -> Assessment:
    if survey_id is None:
        latest = history.latest(engine_id, 20)
        if not latest:
            raise InputError(f"engine {engine_id} has no stored survey yet; import or enter one")
        survey_id = next((one for one in latest if one.throws), latest[0]).survey
    if found := assessed(config, history, engine_id, survey_id):
        return found
    guess = closest(survey_id, history.survey_ids(engine_id))
    cure = f"did you mean {guess!r}?" if guess else "leave it out to get the newest"
    raise InputError(f"engine {engine_id} has no stored survey {survey_id!r}; {cure}")


def _zoom(grid: Grid, measured: int, verdict: Verdict, note: str, names: Sequence[str]) -> float:
    """The largest scale at which everything fits."""
    throws = len(grid.throws)
    blocks = math.ceil(throws / _THROWS_ACROSS)
    rows = blocks * (len(grid.readings) + len(grid.figures) + 2.5)
    if measured:
        rows += math.ceil((throws + 1) / _BEARINGS_ACROSS) * (measured + 1.5)
    tables = rows * (_DENSE_ROW if throws / blocks > _DENSE_ABOVE else _ROW)

    def height(zoom: float) -> float:
        def lines(text: str, share_of_width: float = 1.0) -> int:
            return math.ceil(len(text) * zoom / (share_of_width * _LETTERS_ACROSS))

        text = sum(lines(action.text, 0.7) + 0.4 for action in verdict.actions)
        text += sum(max(lines(one.ranges, 0.45), lines(one.origin, 0.3)) for one in grid.limits)
        text += lines(" ".join(verdict.not_judged)) + lines(note, 0.8) + lines(grid.caption)
        text += sum(lines(name, 0.18) - 1 for name in names)
        return zoom * (_FIXED + tables + _LINE * text)

    return next((n / 100 for n in range(100, 20, -1) if height(n / 100) <= _ROOM), 0.2)
