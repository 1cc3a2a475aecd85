"""What is taken for a bearing's seat where nothing is stated. Units are mm and N."""

import numpy as np

from crankmodel.geometry import Crankshaft
from crankmodel.response import Array

USUAL_STIFFNESS_N_PER_MM2 = 8000.0
"""Of shell, saddle and bedplate together, for each mm of journal. Good to a factor of two."""
USUAL_CLEARANCE_SHARE = 0.001
"""Diametral clearance over the journal's diameter."""


def journal_diameters_mm(shaft: Crankshaft) -> Array:
    """(bearing)"""
    own = [throw.journal_diameter_mm for throw in shaft.throws]
    return np.array(own + own[-1:] * (len(shaft.bearing_x_mm) - len(own)))


def seat_stiffness_n_per_mm(shaft: Crankshaft) -> Array:
    """(bearing): as stated, or else the usual."""
    if shaft.bearing_stiffness_n_per_mm is not None:
        return np.array(shaft.bearing_stiffness_n_per_mm)
    return USUAL_STIFFNESS_N_PER_MM2 * journal_diameters_mm(shaft)
