"""A message handed to the monitor, and what became of it."""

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
    packet: int | None = None
    redelivered: bool = False
    """The broker has sent this MQTT packet before, though we may not have stored it."""


class Fate(StrEnum):
    ACCEPTED = "accepted"
    DUPLICATE = "duplicate"
    REJECTED = "rejected"


class Outcome(NamedTuple):
    fate: Fate
    survey: str | None = None
    reason: str | None = None
