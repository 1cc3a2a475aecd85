"""What an alert about a limit says: a short title and one action, then the reasoning."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from crankwatch.assessment.limited_figures import Kind
from crankwatch.config.limits import Limit
from crankwatch.levels import Level


class Words(NamedTuple):
    subject: str
    """The place and the figure, to which the value is added."""
    action: str
    reasoning: str
    unit: str = "mm"
    signed: bool = True


def against_limit(words: Words, value: float, limit: Limit, level: Level) -> tuple[str, str]:
    """The message and its detail, on the scale that the limit was written in."""
    name, band = ("alarm", limit.alarm) if level is Level.ALARM else ("warning", limit.warning)
    edge = band.high if value > (band.low + band.high) / 2 else band.low
    value, edge = value / limit.gauge_scale, edge / limit.gauge_scale
    form = ".3f" if words.unit == "mm" else ".1f"

    def amount(figure: float, signed: bool = words.signed) -> str:
        return f"{figure:{'+' if signed else ''}z{form}} {words.unit}"

    side = "only just inside" if level is Level.NORMAL else "outside"
    which = f"the {name} limit" if name in limit.stated else f"the default {name} limit"
    gap = abs(value - edge)
    # Too small a gap would round to nothing, and "0.000 mm outside" reads as a fault of ours.
    by = f"{amount(gap, signed=False)} " if float(f"{gap:{form}}") and side == "outside" else ""
    case = f" for {limit.case}" if limit.case else ""
    detail = (
        f"It is {by}{side} {which} of {amount(edge)}{case}.",
        "Both figures are as the gauge shows them." if limit.gauge_scale != 1 else "",
        _origin(limit, name),
        words.reasoning,
    )
    message = f"{words.subject} {amount(value)} is {side} {which}. {words.action}"
    return message, " ".join(filter(None, detail))


def _origin(limit: Limit, name: str) -> str:
    if name in limit.stated:
        return ""
    if not limit.stated:
        return "That limit is a rule of thumb, not the maker's."
    share = "twice" if name == "alarm" else "half"
    return f"The config gives only the {limit.stated[0]} limit, and this one is {share} as wide."


def of_figure(kind: Kind, throw: int, value: float) -> Words:
    subject, bearings = f"Throw {throw}: {kind.title}", _bearings(throw)
    check, again = f"Check {bearings}.", f"Read throw {throw} again."
    match kind:
        case Kind.VERTICAL:
            bend = "sags (bends down)" if value > 0 else "hogs (bends up)"
            why = (
                f"The shaft {bend} here. If a second reading agrees, measure the clearances, then "
                "look at the chocks, the holding-down bolts and the ship's loading."
            )
            return Words(subject, check, why)
        case Kind.HORIZONTAL:
            why = (
                f"The shaft bends to {'starboard' if value > 0 else 'port'} here. If a second "
                "reading agrees, look at the side chocks too."
            )
            return Words(subject, check, why)
        case Kind.CLOSURE:
            why = (
                "Top plus bottom should nearly equal the two sides together. When they do not, "
                "the gauge has often moved, or a sign was written wrongly."
            )
            return Words(subject, again, why)
        case Kind.MOVEMENT:
            why = "This is the largest reading less the smallest, over one turn."
            return Words(subject, check, why, signed=False)
        case Kind.STRESS:
            why = (
                "This is the nominal stress from misalignment alone. If a second reading agrees, "
                "test the fillets for cracks."
            )
            return Words(subject, check, why, "MPa", signed=False)
        case Kind.CHANGE | Kind.HORIZONTAL_CHANGE:
            why = (
                "This is the change since the last survey. Another draught or engine temperature "
                "can cause part of it."
            )
            return Words(subject, check, why)
        case Kind.NEIGHBOURS | Kind.HORIZONTAL_NEIGHBOURS:
            why = (
                "The shaft bends differently in these two throws. The bearing between them may "
                "have moved, or one next to it."
            )
            subject = f"Throws {throw} and {throw + 1}: {kind.title}"
            return Words(subject, f"Check main bearing {throw + 1}.", why, signed=False)


def running_drift(plane: str, speed_rpm: float | None, throw: int, mm: float) -> Words:
    at_speed = "" if speed_rpm is None else f" at {speed_rpm:g} rpm"
    return Words(
        f"Throw {throw}: running {plane} change",
        "Take a survey at the next stop.",
        f"The deflection has {'risen' if mm > 0 else 'fallen'} from its baseline{at_speed}. The "
        f"cause may be the cylinder's firing pressure, or {_bearings(throw)}.",
    )


def listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def throw_list(numbers: Iterable[int]) -> str:
    """Such as "throw 2", or "throws 1 to 3 and 6"."""
    ordered, parts = sorted(set(numbers)), []
    for _, group in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in group]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return f"throw{'s' if len(ordered) > 1 else ''} {listed(parts)}"


def _bearings(throw: int) -> str:
    return f"main bearings {throw} and {throw + 1}"
