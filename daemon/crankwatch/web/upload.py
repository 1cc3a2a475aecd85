"""An uploaded sheet joins the history just as it would through `crankwatch import`."""

import asyncio
import io
import re
import time
import zipfile
from dataclasses import dataclass, field

from crankwatch.config import Config
from crankwatch.errors import InputError
from crankwatch.importing.plan import Change, plan_import
from crankwatch.runtime.store_keeper import StoreKeeper
from crankwatch.sheets import SheetOptions
from crankwatch.sheets.files import Unread, read_sheets
from crankwatch.sheets.identity import SheetSurvey
from crankwatch.web.queries import SheetQuery
from crankwatch.web.worker import Worker

MOST_SURVEYS = 500
# Reading a sheet takes many times its size in memory, and here that is the daemon's.
MOST_TEXT_BYTES = 2**18
MOST_UNPACKED_BYTES = 2**21
_FLAG = re.compile(r"--([a-z]+(?:-[a-z]+)*)")


@dataclass(frozen=True, slots=True)
class Taken:
    survey: str
    source: str
    change: str
    """new, correction, known or superseded."""
    remarks: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Fault:
    message: str
    options: list[str]
    """The parameters that the message offers as a cure."""


@dataclass(frozen=True, slots=True)
class Receipt:
    surveys: list[Taken] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    """Cover pages, blank forms, hidden worksheets and those of other engines."""


async def take_sheet(
    keeper: StoreKeeper, worker: Worker, engine: str, data: bytes, query: SheetQuery
) -> Receipt:
    """Stores what can be read, and tells of the rest. Raises `StoreUnavailableError`."""
    sheets, receipt = await worker.run(lambda: _read(data, keeper.config, engine, query))
    for step in await worker.read(lambda history: plan_import(sheets, history, engine)):
        if delivery := step.delivery(engine):
            began = time.monotonic()
            (outcome,) = keeper.receive([delivery])
            step = step.after(outcome)
            # Readings from the broker get at least half of the time.
            await asyncio.sleep(time.monotonic() - began)
        source, survey = step.sheet.source, step.sheet.survey
        if step.change is Change.REFUSED:
            receipt.faults.append(_fault(f"{source}: {step.word}"))
            continue
        word = (f"{step.word[0].upper()}{step.word[1:]}.",) if step.word else ()
        remarks = survey.remarks + word
        receipt.surveys.append(Taken(survey.id, source, step.change.name.lower(), remarks))
    return receipt


def _read(
    data: bytes, config: Config, engine: str, query: SheetQuery
) -> tuple[list[SheetSurvey], Receipt]:
    if limit := _limit_passed(data):
        return [], _too_large(query.name, limit)
    options = SheetOptions(**query.model_dump(exclude={"name"}))
    sheets, receipt = [], Receipt()
    others = config.engines.keys() - {engine}
    for outcome in read_sheets(query.name, data, config.engines[engine], options, others):
        if not isinstance(outcome, Unread):
            try:
                sheets.append(outcome.for_history())
            except InputError as error:
                receipt.faults.append(_fault(str(error)))
        elif outcome.is_fault:
            receipt.faults.append(_fault(outcome.message))
        else:
            receipt.skipped.append(outcome.message)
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
    if len(data) > MOST_TEXT_BYTES and not data.startswith(b"PK\x03\x04"):
        return f"{MOST_TEXT_BYTES // 2**10} KiB of text"
    return None


def _too_large(name: str, limit: str) -> Receipt:
    message = f"{name}: is over the page's limit of {limit}; split it, or use crankwatch import"
    return Receipt(faults=[Fault(message, [])])


def _fault(message: str) -> Fault:
    named = dict.fromkeys(flag.replace("-", "_") for flag in _FLAG.findall(message))
    return Fault(message, [name for name in named if name in SheetQuery.model_fields])
