"""Working every result out again from the journal, after the config has changed."""

import time
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from crankwatch.errors import InputError
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.pipeline.monitor import Monitor
from crankwatch.pipeline.readings import note_arrival
from crankwatch.pipeline.saving import learn_baselines, save_survey
from crankwatch.pipeline.transaction import Transaction
from crankwatch.standing.order import Arrival
from crankwatch.store import journal, outbox, surveys
from crankwatch.times import to_micros

_SURVEYS_A_TRANSACTION = 40


class Rebuilt(NamedTuple):
    engine: str
    survey: str
    fault: str | None
    """Why the survey was left as it was."""


def rebuild(monitor: Monitor, now: datetime) -> Iterator[Rebuilt]:
    """In short transactions, so that a running daemon carries on and a break loses nothing.

    Messages stay in the surveys that they first joined, so reference marks stay valid. The alerts
    follow at the end, since a history half in one config and half in another means nothing.
    """
    # References first, and then from old to new, as each is measured from those before it.
    order = """SELECT id FROM surveys
               ORDER BY reference DESC, running, iif(running, id, precedence), time, id"""
    ids = [row_id for (row_id,) in monitor.db.execute(order)]
    for start in range(0, len(ids), _SURVEYS_A_TRANSACTION):
        with monitor.transaction(now) as transaction:
            step = [
                _rebuild_one(transaction, one)
                for one in ids[start : start + _SURVEYS_A_TRANSACTION]
            ]
            transaction.unsettled.clear()
        yield from filter(None, step)
        # SQLite's lock has no queue: leave a gap in which the daemon can take it.
        time.sleep(0.03)
    with monitor.transaction(now) as transaction:
        if monitor.config.influxdb:
            outbox.queue_everything(transaction.db)
        for engine in monitor.config.engines:
            unsettled = transaction.unsettle(engine)
            unsettled.reason = "The results were worked out again."
            unsettled.publish = {
                running
                for running in (False, True)
                if surveys.newest(transaction.db, engine, running=running)[0]
            }
    monitor.start(now)


def _rebuild_one(transaction: Transaction, row_id: int) -> Rebuilt | None:
    db = transaction.db
    row = surveys.by_id(db, row_id)
    if row is None:
        return None
    name, entries = row.extent.id, journal.of_survey(db, row_id)
    arrivals: dict[int, Arrival] = {}
    try:
        engine = transaction.config.engines[transaction.config.engine_id(row.engine)]
        if entries and len(entries) >= row.messages:
            messages = [(parse_message(one.payload, engine), one.arrived) for one in entries]
            survey = assemble(name, messages)
            for entry, (message, arrived) in zip(entries, messages, strict=True):
                note_arrival(arrivals, message, to_micros(arrived), entry.id)
        elif row.survey is None:
            raise InputError("its samples were given up to the size cap")
        elif any(reading.throw > engine.throws for reading in row.survey.readings):
            raise InputError(f"it has more throws than the engine's {engine.throws}")
        else:
            survey = row.survey
    except InputError as error:
        return Rebuilt(row.engine, name, str(error))
    learn_baselines(transaction, row, save_survey(transaction, row, survey, arrivals), anew=False)
    return Rebuilt(row.engine, name, None)
