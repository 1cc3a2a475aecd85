"""Permanently fitted gauges: what each last sent, and which are stuck."""

from collections.abc import Iterable

from crankwatch.alerts.health import FittedGauge
from crankwatch.intake.message import Message
from crankwatch.intake.survey import Survey
from crankwatch.pipeline.transaction import Transaction
from crankwatch.times import to_micros

# A form has no more places than this, and a fitted gauge sweeps many more.
_MOST_READINGS_BY_HAND = 6


def note_readings(transaction: Transaction, engine: str, messages: Iterable[Message]) -> None:
    gauges = {gauge.throw: gauge for gauge in transaction.history.fitted_gauges(engine)}
    for message in messages:
        adds_none = bool(gauges) and _is_a_form(message)
        for throw, angle, opening, _ in message.readings:
            last, repeats = gauges.get(throw), 1
            if last is None and adds_none:
                continue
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


def stuck_throws(transaction: Transaction, engine: str, survey: Survey) -> set[int]:
    values: dict[int, set[float]] = {}
    for reading in survey.readings:
        values.setdefault(reading.throw, set()).add(reading.opening_mm)
    most = transaction.config.engines[engine].gauge.stuck_after_readings
    stuck = {g.throw for g in transaction.history.fitted_gauges(engine) if g.repeats >= most}
    return {throw for throw, distinct in values.items() if len(distinct) == 1 or throw in stuck}


def _is_a_form(message: Message) -> bool:
    """A survey by hand that came over MQTT: a few places on each of several throws."""
    throws = {reading.throw for reading in message.readings}
    few = len(message.readings) <= _MOST_READINGS_BY_HAND * len(throws)
    return few and not message.running and len(throws) > 1
