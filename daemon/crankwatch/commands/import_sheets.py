"""`crankwatch import`: add past surveys to the history."""

import json
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import click

from crankwatch.commands.options import config_option, engine_option
from crankwatch.commands.sheet_options import sheet_options
from crankwatch.commands.terminal import printable
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.importing.plan import Change, Step, plan_import
from crankwatch.pipeline.monitor import Delivery, Monitor, open_monitor
from crankwatch.sheets import MOST_BYTES, SheetOptions
from crankwatch.sheets.files import Outcome, Unread, read_sheets
from crankwatch.sheets.identity import SheetSurvey
from crankwatch.text import read_limited
from crankwatch.times import utc_now
from crankwatch.topics import COMMANDS

_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xls", ".ods")
_SURVEYS_A_TRANSACTION = 25
# SQLite has no queue for writers, so a running daemon needs a gap in which to take its turn.
_GAP_S = 0.02
_PROGRESS_EVERY_S = 1.0
_PROGRESS_FROM_COUNT = 50


@click.command("import")
@click.argument("paths", metavar="SHEET...", nargs=-1, required=True, type=Path)
@config_option
@engine_option
@click.option("--reference", is_flag=True, help="Mark these surveys as references.")
@click.option("--dry-run", is_flag=True, help="Only read the sheets, and report their faults.")
@sheet_options
def import_sheets(
    paths: tuple[Path, ...],
    config: Config,
    engine_id: str | None,
    reference: bool,
    dry_run: bool,
    options: SheetOptions,
) -> None:
    """Add past surveys to the history, from files or folders. Safe to repeat."""
    engine_id = config.engine_id(engine_id)
    sheets, faults = _read_all(paths, config, engine_id, options)
    if reference:
        sheets = [replace(one, document=one.document | {"reference": True}) for one in sheets]
    changes: Counter[Change] = Counter()
    if dry_run:
        for sheet in sheets:
            _tell(sheet, f"read as survey {sheet.survey.id}")
    elif sheets:
        with open_monitor(config) as monitor:
            changes = _store(monitor, engine_id, plan_import(sheets, monitor.history, engine_id))
        faults += len(sheets) - changes.total()
    known = changes[Change.KNOWN] + changes[Change.SUPERSEDED]
    stored = f"{changes[Change.NEW]} added, {changes[Change.CORRECTION]} corrected, {known} known"
    summary = f"{len(sheets)} read, none stored" if dry_run else f"{stored} already"
    click.echo(f"Surveys: {summary}." + (f" Not imported: {faults}, as above." if faults else ""))
    if faults:
        sys.exit(2)


class _Progress:
    """Plain lines on standard error, which suit a log as well as a terminal."""

    def __init__(self, verb: str, total: int, things: str) -> None:
        self._verb, self._total, self._things = verb, total, things
        self._due = time.monotonic() + _PROGRESS_EVERY_S

    def show(self, done: int, detail: str = "") -> None:
        if time.monotonic() >= self._due or done == self._total >= _PROGRESS_FROM_COUNT:
            _say(f"{self._verb} {done} of {self._total} {self._things}{detail}", err=True)
            self._due = time.monotonic() + _PROGRESS_EVERY_S


def _read_all(
    paths: Sequence[Path], config: Config, engine_id: str, options: SheetOptions
) -> tuple[list[SheetSurvey], int]:
    """The surveys, and how many faults were reported."""
    files = [file for path in paths for file in _files_in(path)]
    progress = _Progress("Read", len(files), "files")
    sheets, faults = [], 0
    for done, file in enumerate(files):
        for outcome in _read_one(file, config, engine_id, options):
            if isinstance(outcome, Unread):
                faults += outcome.is_fault
                _say(f"{'Error' if outcome.is_fault else 'Skipped'}: {outcome.message}", err=True)
            else:
                sheets.append(outcome)
            progress.show(done, f", {len(sheets)} surveys")
    progress.show(len(files), f", {len(sheets)} surveys")
    return sheets, faults


def _files_in(path: Path) -> list[Path]:
    """A folder's sheets, without the lock files and hidden files that lie beside them."""
    inside = sorted(
        file
        for file in path.rglob("*")
        if file.suffix.lower() in _SUFFIXES and not file.name.startswith((".", "~$"))
    )
    return inside or [path]


def _read_one(
    file: Path, config: Config, engine_id: str, options: SheetOptions
) -> Iterator[Outcome]:
    try:
        data = read_limited(file, MOST_BYTES)
    except InputError as error:
        yield Unread(str(error))
        return
    others = config.engines.keys() - {engine_id}
    for outcome in read_sheets(str(file), data, config.engines[engine_id], options, others):
        try:
            yield outcome if isinstance(outcome, Unread) else outcome.for_history()
        except InputError as error:
            yield Unread(str(error))


def _store(monitor: Monitor, engine_id: str, steps: Sequence[Step]) -> Counter[Change]:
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
            _report(step)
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
        return Delivery(engine_id, json.dumps(action).encode(), COMMANDS)
    return None


def _report(step: Step) -> None:
    change, sheet = step.change, step.sheet
    if change is Change.REFUSED:
        _say(f"Error: {sheet.source}: {step.word}", err=True)
        return
    if change is Change.NEW and (sheet.survey.remarks or step.word):
        _tell(sheet, f"added as survey {sheet.survey.id}")
    elif change is Change.CORRECTION:
        _tell(sheet, f"corrects survey {sheet.survey.id}")
    if step.word:
        _say(f"{sheet.source}: {step.word}")


def _tell(sheet: SheetSurvey, news: str) -> None:
    _say(f"{sheet.source}: {news}")
    for remark in sheet.survey.remarks:
        _say(f"  {remark}")


def _say(line: str, *, err: bool = False) -> None:
    click.echo(printable(line, (sys.stderr if err else sys.stdout).encoding), err=err)
