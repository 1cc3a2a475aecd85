"""An uploaded sheet joins the history just as it would through `crankwatch import`."""

import asyncio
import io
import time
import zipfile
from dataclasses import replace
from pathlib import PurePath

from crankwatch.assessment.assess import assess
from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.importing.plan import Change, Step, plan_import
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.sheets import SheetOptions, SheetSurvey, Unread, read_file, save_profile
from crankwatch.web.queries import SheetQuery
from crankwatch.web.receipt import Receipt, Taken, shown, without_flags
from crankwatch.web.worker import Worker

MOST_SURVEYS = 500
# Reading a sheet takes many times its size in memory, and here that is the daemon's.
MOST_TEXT_BYTES = 2**18
MOST_UNPACKED_BYTES = 2**21
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_ASSESSED_IN_PREVIEW = 12


async def take_sheet(
    keeper: StoreKeeper, worker: Worker, engine: str, data: bytes, query: SheetQuery
) -> Receipt:
    """Stores what can be read, unless it is a preview. Raises `StoreUnavailableError`."""
    config = keeper.config
    sheets, receipt = await worker.run(lambda: _read(data, config, engine, query))
    taken = []
    for step in await worker.read(lambda history: plan_import(sheets, history, engine)):
        if not query.preview and (delivery := step.delivery(engine)):
            began = time.monotonic()
            (outcome,) = await keeper.deliver([delivery])
            step = step.after(outcome)
            # Readings from the broker get at least half of the time.
            await asyncio.sleep(time.monotonic() - began)
        if step.change is Change.REFUSED:
            message = f"{step.sheet.source}: {step.word}"
            receipt.add_fault(message, step.questions, step.sheet.account)
        else:
            taken.append(step)
    receipt.surveys = [_taken(step) for step in taken]
    if query.preview:
        await worker.run(lambda: _assess_newest(receipt, taken, config, engine))
    elif query.remember:
        await worker.run(lambda: _remember_forms(receipt, taken, config, query.name))
    return receipt


def _remember_forms(receipt: Receipt, steps: list[Step], config: Config, name: str) -> None:
    by_form = {
        account.form.fixed: step.sheet
        for step in steps
        if (account := step.sheet.account) and account.can_be_saved
    }
    for sheet in by_form.values():
        try:
            receipt.profiles.append(save_profile(config, sheet, PurePath(name).stem).stem)
        except InputError as error:
            receipt.add_fault(f"the form is not remembered: {error}")


def _taken(step: Step) -> Taken:
    sheet = step.sheet
    word = (f"{step.word[0].upper()}{step.word[1:]}.",) if step.word else ()
    remarks = sheet.survey.remarks + word
    return Taken(
        survey=sheet.survey.id,
        source=sheet.source,
        change=step.change.name.lower(),
        remarks=remarks,
        words=[without_flags(one) for one in remarks],
        account=shown(sheet.account),
    )


def _assess_newest(receipt: Receipt, steps: list[Step], config: Config, engine: str) -> None:
    for index, step in enumerate(steps[:_MOST_ASSESSED_IN_PREVIEW]):
        assessment = assess(config, step.sheet.survey, engine=engine)
        receipt.surveys[index] = replace(receipt.surveys[index], assessment=assessment)


def _read(
    data: bytes, config: Config, engine: str, query: SheetQuery
) -> tuple[list[SheetSurvey], Receipt]:
    if limit := _limit_passed(data):
        return [], _too_large(query.name, limit)
    options = SheetOptions(**query.model_dump(exclude={"name", "preview", "remember"}))
    sheets, receipt = [], Receipt()
    for outcome in read_file(query.name, data, config, engine, options, for_history=True):
        if not isinstance(outcome, Unread):
            sheets.append(outcome)
        elif outcome.is_fault:
            receipt.add_fault(outcome.message, outcome.questions)
        else:
            receipt.add_skipped(outcome.message, outcome.questions)
        if len(sheets) + len(receipt.faults) + len(receipt.skipped) > MOST_SURVEYS:
            return [], _too_large(query.name, f"{MOST_SURVEYS} surveys")
    return sheets, receipt


def _limit_passed(data: bytes) -> str | None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as workbook:
            unpacked = sum(entry.file_size for entry in workbook.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        unpacked = 0
    if unpacked > MOST_UNPACKED_BYTES:
        return f"{MOST_UNPACKED_BYTES // 2**20} MiB unpacked"
    if len(data) > MOST_TEXT_BYTES and not data.startswith(_WORKBOOK_MARKS):
        return f"{MOST_TEXT_BYTES // 2**10} KiB of text"
    return None


def _too_large(name: str, limit: str) -> Receipt:
    receipt = Receipt()
    receipt.add_fault(
        f"{name}: is over the page's limit of {limit}; split it, or use crankwatch import"
    )
    return receipt
