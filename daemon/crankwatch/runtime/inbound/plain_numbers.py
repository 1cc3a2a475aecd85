"""A plain number on `throws/<throw>/<position>`, made into an ordinary message of readings."""

import json
import re

from crankwatch.errors import InputError
from crankwatch.text import decode

_NUMBER = re.compile(r"([+-]?) *(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?", re.ASCII)
_MOST_BYTES = 100


def as_readings(throw: str, position: str, payload: bytes) -> bytes:
    """Raises `InputError`. Whether the engine has such a place is left to the intake."""
    if not (throw.isascii() and throw.isdecimal() and len(throw) < 5):
        raise InputError(f"the throw {throw[:20]!r} in the topic is not a number; use throws/3/T")
    value = _number(decode(payload)) if len(payload) <= _MOST_BYTES else None
    if value is None:
        raise InputError("not a plain number; send one like -0.053, with no unit")
    angle = _number(position[:_MOST_BYTES])
    place = {"position": position} if angle is None else {"angle_deg": angle}
    return json.dumps({"readings": [{"throw": int(throw), **place, "value": value}]}).encode()


def _number(text: str) -> float | None:
    match = _NUMBER.fullmatch(text.strip("\0 \t\r\n").replace("\N{MINUS SIGN}", "-"))
    return float("".join(match.groups("")).replace(",", ".")) if match else None
