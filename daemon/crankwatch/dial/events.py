"""What can happen during a survey. Times are by `time.monotonic`."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Line:
    """From the dial."""

    data: bytes
    time: float
    whole: bool = True


@dataclass(frozen=True, slots=True)
class Typed:
    text: str | None
    """None once the keyboard's input has ended."""
    time: float


@dataclass(frozen=True, slots=True)
class Notice:
    text: str
    urgent: bool = False


Event = Line | Typed | Notice
