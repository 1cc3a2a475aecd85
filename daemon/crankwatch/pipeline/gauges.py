"""Permanently fitted gauges: what each last sent, and which are stuck."""

from collections.abc import Iterable

from crankwatch.alerts.health import FittedGauge
from crankwatch.intake.message import Message
from crankwatch.intake.survey import Survey
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import gauges

# A form has no more places than this, and a fitted gauge sweeps many more.
_MOST_READINGS_BY_HAND = 6


def note_readings(transaction: Transaction, engine: str, messages: Iterable[Message]) -> None:
    """A survey by hand may come over MQTT too. It passes for gauges only until one shows itself."""
    known = {gauge.throw: gauge for gauge in transaction.history.fitted_gauges(engine)}
    guessed = not known or gauges.are_guessed(transaction.db, engine)
    for message in messages:
        throws = {reading.throw for reading in message.readings}
        sweeps = len(message.readings) > _MOST_READINGS_BY_HAND * len(throws)
        if sweeps or (message.running and throws):
            if guessed:
                known, guessed = {n: known[n] for n in throws & known.keys()}, False
        elif known and (len(throws) > 1 or not guessed):
            # It adds no gauge, and is by hand unless most of its throws have one.
            fitted = throws & known.keys()
            throws = fitted if 2 * len(fitted) > len(throws) else set()
        for throw, angle, opening, _ in message.readings:
            if throw not in throws:
                continue
            last, repeats = known.get(throw), 1
            if last and last.opening_mm == opening:
                # A shaft at rest gives one value from a healthy gauge too.
                repeats = last.repeats + (last.angle_deg != angle)
            known[throw] = FittedGauge(throw, transaction.now, angle, opening, repeats)
    gauges.save(transaction.db, engine, known.values(), guessed=guessed)


def stuck_throws(transaction: Transaction, engine: str, survey: Survey) -> set[int]:
    values: dict[int, set[float]] = {}
    for reading in survey.readings:
        values.setdefault(reading.throw, set()).add(reading.opening_mm)
    most = transaction.config.engines[engine].gauge.stuck_after_readings
    stuck = {g.throw for g in transaction.history.fitted_gauges(engine) if g.repeats >= most}
    return {throw for throw, distinct in values.items() if len(distinct) == 1 or throw in stuck}
