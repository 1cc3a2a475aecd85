"""The smallest moves of the bearings that bring a set of linear figures within their bounds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crankmodel.response import Array


class Requirement(NamedTuple):
    """low ≤ present + per_move · moves ≤ high, row by row. A bound may be infinite."""

    present: Array
    per_move: Array
    low: Array | float
    high: Array | float


def smallest_moves(requirements: Sequence[Requirement], movable: Sequence[bool]) -> Array | None:
    """The moves with the least sum of sizes, which tends to touch few bearings; None if none do."""
    # Imported here, because the daemon would otherwise carry it for nothing.
    from scipy.optimize import linprog

    rows = np.vstack([side * r.per_move for r in requirements for side in (1, -1)])
    room = np.concatenate(
        [gap for r in requirements for gap in (r.high - r.present, r.present - r.low)]
    )
    # Deflections and loads differ by many powers of ten, and the solver's tolerance is absolute.
    sizes = np.abs(rows).max(axis=1)
    sizes[sizes == 0] = 1
    bounded = np.isfinite(room)
    rows, room = (rows / sizes[:, None])[bounded], (room / sizes)[bounded]
    # Each move is a rise less a fall, both positive, so that the sum of sizes is linear.
    solved = linprog(
        np.ones(2 * len(movable)),
        A_ub=np.hstack([rows, -rows]),
        b_ub=room,
        bounds=[(0, None if free else 0) for free in movable] * 2,
    )
    if not solved.success or solved.x is None:
        return None
    rises, falls = np.reshape(solved.x, (2, -1))
    moves: Array = rises - falls
    return moves
