"""The local faults that a bearing line may have, and how large each is likely to be."""

import math
from typing import NamedTuple

import numpy as np

from crankmodel.installed.quantities import Quantities
from crankmodel.response import Array

_ONE_BEARING, _WIPED, _TWO_BEARINGS, _ONE_SIDEWAYS = 0.12, 0.1, 0.01, 0.02
# Bearings wear and chocks settle, so a move down is three times as likely as one up.
_LEAN_UPWARDS = -0.5
HANGING_DOUBT = 0.25
"""How well it is known where a wiped bearing's journal comes to hang, as a share of that drop."""


class Fault(NamedTuple):
    """Bearings that have moved alike, in plane 0 (vertical) or 1. None at all is a fault too."""

    bearings: tuple[int, ...]
    plane: int = 0
    wiped: bool = False
    """Sunk until its journal hangs. What it sinks beyond that, no deflection shows."""
    worn: bool = False
    """The shell has moved within its housing, as clearances show, and not the housing itself."""

    @property
    def lean(self) -> float:
        """The chance of a positive move less that of a negative one."""
        return 0.0 if self.plane or self.wiped else _LEAN_UPWARDS


def fault_shares(bearings: int, *, tell_wear: bool) -> dict[Fault, float]:
    """The first is no fault. With `tell_wear`, each vertical one comes as shell and as chock."""
    shares = {}
    for bearing in range(bearings):
        shares[Fault((bearing,))] = _ONE_BEARING / bearings
        shares[Fault((bearing,), plane=1)] = _ONE_SIDEWAYS / bearings
        if bearings > 2:
            shares[Fault((bearing,), wiped=True)] = _WIPED / bearings
    for bearing in range(bearings - 1):
        shares[Fault((bearing, bearing + 1))] = _TWO_BEARINGS / (bearings - 1)
    if tell_wear:
        for fault in [fault for fault in shares if fault.plane == 0]:
            shares[fault] = shares[fault._replace(worn=True)] = shares[fault] / 2
    return {Fault(()): 1 - sum(shares.values())} | shares


def fault_shapes(faults: tuple[Fault, ...], support: Array, at: Quantities) -> Array:
    """(fault, quantity): a move of its seats by 1 mm."""
    count = at.seats.stop - at.seats.start
    moves = np.zeros((len(faults), support.shape[1]))
    for row, fault in enumerate(faults):
        moves[row, [fault.plane * count + bearing for bearing in fault.bearings]] = 1
    shapes: Array = moves @ support.T
    shapes[:, at.wear] = -shapes[:, at.seats] * [[fault.worn] for fault in faults]
    return shapes


def fault_sizes_mm(
    faults: tuple[Fault, ...], drops_mm: Array, sd_mm: float, drop_doubt: float
) -> Array:
    """(mean or sd, fault), given how far each seat can sink before it is unloaded."""
    drops = [drops_mm[fault.bearings[0]] if fault.wiped else None for fault in faults]
    doubt = math.hypot(HANGING_DOUBT, drop_doubt)
    return np.array([(0, sd_mm) if d is None else (-d, doubt * d) for d in drops]).T
