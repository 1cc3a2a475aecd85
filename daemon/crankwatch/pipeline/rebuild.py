"""Working every result out again from the journal, after the config has changed."""

import time
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from crankwatch.errors import InputError
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.pipeline.monitor import Monitor
from crankwatch.pipeline.review import review
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import journal, outbox, surveys

_SURVEYS_A_TRANSACTION = 40


class Rebuilt(NamedTuple):
    engine: str
    survey: str
    fault: str | None
    """Why the survey was left as it was."""


def rebuild(monitor: Monitor, now: datetime) -> Iterator[Rebuilt]:
    """In short transactions, so that a running daemon carries on and a break loses nothing.

    Messages stay in the surveys that they first joined, so reference marks stay valid.
    """
    # References and baselines first, because the others are measured from them.
    order = "SELECT id FROM surveys ORDER BY reference DESC, baseline DESC, time"
    ids = [row_id for (row_id,) in monitor.db.execute(order)]
    for start in range(0, len(ids), _SURVEYS_A_TRANSACTION):
        with monitor.transaction(now) as transaction:
            step = [
                _rebuild_one(transaction, one)
                for one in ids[start : start + _SURVEYS_A_TRANSACTION]
            ]
        yield from filter(None, step)
        # SQLite's lock has no queue: leave a gap in which the daemon can take it.
        time.sleep(0.03)
    if monitor.config.influxdb:
        with monitor.transaction(now) as transaction:
            outbox.queue_all_alert_events(transaction.db)


def _rebuild_one(transaction: Transaction, row_id: int) -> Rebuilt | None:
    row = surveys.by_id(transaction.db, row_id)
    if row is None:
        return None
    name, entries = row.extent.id, journal.of_survey(transaction.db, row_id)
    try:
        engine = transaction.config.engines[transaction.config.engine_id(row.engine)]
        if entries and len(entries) >= row.messages:
            arrivals = [(parse_message(payload, engine), arrived) for payload, arrived in entries]
            survey = assemble(name, arrivals)
        elif row.survey is None:
            raise InputError("its samples were given up to the size cap")
        elif any(reading.throw > engine.throws for reading in row.survey.readings):
            raise InputError(f"it has more throws than the engine's {engine.throws}")
        else:
            survey = row.survey
    except InputError as error:
        return Rebuilt(row.engine, name, str(error))
    review(transaction, row, survey, catching_up=True)
    return Rebuilt(row.engine, name, None)
