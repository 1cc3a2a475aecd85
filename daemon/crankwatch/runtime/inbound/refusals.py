"""A gauge whose messages are all refused is as good as silent, and may never read why."""

import time
from collections.abc import Container
from dataclasses import dataclass

from crankwatch.assessment.result import Check
from crankwatch.levels import Level

_MOST_IN_A_ROW = 5
# An engine that does not exist never sends the good message that would end its run.
_UNKNOWN_FORGOTTEN_S = 3600.0
_UNKNOWN = "an unknown engine"


@dataclass(slots=True)
class _Run:
    length: int = 0
    reason: str = ""
    at: float = 0.0


class RefusalRuns:
    def __init__(self, engines: Container[str]) -> None:
        self._engines = engines
        self._runs: dict[str, _Run] = {}

    def refused(self, engine: str, reason: str) -> None:
        run = self._runs.setdefault(engine if engine in self._engines else _UNKNOWN, _Run())
        run.length, run.at = run.length + 1, time.monotonic()
        if run.length <= _MOST_IN_A_ROW:
            run.reason = reason

    def accepted(self, engine: str) -> None:
        self._runs.pop(engine, None)
        unknown = self._runs.get(_UNKNOWN)
        if unknown and time.monotonic() - unknown.at > _UNKNOWN_FORGOTTEN_S:
            del self._runs[_UNKNOWN]

    def checks(self, *, any_accepted: bool) -> list[Check]:
        for engine, run in self._runs.items():
            if run.length >= _MOST_IN_A_ROW:
                message = f"Readings for {engine} are refused: {run.reason[:200]}."
                detail = (
                    f"{_MOST_IN_A_ROW} or more messages in a row were refused, so they are not "
                    "judged. They are kept with the refused input. Mend the gauge or the config, "
                    "and send them again."
                )
                return [Check(key="refused", level=Level.WARNING, message=message, detail=detail)]
        return [Check(key="refused", level=Level.NORMAL)] if any_accepted else []


def other_vessel_check(name: str, ours: str) -> Check:
    return Check(
        key="refused-vessel",
        level=Level.WARNING,
        message=f"Readings come for the vessel {name[:64]}. Set the gauge's topic to {ours}.",
        detail="They are kept with the refused input, and are not judged. Send them again.",
    )
