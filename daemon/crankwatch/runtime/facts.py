"""What the daemon notes in the store about its own progress."""

import json
import sqlite3
from typing import Any

from crankwatch.store.database import stored


def recall(db: sqlite3.Connection, name: str, default: Any = None) -> Any:
    row = db.execute("SELECT value FROM facts WHERE name = ?", (name,)).fetchone()
    return default if row is None else stored(json.loads, str(row[0]))


def note(db: sqlite3.Connection, name: str, value: object) -> None:
    if recall(db, name) != value:
        db.execute("INSERT OR REPLACE INTO facts VALUES (?, ?)", (name, json.dumps(value)))
