"""Something wrong with the daemon's own connections."""

from dataclasses import dataclass

from crankwatch.assessment.result import Check
from crankwatch.levels import Level


@dataclass(frozen=True, slots=True)
class Fault:
    level: Level
    message: str
    """A short title and one action."""
    detail: str | None = None
    stops_readings: bool = False


def check_of(key: str, fault: Fault | None) -> Check:
    if fault is None:
        return Check(key=key, level=Level.NORMAL)
    return Check(key=key, level=fault.level, message=fault.message, detail=fault.detail)
