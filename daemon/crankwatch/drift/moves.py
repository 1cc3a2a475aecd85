"""What moves steadily in a stretch of history, weighed by the load that it shifts."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from crankmodel.breaks import rather_a_step
from crankmodel.drift import Z95, Cause, Movement
from crankmodel.drift_shapes import shapes_of
from crankmodel.estimator import Figure
from crankmodel.installed.seats import usual_loads_n
from crankwatch.drift.stretch import Stretch
from crankwatch.drift.unloading import (
    Load,
    Unloading,
    found_unloaded,
    load_of,
    unloading_of,
)

# Drift that has shifted less than this share of a bearing's usual load is no cause to act.
MATERIAL_SHARE = 0.1
# Over less than this a thermal transient looks like drift, and a rate per 1,000 hours is a guess.
SHORTEST_HOURS = 100
# The driven shaft of a sound engine shifts this share of an inner bearing's load to and fro.
_USUAL_AT_DRIVE_END = 0.4

Kind = Literal["sinking", "rising", "to-port", "to-starboard", "hull", "drive-end", "stopped"]
_OF_A_SEAT: tuple[tuple[Kind, Kind], ...] = (("sinking", "rising"), ("to-port", "to-starboard"))


class Rate(NamedTuple):
    """For 1,000 hours, or for a step of a condition; positive up or to starboard."""

    value: float
    margin: float
    """Half the 95 % interval."""

    @staticmethod
    def of(figure: Figure, row: int, unit: float = 1.0) -> "Rate":
        return Rate(float(figure.value[row] / unit), float(Z95 * figure.sd[row] / unit))


@dataclass(frozen=True)
class Move:
    kind: Kind
    """`stopped` is a seat that sank until its journal could follow no further."""
    bearing: int
    """Whose seat it is, or else the bearing that it concerns most."""
    rate_mm: Rate | None
    """Of the seat; of the journal where the hull bends; None at the drive end."""
    shifted: float
    """The largest share of a usual load that it has shifted so far."""
    strength: float
    """Above 1, it is neither chance nor one step."""
    relieved: int | None = None
    """The bearing that it will unload first, which the rest describes."""
    load_kn: Rate | None = None
    unloading: Unloading | None = None
    """None too where that bearing may have no load already."""
    load: Load | None = None

    @property
    def may_hang(self) -> bool:
        """The relieved bearing may have no load already."""
        return self.relieved is not None and not (self.unloading and self.unloading.hours)

    @property
    def counts(self) -> bool:
        return self.strength > 1 and self.shifted >= MATERIAL_SHARE


def can_tell(stretch: Stretch) -> bool:
    return stretch.rates is not None and 1000 * float(np.ptp(stretch.kilohours)) >= SHORTEST_HOURS


def known_shapes(stretch: Stretch) -> list[int]:
    return [cause.shape for cause in stretch.causes if cause.strength > 1]


def moves_in(stretch: Stretch) -> list[Move]:
    """The likeliest, whether or not they count."""
    if stretch.rates is None or not can_tell(stretch):
        return []
    known = known_shapes(stretch)
    return [
        _move(stretch, cause, stretch.rates.movement(known or [cause.shape]))
        for cause in stretch.causes
    ]


def _move(stretch: Stretch, cause: Cause, movement: Movement) -> Move:
    engine = stretch.engine
    shapes, count = shapes_of(engine.estimator.influence), engine.bearings
    plane, kind = shapes.plane(cause.shape), shapes.kinds[cause.shape]
    rows = slice(plane * count, (plane + 1) * count)
    usual = usual_loads_n(engine.estimator.influence)
    shares = cause.size * shapes.load[rows, cause.shape] / usual
    shifted = float(np.abs(shares).max() * np.ptp(stretch.kilohours))
    if kind == "drive-end":
        inner_loads = shifted * float(usual[np.abs(shares).argmax()] / np.median(usual))
        shifted = max(inner_loads - _USUAL_AT_DRIVE_END, 0)
    strength = cause.strength
    if strength > 1 and rather_a_step(stretch.kilohours, stretch.conditions, stretch.course(cause)):
        strength = 0.0
    if kind == "seat":
        index, rate = shapes.bearing(cause.shape), Rate.of(movement.seats_mm, cause.shape)
        named = _OF_A_SEAT[plane][cause.size > 0]
    elif kind == "hull":
        index, named = int(np.abs(shapes.journals[rows, cause.shape]).argmax()), kind
        rate = Rate.of(movement.journals_mm, plane * count + index)
    else:
        index, named, rate = int(shares.argmin()), kind, None
    move = Move(named, engine.bearing_number(index), rate, shifted, strength)
    if plane or not move.counts:
        return move
    falling = movement.loads_n.value < -Z95 * movement.loads_n.sd
    candidates = [index] if named == "sinking" else np.flatnonzero(falling[:count] & (shares < 0))
    return _with_unloading(move, stretch, movement, list(candidates))


def _with_unloading(move: Move, stretch: Stretch, movement: Movement, indices: list[int]) -> Move:
    engine, (rates, sds) = stretch.engine, movement.loads_n
    effects = [one.movement(known_shapes(stretch)).loads_n.value for one in stretch.effects]
    loads = {
        n: load_of(stretch, n, float(rates[n]), float(sds[n]), np.array([e[n] for e in effects]))
        for n in indices
        if rates[n] < 0
    }
    if not loads:
        return move
    times = {index: unloading_of(load, engine) for index, load in loads.items()}
    first = min(times, key=lambda index: times[index].hours)
    relieved = engine.bearing_number(int(first))
    return replace(
        move,
        relieved=relieved,
        load_kn=Rate.of(movement.loads_n, first, 1000),
        unloading=None if found_unloaded(stretch, relieved) else times[first],
        load=loads[first],
    )
