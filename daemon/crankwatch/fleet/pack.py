"""The one small file that a ship sends ashore: lines of JSON, compressed with xz.

The first line is its label. The others hold rows of the store's tables, so that the store's own
migrations bring an old file up to date.
"""

import json
import lzma
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from pydantic_core import from_json

from crankwatch.config import Config
from crankwatch.config.ship import PORTABLE_KEYS
from crankwatch.errors import InputError
from crankwatch.fleet.label import UPGRADE, Label, blank_store
from crankwatch.store.database import migrate, pragma, snapshot, transaction
from crankwatch.store.history import History

SUFFIX = ".crankwatch"
MAGIC = b"\xfd7zXZ\x00"
MOST_BYTES = 25 * 2**20
MOST_UNPACKED_BYTES = 128 * 2**20
_FORMAT, _VERSION = "crankwatch-ship", 1
_LONGEST_LABEL = 2**20
_MOST_DECODER_BYTES = 80 * 2**20
_MOST_STATIC, _MOST_RUNNING, _MOST_EVENTS = 1000, 20, 2000
# A fitted gauge's sweeps are large. Older ones travel as their assessments alone.
_LARGE_READINGS, _MOST_LARGE = 20_000, 10

_SURVEYS_SENT = f"""
    WITH aged AS (
        SELECT id, engine, running, name, reference, row_number() OVER (
            PARTITION BY engine, running ORDER BY precedence DESC, id DESC
        ) age FROM surveys
    ), marked AS (
        SELECT *, reference OR (engine, name) IN (
            SELECT engine, json_extract(alert, '$.survey') FROM alerts WHERE state != 'cleared'
        ) needed FROM aged
    ), sent AS (
        SELECT id, needed OR age <= {_MOST_LARGE} whole FROM marked
        WHERE needed OR age <= iif(running, {_MOST_RUNNING}, {_MOST_STATIC})
    )
"""
_READINGS_SENT = f"""iif(length(readings) <= {_LARGE_READINGS}
    OR id IN (SELECT id FROM sent WHERE whole), readings, NULL)"""
_ROWS_SENT = {
    "facts": "name = 'created'",
    "surveys": "id IN (SELECT id FROM sent)",
    "throws_read": "survey_row IN (SELECT id FROM sent)",
    "baselines": "1",
    "changes": "1",
    "alerts": "1",
    "alert_log": f"id IN (SELECT id FROM alert_log ORDER BY id DESC LIMIT {_MOST_EVENTS})",
    "gauges": "1",
}


class Pack(NamedTuple):
    name: str
    """For the file; plain ASCII."""
    data: bytes


def make_pack(config: Config, history: History, now: datetime) -> Pack:
    db = history.db
    with snapshot(db):
        left_out = f"""{_SURVEYS_SENT} SELECT count(*) FROM surveys
                       WHERE NOT running AND id NOT IN (SELECT id FROM sent)"""
        label = Label(
            vessel=config.vessel,
            imo_number=config.imo_number,
            written=now,
            store_created=history.created(),
            store_version=pragma(db, "user_version"),
            config=config.model_dump(mode="json", exclude_unset=True, include=PORTABLE_KEYS),
            surveys_left_out=db.execute(left_out).fetchone()[0],
        )
        head = {"format": _FORMAT, "version": _VERSION} | label.model_dump(mode="json")
        lines = [head, *(_table(db, name) for name in _ROWS_SENT)]
    text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
    return Pack(f"{file_stem(config)}-{now:%Y%m%dT%H%M%SZ}{SUFFIX}", lzma.compress(text.encode()))


def file_stem(config: Config) -> str:
    """The ship's name as far as any disk and mail program can carry it."""
    return re.sub(r"[^A-Za-z0-9]+", "-", config.vessel).strip("-") or config.imo_number or "ship"


def _table(db: sqlite3.Connection, name: str) -> dict[str, object]:
    columns = _columns(db, name)
    listed = ", ".join(
        _READINGS_SENT if (name, c) == ("surveys", "readings") else c for c in columns
    )
    rows = db.execute(f"{_SURVEYS_SENT} SELECT {listed} FROM {name} WHERE {_ROWS_SENT[name]}")
    return {"table": name, "columns": columns, "rows": rows.fetchall()}


def _columns(db: sqlite3.Connection, table: str) -> list[str]:
    return [name for (name,) in db.execute("SELECT name FROM pragma_table_info(?)", (table,))]


def read_label(path: Path) -> Label:
    line = b""
    for piece in _unpacked(path, step=2**14):
        line += piece
        if b"\n" in piece or len(line) > _LONGEST_LABEL:
            break
    head = json.loads(line.partition(b"\n")[0])
    if not isinstance(head, dict) or head.get("format") != _FORMAT:
        raise InputError("is not a ship's file; make one with crankwatch pack")
    if head.get("version") != _VERSION:
        raise InputError(UPGRADE)
    return Label.model_validate(head)


@contextmanager
def open_pack(path: Path, label: Label) -> Iterator[History]:
    lines = b"".join(_unpacked(path, step=2**22)).rstrip().split(b"\n")[1:]
    with closing(blank_store(label.store_version)) as db:
        with transaction(db):
            for table in map(from_json, lines):
                name, columns = table["table"], table["columns"]
                # Only names that are our own reach the query.
                if name not in _ROWS_SENT or columns != _columns(db, name):
                    raise ValueError("unknown table")
                marks = ", ".join("?" * len(columns))
                db.executemany(f"INSERT INTO {name} VALUES ({marks})", table["rows"])
        migrate(db)
        yield History(db)


def _unpacked(path: Path, step: int) -> Iterator[bytes]:
    """In pieces, so that a file which swells is stopped at the limit. xz checks its own sum."""
    if path.stat().st_size > MOST_BYTES:
        raise InputError(f"is over the limit of {MOST_BYTES // 2**20} MiB; ask for a backup")
    decoder, size = lzma.LZMADecompressor(lzma.FORMAT_XZ, _MOST_DECODER_BYTES), 0
    with path.open("rb") as file:
        while not decoder.eof:
            packed = b""
            if decoder.needs_input and not (packed := file.read(step)):
                raise ValueError("it is cut short")
            piece = decoder.decompress(packed, step)
            if (size := size + len(piece)) > MOST_UNPACKED_BYTES:
                most = MOST_UNPACKED_BYTES // 2**20
                raise InputError(f"unpacks to over the limit of {most} MiB; ask for a backup")
            yield piece
