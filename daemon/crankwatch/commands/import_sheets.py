"""`crankwatch import`: add past surveys to the history."""

import json
import sys
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import click

from crankwatch.commands.asking import answered, offer_to_save, say, show_account, with_cure
from crankwatch.commands.options import config_option, engine_option
from crankwatch.commands.sheet_options import save_form_option, sheet_options
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.importing.plan import Change, Step, plan_import
from crankwatch.pipeline.delivery import Delivery
from crankwatch.pipeline.monitor import Monitor, open_monitor
from crankwatch.sheets import MOST_BYTES, Question, SheetOptions, SheetSurvey, Unread, read_file
from crankwatch.text import read_limited
from crankwatch.times import utc_now
from crankwatch.topics import COMMANDS

_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xls", ".ods")
_SURVEYS_A_TRANSACTION = 25
# SQLite has no queue for writers, so a running daemon needs a gap in which to take its turn.
_GAP_S = 0.02
_PROGRESS_EVERY_S = 1.0
_PROGRESS_FROM_COUNT = 50
_MOST_SHOWN_IN_FULL = 5


@click.command("import")
@click.argument("paths", metavar="SHEET...", nargs=-1, required=True, type=Path)
@config_option
@engine_option
@click.option("--reference", is_flag=True, help="Mark these surveys as references.")
@click.option("--dry-run", is_flag=True, help="Only read the sheets, and report their faults.")
@save_form_option
@sheet_options
def import_sheets(
    paths: tuple[Path, ...],
    config: Config,
    engine_id: str | None,
    reference: bool,
    dry_run: bool,
    save_form: bool,
    options: SheetOptions,
) -> None:
    """Add past surveys to the history, from files or folders. Safe to repeat."""
    names = [file for path in paths for file in _files_in(path)]
    engine_id = engine_id and config.engine_id(engine_id)
    files = [_File(name, config, engine_id, options, reference, save_form) for name in names]
    progress, count = _Progress("Read", len(files), "files"), 0
    for done, file in enumerate(files, 1):
        file.read(was_asked=False)
        count += len(file.sheets)
        progress.show(done, f", {count} surveys")
    teller, changes = _Teller(count), Counter[Change]()
    if dry_run:
        for sheet in (sheet for file in files for sheet in file.sheets):
            teller.tell(sheet, f"read as survey {sheet.survey.id}", always=True)
    elif count:
        with open_monitor(config) as monitor:
            for engine in config.engines:
                changes += _store(monitor, engine, _plan(files, monitor, engine), teller)
    count = sum(len(file.sheets) for file in files)
    faults = sum(file.faults for file in files) + (0 if dry_run else count - changes.total())
    known = changes[Change.KNOWN] + changes[Change.SUPERSEDED]
    stored = f"{changes[Change.NEW]} added, {changes[Change.CORRECTION]} corrected, {known} known"
    summary = f"{count} read, none stored" if dry_run else f"{stored} already"
    click.echo(f"Surveys: {summary}." + (f" Not imported: {faults}, as above." if faults else ""))
    for warning in teller.warnings:
        say(warning, err=True, loud=True)
    if faults:
        sys.exit(2)


@dataclass
class _File:
    path: Path
    config: Config
    engine_id: str | None
    options: SheetOptions
    """With the answers given for this file, which hold for no other unless they are saved."""
    is_reference: bool
    save_form: bool
    sheets: Sequence[SheetSurvey] = ()
    faults: int = 0

    def read(self, *, was_asked: bool) -> None:
        while True:
            found = self._outcomes()
            unread = [one for one in found if isinstance(one, Unread)]
            doubt = next((one for one in unread if one.is_fault and one.questions), None)
            if not (doubt and self.answer(doubt.message.partition(": ")[0], doubt.questions)):
                break
            was_asked = True
        for one in unread:
            message = with_cure(one.message, one.questions) if one.is_fault else one.message
            say(f"{'Error' if one.is_fault else 'Skipped'}: {message}", err=True)
        self.faults = sum(one.is_fault for one in unread)
        marks = {"reference": True} if self.is_reference else {}
        self.sheets = [
            replace(one, document=one.document | marks)
            for one in found
            if isinstance(one, SheetSurvey)
        ]
        for sheet in {one.account.form.fixed: one for one in self.sheets if one.account}.values():
            offer_to_save(self.config, sheet, is_wanted=self.save_form, was_asked=was_asked)

    def answer(self, source: str, questions: Sequence[Question]) -> bool:
        options = answered(source, questions, self.options)
        self.options = options or self.options
        return options is not None

    def _outcomes(self) -> list[SheetSurvey | Unread]:
        try:
            data = read_limited(self.path, MOST_BYTES)
        except InputError as error:
            return [Unread(str(error))]
        return list(
            read_file(
                str(self.path), data, self.config, self.engine_id, self.options, for_history=True
            )
        )


