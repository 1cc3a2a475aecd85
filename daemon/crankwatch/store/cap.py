"""Keeping the store under its size cap. Static surveys are never given up."""

import sqlite3
from collections import Counter

from crankwatch.store import surveys
from crankwatch.store.database import pragma
from crankwatch.store.journal import MOST_REJECTED

# A step holds the write lock, so it must be short.
_MOST_SURVEYS_A_STEP = 200
_MOST_MESSAGES_A_STEP = 20_000


def used_bytes(db: sqlite3.Connection) -> int:
    """Freed pages are used again, so the file stops growing without being rewritten."""
    return (pragma(db, "page_count") - pragma(db, "freelist_count")) * pragma(db, "page_size")


def trim(db: sqlite3.Connection, cap_bytes: float) -> Counter[str]:
    """One short step towards the cap, giving up the least valuable first. Returns what went."""
    dropped: Counter[str] = Counter()
    dropped["rejected"] = db.execute(
        "DELETE FROM rejected WHERE id <= (SELECT max(id) FROM rejected) - ?", (MOST_REJECTED,)
    ).rowcount
    for _ in range(_MOST_SURVEYS_A_STEP):
        if used_bytes(db) <= cap_bytes or dropped["bulk_samples"] > _MOST_MESSAGES_A_STEP:
            break
        if (messages := _drop_bulk_samples(db)) is not None:
            dropped["bulk_samples"] += messages
        elif db.execute("DELETE FROM rejected WHERE id = (SELECT min(id) FROM rejected)").rowcount:
            dropped["rejected"] += 1
        elif _drop_running_survey(db):
            dropped["running_surveys"] += 1
        else:
            break
    return +dropped


def _drop_bulk_samples(db: sqlite3.Connection) -> int | None:
    """The raw messages of the oldest dense survey. A static one keeps its merged readings."""
    row = db.execute(
        "SELECT id FROM surveys WHERE bulk ORDER BY running DESC, time LIMIT 1"
    ).fetchone()
    if row is None:
        return None
    db.execute("UPDATE surveys SET bulk = 0 WHERE id = ?", row)
    # The newest may still be growing.
    db.execute(
        """UPDATE surveys SET readings = NULL WHERE id = ? AND running AND precedence <
           (SELECT max(precedence) FROM surveys s
            WHERE s.engine = surveys.engine AND running = 1)""",
        row,
    )
    # The last entry stays, so that no id is used twice.
    query = "DELETE FROM journal WHERE survey_row = ? AND id < (SELECT max(id) FROM journal)"
    return db.execute(query, row).rowcount


def _drop_running_survey(db: sqlite3.Connection) -> bool:
    row = db.execute(
        """SELECT id FROM surveys WHERE running AND readings IS NULL
           AND id NOT IN (SELECT survey_row FROM baselines) ORDER BY id LIMIT 1"""
    ).fetchone()
    if row is not None:
        surveys.delete(db, row[0])
        db.execute("DELETE FROM trend_outbox WHERE survey_row = ?", row)
    return row is not None
