"""Statics of a shaft that is hinged over its bearings. Units are mm and N."""

from dataclasses import dataclass

import numpy as np

from crankmodel.frame_sections import MOMENTS, SHEARS, TORQUE
from crankmodel.response import Array


@dataclass(frozen=True)
class Loads:
    """Loads spread evenly from start to end, none across a bearing. The two may be equal."""

    start_mm: Array
    end_mm: Array
    values: Array
    """(load, 3, case): the force in each plane, and the torque from the first to the second."""


def hinged_loads(loads: Loads, bearing_x_mm: Array) -> Array:
    """(plane, bearing, case): the bearings' forces by the lever rule; end spans hold overhangs."""
    centre = (loads.start_mm + loads.end_mm) / 2
    span = np.searchsorted(bearing_x_mm[1:-1], centre)
    aft_share = (centre - bearing_x_mm[span]) / np.diff(bearing_x_mm)[span]
    shares = np.zeros((len(bearing_x_mm), len(centre)))
    shares[span, np.arange(len(centre))] = 1 - aft_share
    shares[span + 1, np.arange(len(centre))] = aft_share
    return -shares @ loads.values[:, :2].swapaxes(0, 1)


def hinged_resultants(loads: Loads, bearing_x_mm: Array, x_mm: Array) -> Array:
    """(position, resultant, case). All torque leaves at the drive end."""
    held = np.zeros((len(bearing_x_mm), *loads.values.shape[1:]))
    held[:, :2] = hinged_loads(loads, bearing_x_mm).swapaxes(0, 1)
    values = np.concatenate([loads.values, held])
    start = np.concatenate([loads.start_mm, bearing_x_mm])
    length = np.concatenate([loads.end_mm, bearing_x_mm]) - start

    past = x_mm[:, None] - start
    covered = np.clip(past, 0, length)
    share = np.divide(covered, length, out=(past > 0).astype(float), where=length > 0)
    resultants = np.zeros((len(x_mm), 5, values.shape[2]))
    resultants[:, [*SHEARS, TORQUE]] = np.tensordot(share, values, axes=1)
    resultants[:, MOMENTS] = np.tensordot(share * (past - covered / 2), values[:, :2], axes=1)
    return resultants
