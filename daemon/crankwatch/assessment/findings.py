"""The model's explanations as findings: in the user's numbers, and in words."""

import math
from dataclasses import replace
from typing import NamedTuple

from crankmodel.diagnosis import LEAST_PROBABILITY, Cause, Explanation, bends, moved_bearings
from crankmodel.estimator import Figure
from crankmodel.inversion import Posterior
from crankwatch.assessment.loads import Unloaded, unloaded_bearings
from crankwatch.assessment.result import Finding
from crankwatch.config import Engine

# The least move worth naming, in stroke/10,000. No engine is built perfectly even.
_LEAST_CHANGE, _LEAST_OFFSET = 0.08, 0.2
_WORTH_A_REMARK, _MORE_LIKELY_THAN_NOT, _DECIDED = 0.25, 0.5, 0.8

_MOVES = {
    Cause.BEARING_LOW: ("low", "Check its clearance, and the oil filter for white metal."),
    Cause.BEARING_HIGH: ("high", "Check its shells and shims, and its temperature when running."),
    Cause.BEARING_TO_PORT: ("to port", "Check its side clearances and the side chocks."),
    Cause.BEARING_TO_STARBOARD: ("to starboard", "Check its side clearances and the side chocks."),
    Cause.TWO_BEARINGS_LOW: ("low", "Check both clearances, and the chocks and bolts below them."),
    Cause.TWO_BEARINGS_HIGH: ("high", "Check both sets of shells, and the chocks below them."),
}
_BENDS = {
    Cause.SAG: "a sag",
    Cause.HOG: "a hog",
    Cause.S_BEND: "an S-bend",
    Cause.BOW_TO_PORT: "a bow to port",
    Cause.BOW_TO_STARBOARD: "a bow to starboard",
}
_BEND_ADVICE = (
    "Loading and temperature bend the hull like this. If it stays in like conditions, check the "
    "chocks and holding-down bolts."
)


class Diagnosis(NamedTuple):
    findings: tuple[Finding, ...]
    undecided: str | None
    """A remark, where the readings cannot decide."""


def diagnose(
    engine: Engine, posterior: Posterior, loads_n: Figure | None, *, change: bool
) -> Diagnosis:
    """`posterior` is that of the change since the reference where there is one.

    Without `loads_n`, no bearing is called unloaded.
    """
    least_mm = (_LEAST_CHANGE if change else _LEAST_OFFSET) * engine.estimator.influence.unit_mm
    moves = sorted(moved_bearings(posterior, least_mm), key=lambda e: -e.probability)
    bending = bends(posterior)
    since = " since the reference" if change else ""

    lows = {
        move.bearings[0]: move
        for move in moves
        if move.cause == Cause.BEARING_LOW and move.probability >= _DECIDED
    }
    unloaded = unloaded_bearings(engine, loads_n, lows) if loads_n else []
    # Of a journal seen to sink until it hangs, "unloaded" says all that "low" would.
    hanging = {(found.bearing,) for found in unloaded if change and not found.held_down}
    # No bearing is named unless it is more likely than not that one has moved.
    suspicion = sum(move.probability for move in moves)
    accusing = suspicion >= _MORE_LIKELY_THAN_NOT
    findings = [
        _moved(engine, move, bending, since)
        for move in moves
        if accusing and not (move.cause == Cause.BEARING_LOW and move.bearings in hanging)
    ]
    findings += [_wiped(engine, u, lows[u.bearing], since) for u in unloaded if u.bearing in lows]
    innocent = 1 - sum(move.probability for move in moves if move.bearings)
    findings += [_bent(engine, bend, innocent, since) for bend in bending]
    # Where probabilities tie, a bearing that the others have unloaded comes after its cause.
    findings += [_relieved(engine, u) for u in unloaded if u.bearing not in lows]
    findings.sort(key=lambda finding: -finding.probability)
    listed = tuple(found for found in findings if found.probability >= LEAST_PROBABILITY)
    undecided = suspicion >= _WORTH_A_REMARK and moves[0].probability < _DECIDED
    return Diagnosis(listed, _undecided(engine, moves) if undecided else None)


