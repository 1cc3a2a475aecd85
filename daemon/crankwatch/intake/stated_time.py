"""The time that a message states, and how exactly it states it."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from crankwatch.times import EPOCH, parse_time

Vagueness = Literal["no-time", "no-zone"]

_EPOCH_DIGITS = re.compile(r"\d{9,19}(\.\d+)?")
_ZONED = re.compile(r"[Tt ].*([Zz]|[+-]\d\d(:?\d\d){0,2})$")
_LONGEST_DATE = len("2026-12-20")
# Fewer seconds than this, in 2001, are the time since a gauge was switched on.
_LEAST_EPOCH_S = 1e9
_MOST_EPOCH_S = 1e11


class StatedTime(NamedTuple):
    time: datetime
    """Midnight for a date alone, and as if in UTC where there is no zone."""
    vague: Vagueness | None = None

    @property
    def from_an_unset_clock(self) -> bool:
        """Clocks start in 1970, 1980 or 2000. A bare date of those years is an old sheet's."""
        time = self.time
        if time.year in (1980, 2000) and time.month == 1:
            return time != time.replace(hour=0, minute=0, second=0, microsecond=0)
        return time.year <= 1970


def stated_time(value: object) -> StatedTime:
    """From ISO 8601, or from seconds or their thousandths since 1970. Raises `ValueError`."""
    if isinstance(value, str):
        stated = _written(value.strip())
    elif isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < 1e19:
        stated = StatedTime(_since_1970(value))
    else:
        raise ValueError("should be an ISO 8601 time like 2026-12-20T08:15:00Z")
    if stated.time.year > 2200:
        raise ValueError(f"the year {stated.time.year} is absurd; set the gauge's clock")
    return stated


# The messages of one survey mostly share their time.
@lru_cache(maxsize=16)
def _written(text: str) -> StatedTime:
    if _EPOCH_DIGITS.fullmatch(text):
        return StatedTime(_since_1970(float(text)))
    return StatedTime(parse_time(text), _vagueness(text))


def _vagueness(text: str) -> Vagueness | None:
    if len(text) <= _LONGEST_DATE:
        return "no-time"
    return None if text[-1] == "Z" or _ZONED.search(text) else "no-zone"


def _since_1970(count: float) -> datetime:
    while count >= _MOST_EPOCH_S:
        count /= 1000
    return EPOCH + timedelta(seconds=count if count >= _LEAST_EPOCH_S else 0)
