"""Everything that can be believed or measured about an engine, as one vector.

Units are mm and N. Each kind of support is a matrix from the causes of `crankmodel.response`, with
the seats as its offsets, to that vector.
"""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple, Self

import numpy as np

from crankmodel.geometry import Crankshaft
from crankmodel.influence import GRAVITY, Influence, influence_of
from crankmodel.installed.seats import added_yield_mm_per_n, rolling_mm_per_n
from crankmodel.response import Array, Response, ShaftModel

HULL_SHAPES = 3


class Quantities(NamedTuple):
    """Where each kind stands in the vector. A belief covers those up to the loads."""

    causes: slice
    """As `Influence` takes them: the journals' offsets, unless the shaft states a stiffness."""
    hull: slice
    """The size of each hull shape, vertical and then horizontal."""
    seats: slice
    """Upwards."""
    loads: slice
    """Beyond those under a straight shaft."""
    deflections: slice
    wear: slice
    """Of each lower shell."""

    @classmethod
    def of(cls, influence: Influence) -> Self:
        count = influence.bearings
        sizes = 2 * count + 3, 2 * HULL_SHAPES, count, count, 2 * influence.throws, count
        return cls(*(slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))))

    @property
    def believed(self) -> int:
        return int(self.loads.stop)

    @property
    def size(self) -> int:
        return int(self.wear.stop)


@dataclass(frozen=True)
class _OnSeats:
    """A `ShaftModel` whose offsets are those of seats that yield."""

    held: ShaftModel
    yield_mm_per_n: Array
    """(plane, bearing)"""

    @property
    def shaft(self) -> Crankshaft:
        return self.held.shaft

    @property
    def bearing_x_mm(self) -> Array:
        return self.held.bearing_x_mm

    @property
    def pin_angles_deg(self) -> Array:
        return self.held.pin_angles_deg

    def response(self, turn_deg: float) -> Response:
        return self.held.response(turn_deg).on_seats(self.yield_mm_per_n)


def held_fast(influence: Influence) -> Array:
    """(quantity, cause): on the beam model's own supports, with no clearance."""
    return _stacked(influence, influence, np.eye(influence.deflection.shape[1]))


def as_installed(influence: Influence) -> Array:
    """(quantity, cause): on seats that yield, in shells up which the journals can roll."""
    model = influence.model
    if model is None:
        return held_fast(influence)
    added = added_yield_mm_per_n(influence.shaft)[: influence.bearings]
    yields = np.array([added, added + rolling_mm_per_n(influence)])
    journals = np.mean([model.response(turn).journals(yields) for turn in (0, 90)], axis=0)
    return _stacked(influence, influence_of(_OnSeats(model, yields)), journals)


def _stacked(rigid: Influence, supported: Influence, journals: Array) -> Array:
    at = Quantities.of(rigid)
    rows = np.zeros((at.size, len(journals)))
    rows[at.causes] = journals
    rows[at.seats] = np.eye(rigid.bearings, len(journals))
    rows[at.loads] = supported.load
    rows[at.loads, GRAVITY] -= rigid.static_load_n
    rows[at.deflections] = supported.deflection
    return rows
