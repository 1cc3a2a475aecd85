"""What a finding says: a short title with one action, and the reasoning behind it."""

from typing import NamedTuple

from crankmodel.diagnosis import Cause, Explanation
from crankmodel.misreads import Mishap
from crankwatch.assessment.loads import Unloaded
from crankwatch.assessment.result import ThrowResult
from crankwatch.assessment.wording import listed
from crankwatch.config import Engine
from crankwatch.intake.positions import five_labels, label_angles

SHELL, CHOCK = "shell", "chock"

_MOVES = {
    Cause.BEARING_LOW: ("low", "Measure its clearance.", "Look in the oil filter for white metal."),
    Cause.BEARING_HIGH: ("high", "Check its shells and shims.", "Watch its temperature."),
    Cause.BEARING_TO_PORT: ("to port", "Measure its side clearances.", "Check the side chocks."),
    Cause.BEARING_TO_STARBOARD: (
        "to starboard",
        "Measure its side clearances.",
        "Check the side chocks.",
    ),
    Cause.TWO_BEARINGS_LOW: ("low", "Measure both clearances.", "Check the chocks and bolts."),
    Cause.TWO_BEARINGS_HIGH: ("high", "Check both sets of shells.", "Check the chocks."),
}
BENDS = {
    Cause.SAG: "a sag",
    Cause.HOG: "a hog",
    Cause.S_BEND: "an S-bend",
    Cause.BOW_TO_PORT: "a bow to port",
    Cause.BOW_TO_STARBOARD: "a bow to starboard",
}
_ORIGINS = {
    SHELL: (
        "has a worn shell",
        "Inspect the lower shell.",
        "The measurements show that the shell lies lower in its housing than at the reference.",
    ),
    CHOCK: (
        "has settled on its chock",
        "Check the chocks and holding-down bolts.",
        "The measurements show no wear of the shell, so the housing itself has gone down.",
    ),
}
_PLACES = {
    0: "top",
    30: "near top, starboard",
    90: "starboard",
    150: "near bottom, starboard",
    180: "bottom",
    210: "near bottom, port",
    270: "port",
    330: "near top, port",
}


class Words(NamedTuple):
    message: str
    detail: str


def moved(
    engine: Engine, move: Explanation, since: str, *, sure: bool, origin: str | None, beside: str
) -> Words:
    direction, action, also = _MOVES[move.cause]
    name, size = named(engine, move.bearings).capitalize(), mm(move.size)
    verb = "may be" if not sure else "is" if len(move.bearings) == 1 else "are"
    detail = (
        f"Its seat is {direction} by about {size}{since}{beside}; the journal follows less far."
    )
    if origin:
        title, action, also = _ORIGINS[origin]
        return Words(f"{name} {title}, about {size} {direction}. {action}", f"{detail} {also}")
    if max(move.bearings) >= engine.throws - 1 and move.plane == 0:
        also += f" {driven_shaft(engine)}"
    return Words(f"{name} {verb} about {size} {direction}. {action}", f"{detail} {also}")


def several(since: str) -> Words:
    return Words(
        "Several main bearings may be out of line. Read the throws again.",
        f"No single bearing or smooth bend explains the readings{since}. If they are confirmed, "
        "measure the clearances.",
    )


def wiped(
    engine: Engine,
    found: Unloaded,
    size_mm: float,
    others: tuple[int, ...],
    since: str,
    origin: str | None,
) -> Words:
    name = named(engine, (found.bearing,)).capitalize()
    detail = (
        f"{_carries_nothing(found)} Its seat is low by {mm(size_mm)}{since} and the journal can "
        "follow no further, so that is a lower bound: it may be much lower."
    )
    if found.held_down:
        detail += " The configured weight alone would not press it so low: its cap may be doing so."
    if others:
        detail += f" As a result, {named(engine, others)} may carry little as well."
    if origin:
        title, action, why = _ORIGINS[origin]
        return Words(f"{name} {title} and carries no load. {action}", f"{detail} {why}")
    return Words(f"{name} may be wiped. Measure its clearance.", detail)


def relieved(engine: Engine, found: Unloaded) -> Words:
    return Words(
        f"{named(engine, (found.bearing,)).capitalize()} may carry no load. Measure its clearance.",
        f"{_carries_nothing(found)} The line of the other bearings may be the cause. Its journal "
        "may hang clear, so its offset is a lower bound. Check the alignment too.",
    )


def gap(number: int, gap_mm: float, origin: str | None = None) -> Words:
    title = f"Main bearing {number} has a gap of {mm(gap_mm)} under the journal."
    detail = "The journal hangs clear, so this bearing carries nothing and its neighbours more."
    if origin:
        state, action, why = _ORIGINS[origin]
        return Words(f"{title[:-1]}: it {state}. {action}", f"{detail} {why}")
    return Words(
        f"{title} Measure its top clearance.",
        f"{detail} Top and bottom clearance together have grown if the shell is worn or wiped, and "
        "not if the chock has settled or the hull has bent.",
    )


