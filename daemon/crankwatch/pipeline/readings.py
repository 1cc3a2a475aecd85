"""Taking in a batch of readings: each counts once, and each survey is assessed once."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime

from crankwatch.alerts.alert import CAUSE
from crankwatch.intake.assembly import assemble, by_place, merge, replaces
from crankwatch.intake.message import Message, parse_message
from crankwatch.intake.survey import Reading
from crankwatch.levels import Level
from crankwatch.pipeline.delivery import Delivery, Fate, Outcome
from crankwatch.pipeline.gauges import note_readings, stuck_throws
from crankwatch.pipeline.placing import Places
from crankwatch.pipeline.saving import learn_baselines, save_survey
from crankwatch.pipeline.settling import settle
from crankwatch.pipeline.transaction import Transaction
from crankwatch.standing.assessing import Assessed
from crankwatch.standing.order import Arrival
from crankwatch.store import journal, surveys
from crankwatch.store.surveys import SurveyRow
from crankwatch.store.throws_read import SURVEY
from crankwatch.times import to_micros


@dataclass(slots=True)
class _Growing:
    row: SurveyRow
    accepted: Outcome
    messages: list[tuple[Message, datetime]] = field(default_factory=list)
    arrivals: dict[int, Arrival] = field(default_factory=dict)
    from_gauges: list[Message] = field(default_factory=list)
    digests: set[int] = field(default_factory=set)

    _values: dict[tuple[int, float], Reading] | None = None
    _merged: int = 0

    def would_change(self, message: Message, arrived: datetime) -> bool:
        """Costs only what has come since it was last asked, however large the survey."""
        if message.replace or message.measured:
            now = assemble("", self.messages, self.row.survey)
            return assemble("", [(message, arrived)], now) != now
        if self._values is None:
            self._values = by_place(self.row.survey)
        values = self._values
        for earlier, _ in self.messages[self._merged :]:
            if earlier.replace:
                values.clear()
            merge(values, earlier.readings)
        self._merged = len(self.messages)
        # Where one message gives a place twice, its last value counts.
        offered = {reading[:2]: reading for reading in message.readings}
        return any(
            replaces(new, old := values.get(place)) and (old is None or old[:3] != new[:3])
            for place, new in offered.items()
        )


def note_arrival(arrivals: dict[int, Arrival], message: Message, micros: int, turn: int) -> None:
    """Keeps the first arrival for the survey, and for each of its throws."""
    if not arrivals:
        arrivals[SURVEY] = Arrival(micros, turn)
    for reading in message.readings:
        if reading.throw not in arrivals:
            arrivals[reading.throw] = Arrival(micros, turn)


class ReadingsBatch:
    def __init__(self, transaction: Transaction) -> None:
        self._transaction, self._now_micros = transaction, to_micros(transaction.now)
        self.over_limits: set[tuple[str, str]] = set()
        """The engine and id of each static survey so far that is at warning level or worse."""
        self._begin()

    def add(self, delivery: Delivery) -> Outcome:
        """Raises `InputError` for a message that is refused."""
        transaction, engine, payload = self._transaction, delivery.engine, delivery.payload
        config = transaction.config
        message = parse_message(payload, config.engines[config.engine_id(engine)])
        digest, arrived = journal.digest_of(payload), delivery.arrived or transaction.now
        # A sheet that was withdrawn may be imported afresh. A broker's replay must stay out.
        if delivery.replay and journal.holds_placeless(
            transaction.db, engine, digest, withdrawn=not delivery.by_hand
        ):
            return Outcome(Fate.DUPLICATE)
        time = message.time or arrived
        row = self._places.of(engine, message, time)
        if (growing := self._growing.get(id(row))) is None:
            growing = self._growing[id(row)] = _Growing(row, Outcome(Fate.ACCEPTED, row.extent.id))
        # The same bytes with no id or time, months apart, are a new reading.
        placeless = message.time is None and (message.survey is None or message.running)
        seen = digest in growing.digests or (
            row.id is not None
            and not placeless
            and journal.survey_holds(transaction.db, row.id, digest)
        )
        # Sent again on purpose, it may be a correction back to the first value.
        if seen and (delivery.replay or not (placeless or growing.would_change(message, arrived))):
            return Outcome(Fate.DUPLICATE, row.extent.id)

        micros = to_micros(arrived) if delivery.arrived else self._now_micros
        if not self._entries:
            self._turn = journal.last_id(transaction.db)
        self._entries.append((row, micros, placeless, digest, delivery))
        note_arrival(growing.arrivals, message, micros, self._turn + len(self._entries))
        growing.messages.append((message, arrived))
        growing.digests.add(digest)
        if not delivery.by_hand:
            growing.from_gauges.append(message)
        if message.time or placeless:
            row.extent = row.extent.including(time)
        return growing.accepted

    def flush(self) -> None:
        transaction = self._transaction
        grown = [growing for growing in self._growing.values() if growing.messages]
        for growing in grown:
            result = self._save(growing)
            if growing is not grown[-1] and self._is_news(growing.row, result):
                settle(transaction, growing.row.engine)
        journal.append(transaction.db, _for_journal(self._entries))
        self._begin()

    def _begin(self) -> None:
        self._places = Places(self._transaction)
        self._growing: dict[int, _Growing] = {}
        self._entries: list[tuple[SurveyRow, int, bool, int, Delivery]] = []
        self._turn = 0

    def _save(self, growing: _Growing) -> Assessed:
        transaction, row, messages = self._transaction, growing.row, growing.messages
        row.messages += len(messages)
        row.samples += sum(len(message.readings) for message, _ in messages)
        row.reference |= any(message.reference for message, _ in messages)
        survey, stuck = assemble(row.extent.id, messages, row.survey), set[int]()
        if growing.from_gauges and transaction.config.engines[row.engine].gauge.permanent:
            note_readings(transaction, row.engine, growing.from_gauges)
            stuck = stuck_throws(transaction, row.engine, survey)
        result = save_survey(transaction, row, survey, growing.arrivals, stuck)
        learn_baselines(transaction, row, result)
        level = result.assessment.level if result.assessment else Level.NORMAL
        if level.rank >= Level.WARNING.rank and not row.running:
            self.over_limits.add((row.engine, survey.id))
        return result

    def _is_news(self, row: SurveyRow, result: Assessed) -> bool:
        """An alarm that came and went within one backlog must still be seen."""
        transaction = self._transaction
        says = {key: c.level for key, c in result.evidence.said.items() if c.level != Level.NORMAL}
        stands = {
            key: alert.level
            for key, alert in transaction.open_alerts(row.engine).items()
            if alert.survey and alert.level is not Level.NORMAL and not key.startswith(CAUSE)
            if key.startswith("running-") == row.running
        }
        if says == stands:
            return False
        return surveys.newest(transaction.db, row.engine, running=row.running)[0] == row.id


def _for_journal(
    entries: Iterable[tuple[SurveyRow, int, bool, int, Delivery]],
) -> list[journal.Entry]:
    return [
        journal.Entry(
            micros,
            row.engine,
            "running" if row.running else "readings",
            row.extent.id,
            row.id,
            placeless,
            digest,
            delivery.payload,
            delivery.by_hand,
        )
        for row, micros, placeless, digest, delivery in entries
    ]
