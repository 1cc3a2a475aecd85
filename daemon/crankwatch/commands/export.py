"""`crankwatch export`: stored data on standard output."""

import heapq
import json
import os
import sys
from collections.abc import Iterable, Iterator
from dataclasses import asdict, fields
from datetime import datetime
from typing import Any

import click

from crankwatch.alerts.alert import State
from crankwatch.assessment.result import BearingResult, ThrowResult
from crankwatch.commands.options import config_option, from_option, to_option
from crankwatch.commands.sheet_options import decimal_comma_option
from crankwatch.config import MONITOR, Config
from crankwatch.errors import InputError
from crankwatch.intake.survey import BearingMeasurement, Condition
from crankwatch.levels import Level
from crankwatch.sheets.spreadsheet_text import csv_lines
from crankwatch.store.changes import Change
from crankwatch.store.history import History, open_history
from crankwatch.times import iso

Record = dict[str, Any]

_IN_THE_ALERT_LOG = ("withdraw", "record-work", "withdraw-work")
_KINDS = {"all": None, "static": False, "running": True}
_OF_A_SURVEY = ("vessel", "engine", "survey", "time", "running", "survey_level")
_CIRCUMSTANCES = (*(field.name for field in fields(Condition)), "model", "reference", "note")
_OF_A_THROW = tuple(f.name for f in fields(ThrowResult) if not f.name.startswith("top_centre"))
_OF_AN_ALERT = ("key", "level", "state", "throw", "bearing", "survey", "message")
_OF_A_BEARING = tuple(field.name for field in fields(BearingResult))
_MEASURED = tuple(field.name for field in fields(BearingMeasurement) if field.name != "bearing")
_COLUMNS = {
    "surveys": (*_OF_A_SURVEY, *_OF_A_THROW, *_CIRCUMSTANCES),
    "bearings": (*_OF_A_SURVEY, *_OF_A_BEARING, *_CIRCUMSTANCES, *_MEASURED),
    "alerts": ("time", "engine", "event", *_OF_AN_ALERT, "by", "note", "part_of", "detail"),
    "changes": ("time", "engine", "action", "survey", "work", "bearing", "message", "by", "note"),
    "rejected": ("time", "engine", "source", "reason", "payload"),
}


@click.command()
@config_option
@click.option(
    "--format",
    "form",
    type=click.Choice(["jsonl", "csv"], case_sensitive=False),
    default="jsonl",
    show_default=True,
    help="One survey a line, or a table for a spreadsheet.",
)
@click.option(
    "--data",
    type=click.Choice(list(_COLUMNS), case_sensitive=False),
    default="surveys",
    show_default=True,
    help="Surveys (in CSV a row a throw), their bearings, the alert log, changes to the record "
    "(withdrawals, work, reference marks), or refused input.",
)
@click.option("--engine", "engine_id", metavar="ID", help="Only this engine.")
@from_option
@to_option
@click.option(
    "--kind",
    type=click.Choice(list(_KINDS), case_sensitive=False),
    default="all",
    show_default=True,
    help="Surveys taken on the turning gear, with the engine firing, or both.",
)
@decimal_comma_option
def export(
    config: Config,
    form: str,
    data: str,
    engine_id: str | None,
    start: datetime | None,
    end: datetime | None,
    kind: str,
    decimal_comma: bool,
) -> None:
    """Write stored data to standard output, oldest first."""
    if start and end and start > end:
        raise InputError(f"--from {iso(start)} is after --to {iso(end)}; swap them")
    with open_history(config) as history:
        # An engine that has left the config keeps its history.
        if engine_id not in (None, MONITOR, *history.engines()):
            config.engine_id(engine_id)
        if data == "alerts":
            records = _alert_records(history, engine_id, start, end)
        elif data == "changes":
            records = map(_change_record, history.changes(engine_id, start, end))
        elif data == "rejected":
            records = _rejected_records(history, engine_id, start, end)
        else:
            texts = history.assessment_texts(engine_id, start, end, running=_KINDS[kind])
            if (form, data) == ("jsonl", "surveys"):
                _write(f"{text}\n".encode() for text in texts)
                return
            records = _survey_records(texts, "throws" if data == "surveys" else "bearings")
        if form == "csv":
            _write(csv_lines(_rows(records, _COLUMNS[data]), decimal_comma=decimal_comma))
        else:
            _write(_json_line(record, _COLUMNS[data]) for record in records)


def _survey_records(texts: Iterable[str], members: str) -> Iterator[Record]:
    for survey in map(json.loads, texts):
        shared = survey | survey.get("condition", {})
        shared["survey_level"] = survey["level"]
        shared["reference"] = survey.get("reference", {}).get("survey")
        if members == "throws":
            # A survey of the bearings alone has a row too.
            yield from (shared | throw for throw in survey["throws"] or [{}])
            continue
        bearings: dict[int, Record] = {}
        for one in (*survey["bearings"], *survey.get("measured", ())):
            bearings.setdefault(one["bearing"], {}).update(one)
        yield from (shared | bearings[number] for number in sorted(bearings))


def _alert_records(
    history: History, engine_id: str | None, start: datetime | None, end: datetime | None
) -> Iterator[Record]:
    """With withdrawals and work, which have every field that an alert's line always has."""
    events = (
        json.loads(event.alert.to_json())
        | {"time": iso(event.time), "event": event.event, "by": event.by, "note": event.note}
        for event in history.alert_log(engine_id, start, end)
    )
    changes = (
        _change_record(change)
        | {"event": change.action, "key": "record", "level": Level.NORMAL, "state": State.CLEARED}
        for change in history.changes(engine_id, start, end)
        if change.action in _IN_THE_ALERT_LOG
    )
    return heapq.merge(changes, events, key=lambda record: record["time"])


def _change_record(change: Change) -> Record:
    return asdict(change) | {"time": iso(change.time), "message": change.text}


def _rejected_records(
    history: History, engine_id: str | None, start: datetime | None, end: datetime | None
) -> Iterator[Record]:
    for one in history.rejections():
        if engine_id in (None, one.engine) and (start or one.time) <= one.time <= (end or one.time):
            yield {
                "time": iso(one.time),
                "engine": one.engine,
                "source": one.source,
                "reason": one.reason,
                "payload": one.payload.decode(errors="backslashreplace"),
            }


def _rows(records: Iterable[Record], columns: tuple[str, ...]) -> Iterator[tuple[object, ...]]:
    yield columns
    for record in records:
        yield tuple(record.get(column) for column in columns)


def _json_line(record: Record, columns: tuple[str, ...]) -> bytes:
    known = {column: record[column] for column in columns if record.get(column) is not None}
    return f"{json.dumps(known)}\n".encode()


def _write(lines: Iterable[bytes]) -> None:
    try:
        sys.stdout.buffer.writelines(lines)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python flushes again as it exits, which would fail again with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(
                f"standard output: {error.strerror}; the export is incomplete, so repeat it"
            ) from None
