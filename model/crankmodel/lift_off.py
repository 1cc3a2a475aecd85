"""Whether a bearing has lost its load, and whether a gauge could show it. Units are mm and N."""

import numpy as np

from crankmodel.influence import Influence
from crankmodel.inversion import chance_below
from crankmodel.prior import hull_shapes
from crankmodel.response import Array

# A bearing counts as unloaded below this share of what it carries under a straight shaft.
_NEARLY_UNLOADED = 0.3
# Wear seldom stops within the short way that a journal can follow it, so for a bearing that has
# sunk by itself the rest of the load is more likely the model's error than real.
_NEARLY_UNLOADED_IF_SUNK = 0.5


def unloaded_share(*, sunk: bool) -> float:
    return _NEARLY_UNLOADED_IF_SUNK if sunk else _NEARLY_UNLOADED


def chance_unloaded(static_n: float, load_n: float, load_sd_n: float, *, sunk: bool) -> float:
    return chance_below(unloaded_share(sunk=sunk) * static_n, load_n, load_sd_n)


def lift_off_drops_mm(influence: Influence) -> Array:
    """How far each journal of a straight shaft follows its bearing down.

    Zero on a shaft of two bearings, which never leaves either.
    """
    if influence.bearings < 3:
        return np.zeros(influence.bearings)
    drops: Array = np.maximum(influence.static_load_n, 0) / influence.load.diagonal()
    return drops


def lift_off_signals_mm(influence: Influence) -> Array:
    """For each bearing, the length of the change in deflections as it unloads.

    The part that sag or an S-bend could explain is left out.
    """
    patterns = influence.deflection[:, : influence.bearings] * lift_off_drops_mm(influence)
    offsets = 2 * influence.bearings
    hull = influence.deflection[:, :offsets] @ hull_shapes(influence)[:, :2]
    signals: Array = np.linalg.norm(patterns - hull @ np.linalg.pinv(hull) @ patterns, axis=0)
    return signals
