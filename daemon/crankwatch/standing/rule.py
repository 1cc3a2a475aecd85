"""The one rule: from what stands in the record to the concerns that are present. Pure.

A level that a survey has raised stands, less whatever surely later readings take from it. So the
newest reading of each throw speaks, and where the order is in doubt, the worse one does.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from crankwatch.alerts.alert import Concern
from crankwatch.assessment.result import Check
from crankwatch.config import Engine
from crankwatch.levels import Level
from crankwatch.standing import upkeep
from crankwatch.standing.causes import Cause, group, throws_of
from crankwatch.standing.record import Record, Witness
from crankwatch.standing.words import Hearing, Look, Word, waits
from crankwatch.store.throws_read import SURVEY
from crankwatch.times import DAY_MICROS, from_micros

_BY_RANK = tuple(Level)
_GAP_IS_HISTORY_AFTER = 30 * DAY_MICROS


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
    hearing = Hearing(record, engine, now)
    said = {key for witness in record.witnesses for key in witness.evidence.said}
    keys = sorted(key for key in said if max(throws_of(key), default=0) <= engine.throws)
    found = [one for key in keys if (one := _judge(key, hearing))]
    others = upkeep.checks(record, hearing.order, engine, now, listening_since, drift)
    found += [_Found(Concern(check)) for check in others]
    return _with_causes(found, record, engine, now)


def _judge(key: str, hearing: Hearing) -> _Found | None:
    words = list(hearing.words(key))
    standing, origin = 0, None
    for word in words:
        if word.level > standing and (left := _left_of(key, word, words, hearing)) > standing:
            standing, origin = left, word
    if origin is None:
        return None
    later = (word.witness for word in words if hearing.follows(word.look, origin.look))
    speaker = next((witness for witness in later if hearing.speaks(witness, key)), origin.witness)
    check, level = speaker.evidence.said[key], _BY_RANK[standing]
    if check.level is not level:
        held = f"The {level} stands until a sound reading is well inside the limit."
        check = replace(check, level=level, detail=f"{check.detail or ''} {held}".lstrip())
    rivals = (
        word.witness.survey
        for word in words
        if word.ceiling < standing
        and word is not origin
        and not hearing.follows(origin.look, word.look)
    )
    rival, time = next(rivals, None), from_micros(origin.witness.taken[SURVEY].time)
    concern = Concern(check, origin.witness.survey, time, in_doubt=rival is not None)
    return _Found(concern, speaker, rival)


def _left_of(key: str, word: Word, words: list[Word], hearing: Hearing) -> int:
    """The rank of its level, after all that was surely read later."""
    left = word.level
    for other in words:
        if left and hearing.follows(other.look, word.look):
            outright = other.vouches and _is_history(key, word.look, other.look)
            left = min(left, other.level if outright else other.ceiling)
    return left


def _is_history(key: str, look: Look, later: Look) -> bool:
    """It came in behind the later survey, or lies before work: then no margin keeps its level."""
    work = later.witness.work
    came_late, since_work = look.last.turn > later.last.turn, work != look.witness.work
    if not key.startswith("gap-"):
        return came_late or since_work
    # Deflections say nothing against a feeler, unless the bearing may since have been mended.
    long_ago = later.first.precedence - look.last.precedence > _GAP_IS_HISTORY_AFTER
    its_own = work is not None and work.bearing in (0, int(key.rpartition("-")[2]))
    return (came_late and long_ago) or (since_work and its_own)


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
