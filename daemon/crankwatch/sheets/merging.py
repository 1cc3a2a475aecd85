"""What surveys read from files add to the stored history."""

from collections.abc import Iterable
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from crankwatch.intake.survey import Survey
from crankwatch.sheets.identity import SheetSurvey, adds_nothing, is_edit
from crankwatch.store.history import History


class Change(Enum):
    NEW = auto()
    CORRECTION = auto()
    KNOWN = auto()
    SUPERSEDED = auto()
    """Imported before, and corrected since."""


class Step(NamedTuple):
    change: Change
    sheet: SheetSurvey
    """Under the id that it has, or will have, in the history."""


def plan_import(sheets: Iterable[SheetSurvey], history: History, engine: str) -> list[Step]:
    """Newest first, so that old surveys raise no alerts on their way in."""
    by_time: dict[datetime, list[SheetSurvey]] = {}
    for sheet in sheets:
        by_time.setdefault(sheet.survey.time, []).append(sheet)
    return [
        step
        for time in sorted(by_time, reverse=True)
        for step in _plan_occasion(by_time[time], time, history, engine)
    ]


def _plan_occasion(
    sheets: list[SheetSurvey], time: datetime, history: History, engine: str
) -> list[Step]:
    found = (history.survey(engine, one.survey) for one in history.assessments(engine, time, time))
    stored = {survey.id: survey for survey in found if survey}
    known = [_already_there(sheet, stored) for sheet in sheets]
    # A survey whose own sheet is here too cannot be what another sheet corrects.
    taken = {step.sheet.survey.id for step in known if step}
    open_to_edits = {name: survey for name, survey in stored.items() if name not in taken}
    return [step or _news(sheet, open_to_edits) for step, sheet in zip(known, sheets, strict=True)]


def _already_there(sheet: SheetSurvey, stored: dict[str, Survey]) -> Step | None:
    namesake = stored.get(sheet.survey.id)
    if namesake and adds_nothing(sheet.survey, namesake):
        return Step(Change.KNOWN, sheet)
    if sheet.named:
        return None
    if namesake:
        return Step(Change.SUPERSEDED, sheet)
    twin = next((one for one in stored.values() if adds_nothing(sheet.survey, one)), None)
    return None if twin is None else Step(Change.KNOWN, sheet.with_id(twin.id))


def _news(sheet: SheetSurvey, open_to_edits: dict[str, Survey]) -> Step:
    if sheet.named:
        return Step(Change.CORRECTION if sheet.survey.id in open_to_edits else Change.NEW, sheet)
    edited = [name for name, survey in open_to_edits.items() if is_edit(sheet.survey, survey)]
    if len(edited) != 1:
        return Step(Change.NEW, sheet)
    del open_to_edits[edited[0]]
    return Step(Change.CORRECTION, sheet.with_id(edited[0]))
