"""Bearings only push: a journal follows a sinking bearing until that is unloaded, then hangs."""

import numpy as np

from crankmodel.response import Array


def hanging_gaps_mm(stiffness_n_per_mm: Array, seated_loads_n: Array) -> Array:
    """How far each journal stands above its bearing, given the loads if all were held down.

    Solves the complementarity problem by Murty's least-index rule. The upper shells are taken
    never to be reached.
    """
    count = len(seated_loads_n)
    # A trace of support makes the matrix definite, for which the rule always ends.
    stiffness = stiffness_n_per_mm + (1e-10 * stiffness_n_per_mm.max() + 1e-9) * np.eye(count)
    slack_n = 1e-7 * np.abs(seated_loads_n).max()
    hanging = np.zeros(count, dtype=bool)
    while True:
        gaps = np.zeros(count)
        held = stiffness[np.ix_(hanging, hanging)]
        gaps[hanging] = np.linalg.solve(held, -seated_loads_n[hanging])
        wrong = np.where(hanging, gaps < 0, seated_loads_n + stiffness @ gaps < -slack_n)
        if not wrong.any():
            return gaps
        hanging[wrong.argmax()] ^= True
