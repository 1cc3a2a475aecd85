"""Seats that sank so far that their journals may hang.

Such a journal shows no more drift however far its seat goes on sinking, and that must not pass
for a cure.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from crankmodel.drift import Z95, Cause
from crankmodel.trend import FEWEST_SURVEYS, Trend
from crankwatch.drift.moves import Move, moves_in
from crankwatch.drift.stretch import Stretch

# A seat that has regained this share of what it lost has been raised, and no longer hangs.
_REGAINED = 0.3
# A straight line through a fall that ended early still shows this share of the load as lost.
_WORTH_A_SEARCH = 0.25
_SHORTER = 0.85


def hanging(whole: Stretch, earlier: Sequence[Stretch], present: Sequence[Move]) -> list[Move]:
    """From the stretches before the present one, and the moves in that."""
    for stretch in _looks(whole, earlier, present):
        found = [
            replace(move, kind="stopped", unloading=None)
            for cause, move in zip(stretch.causes, moves_in(stretch), strict=False)
            if stretch.trend and _hangs(move, cause, stretch.trend, stretch, whole)
        ]
        if found:
            return found
    return []


def _looks(
    whole: Stretch, earlier: Sequence[Stretch], present: Sequence[Move]
) -> Iterator[Stretch]:
    yield from earlier
    # The end of a fall is often missed, or put too early to leave enough surveys before it.
    overall = moves_in(whole) if earlier else present
    if any(move.counts for move in present) or not any(
        move.kind == "sinking" and move.shifted > _WORTH_A_SEARCH for move in overall
    ):
        return
    count = len(whole.assessments)
    while (count := int(_SHORTER * count + 0.5)) >= FEWEST_SURVEYS:
        yield whole.first(count)


def _hangs(move: Move, cause: Cause, trend: Trend, then: Stretch, whole: Stretch) -> bool:
    if move.kind != "sinking" or move.load is None:
        return False
    expected = trend.coefficients[0] + whole.conditions @ trend.coefficients[2:]
    sizes = (whole.deflections[:, trend.series] - expected) @ cause.contrast
    since = sizes[(whole.kilohours > then.kilohours[-1]) & ~np.isnan(sizes)]
    if not len(since):
        return False
    # The time at which that trend would have brought the seat to where it stands now.
    reached = float(np.median(since[-3:]) / cause.size)
    load, sd = move.load.at(reached)
    regained = (then.kilohours[-1] - reached) / np.ptp(then.kilohours)
    return bool(load < Z95 * sd and regained < _REGAINED)
