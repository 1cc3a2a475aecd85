"""What an alert about a limit says: what is wrong, by how much, and what to check."""

from typing import NamedTuple

from crankwatch.config.limits import Limit
from crankwatch.levels import Level


class Words(NamedTuple):
    what: str
    advice: str
    unit: str = "mm"


def against_limit(words: Words, value: float, limit: Limit, level: Level) -> str:
    name, band = ("alarm", limit.alarm) if level is Level.ALARM else ("warning", limit.warning)
    edge = band.high if value > (band.low + band.high) / 2 else band.low
    side = "only just inside" if level is Level.NORMAL else "beyond"
    sign, form = ("+", ".3f") if words.unit == "mm" else ("", ".1f")
    gap = abs(value - edge)
    # Too small a gap would round to nothing, and "0.000 mm beyond" reads as a fault of ours.
    excess = f"{gap:{form}} {words.unit} " if float(f"{gap:{form}}") else ""
    return (
        f"{words.what}: {excess}{side} the {name} limit of {edge:{sign}{form}} {words.unit}. "
        f"{words.advice}"
    )


def vertical(throw: int, mm: float) -> Words:
    return Words(
        f"Throw {throw}: vertical deflection is {mm:+.3f} mm ({'sag' if mm > 0 else 'hog'})",
        f"Read the throw again, then check the clearances of {_bearings(throw)}, the chocks and "
        "holding-down bolts, and the ship's loading.",
    )


def horizontal(throw: int, mm: float) -> Words:
    side = "starboard" if mm > 0 else "port"
    return Words(
        f"Throw {throw}: horizontal deflection is {mm:+.3f} mm (bowed to {side})",
        f"Read the throw again, then check the side chocks and {_bearings(throw)}.",
    )


def stress(throw: int, mpa: float) -> Words:
    return Words(
        f"Throw {throw}: nominal pin stress from misalignment is {mpa:.1f} MPa",
        f"Check the alignment of {_bearings(throw)}; if it is confirmed, crack-test the fillets.",
        "MPa",
    )


def neighbours(throw: int, mm: float) -> Words:
    return Words(
        f"Throws {throw} and {throw + 1}: vertical deflections differ by {mm:.3f} mm",
        f"Check the clearances of main bearing {throw + 1} and those either side.",
    )


def running_drift(plane: str, speed_rpm: float | None, throw: int, mm: float) -> Words:
    at_speed = "" if speed_rpm is None else f" at {speed_rpm:g} rpm"
    return Words(
        f"Throw {throw}: running {plane} deflection has drifted {mm:+.3f} mm from its "
        f"baseline{at_speed}",
        f"Check the cylinder's firing pressure and {_bearings(throw)}, and take a survey at the "
        "next stop.",
    )


def _bearings(throw: int) -> str:
    return f"main bearings {throw} and {throw + 1}"
