"""Permanently fitted gauges: what each last sent, and which are stuck."""

from collections.abc import Iterable
from dataclasses import replace

from crankwatch.alerts.health import FittedGauge
from crankwatch.intake.message import Message
from crankwatch.intake.survey import Survey
from crankwatch.pipeline.transaction import Transaction
from crankwatch.times import to_micros


def note_readings(transaction: Transaction, engine: str, messages: Iterable[Message]) -> None:
    gauges = {gauge.throw: gauge for gauge in transaction.history.fitted_gauges(engine)}
    for throw, angle, opening, _ in (r for message in messages for r in message.readings):
        last, repeats = gauges.get(throw), 1
        if last and last.opening_mm == opening:
            # A shaft at rest gives one value from a healthy gauge too.
            repeats = last.repeats + (last.angle_deg != angle)
        gauges[throw] = FittedGauge(throw, transaction.now, angle, opening, repeats)
    transaction.db.executemany(
        "INSERT OR REPLACE INTO gauges VALUES (?, ?, ?, ?, ?, ?)",
        [
            (engine, g.throw, to_micros(g.heard), g.angle_deg, g.opening_mm, g.repeats)
            for g in gauges.values()
        ],
    )


def without_stuck_gauges(transaction: Transaction, engine: str, survey: Survey) -> Survey:
    """A stuck gauge reads as a perfect throw, which must not pass for recovery."""
    values: dict[int, set[float]] = {}
    for reading in survey.readings:
        values.setdefault(reading.throw, set()).add(reading.opening_mm)
    most = transaction.config.engines[engine].gauge.stuck_after_readings
    stuck = {
        gauge.throw for gauge in transaction.history.fitted_gauges(engine) if gauge.repeats >= most
    }
    stuck |= {throw for throw, distinct in values.items() if len(distinct) == 1}
    return replace(survey, readings=tuple(r for r in survey.readings if r.throw not in stuck))
