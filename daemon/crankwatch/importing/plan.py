"""What surveys read from files add to the stored history."""

import shlex
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from crankwatch.importing.past import query_against
from crankwatch.importing.sameness import (
    adds_nothing,
    cells_key,
    covers,
    has_same_figures,
    is_edit,
    meaning_key,
)
from crankwatch.intake.survey import Survey
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.sheets import Question, SheetSurvey
from crankwatch.store.history import History
from crankwatch.times import iso

_RECENT_SURVEYS = 3
# A date with no time may be later than a time on the day after.
_DOUBT_IN_A_DATE = timedelta(days=2)
_FILED_AS_HISTORY = "it is over its limits, but is filed as history: newer readings set the alerts"


class Change(Enum):
    NEW = auto()
    CORRECTION = auto()
    KNOWN = auto()
    SUPERSEDED = auto()
    """Imported before, and corrected since."""
    REFUSED = auto()
    """The step's word says why."""


class Step(NamedTuple):
    change: Change
    sheet: SheetSurvey
    """Under the id that it has, or will have, in the history."""
    word: str = ""
    """What the user should know beyond the change itself."""
    is_meant: bool = False
    """It counts even if the journal holds the same payload from before."""
    questions: tuple[Question, ...] = ()
    """For one that is refused until they are answered."""

    def delivery(self, engine: str) -> Delivery | None:
        if self.change not in (Change.NEW, Change.CORRECTION):
            return None
        return Delivery(engine, self.sheet.payload, replay=not self.is_meant, by_hand=True)

    def after(self, outcome: Outcome) -> "Step":
        """What it came to, once delivered."""
        if outcome.fate is Fate.REJECTED:
            return Step(Change.REFUSED, self.sheet, outcome.reason or "")
        if outcome.fate is Fate.ACCEPTED:
            words = (self.word, _FILED_AS_HISTORY if outcome.filed_as_history else "")
            sheet = self.sheet.with_id(outcome.survey or self.sheet.survey.id)
            return self._replace(sheet=sheet, word="; ".join(filter(None, words)))
        is_old_copy = self.change is Change.CORRECTION and not self.is_meant
        return _superseded(self.sheet) if is_old_copy else Step(Change.KNOWN, self.sheet)


def plan_import(sheets: Iterable[SheetSurvey], history: History, engine: str) -> list[Step]:
    """Newest first, so that old surveys raise no alerts on their way in."""
    by_time: dict[datetime, list[SheetSurvey]] = {}
    for sheet in sheets:
        by_time.setdefault(sheet.survey.time, []).append(sheet)
    steps = [
        step
        for time in sorted(by_time, reverse=True)
        for step in _plan_occasion(by_time[time], time, history, engine)
    ]
    steps = list(_against_the_past(steps, history, engine))
    if all(step.change is not Change.NEW for step in steps):
        return steps
    ids_by_cells: dict[str, list[str]] = {}
    for survey_id in history.survey_ids(engine):
        ids_by_cells.setdefault(cells_key(survey_id), []).append(survey_id)
    return [_unless_redated(step, ids_by_cells, history, engine) for step in steps]


