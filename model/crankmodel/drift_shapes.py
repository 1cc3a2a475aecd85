"""The ways in which an installed engine's bearing line can move. Units are mm and N.

Each plane has the same shapes: every seat alone, then the hull's bends, then the moment at the
drive end. The vertical ones come first.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy.linalg import block_diag

from crankmodel.influence import GRAVITY, Influence
from crankmodel.installed.quantities import HULL_SHAPES
from crankmodel.installed.seats import added_yield_mm_per_n
from crankmodel.prior import hull_shapes
from crankmodel.response import Array

Kind = Literal["seat", "hull", "drive-end"]

# How much of the largest deflection each broad shape may well cause.
_BROAD: tuple[tuple[Kind, float], ...] = (
    ("hull", 1.0),  # a sag
    ("hull", 0.5),  # an S-bend
    ("hull", 0.1),  # the next wave
    ("drive-end", 1.0),
    ("drive-end", 0.1),  # how that moment shows on seats that are stiffer or softer than usual
)


@dataclass(frozen=True, eq=False)
class Shapes:
    """A shape of size 1 causes a largest deflection of 1 mm."""

    kinds: tuple[Kind, ...]
    breadth: Array
    """(shape): the likely size of a broad shape beside the largest deflection; 0 for a seat."""
    deflection: Array
    """(2 × throw, shape)"""
    journals: Array
    """(2 × bearing, shape): from the line through the first and the last main bearing."""
    load: Array
    """(2 × bearing, shape): the bearings' forces, upwards and then to starboard."""
    seat_mm: Array
    """(shape): how far the seat moves; 0 for a broad shape."""

    def plane(self, shape: int) -> int:
        return 2 * shape // len(self.kinds)

    def bearing(self, shape: int) -> int:
        """Whose seat the shape is."""
        return shape % (len(self.kinds) // 2)


@lru_cache(maxsize=32)
def shapes_of(influence: Influence) -> Shapes:
    count = influence.bearings
    hull = hull_shapes(influence)[:count, :HULL_SHAPES]
    on_seats, rigid = _on_yielding_seats(influence), np.eye(count + 1)
    moment = on_seats[:, -1]
    in_plane = np.column_stack([on_seats[:, :-1], on_seats[:, :-1] @ hull, moment, rigid[-1]])
    # The influence's causes: offsets up, offsets to starboard, and the moment in each plane.
    causes = np.vstack(
        [block_diag(*[in_plane[:-1]] * 2), block_diag(*[in_plane[-1:]] * 2)], dtype=float
    )
    deflection = influence.deflection[:, :GRAVITY] @ causes
    half = len(in_plane.T)
    largest = np.abs(deflection[:, :half]).max(axis=0)
    # On the shortest shafts some shapes bend nothing.
    size = np.tile(np.divide(1, largest, out=np.zeros(half), where=largest > 1e-14), 2)
    load = influence.load[:, :GRAVITY] @ causes[:, :half]
    kinds: list[Kind] = ["seat"] * count
    return Shapes(
        kinds=(*kinds, *(kind for kind, _ in _BROAD)) * 2,
        breadth=np.tile([0.0] * count + [breadth for _, breadth in _BROAD], 2),
        deflection=deflection * size,
        journals=influence.offset[:, :GRAVITY] @ causes * size,
        load=block_diag(load, load) * size,
        seat_mm=np.tile(np.arange(half) < count, 2) * size,
    )


def _on_yielding_seats(influence: Influence) -> Array:
    """The journals' heights and the drive-end moment, from the seats' heights and that moment."""
    count = influence.bearings
    follows = np.eye(count + 1)
    load = influence.load[:, [*range(count), 2 * count]]
    follows[:count] += load * added_yield_mm_per_n(influence.shaft)[:, None]
    return np.asarray(np.linalg.inv(follows), dtype=float)
