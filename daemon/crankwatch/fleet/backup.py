"""Reading a backup of a ship's store. The file is never written to, nor anything beside it."""

import json
import re
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from crankwatch.errors import InputError
from crankwatch.fleet.label import LONGEST_VALUE, Label, blank_store
from crankwatch.store.database import APPLICATION_ID, migrate, pragma
from crankwatch.store.history import History
from crankwatch.store.schema import MIGRATIONS
from crankwatch.times import from_micros

MAGIC = b"SQLite format 3\0"
MOST_BYTES = 4 * 2**30


def read_label(path: Path) -> Label:
    with closing(_read_only(path)) as db:

        def first(query: str) -> object:
            return (db.execute(query).fetchone() or (None,))[0]

        kept = first("SELECT value FROM facts WHERE name = 'config'")
        config = json.loads(kept) if isinstance(kept, str) else None
        # A store of version 1 holds no config, and names its ship only in its results.
        named = config or {"vessel": first(_VESSEL_ASSESSED)}
        if named["vessel"] is None:
            raise InputError("holds no survey and does not name its ship; ask for a newer file")
        return Label(
            vessel=named["vessel"],
            imo_number=named.get("imo_number"),
            written=from_micros(db.execute(_LAST_ACTIVITY).fetchone()[0]),
            store_created=History(db).created(),
            store_version=pragma(db, "user_version"),
            config=config,
        )


_VESSEL_ASSESSED = """SELECT json_extract(assessment, '$.vessel') FROM surveys
                      WHERE assessment NOT NULL ORDER BY id DESC LIMIT 1"""
_LAST_ACTIVITY = """SELECT coalesce(max(time), 0) FROM (
    SELECT arrived time FROM journal WHERE id = (SELECT max(id) FROM journal)
    UNION ALL SELECT time FROM alert_log WHERE id = (SELECT max(id) FROM alert_log)
    UNION ALL SELECT value FROM facts WHERE name = 'created'
    AND NOT EXISTS (SELECT 1 FROM journal)
)"""


@contextmanager
def open_backup(path: Path, label: Label) -> Iterator[History]:
    with ExitStack() as stack:
        db = stack.enter_context(closing(_read_only(path)))
        # Damage to an index would otherwise only make surveys go missing.
        if db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise ValueError("its pages do not agree")
        if label.store_version < len(MIGRATIONS):
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), "backup.db")
            shutil.copyfile(path, copy)
            db = stack.enter_context(closing(sqlite3.connect(copy, isolation_level=None)))
            db.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LONGEST_VALUE)
            db.execute("PRAGMA synchronous = OFF")
            migrate(db)
        yield History(db)


def _read_only(path: Path) -> sqlite3.Connection:
    if path.stat().st_size > MOST_BYTES:
        most = MOST_BYTES // 2**30
        raise InputError(f"is over the limit of {most} GiB; ask for a file from crankwatch pack")
    address = f"{path.resolve().as_uri()}?immutable=1"
    db = sqlite3.connect(address, uri=True, isolation_level=None)
    try:
        db.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, LONGEST_VALUE)
        _refuse_strangers(db)
    except BaseException:
        db.close()
        raise
    return db


def _refuse_strangers(db: sqlite3.Connection) -> None:
    """A database can carry programs, as views and triggers. Only our own tables are read."""
    version = pragma(db, "user_version")
    if pragma(db, "application_id") != APPLICATION_ID or version < 1:
        raise InputError("is a database, but not crankwatch's; take it out of the folder")
    query = "SELECT type, name, sql FROM sqlite_master WHERE name NOT GLOB 'sqlite_*'"
    with closing(blank_store(version)) as blank:
        if _plain(db.execute(query)) != _plain(blank.execute(query)):
            raise InputError("has tables that another program changed; ask for a new backup")


def _plain(schema: sqlite3.Cursor) -> set[tuple[str, str, str]]:
    """Without comments and white space, which may differ between equal tables."""
    return {(kind, name, re.sub(r"--.*|\s", "", sql)) for kind, name, sql in schema}