def _against_the_past(steps: list[Step], history: History, engine: str) -> Iterator[Step]:
    """A sheet that may be misread is held back if it could clear an alert, and else marked."""
    latest = history.latest(engine, _RECENT_SURVEYS)
    recent = filter(None, (history.survey(engine, one.survey) for one in latest))
    stored = [*history.references(engine), *recent]
    is_alerted = any(one.throw or one.bearing for one in history.alerts(engine))
    speaking = [one.time for one in latest[:1] if is_alerted or one.level.rank]
    for index, step in enumerate(steps):
        sheet = step.sheet
        if step.change not in (Change.NEW, Change.CORRECTION):
            yield step
            continue
        past = [one for one in stored if one.id != sheet.survey.id]
        could_clear = any(sheet.survey.time > time - _DOUBT_IN_A_DATE for time in speaking)
        if could_clear and (query := query_against(sheet, past)) and query.question:
            cure = f"check the sheet, then confirm or correct it with {query.cure}"
            word = f"is held back, because it could clear an alert and {query.words}; {cure}"
            yield Step(Change.REFUSED, sheet, word, questions=(query.question,))
            continue
        older = (one.sheet.survey for one in steps[index + 1 : index + 1 + _RECENT_SURVEYS])
        query = query_against(sheet, [*past, *older])
        yield step._replace(sheet=sheet.warned(query.warning)) if query else step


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
    new = sheet.survey
    namesake = stored.get(new.id)
    if namesake and adds_nothing(new, namesake):
        return Step(Change.KNOWN, sheet)
    if sheet.named:
        return None
    if twin := next((one for one in stored.values() if adds_nothing(new, one)), None):
        return Step(Change.KNOWN, sheet.with_id(twin.id))
    first = next(
        (one for one in stored.values() if meaning_key(one.id) == meaning_key(new.id)), None
    )
    # The sheet as first imported undoes a correction only by flags, and never undoes an edit.
    if first and (first is not namesake or not sheet.flagged or is_edit(first, new)):
        return _superseded(sheet.with_id(first.id))
    return None


def _news(sheet: SheetSurvey, open_to_edits: dict[str, Survey]) -> Step:
    new = sheet.survey
    if sheet.named:
        if (old := open_to_edits.get(new.id)) is None:
            return Step(Change.NEW, sheet)
        if has_same_figures(new, old):
            return _read_anew(sheet, old)
        return Step(Change.CORRECTION, sheet, is_meant=sheet.flagged)
    if same := next((name for name in open_to_edits if cells_key(name) == cells_key(new.id)), None):
        return _read_anew(sheet, open_to_edits.pop(same))
    edited = [name for name, survey in open_to_edits.items() if is_edit(new, survey)]
    if len(edited) == 1:
        del open_to_edits[edited[0]]
        return Step(Change.CORRECTION, sheet.with_id(edited[0]))
    if other := next(iter(open_to_edits), None):
        word = f"survey {other} has the same time; if this sheet replaces it, {_withdraw(other)}"
        return Step(Change.NEW, sheet, word)
    return Step(Change.NEW, sheet)


def _read_anew(sheet: SheetSurvey, old: Survey) -> Step:
    """The cells of a stored survey, with another sign, unit, numbering or scheme."""
    if not covers(sheet.survey, old):
        return _refused(sheet, old, "with readings at other throws or positions")
    is_meant = sheet.flagged or not sheet.named
    return Step(Change.CORRECTION, sheet.with_id(old.id), is_meant=is_meant)


def _unless_redated(
    step: Step, ids_by_cells: dict[str, list[str]], history: History, engine: str
) -> Step:
    sheet = step.sheet
    if step.change is not Change.NEW or (sheet.named and not sheet.dated_by_flag):
        return step
    for survey_id in ids_by_cells.get(cells_key(sheet.survey.id), ()):
        old = history.survey(engine, survey_id)
        is_same = old and (not sheet.named or has_same_figures(sheet.survey, old))
        if old and is_same and old.time != sheet.survey.time:
            return _refused(sheet, old, f"dated {iso(old.time)}")
    return step


def _refused(sheet: SheetSurvey, old: Survey, how: str) -> Step:
    word = (
        f"these cells are stored as survey {old.id}, {how}, which a correction cannot change; "
        f"if that is wrong, {_withdraw(old.id)} and import the sheet again"
    )
    return Step(Change.REFUSED, sheet, word)


def _superseded(sheet: SheetSurvey) -> Step:
    name = sheet.survey.id
    word = f"survey {name} was corrected since, and stays so; to undo that, {_withdraw(name)}"
    return Step(Change.SUPERSEDED, sheet, f"{word} and import the sheet again")


def _withdraw(survey_id: str) -> str:
    return f"run `crankwatch withdraw {shlex.quote(survey_id)}`"
