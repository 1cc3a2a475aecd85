"""The model's explanations as findings, in the user's numbers and most probable first."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crankmodel.diagnosis import LEAST_PROBABILITY, Cause, Explanation, bends, moved_bearings
from crankmodel.estimator import Figure
from crankmodel.influence import Influence
from crankmodel.installed.seats import unloading_drops_mm
from crankmodel.inversion import Posterior
from crankwatch.assessment import finding_words as words
from crankwatch.assessment.at_bearings import Wear
from crankwatch.assessment.deflections import ThrowFigures
from crankwatch.assessment.loads import Unloaded, unloaded_bearings
from crankwatch.assessment.result import Finding
from crankwatch.config import Engine

READ_AGAIN = "read-again"

# The least move worth naming, in stroke/10,000: no engine is built perfectly even. But on a stiff
# shaft, less than that takes a bearing's load, and so much of the way there is always worth naming.
_LEAST_CHANGE, _LEAST_OFFSET, _OF_UNLOADING = 0.08, 0.2, 0.4
_WORTH_A_REMARK, _MORE_LIKELY_THAN_NOT, _DECIDED = 0.25, 0.5, 0.8
# A wiped bearing is too serious to wait for its rivals to be ruled out.
_LIKELY_SUNK = 0.6
# No model of a shaft deserves certainty.
_SUREST = 0.99
_TELLING_LOG_ODDS = math.log(10)


class Diagnosis(NamedTuple):
    findings: tuple[Finding, ...]
    undecided: str | None
    """A remark, where the readings cannot decide."""


class AtBearings(NamedTuple):
    """By index from the free end."""

    loads_n: Figure | None
    """Without these, no bearing is called unloaded unless a feeler passes under it."""
    gaps_mm: Mapping[int, float]
    wear: Mapping[int, Wear]


def diagnose(engine: Engine, posterior: Posterior, known: AtBearings, *, change: bool) -> Diagnosis:
    """`posterior` is that of the change since the reference where there is one."""
    influence, since = engine.estimator.influence, " since the reference" if change else ""
    moves = moved_bearings(posterior, _least_move_mm(influence, change))
    moves.sort(key=lambda move: -move.probability)
    bending = bends(posterior)
    lows = {
        move.bearings[0]: move
        for move in moves
        if move.cause == Cause.BEARING_LOW and move.probability >= _LIKELY_SUNK
    }
    gaps = {index: mm for index, mm in known.gaps_mm.items() if mm > 0}
    sunk = {index: low.hanging for index, low in lows.items()}
    unloaded = unloaded_bearings(engine, known.loads_n, sunk) if known.loads_n else []
    unloaded = [found for found in unloaded if found.bearing not in gaps]
    # Of a journal seen to sink until it hangs, "unloaded" says all that "low" would.
    hanging = {(u.bearing,) for u in unloaded if change and not u.held_down} | {(i,) for i in gaps}
    # No bearing is named unless it is more likely than not that one has moved.
    suspicion = sum(move.probability for move in moves)
    findings = [_hanging(engine, i, mm, lows.get(i), known.wear.get(i)) for i, mm in gaps.items()]
    findings += [
        _moved(engine, move, known.wear, bending, since)
        for move in moves
        if suspicion >= _MORE_LIKELY_THAN_NOT
        and not (move.cause == Cause.BEARING_LOW and move.bearings in hanging)
    ]
    wiped = [found for found in unloaded if found.bearing in lows]
    others = [found for found in unloaded if found.bearing not in lows]
    findings += [_wiped(engine, u, lows[u.bearing], known, others, since) for u in wiped]
    # What a wiped bearing does to the others is told with it, so that it alone is opened.
    relieved = [] if wiped else [_relieved(engine, found) for found in others]
    innocent = 1 - sum(move.probability for move in moves if move.bearings)
    # Where probabilities tie, a bearing that the others have unloaded comes after its cause.
    findings += [*(_bent(engine, bend, innocent, since) for bend in bending), *relieved]
    findings.sort(key=lambda finding: -finding.probability)
    listed = tuple(found for found in findings if found.probability >= LEAST_PROBABILITY)
    if suspicion < _WORTH_A_REMARK or moves[0].probability >= _DECIDED:
        return Diagnosis(listed, None)
    return Diagnosis(listed, words.undecided(engine, moves, or_none=suspicion < _DECIDED))


def with_misreads(
    engine: Engine, findings: Sequence[Finding], throws: Sequence[ThrowFigures]
) -> tuple[Finding, ...]:
    """Only a bearing that is at fault however the doubtful throws turn out goes before them."""
    # A journal that lifts as the shaft turns explains a misfit that no mishap does.
    lifts = any(found.cause == "bearing-unloaded" for found in findings)
    doubts = [
        Finding(
            cause=READ_AGAIN,
            throw=throw.throw,
            probability=_shown(throw.suspicion.probability),
            message=(said := words.read_again(engine, throw.result())).message,
            detail=said.detail,
        )
        for throw in throws
        # Sides that were plainly not read are left out of the line, and put nothing in doubt.
        if throw.suspicion and throw.accounts and (throw.accounts[0].wrong or not lifts)
    ]
    if not doubts:
        return tuple(findings)
    surest = max(doubt.probability for doubt in doubts)
    bearings = [found for found in findings if found.bearing is not None]
    others = [
        replace(found, probability=min(found.probability, surest))
        for found in findings
        if found.bearing is None
    ]
    return tuple(sorted([*bearings, *doubts, *others], key=lambda found: -found.probability))


@lru_cache(maxsize=64)
def _least_move_mm(influence: Influence, change: bool) -> float:
    least_mm = (_LEAST_CHANGE if change else _LEAST_OFFSET) * influence.unit_mm
    drop_mm = float(np.median(unloading_drops_mm(influence)))
    return min(least_mm, _OF_UNLOADING * drop_mm) if drop_mm else least_mm


def _moved(
    engine: Engine,
    move: Explanation,
    wear: Mapping[int, Wear],
    bending: list[Explanation],
    since: str,
) -> Finding:
    if not move.bearings:
        return _finding(engine, move, words.several(since))
    sure = move.probability >= _DECIDED
    lone_low = sure and move.cause == Cause.BEARING_LOW
    origin = _origin(move, wear.get(move.bearings[0])) if lone_low else None
    beside = "".join(
        f", on top of {words.BENDS[bend.cause]} of {words.mm(bend.size)}"
        for bend in bending[:1]
        if bend.cause in words.BENDS
    )
    said = words.moved(engine, move, since, sure=sure, origin=origin, beside=beside)
    return _finding(engine, move, said, origin)


def _wiped(
    engine: Engine,
    found: Unloaded,
    low: Explanation,
    known: AtBearings,
    others: Sequence[Unloaded],
    since: str,
) -> Finding:
    origin = _origin(low, known.wear.get(found.bearing))
    said = words.wiped(engine, found, low.size, tuple(u.bearing for u in others), since, origin)
    chance = min(found.probability, low.probability)
    return _finding(
        engine, low._replace(cause=Cause.BEARING_UNLOADED, probability=chance), said, origin
    )


def _relieved(engine: Engine, found: Unloaded) -> Finding:
    explained = Explanation(Cause.BEARING_UNLOADED, found.probability, (found.bearing,))
    return _finding(engine, explained, words.relieved(engine, found))


def _hanging(
    engine: Engine, index: int, gap_mm: float, low: Explanation | None, wear: Wear | None
) -> Finding:
    """Its seat lies the gap below where the journal left it."""
    found = low or Explanation(Cause.BEARING_LOW, 1.0, (index,))
    found = found._replace(cause=Cause.BEARING_UNLOADED, probability=1.0, size=found.size + gap_mm)
    origin = _origin(found, wear)
    # A gap under a bearing that has not sunk by itself says nothing against its chock.
    origin = origin if low or origin == words.SHELL else None
    said = words.gap(engine.bearing_number(index), gap_mm, origin)
    return _finding(engine, found if low else found._replace(size=0.0), said, origin)


def _origin(low: Explanation, wear: Wear | None) -> str | None:
    """Whether the shell has worn by the seat's whole move or by none of it, if that is plain."""
    if wear is None:
        return None
    _, _, mm, sd = wear
    # Half the move would do to show wear: the seat's yield, and so that move, is not well known.
    log_odds = (mm - low.size / 3) * low.size / sd**2
    return None if abs(log_odds) < _TELLING_LOG_ODDS else (words.CHOCK, words.SHELL)[log_odds > 0]


