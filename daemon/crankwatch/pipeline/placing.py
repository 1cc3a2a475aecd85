"""Which survey a message belongs to."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import count

from crankwatch.intake.assembly import ID_USED_AGAIN_AFTER, Extent, continues
from crankwatch.intake.message import Message
from crankwatch.pipeline.transaction import Transaction
from crankwatch.store import journal, surveys
from crankwatch.store.surveys import SurveyRow
from crankwatch.times import iso

_ALL_TIME = datetime(2100, 1, 1, tzinfo=UTC), timedelta(days=200 * 365)


@dataclass(slots=True)
class Places:
    """The surveys that one batch of messages has touched, stored or not."""

    transaction: Transaction
    _by_name: dict[tuple[str, bool, str], SurveyRow | None] = field(default_factory=dict)
    _by_id_sent: dict[tuple[str, bool, str | None], list[SurveyRow]] = field(default_factory=dict)

    def of(self, engine: str, message: Message, time: datetime) -> SurveyRow:
        """`time` is the message's own, or else that of its arrival."""
        given, running = message.survey, message.running
        if given and message.replace and (row := self._named(engine, given, running=running)):
            return row
        settings = self.transaction.config.engines[engine].surveys
        in_hand = self._by_id_sent.get((engine, running, given))
        if in_hand is None:
            in_hand = self._by_id_sent[engine, running, given] = self._stored(engine, message)
        if given and not running and message.time is None and in_hand:
            # With no time to go by, an id means the latest survey that was sent under it.
            return max(in_hand, key=lambda row: row.extent.first)
        for row in reversed(in_hand):
            if continues(row.extent, message, time, settings):
                return row
        for extent in self._near(engine, message, time):
            row = self._named(engine, extent.id, running=running)
            if row and continues(row.extent, message, time, settings):
                in_hand.append(row)
                return row
        for earlier in in_hand if given and not running else ():
            if earlier.id:
                journal.mark_placeless(self.transaction.db, earlier.id)
        in_hand.append(self._new(engine, message, time, taken=bool(in_hand)))
        return in_hand[-1]

    def _stored(self, engine: str, message: Message) -> list[SurveyRow]:
        """The first survey under its id, and the latest."""
        given, running = message.survey, message.running
        if given is None:
            return []
        latest = surveys.namesakes_near(
            self.transaction.db, engine, given, *_ALL_TIME, running=running
        )
        names = (given, *(extent.id for extent in latest[:1]))
        return [row for name in names if (row := self._named(engine, name, running=running))]

    def _near(self, engine: str, message: Message, time: datetime) -> list[Extent]:
        db, running = self.transaction.db, message.running
        settings = self.transaction.config.engines[engine].surveys
        reach = timedelta(seconds=settings.running_window_s if running else settings.longest_s)
        if message.survey is None:
            return surveys.automatic_near(db, engine, time, reach, running=running)
        if not self._by_id_sent[engine, running, message.survey]:
            return []
        reach = reach if running else ID_USED_AGAIN_AFTER
        return surveys.namesakes_near(db, engine, message.survey, time, reach, running=running)

    def _new(self, engine: str, message: Message, time: datetime, *, taken: bool) -> SurveyRow:
        given, running = message.survey, message.running
        stem = given or iso(time)
        if given and taken:
            # An id has at most 200 characters, and this one must be fit to send back.
            stem = f"{given[:170]} ({iso(time) if running else f'{time:%Y-%m-%d}'})"
        names = (stem + (f"-{n}" if n > 1 else "") for n in count(1))
        name = next(one for one in names if not self._named(engine, one, running=running))
        row = SurveyRow(
            engine,
            running,
            Extent(name, time, time, message.condition.speed_rpm),
            automatic=given is None,
            given=given if name != given else None,
        )
        self._by_name[engine, running, name] = row
        return row

    def _named(self, engine: str, name: str, *, running: bool) -> SurveyRow | None:
        key = engine, running, name
        if key not in self._by_name:
            self._by_name[key] = surveys.by_name(self.transaction.db, engine, name, running=running)
        return self._by_name[key]