def bent(bend: Explanation, since: str) -> Words:
    sideways = " sideways" if bend.plane and bend.cause == Cause.S_BEND else ""
    return Words(
        f"The bearing line shows {BENDS[bend.cause]}{sideways} of about {mm(bend.size)}{since}. "
        "Compare with a survey at like draught.",
        "Loading and temperature bend the hull like this. If it stays in like conditions, check "
        "the chocks and holding-down bolts.",
    )


def drive_end(engine: Engine, bend: Explanation, since: str) -> Words:
    sense = ("hogging", "sagging")[bend.size > 0] if bend.plane == 0 else "sideways"
    return Words(
        f"The drive end shows a {sense} moment of about {short(bend.size / 1e6)} kN m{since}. "
        "Watch whether it grows.",
        "The flywheel and the driven shaft always load the drive end, and that changes with "
        "draught. If it grows in like conditions, check the coupling and the next bearing beyond "
        f"it. {driven_shaft(engine)}",
    )


def driven_shaft(engine: Engine) -> str:
    last_two = named(engine, (engine.throws - 1, engine.throws))
    return (
        "Deflections cannot well tell the driven shaft's load from a move of a bearing beside it; "
        f"jack-up loads at {last_two} can."
    )


def undecided(engine: Engine, moves: list[Explanation], *, or_none: bool) -> str:
    rivals = [
        f"{named(engine, move.bearings)} {_MOVES[move.cause][0]}"
        if move.bearings
        else "several bearings"
        for move in moves
    ]
    aft = any(max(move.bearings, default=-1) >= engine.throws - 1 for move in moves)
    if or_none or len(rivals) == 1:
        rivals.append("the driven shaft's load" if aft else "no local fault at all")
    usual = "Reading every throw, a finer gauge, a reference survey or the clearances would help."
    cure = driven_shaft(engine) if aft else usual
    return f"The readings cannot decide between {listed(rivals)}. {cure}"


_AGAINST_THE_OTHERS: dict[str | None, str] = {
    Mishap.SIGN: "With every sign reversed it would fit the other throws far better. If it is "
    "confirmed, check this throw in the reference too.",
    Mishap.STRAY: "A moved bearing would bend the throws beside it too. Check its number and unit. "
    "If it is confirmed, measure the clearances on both sides, and look at the crank for a crack "
    "or a slipped web.",
}


def read_again(engine: Engine, throw: ThrowResult) -> Words:
    places = [_position(engine, angle) for angle in throw.suspect_angles_deg or ()]
    title = {
        Mishap.READING: f"reading {' or '.join(places)} does not fit the others",
        Mishap.SLIP: f"the gauge may have slipped between {' and '.join(places)}",
        Mishap.SIDES: f"{' and '.join(places)} are zero and do not fit",
        Mishap.SIGN: "the signs may be the wrong way round",
        Mishap.STRAY: "it does not fit the other throws",
        Mishap.UNKNOWN: "the readings do not fit each other",
    }[Mishap(throw.mishap or Mishap.UNKNOWN)]
    detail = _AGAINST_THE_OTHERS.get(throw.mishap) or (
        f"The readings scatter by {throw.residual_mm or 0:.3f} mm about the curve that a "
        "turning shaft gives. Check the signs, the gauge's seating and zero, and the turning "
        "gear's backlash."
    )
    return Words(
        f"Throw {throw.throw}: {title}. Read throw {throw.throw} again.",
        f"{detail} Limits use the figures as read; the bearing line allows for the error.",
    )


def named(engine: Engine, bearings: tuple[int, ...]) -> str:
    numbers = " and ".join(map(str, sorted(map(engine.bearing_number, bearings))))
    return f"main bearing {numbers}" if len(bearings) == 1 else f"main bearings {numbers}"


def mm(size: float) -> str:
    return f"{short(size)} mm"


def short(size: float) -> str:
    """Two significant figures, without a sign or an exponent for large ones."""
    return f"{float(f'{abs(size):.2g}'):g}"


def _carries_nothing(found: Unloaded) -> str:
    return f"It carries little or none of its usual {short(found.static_n / 1000)} kN."


def _position(engine: Engine, angle_deg: float) -> str:
    """Under the ship's own label where the config names its scheme."""
    gauge = engine.gauge
    scheme, turn = gauge.positions or "port-starboard", gauge.pin_turn_deg
    angles = label_angles(scheme, gauge.first_side)
    labels = [label for label in five_labels(scheme) if (angles[label] + turn) % 360 == angle_deg]
    place = _PLACES.get(round(angle_deg), f"{angle_deg:g}°")
    return f"{labels[0]} (pin {place})" if labels else f"with the pin at {place}"
