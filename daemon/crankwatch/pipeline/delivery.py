"""A message handed to the monitor, and what became of it."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from crankwatch.topics import READINGS


class Delivery(NamedTuple):
    engine: str
    payload: bytes
    kind: str = READINGS
    """`readings`, or `commands` for an `Action`."""
    replay: bool = False
    """A retained message or an imported file: if these bytes came before, they are not news."""
    arrived: datetime | None = None
    """When the ship took it in, for a message that was passed on from there. Default: now."""
    by_hand: bool = False
    """Typed or imported: it is from no fitted gauge, and may bring back what was withdrawn."""


class Fate(StrEnum):
    ACCEPTED = "accepted"
    DUPLICATE = "duplicate"
    REJECTED = "rejected"


class Outcome(NamedTuple):
    fate: Fate
    survey: str | None = None
    reason: str | None = None
    filed_as_history: bool = False
    """The survey is over its limits, but newer readings speak, so it raised no alert."""
