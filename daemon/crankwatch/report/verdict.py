"""What stands for an engine, in the words of a verdict. The one rule decides it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crankwatch.assessment.result import Assessment, Check
from crankwatch.drift.moves import Move
from crankwatch.levels import Level

_AT_A_BEARING = ("unloaded-bearing-", "gap-bearing-", "moved-bearing-")


class Action(NamedTuple):
    """One cause."""

    level: Level
    text: str
    detail: str | None
    symptoms: tuple[Check, ...]


@dataclass(frozen=True)
class Verdict:
    level: Level | None
    """None where there is nothing to judge by."""
    summary: str
    actions: tuple[Action, ...]
    """Worst first."""
    not_judged: tuple[str, ...]


def actions_of(concerns: Sequence[Check]) -> tuple[Action, ...]:
    return tuple(
        Action(
            cause.level,
            cause.message,
            cause.detail,
            tuple(one for one in concerns if one.part_of == cause.key),
        )
        for cause in concerns
        if cause.part_of is None
    )


def may_be_wiped(concerns: Sequence[Check], moves: Sequence[Move]) -> bool:
    """Whether some bearing may have failed already, so that no trend can be extended."""
    # A bearing that has sunk no further than its steady drift explains has not failed.
    steady = {f"moved-bearing-{move.bearing}" for move in moves if move.unloading}
    return any(move.may_hang for move in moves) or any(
        concern.key.startswith(_AT_A_BEARING) and concern.key not in steady for concern in concerns
    )


def state_of(assessment: Assessment) -> str:
    """Of one survey, for when it gives nothing to do."""
    if not any(t.vertical_mm is not None or t.horizontal_mm is not None for t in assessment.throws):
        return "This survey gives no deflection."
    if assessment.complete:
        return f"No limit is passed{', and no fault was found' if assessment.bearings else ''}."
    return "What was read passes no limit, but not every throw was read all the way round."
