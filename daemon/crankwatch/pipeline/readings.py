"""Taking in a batch of readings: each survey is assessed once, however many messages it had."""

from dataclasses import dataclass, field
from datetime import datetime
from itertools import count

from crankwatch.alerts.health import gauge_clock_check
from crankwatch.intake.assembly import Extent, assemble, by_place, continues, merge, replaces
from crankwatch.intake.message import Message, parse_message
from crankwatch.intake.survey import Reading
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.gauges import note_readings
from crankwatch.pipeline.review import review, review_newest
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import journal, surveys
from crankwatch.store.surveys import SurveyRow
from crankwatch.times import iso


@dataclass(slots=True)
class _Growing:
    row: SurveyRow
    messages: list[Message] = field(default_factory=list)
    entries: list[journal.Entry] = field(default_factory=list)
    packets: dict[int, list[int | None]] = field(default_factory=dict)
    """By digest, for this batch."""

    _values: dict[tuple[int, float], Reading] | None = None
    _merged: int = 0

    def would_change(self, message: Message) -> bool:
        """Costs only what has come since it was last asked, however large the survey."""
        if message.measured or message.replace:
            return True
        if self._values is None:
            self._values = by_place(self.row.survey)
        values = self._values
        for earlier in self.messages[self._merged :]:
            merge(values, earlier.readings)
        self._merged = len(self.messages)
        # Where one message gives a place twice, its last value counts.
        offered = {reading[:2]: reading for reading in message.readings}
        return any(
            replaces(new, old := values.get(place)) and (old is None or old[:3] != new[:3])
            for place, new in offered.items()
        )


class ReadingsBatch:
    def __init__(self, transaction: Transaction) -> None:
        self._transaction = transaction
        self._growing: dict[tuple[str, bool, str], _Growing] = {}

    def add(self, delivery: Delivery) -> Outcome:
        """Raises `InputError` for a message that is refused."""
        config = self._transaction.config
        message = parse_message(delivery.payload, config.engines[config.engine_id(delivery.engine)])
        entry = journal.Entry(
            message.survey is None and message.time is None,
            journal.digest_of(delivery.payload),
            delivery.packet,
            delivery.payload,
        )
        if entry.placeless and self._placeless_repeat(delivery, entry):
            return Outcome(Fate.DUPLICATE)
        growing = self._survey_for(delivery.engine, message)
        row = growing.row
        if self._repeat(growing, delivery, message, entry):
            return Outcome(Fate.DUPLICATE, row.extent.id)
        growing.messages.append(message)
        growing.entries.append(entry)
        growing.packets.setdefault(entry.digest, []).append(entry.packet)
        if row.automatic:
            row.extent = row.extent.including(message.time or self._transaction.now)
        return Outcome(Fate.ACCEPTED, row.extent.id)

    def flush(self) -> None:
        transaction = self._transaction
        for growing in self._growing.values():
            row, messages = growing.row, growing.messages
            if not messages:
                continue
            row.messages += len(messages)
            row.samples += sum(len(message.readings) for message in messages)
            row.reference |= any(message.reference for message in messages)
            survey = assemble(row.extent.id, [(m, transaction.now) for m in messages], row.survey)
            if transaction.config.engines[row.engine].gauge.permanent:
                note_readings(transaction, row.engine, messages)
            is_newest = review(transaction, row, survey)
            kind = "running" if row.running else "readings"
            journal.append(
                transaction.db,
                growing.entries,
                transaction.now,
                row.engine,
                kind,
                survey.id,
                row.id,
            )
            if row.reference:
                review_newest(transaction, row.engine)
            unset = any(message.clock_unset for message in messages)
            if unset or (is_newest and survey.dated):
                transaction.observe(
                    row.engine, [gauge_clock_check(survey.time, transaction.now, unset=unset)]
                )
        self._growing.clear()

    def _placeless_repeat(self, delivery: Delivery, entry: journal.Entry) -> bool:
        # The same bytes months apart are a new reading, so only the broker's word counts.
        if not (delivery.replay or delivery.redelivered):
            return False
        packet = None if delivery.replay else delivery.packet
        return journal.holds_placeless(self._transaction.db, delivery.engine, entry.digest, packet)

    def _repeat(
        self, growing: _Growing, delivery: Delivery, message: Message, entry: journal.Entry
    ) -> bool:
        packets = growing.packets.get(entry.digest, [])
        if growing.row.id is not None and not entry.placeless:
            packets = packets + journal.packets_in_survey(
                self._transaction.db, growing.row.id, entry.digest
            )
        if not packets:
            return False
        if delivery.replay or (delivery.redelivered and delivery.packet in packets):
            return True
        # Sent again on purpose, it may be a correction back to the first value.
        return not entry.placeless and not growing.would_change(message)

    def _survey_for(self, engine: str, message: Message) -> _Growing:
        time = message.time or self._transaction.now
        name = message.survey or self._automatic_name(engine, message, time)
        key = (engine, message.running, name)
        if key not in self._growing:
            row = surveys.by_name(self._transaction.db, engine, name, running=message.running)
            if row is None:
                extent = Extent(name, time, time, message.condition.speed_rpm)
                row = SurveyRow(engine, message.running, extent, automatic=message.survey is None)
            self._growing[key] = _Growing(row)
        return self._growing[key]

    def _automatic_name(self, engine: str, message: Message, time: datetime) -> str:
        db, running = self._transaction.db, message.running
        settings = self._transaction.config.engines[engine].surveys
        for growing in reversed(self._growing.values()):
            row = growing.row
            alike = row.automatic and (row.engine, row.running) == (engine, running)
            if alike and continues(row.extent, message, time, settings):
                return row.extent.id
        for extent in surveys.automatic_near(db, engine, time, settings, running=running):
            in_hand = (engine, running, extent.id) in self._growing
            if not in_hand and continues(extent, message, time, settings):
                return extent.id
        names = (iso(time) + (f"-{n}" if n > 1 else "") for n in count(1))
        return next(
            name
            for name in names
            if (engine, running, name) not in self._growing
            and surveys.by_name(db, engine, name, running=running) is None
        )
