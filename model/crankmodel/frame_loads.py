"""What may act on the cranked frame. Units are mm, N and N mm."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crankmodel.frame_sections import rotation
from crankmodel.frame_statics import Loads
from crankmodel.geometry import Crankshaft
from crankmodel.response import Array
from crankmodel.weights import weights


@dataclass(frozen=True)
class PointLoad:
    """A force through the shaft's axis, such as the pull of a belt."""

    x_mm: float
    up_n: float
    starboard_n: float = 0.0


@dataclass(frozen=True)
class RodLoad:
    """The force of a connecting rod on the middle of its pin."""

    throw: int
    up_n: float
    starboard_n: float = 0.0


@dataclass(frozen=True)
class LoadCase:
    """All torque, that of rod loads and of the throws' weight too, leaves at the drive end."""

    turn_deg: float = 0.0
    gravity: bool = True
    offsets: Array | None = None
    """(plane, bearing)"""
    drive_end_moment: tuple[float, float] = (0.0, 0.0)
    """A couple over the last bearing, in each plane."""
    point_loads: Sequence[PointLoad] = ()
    rod_loads: Sequence[RodLoad] = ()
    torque_nmm: float = 0.0
    """Put in at the free end, positive from top towards starboard."""


def weight_loads(shaft: Crankshaft, gravity: Array) -> Loads:
    """The weights, for gravity's direction (plane, case) in the shaft's axes."""
    parts = weights(shaft)
    values = [
        _off_axis(shaft, part.throw, part.radius_mm, part.force_n * gravity) for part in parts
    ]
    starts, ends = [part.start_mm for part in parts], [part.end_mm for part in parts]
    return Loads(np.array(starts), np.array(ends), np.array(values))


def case_loads(shaft: Crankshaft, case: LoadCase) -> Loads:
    """The loads of one case, in the shaft's axes."""
    to_shaft = rotation(case.turn_deg).T
    x, values = [0.0], [np.array([0, 0, case.torque_nmm])]
    for point in case.point_loads:
        x.append(point.x_mm)
        values.append(np.append(to_shaft @ [point.up_n, point.starboard_n], 0))
    for rod in case.rod_loads:
        force = to_shaft @ [rod.up_n, rod.starboard_n]
        x.append(shaft.pin_x_mm[rod.throw])
        values.append(_off_axis(shaft, rod.throw, shaft.throws[rod.throw].radius_mm, force))
    weight = weight_loads(shaft, -to_shaft[:, :1] * case.gravity)
    return Loads(
        np.concatenate([weight.start_mm, x]),
        np.concatenate([weight.end_mm, x]),
        np.concatenate([weight.values, np.array(values)[..., None]]),
    )


def unit_loads(x_mm: Sequence[float]) -> Loads:
    """One case for each plane and position."""
    x = np.array(x_mm, dtype=float)
    values = np.zeros((len(x), 3, 2 * len(x)))
    values[:, 0, : len(x)] = values[:, 1, len(x) :] = np.eye(len(x))
    return Loads(x, x, values)


def _off_axis(shaft: Crankshaft, throw: int, radius_mm: float, force: Array) -> Array:
    """A force at some radius towards a pin, as the same force on the axis and a torque."""
    angle_deg = shaft.crank_angles_deg[throw] if shaft.crank_angles_deg else 0.0
    return np.concatenate([force, [radius_mm * rotation(angle_deg)[:, 1] @ force]])
