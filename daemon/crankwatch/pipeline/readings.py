"""Taking in a batch of readings: each survey is assessed once, however many messages it had."""

from dataclasses import dataclass, field
from datetime import datetime
from itertools import count

from crankwatch.alerts.health import FittedGauge, gauge_clock_check
from crankwatch.intake.assembly import Extent, assemble, continues
from crankwatch.intake.message import Message, parse_message
from crankwatch.intake.survey import Survey
from crankwatch.pipeline.board import Board
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.review import review, review_newest
from crankwatch.store import journal, surveys
from crankwatch.store.surveys import SurveyRow
from crankwatch.times import iso, to_micros


@dataclass(slots=True)
class _Growing:
    row: SurveyRow
    messages: list[Message] = field(default_factory=list)
    entries: list[journal.Entry] = field(default_factory=list)
    packets: dict[int, list[int | None]] = field(default_factory=dict)
    """By digest, for this batch."""

    def assembled(self, now: datetime, *more: Message) -> Survey:
        arrivals = [(message, now) for message in (*self.messages, *more)]
        return assemble(self.row.extent.id, arrivals, self.row.survey)


class ReadingsBatch:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._growing: dict[tuple[str, bool, str], _Growing] = {}

    def add(self, delivery: Delivery) -> Outcome:
        """Raises `InputError` for a message that is refused."""
        config = self._board.config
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
            row.extent = row.extent.including(message.time or self._board.now)
        return Outcome(Fate.ACCEPTED, row.extent.id)

    def flush(self) -> None:
        board = self._board
        for growing in self._growing.values():
            row, messages = growing.row, growing.messages
            if not messages:
                continue
            row.messages += len(messages)
            row.samples += sum(len(message.readings) for message in messages)
            row.reference |= any(message.reference for message in messages)
            survey = growing.assembled(board.now)
            review(board, row, survey)
            kind = "running" if row.running else "readings"
            journal.append(
                board.db, growing.entries, board.now, row.engine, kind, survey.id, row.id
            )
            if row.reference:
                review_newest(board, row.engine)
            self._watch_gauges(row.engine, messages, survey)
        self._growing.clear()

    def _placeless_repeat(self, delivery: Delivery, entry: journal.Entry) -> bool:
        # The same bytes months apart are a new reading, so only the broker's word counts.
        if not (delivery.replay or delivery.redelivered):
            return False
        packet = None if delivery.replay else delivery.packet
        return journal.holds_placeless(self._board.db, delivery.engine, entry.digest, packet)

    def _repeat(
        self, growing: _Growing, delivery: Delivery, message: Message, entry: journal.Entry
    ) -> bool:
        packets = growing.packets.get(entry.digest, [])
        if growing.row.id is not None and not entry.placeless:
            packets = packets + journal.packets_in_survey(
                self._board.db, growing.row.id, entry.digest
            )
        if not packets:
            return False
        if delivery.replay or (delivery.redelivered and delivery.packet in packets):
            return True
        # Sent again on purpose, it may be a correction back to the first value.
        now = self._board.now
        return not entry.placeless and growing.assembled(now, message) == growing.assembled(now)

    def _survey_for(self, engine: str, message: Message) -> _Growing:
        time = message.time or self._board.now
        name = message.survey or self._automatic_name(engine, message, time)
        key = (engine, message.running, name)
        if key not in self._growing:
            row = surveys.by_name(self._board.db, engine, name, running=message.running)
            if row is None:
                extent = Extent(name, time, time, message.condition.speed_rpm)
                row = SurveyRow(engine, message.running, extent, automatic=message.survey is None)
            self._growing[key] = _Growing(row)
        return self._growing[key]

    def _automatic_name(self, engine: str, message: Message, time: datetime) -> str:
        db, running = self._board.db, message.running
        settings = self._board.config.engines[engine].surveys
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

    def _watch_gauges(self, engine: str, messages: list[Message], survey: Survey) -> None:
        board = self._board
        unset = any(message.clock_unset for message in messages)
        if unset or survey.dated:
            board.observe(engine, [gauge_clock_check(survey.time, board.now, unset=unset)])
        if not board.config.engines[engine].gauge.permanent:
            return
        gauges = {gauge.throw: gauge for gauge in board.history.fitted_gauges(engine)}
        for throw, angle, opening, _ in (r for message in messages for r in message.readings):
            last, repeats = gauges.get(throw), 1
            if last and last.opening_mm == opening:
                # A shaft at rest gives one value from a healthy gauge too.
                repeats = last.repeats + (last.angle_deg != angle)
            gauges[throw] = FittedGauge(throw, board.now, angle, opening, repeats)
        board.db.executemany(
            "INSERT OR REPLACE INTO gauges VALUES (?, ?, ?, ?, ?, ?)",
            [
                (engine, g.throw, to_micros(g.heard), g.angle_deg, g.opening_mm, g.repeats)
                for g in gauges.values()
            ],
        )
