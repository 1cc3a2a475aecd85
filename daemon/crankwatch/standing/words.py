"""What each survey that can still speak says of one key. Pure."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from crankwatch.alerts.alert import State
from crankwatch.config import Engine
from crankwatch.levels import Level
from crankwatch.standing.causes import throws_of
from crankwatch.standing.order import Order
from crankwatch.standing.record import RECENT, Record, Witness
from crankwatch.store.throws_read import Taken
from crankwatch.times import to_micros

_NO_CEILING = Level.ALARM.rank


class Look(NamedTuple):
    """One survey's look at the throws behind a key."""

    last: Taken
    first: Taken
    sound: bool
    witness: Witness


class Word(NamedTuple):
    """Levels are given by their rank."""

    look: Look
    level: int
    ceiling: int
    vouches: bool
    """The look is sound, and of the key's own kind: static or running."""

    @property
    def witness(self) -> Witness:
        return self.look.witness


def waits(witness: Witness, engine: Engine, now: datetime) -> bool:
    """It may be the start of a whole survey, and no pause has ended it yet."""
    if not witness.evidence.under_way:
        return False
    arrived = max(taken.arrived for taken in witness.taken.values())
    return abs(to_micros(now) - arrived) / 1e6 < engine.surveys.pause_s


class Hearing:
    """Keys that rest on the same throws share the work of putting those in order."""

    def __init__(self, record: Record, engine: Engine, now: datetime) -> None:
        self.order = Order(taken for one in record.witnesses for taken in one.taken.values())
        self._record, self._engine, self._now = record, engine, now
        self._looks: dict[tuple[int, ...], list[Look]] = {}
        self._follows_the_rest: dict[tuple[tuple[int, ...], int], bool] = {}

    def words(self, key: str) -> Iterator[Word]:
        """Newest first: the recent ones, those just saved, and the one that its alert rests on."""
        throws, alert = throws_of(key), self._record.alerts.get(key)
        alert = alert if alert and alert.level is not Level.NORMAL else None
        unseen = alert is not None and alert.state is not State.ACKNOWLEDGED
        running, heard = key.startswith("running-"), 0
        for place, look in enumerate(self._looks_at(throws)):
            witness = look.witness
            evidence, vouches = witness.evidence, look.sound and witness.running == running
            if not (vouches or key in evidence.ceilings):
                continue
            heard += 1
            rests_on_it = alert is not None and witness.survey == alert.survey
            if not (heard <= RECENT or rests_on_it or witness.row in self._record.just_saved):
                continue
            weak = unseen and key in evidence.weak
            ceiling = _NO_CEILING if weak else evidence.ceilings.get(key, _NO_CEILING)
            level = evidence.level(key).rank if self.speaks(witness, key) else 0
            yield Word(look, level, ceiling, vouches)
            # Nothing older can then stand higher than this does, so it need not be heard.
            if ceiling <= level and self._is_the_last_word(throws, place):
                return

    def speaks(self, witness: Witness, key: str) -> bool:
        evidence = witness.evidence
        kept_back = key in evidence.waiting and waits(witness, self._engine, self._now)
        return key in evidence.said and not kept_back

    def follows(self, one: Look, other: Look) -> bool:
        """All of `one` was surely read after all of `other`."""
        if one.witness is other.witness:
            return False
        if self.order.after(one.first, other.last):
            return True
        work, other_work = one.witness.work, other.witness.work
        since_work = work is not None and (other_work is None or work > other_work)
        return since_work and not self.order.after(other.last, one.first)

    def _looks_at(self, throws: tuple[int, ...]) -> list[Look]:
        if throws not in self._looks:
            needed, looks = throws or range(1, self._engine.throws + 1), []
            for one in self._record.witnesses:
                times = [one.taken[n] for n in needed if n in one.taken] or [one.last]
                sound = all(n in one.evidence.sound for n in needed)
                looks.append(Look(max(times), min(times), sound, one))
            self._looks[throws] = sorted(looks, key=lambda one: one.last, reverse=True)
        return self._looks[throws]

    def _is_the_last_word(self, throws: tuple[int, ...], place: int) -> bool:
        if (throws, place) not in self._follows_the_rest:
            look, *older = self._looks[throws][place:]
            self._follows_the_rest[throws, place] = all(self.follows(look, o) for o in older)
        return self._follows_the_rest[throws, place]
