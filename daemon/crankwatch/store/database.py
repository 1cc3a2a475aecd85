"""Opening, migrating, copying and writing to the store's file."""

import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TypeVar

from crankwatch.errors import InputError
from crankwatch.store.schema import MIGRATIONS
from crankwatch.times import to_micros, utc_now

_BUSY_TIMEOUT_S = 10.0
APPLICATION_ID = 0x43524B57  # "CRKW"

Record = TypeVar("Record")


class DamagedStoreError(sqlite3.DatabaseError):
    """Damage that SQLite itself does not report."""


def store_path(data_dir: Path) -> Path:
    return data_dir / "crankwatch.db"


def is_damage(error: BaseException) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    return (
        code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        or isinstance(error, DamagedStoreError)
        or str(error).startswith("Could not decode to UTF-8")
    )


def stored(parse: Callable[[str], Record], text: str) -> Record:
    """SQLite has no checksums, so a flipped bit shows only when the row is parsed."""
    try:
        return parse(text)
    except ValueError as error:
        raise DamagedStoreError("a stored record cannot be read") from error


def connect(path: Path, migrations: Sequence[str] = MIGRATIONS) -> sqlite3.Connection:
    """The store at `path`, created or brought up to date as needed."""
    if not path.exists():
        _create(path, migrations)
    db = sqlite3.connect(path, timeout=_BUSY_TIMEOUT_S, isolation_level=None)
    try:
        if pragma(db, "application_id") != APPLICATION_ID:
            raise DamagedStoreError("the file is empty, or not a crankwatch store")
        if (version := pragma(db, "user_version")) > len(migrations):
            raise InputError(
                f"{path}: the store is of version {version}, and this crankwatch knows up to "
                f"{len(migrations)}; upgrade crankwatch, or restore an older backup"
            )
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = FULL")
        db.execute(f"PRAGMA journal_size_limit = {8 * 2**20}")
        migrate(db, migrations)
    except BaseException:
        db.close()
        raise
    return db


def empty() -> sqlite3.Connection:
    db = sqlite3.connect(":memory:", isolation_level=None)
    migrate(db, MIGRATIONS)
    return db


def pragma(db: sqlite3.Connection, name: str) -> int:
    value: int = db.execute(f"PRAGMA {name}").fetchone()[0]
    return value


@contextmanager
def transaction(db: sqlite3.Connection) -> Iterator[None]:
    """All or nothing, and on the disk once it ends."""
    db.execute("BEGIN IMMEDIATE")
    try:
        yield
        db.execute("COMMIT")
    finally:
        if db.in_transaction:
            db.execute("ROLLBACK")


@contextmanager
def snapshot(db: sqlite3.Connection) -> Iterator[None]:
    """Reads inside see the store at one moment. It takes no lock that a writer would wait for."""
    db.execute("SAVEPOINT snapshot")
    try:
        yield
    finally:
        if db.in_transaction:
            db.execute("RELEASE snapshot")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """For commands: a fault of the store becomes a message with a cure."""
    try:
        yield
    except sqlite3.Error as error:
        cure = (
            "restore a backup, or start the daemon, which sets it aside and saves what it can"
            if is_damage(error)
            else "check the free space and your rights to data_dir"
        )
        raise InputError(f"{path}: {error}; {cure}") from None


def run_script(db: sqlite3.Connection, script: str) -> None:
    """Unlike `executescript`, it does not commit the transaction first."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            db.execute(statement)
            statement = ""
    db.execute(statement)


def prove_writable(db: sqlite3.Connection) -> None:
    """Write a batch's worth, so that a few freed bytes do not pass for a cure."""
    for change in (
        f"INSERT OR REPLACE INTO facts VALUES ('probe', zeroblob({2**19}))",
        "DELETE FROM facts WHERE name = 'probe'",
    ):
        db.execute(change)
        db.execute("PRAGMA wal_checkpoint")


def verify(path: Path) -> None:
    """Reads every page, so it takes as long as the store is large."""
    with closing(connect(path)) as db:
        verdict = db.execute("PRAGMA quick_check(1)").fetchone()[0]
    if verdict != "ok":
        raise DamagedStoreError(" ".join(verdict.split()))


def back_up(path: Path, target: Path) -> None:
    """A consistent, checked copy, made while the daemon runs."""
    with _in_place_when_whole(target) as draft:
        with closing(connect(path)) as db:
            db.execute("VACUUM INTO ?", (str(draft),))
        verify(draft)


def _create(path: Path, migrations: Sequence[str]) -> None:
    # Made under another name, so that an empty file under this one always means damage.
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with (
            _in_place_when_whole(path) as draft,
            closing(sqlite3.connect(draft, isolation_level=None)) as db,
        ):
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            migrate(db, migrations)
            db.execute("INSERT INTO facts VALUES ('created', ?)", (to_micros(utc_now()),))
            db.execute("PRAGMA journal_mode = WAL")
    except OSError as error:
        raise sqlite3.OperationalError(f"cannot be created ({error.strerror})") from None


@contextmanager
def _in_place_when_whole(target: Path) -> Iterator[Path]:
    draft = target.with_name(f"{target.name}.{os.getpid()}.part")
    draft.unlink(missing_ok=True)
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if not target.exists():
            draft.rename(target)
    finally:
        draft.unlink(missing_ok=True)


def migrate(db: sqlite3.Connection, migrations: Sequence[str] = MIGRATIONS) -> None:
    if pragma(db, "user_version") == len(migrations):
        return
    with transaction(db):
        # Read again under the lock: another process may have just done it.
        for script in migrations[pragma(db, "user_version") :]:
            run_script(db, script)
        db.execute(f"PRAGMA user_version = {len(migrations)}")
