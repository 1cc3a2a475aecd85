"""What is taken for a bearing's seat where nothing is stated. Units are mm and N."""

import numpy as np

from crankmodel.geometry import Crankshaft
from crankmodel.influence import Influence
from crankmodel.response import Array

USUAL_STIFFNESS_N_PER_MM2 = 8000.0
"""Of shell, saddle and bedplate together, for each mm of journal. Good to a factor of two."""
USUAL_CLEARANCE_SHARE = 0.001
"""Diametral clearance over the journal's diameter."""
USUAL_WEIGHT = 2.2
"""Of a shaft with its running gear, over the bare shaft's."""
OWN_DOUBT = 0.12
"""How much one seat's yield differs from the others', as a share of it."""
_UNSTATED_DOUBT = 0.55
_LEAST_LOAD_SHARE = 0.2


def journal_diameters_mm(shaft: Crankshaft) -> Array:
    """(bearing)"""
    own = [throw.journal_diameter_mm for throw in shaft.throws]
    return np.array(own + own[-1:] * (len(shaft.bearing_x_mm) - len(own)))


def seat_stiffness_n_per_mm(shaft: Crankshaft) -> Array:
    """(bearing): as stated, or else the usual."""
    if shaft.bearing_stiffness_n_per_mm is not None:
        return np.array(shaft.bearing_stiffness_n_per_mm)
    return USUAL_STIFFNESS_N_PER_MM2 * journal_diameters_mm(shaft)


def seat_doubt(shaft: Crankshaft) -> float:
    """The standard deviation of the seats' yield, as a share of it."""
    return _UNSTATED_DOUBT if shaft.bearing_stiffness_n_per_mm is None else OWN_DOUBT


def usual_loads_n(influence: Influence) -> Array:
    """(bearing): under a straight shaft, with usual running gear where the masses are unknown."""
    known = influence.shaft.running_gear_mass_kg is not None
    loads: Array = influence.static_load_n * (1.0 if known else USUAL_WEIGHT)
    # A flywheel can lift its neighbour but one, which is still a bearing of the same size.
    return np.maximum(loads, _LEAST_LOAD_SHARE * float(loads.mean()))


def added_yield_mm_per_n(shaft: Crankshaft) -> Array:
    """(bearing): what a beam model leaves out, which is nothing where the stiffness is stated."""
    return (shaft.bearing_stiffness_n_per_mm is None) / seat_stiffness_n_per_mm(shaft)


def unloading_drops_mm(influence: Influence) -> Array:
    """(bearing): how far each seat of a straight shaft may sink before it carries nothing.

    Zero on a shaft of two bearings, which never leaves either.
    """
    count = influence.bearings
    if count < 3:
        return np.zeros(count)
    stiffness = influence.load[:, :count]
    softened = np.eye(count) + stiffness * added_yield_mm_per_n(influence.shaft)
    drops: Array = usual_loads_n(influence) / np.linalg.solve(softened, stiffness).diagonal()
    return drops


def rolling_mm_per_n(influence: Influence) -> Array:
    """(bearing): a loaded journal rolls up its shell like a pendulum of half the clearance."""
    play_mm = USUAL_CLEARANCE_SHARE * journal_diameters_mm(influence.shaft) / 2
    return play_mm / usual_loads_n(influence)
