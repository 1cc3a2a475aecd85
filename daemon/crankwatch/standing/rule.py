"""The one rule: from what stands in the record to the concerns that are present. Pure.

A level that a survey has raised stands, less whatever surely later readings take from it. So the
newest reading of each throw speaks, and where the order is in doubt, the worse one does.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from crankwatch.alerts.alert import Concern, State
from crankwatch.assessment.result import Check
from crankwatch.config import Engine
from crankwatch.levels import Level
from crankwatch.standing import upkeep
from crankwatch.standing.causes import Cause, group, throws_of
from crankwatch.standing.order import Order
from crankwatch.standing.record import RECENT, Record, Witness
from crankwatch.store.throws_read import SURVEY, Taken
from crankwatch.times import DAY_MICROS, from_micros, to_micros

_BY_RANK = tuple(Level)
_GAP_IS_HISTORY_AFTER = 30 * DAY_MICROS


class _Word(NamedTuple):
    """What one survey says of one key."""

    witness: Witness
    first: Taken
    last: Taken
    """When the throws behind the key were read."""
    level: int
    ceiling: int
    vouches: bool
    """All of those throws were read soundly."""


class _Found(NamedTuple):
    concern: Concern
    speaker: Witness | None = None
    """The survey whose findings may explain it."""
    doubt: str | None = None


def concerns(
    record: Record,
    engine: Engine,
    now: datetime,
    *,
    listening_since: datetime | None = None,
    drift: Sequence[Check] | None = None,
) -> list[Concern]:
    """Worst first, each symptom with its cause.

    Without `listening_since`, the passing of time raises nothing. Without `drift`, which is slow
    to work out, the open drift alerts stay as they are.
    """
    order = Order(taken for one in record.witnesses for taken in one.taken.values())
    raised = {
        key
        for witness in record.witnesses
        for key, check in witness.evidence.said.items()
        if check.level is not Level.NORMAL and max(throws_of(key), default=0) <= engine.throws
    }
    found = [one for key in sorted(raised) if (one := _judge(key, record, order, engine, now))]
    others = upkeep.checks(record, order, engine, now, listening_since, drift)
    found += [_Found(Concern(check)) for check in others]
    return _with_causes(found, record, engine, now)


def waits(witness: Witness, engine: Engine, now: datetime) -> bool:
    """It may be the start of a whole survey, and no pause has ended it yet."""
    arrived = max(taken.arrived for taken in witness.taken.values())
    quiet_s = abs(to_micros(now) - arrived) / 1e6
    return witness.evidence.under_way and quiet_s < engine.surveys.pause_s


def _judge(key: str, record: Record, order: Order, engine: Engine, now: datetime) -> _Found | None:
    words = list(_words(key, record, engine, now))
    standing, origin = 0, None
    for word in words:
        if word.level > standing and (left := _left_of(key, word, words, order)) > standing:
            standing, origin = left, word
    if origin is None:
        return None
    later = [word for word in words if _follows(word, origin, order)]
    speaker = next((w.witness for w in later if _speaks(w.witness, key, engine, now)), None)
    check = (speaker or origin.witness).evidence.said[key]
    level = _BY_RANK[standing]
    if check.level is not level:
        held = f"The {level} stands until a sound reading is well inside the limit."
        check = replace(check, level=level, detail=f"{check.detail or ''} {held}".lstrip())
    rivals = (
        word.witness.survey
        for word in words
        if word.ceiling < standing
        and word.witness is not origin.witness
        and not _follows(origin, word, order)
    )
    rival, time = next(rivals, None), from_micros(origin.witness.taken[SURVEY].time)
    concern = Concern(check, origin.witness.survey, time, in_doubt=rival is not None)
    return _Found(concern, speaker or origin.witness, rival)


def _words(key: str, record: Record, engine: Engine, now: datetime) -> Iterator[_Word]:
    """Newest first: the recent ones, those just saved, and the one that the open alert rests on."""
    throws, alert = throws_of(key), record.alerts.get(key)
    present = alert is not None and alert.level is not Level.NORMAL
    unseen = alert is not None and present and alert.state is not State.ACKNOWLEDGED
    needed = set(throws or range(1, engine.throws + 1))
    words = []
    for witness in record.witnesses:
        evidence = witness.evidence
        vouches = witness.running == key.startswith("running-") and needed <= set(evidence.sound)
        judges = key in evidence.ceilings
        if not (judges or vouches):
            continue
        times = [taken for n, taken in witness.taken.items() if n in needed] or [witness.last]
        ceiling = evidence.ceilings.get(key, Level.ALARM.rank)
        if unseen and key in evidence.weak:
            ceiling = Level.ALARM.rank
        level = evidence.level(key).rank if _speaks(witness, key, engine, now) else 0
        words.append(_Word(witness, min(times), max(times), level, ceiling, vouches))
    words.sort(key=lambda word: word.last, reverse=True)
    for place, word in enumerate(words):
        rests_on_it = alert and present and word.witness.survey == alert.survey
        if place < RECENT or rests_on_it or word.witness.row in record.just_saved:
            yield word


def _speaks(witness: Witness, key: str, engine: Engine, now: datetime) -> bool:
    evidence = witness.evidence
    return key in evidence.said and not (key in evidence.waiting and waits(witness, engine, now))


def _left_of(key: str, word: _Word, words: list[_Word], order: Order) -> int:
    """The rank of its level, after all that was surely read later."""
    left = word.level
    for other in words:
        if _follows(other, word, order):
            outright = other.vouches and _is_history(key, word, other)
            left = min(left, other.level if outright else other.ceiling)
    return left


def _is_history(key: str, word: _Word, later: _Word) -> bool:
    """It came in behind the later survey, or lies before work: then no margin keeps its level."""
    work = later.witness.work
    came_late, since_work = word.last.turn > later.last.turn, work != word.witness.work
    if not key.startswith("gap-"):
        return came_late or since_work
    # Deflections say nothing against a feeler, unless the bearing may since have been mended.
    long_ago = later.first.precedence - word.last.precedence > _GAP_IS_HISTORY_AFTER
    its_own = work is not None and work.bearing in (0, int(key.rpartition("-")[2]))
    return (came_late and long_ago) or (since_work and its_own)


def _follows(word: _Word, other: _Word, order: Order) -> bool:
    if word.witness is other.witness:
        return False
    work, other_work = word.witness.work, other.witness.work
    since_work = work is not None and (other_work is None or work > other_work)
    return order.after(word.first, other.last) or (
        since_work and not order.after(other.last, word.first)
    )


def _with_causes(
    found: list[_Found], record: Record, engine: Engine, now: datetime
) -> list[Concern]:
    by_key = {one.concern.check.key: one for one in found}
    speakers = [
        witness
        for witness in record.witnesses
        if any(one.speaker is witness for one in found) and not waits(witness, engine, now)
    ]
    causes: list[Cause] = []
    for witness in sorted(speakers, key=lambda witness: not witness.evidence.whole):
        # Where two surveys explain one stretch of the shaft, the newer and fuller is believed.
        causes += [c for c in witness.evidence.causes if not any(map(c.reaches, causes))]
    surveys = {key: one.speaker.survey for key, one in by_key.items() if one.speaker}
    leading = {key for key, alert in record.alerts.items() if alert.part_of is None}
    checks = group([one.concern.check for one in found], causes, surveys, leading)
    result = []
    for check in checks:
        source = by_key.get(check.key) or next(
            by_key[symptom.key] for symptom in checks if symptom.part_of == check.key
        )
        result.append(source.concern._replace(check=_with_doubt(check, source)))
    return result


def _with_doubt(check: Check, found: _Found) -> Check:
    if found.doubt is None:
        return check
    why = (
        f"Survey {found.doubt} reads better than survey {found.concern.survey}. A date has no "
        "time, a time has no zone, or a clock was wrong, so their order is in doubt and the worse "
        "one counts. Read again, give the exact times, or withdraw the wrong survey."
    )
    return replace(
        check,
        message=f"{check.message} The order of the surveys is in doubt, so the worse one counts.",
        detail=f"{check.detail or ''} {why}".lstrip(),
    )