def _moved(engine: Engine, move: Explanation, bending: list[Explanation], since: str) -> Finding:
    if not move.bearings:
        return _finding(
            engine,
            move,
            f"No single bearing or smooth bend explains the readings{since}, so several bearings "
            "may be out of line. Read the throws again, then check the clearances.",
        )
    direction, advice = _MOVES[move.cause]
    verb = "is" if len(move.bearings) == 1 else "are"
    if move.probability < _DECIDED:
        verb = "may be"
    beside = "".join(
        f", on top of {_BENDS[bend.cause]} of {_mm(bend.size)}"
        for bend in bending[:1]
        if bend.cause in _BENDS
    )
    return _finding(
        engine,
        move,
        f"{_named(engine, move.bearings).capitalize()} {verb} {direction} by about "
        f"{_mm(move.size)}{since}{beside}. {advice}",
    )


def _wiped(engine: Engine, found: Unloaded, low: Explanation, since: str) -> Finding:
    message = (
        f"{_carries_nothing(engine, found)} Its journal is low by {_mm(low.size)}{since} and can "
        "follow no further, so that is a lower bound: the bearing may be wiped or worn much more. "
        "Check its clearance."
    )
    if found.held_down:
        message += " The configured weight alone would not press it so low; check the masses too."
    chance = min(found.probability, low.probability)
    return _finding(engine, low._replace(cause=Cause.BEARING_UNLOADED, probability=chance), message)


def _relieved(engine: Engine, found: Unloaded) -> Finding:
    return _finding(
        engine,
        Explanation(Cause.BEARING_UNLOADED, found.probability, (found.bearing,)),
        f"{_carries_nothing(engine, found)} The line of the other bearings may be the cause. Its "
        "journal may hang clear, so its offset is a lower bound: check its clearance, and the "
        "alignment.",
    )


def _carries_nothing(engine: Engine, found: Unloaded) -> str:
    name = _named(engine, (found.bearing,)).capitalize()
    return f"{name} carries little or none of its usual {_short(found.static_n / 1000)} kN."


def _bent(engine: Engine, bend: Explanation, innocent: float, since: str) -> Finding:
    """A bend is listed for the chance that no bearing has moved as well."""
    bend = bend._replace(probability=bend.probability * innocent)
    if bend.cause != Cause.DRIVE_END_MOMENT:
        sideways = " sideways" if bend.plane and bend.cause == Cause.S_BEND else ""
        what = f"{_BENDS[bend.cause]}{sideways} of about {_mm(bend.size)}"
        return _finding(engine, bend, f"The bearing line shows {what}{since}. {_BEND_ADVICE}")
    sense = ("hogging", "sagging")[bend.size > 0] if bend.plane == 0 else "sideways"
    knm = bend.size / 1e6
    message = (
        f"The drive end shows a {sense} moment of about {_short(knm)} kN m{since}. "
        "Check the coupling, and the height and load of the next bearing beyond it."
    )
    if sense == "hogging" and not since:
        message += " A flywheel that is missing from the config looks the same."
    sd_knm = math.hypot(bend.size_sd / 1e6, engine.estimator.error.moment * knm)
    unsized = _finding(engine, bend._replace(size=0.0), message)
    return replace(unsized, moment_knm=round(knm, 4), moment_sd_knm=round(sd_knm, 4))


def _undecided(engine: Engine, moves: list[Explanation]) -> str:
    rivals = [
        f"{_named(engine, move.bearings)} {_MOVES[move.cause][0]}"
        if move.bearings
        else "several bearings"
        for move in moves
    ]
    if sum(move.probability for move in moves) < _DECIDED or len(rivals) == 1:
        rivals.append("no local fault at all")
    return (
        f"The readings cannot decide between {', '.join(rivals[:-1])} and {rivals[-1]}. "
        "Reading every throw, a finer gauge or a reference survey would help."
    )


def _finding(engine: Engine, found: Explanation, message: str) -> Finding:
    first, second, *_ = *sorted(map(engine.bearing_number, found.bearings)), None, None
    sd = math.hypot(found.size_sd, engine.estimator.error.scale * found.size)
    return Finding(
        cause=found.cause.value,
        bearing=first,
        second_bearing=second,
        size_mm=round(abs(found.size), 5) if found.size else None,
        size_sd_mm=round(sd, 5) if found.size else None,
        # No model of a shaft deserves certainty.
        probability=min(round(found.probability, 2), 0.99),
        message=message,
    )


def _named(engine: Engine, bearings: tuple[int, ...]) -> str:
    numbers = " and ".join(map(str, sorted(map(engine.bearing_number, bearings))))
    return f"bearing {numbers}" if len(bearings) == 1 else f"bearings {numbers}"


def _mm(size: float) -> str:
    return f"{_short(size)} mm"


def _short(size: float) -> str:
    """Two significant figures, without a sign or an exponent for large ones."""
    return f"{float(f'{abs(size):.2g}'):g}"