def _bent(engine: Engine, bend: Explanation, innocent: float, since: str) -> Finding:
    """A bend is listed for the chance that no bearing has moved as well."""
    bend = bend._replace(probability=bend.probability * innocent)
    if bend.cause != Cause.DRIVE_END_MOMENT:
        return _finding(engine, bend, words.bent(bend, since))
    knm = bend.size / 1e6
    sd_knm = math.hypot(bend.size_sd / 1e6, engine.estimator.error.moment * knm)
    unsized = _finding(engine, bend._replace(size=0.0), words.drive_end(engine, bend, since))
    return replace(unsized, moment_knm=round(knm, 4), moment_sd_knm=round(sd_knm, 4))


def _finding(
    engine: Engine, found: Explanation, said: words.Words, origin: str | None = None
) -> Finding:
    first, second, *_ = *sorted(map(engine.bearing_number, found.bearings)), None, None
    estimator = engine.estimator
    scale_error = estimator.seat_scale_error if found.bearings else estimator.error.scale
    sd = math.hypot(found.size_sd, scale_error * found.size)
    return Finding(
        cause=found.cause.value,
        bearing=first,
        second_bearing=second,
        origin=origin,
        size_mm=round(abs(found.size), 5) if found.size else None,
        size_sd_mm=round(sd, 5) if found.size else None,
        probability=_shown(found.probability),
        message=said.message,
        detail=said.detail,
    )


def _shown(probability: float) -> float:
    return min(round(probability, 2), _SUREST)
