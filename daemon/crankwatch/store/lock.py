"""One daemon for a store. SQLite's own file lock is portable, and dies with its process."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from crankwatch.errors import InputError

_LOCK_FILE = "daemon.lock"


@contextmanager
def sole_daemon(data_dir: Path) -> Iterator[None]:
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(data_dir / _LOCK_FILE, timeout=2, isolation_level=None)
    except (OSError, sqlite3.Error) as error:
        raise InputError(
            f"data_dir: cannot write to {data_dir} ({error}); check the path and its rights"
        ) from None
    with closing(lock):
        try:
            # With no journal the lock needs no space, so it works on a full disk.
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            raise InputError(
                f"data_dir: another crankwatch seems to be running on {data_dir} ({error}); "
                "stop it, or give this one a folder of its own"
            ) from None
        except sqlite3.DatabaseError:
            # Rubbish in the file, which holds nothing of value.
            (data_dir / _LOCK_FILE).write_bytes(b"")
            lock.execute("BEGIN EXCLUSIVE")
        yield


def daemon_is_running(data_dir: Path) -> bool:
    address = f"{(data_dir / _LOCK_FILE).resolve().as_uri()}?mode=ro"
    try:
        with closing(sqlite3.connect(address, uri=True, timeout=0)) as lock:
            lock.execute("PRAGMA user_version")
    except sqlite3.Error as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False