class _Teller:
    """Shows how each sheet was read. Of many, only those read otherwise than the one before."""

    def __init__(self, count: int) -> None:
        self._is_few = count <= _MOST_SHOWN_IN_FULL
        self._last: object = None
        self.warnings: list[str] = []

    def tell(self, sheet: SheetSurvey, news: str, *, always: bool) -> None:
        account = sheet.account
        way = account and [(s.value, s.source.kind) for s in account.settings if s.key != "date"]
        is_shown, self._last = self._is_few or way != self._last, way
        if always or sheet.survey.remarks or (account and is_shown):
            say(f"{sheet.source}: {news}")
        if account and is_shown:
            show_account(account, grid=self._is_few)
        for remark in sheet.survey.remarks:
            say(f"  {remark}")
        self.warnings += (f"{sheet.source}: {one}" for one in (account.warnings if account else ()))


class _Progress:
    """Plain lines on standard error, which suit a log as well as a terminal."""

    def __init__(self, verb: str, total: int, things: str) -> None:
        self._verb, self._total, self._things = verb, total, things
        self._due = time.monotonic() + _PROGRESS_EVERY_S

    def show(self, done: int, detail: str = "") -> None:
        if time.monotonic() >= self._due or done == self._total >= _PROGRESS_FROM_COUNT:
            say(f"{self._verb} {done} of {self._total} {self._things}{detail}", err=True)
            self._due = time.monotonic() + _PROGRESS_EVERY_S


def _files_in(path: Path) -> list[Path]:
    """A folder's sheets, without the lock files and hidden files that lie beside them."""
    inside = sorted(
        file
        for file in path.rglob("*")
        if file.suffix.lower() in _SUFFIXES and not file.name.startswith((".", "~$"))
    )
    return inside or [path]


def _plan(files: Sequence[_File], monitor: Monitor, engine: str) -> list[Step]:
    """On a terminal, a sheet that the engine's past puts in doubt is asked about and read again."""
    while True:
        owners = {sheet.source: file for file in files for sheet in file.sheets}
        sheets = [sheet for file in files for sheet in file.sheets if sheet.engine == engine]
        steps = plan_import(sheets, monitor.history, engine) if sheets else []
        held = next((step for step in steps if step.questions), None)
        if held is None or not owners[held.sheet.source].answer(held.sheet.source, held.questions):
            return steps
        owners[held.sheet.source].read(was_asked=True)


def _store(
    monitor: Monitor, engine_id: str, steps: Sequence[Step], teller: _Teller
) -> Counter[Change]:
    """What became of the surveys. Those that were refused are not counted."""
    progress = _Progress("Stored", len(steps), "surveys")
    references = {survey.id for survey in monitor.history.references(engine_id)}
    changes: Counter[Change] = Counter()
    for start in range(0, len(steps), _SURVEYS_A_TRANSACTION):
        batch = steps[start : start + _SURVEYS_A_TRANSACTION]
        deliveries = [_delivery(step, engine_id, references) for step in batch]
        outcomes = iter(monitor.receive([one for one in deliveries if one], utc_now()))
        for planned, delivery in zip(batch, deliveries, strict=True):
            step = planned.after(next(outcomes)) if delivery else planned
            changes[step.change] += step.change is not Change.REFUSED
            _report(step, teller)
        progress.show(start + len(batch))
        if any(deliveries):
            time.sleep(_GAP_S)
    return changes


def _delivery(step: Step, engine_id: str, references: set[str]) -> Delivery | None:
    if step.change is Change.REFUSED:
        return None
    if delivery := step.delivery(engine_id):
        return delivery
    sheet = step.sheet
    if sheet.document.get("reference") and sheet.survey.id not in references:
        action = {"action": "reference", "survey": sheet.survey.id, "by": "import"}
        return Delivery(engine_id, json.dumps(action).encode(), COMMANDS, by_hand=True)
    return None


def _report(step: Step, teller: _Teller) -> None:
    change, sheet = step.change, step.sheet
    if change is Change.REFUSED:
        say(f"Error: {sheet.source}: {step.word}", err=True)
        return
    if change is Change.NEW:
        teller.tell(sheet, f"added as survey {sheet.survey.id}", always=bool(step.word))
    elif change is Change.CORRECTION:
        teller.tell(sheet, f"corrects survey {sheet.survey.id}", always=True)
    if step.word:
        say(f"{sheet.source}: {step.word}")
