"""Journals in round bearings with clearance, on seats that yield. Units are mm and N.

A bearing pushes towards its own centre, or not at all: there is no friction. So a journal hangs
above a sunken seat, and rolls up the side of one that is shifted. Arrays are (plane, bearing).
"""

from typing import NamedTuple

import numpy as np

from crankmodel.contact import hanging_gaps_mm
from crankmodel.response import Array

_MOST_STEPS = 400
_BALANCED = 1e-7
# Holds a shaft that floats in its clearances, as a share of the seats' stiffness.
_TRACE = 1e-7


class Bearings(NamedTuple):
    stiffness_n_per_mm: Array
    """(bearing)"""
    play_mm: Array
    """(bearing): half the diametral clearance."""


class Rest(NamedTuple):
    journals_mm: Array
    forces_n: Array
    """Of the bearings on the shaft."""


def at_rest(shaft_n_per_mm: Array, in_line_n: Array, bearings: Bearings, seats_mm: Array) -> Rest:
    """Where the journals lie, for seats at these offsets.

    The shaft needs the forces `in_line_n` to hold its journals at zero, and the matrix
    `shaft_n_per_mm` times their offsets besides. A journal that just touches the bottom of its
    bearing has the offset of its seat.
    """
    centres = seats_mm + np.outer([1, 0], bearings.play_mm)
    trace = _TRACE * np.diag(np.tile(bearings.stiffness_n_per_mm, 2))

    def unbalanced(journals: Array) -> Array:
        needed = in_line_n.ravel() + shaft_n_per_mm @ journals.ravel()
        return needed - _pushes(bearings, journals - centres).ravel()

    journals = _on_flat_seats(shaft_n_per_mm, in_line_n, bearings, seats_mm)
    enough = _BALANCED * np.abs(in_line_n).max() + 1e-6
    for _ in range(_MOST_STEPS):
        if np.abs(left := unbalanced(journals)).max() <= enough:
            return Rest(journals, _pushes(bearings, journals - centres))
        tangent = shaft_n_per_mm + _tangent(bearings, journals - centres) + trace
        step = np.linalg.solve(tangent, -left)
        # The energy is convex, so a step is good unless it ends far up the opposite slope.
        while unbalanced(journals + step.reshape(2, -1)) @ step > -0.5 * left @ step:
            step /= 2
        journals = journals + step.reshape(2, -1)
    raise ArithmeticError("the journals found no rest")


def springs_n_per_mm(bearings: Bearings, loads_n: Array) -> Array:
    """For small moves of journals that carry these loads. Sideways, each rolls like a pendulum."""
    stiffness, play = bearings
    return np.array([stiffness, loads_n / (play + loads_n / stiffness)])


def _on_flat_seats(shaft: Array, in_line_n: Array, bearings: Bearings, seats_mm: Array) -> Array:
    """A first guess, which is exact while nothing acts sideways."""
    stiffness = bearings.stiffness_n_per_mm
    upward = shaft[: len(stiffness), : len(stiffness)]
    relief = np.linalg.inv(np.eye(len(stiffness)) + upward / stiffness)
    yielding, seated = relief @ upward, relief @ (in_line_n[0] + upward @ seats_mm[0])
    gaps = hanging_gaps_mm(yielding, seated)
    return np.array([seats_mm[0] + gaps - (seated + yielding @ gaps) / stiffness, seats_mm[1]])


def _secants(bearings: Bearings, off_centre_mm: Array) -> tuple[Array, Array]:
    """Force per mm from the centre, and that distance. Within the play both are those at it."""
    distance = np.maximum(np.hypot(*off_centre_mm), bearings.play_mm)
    return bearings.stiffness_n_per_mm * (1 - bearings.play_mm / distance), distance


def _pushes(bearings: Bearings, off_centre_mm: Array) -> Array:
    return -_secants(bearings, off_centre_mm)[0] * off_centre_mm


def _tangent(bearings: Bearings, off_centre_mm: Array) -> Array:
    across, distance = _secants(bearings, off_centre_mm)
    extra = np.where(across > 0, bearings.stiffness_n_per_mm - across, 0)
    normals = np.vstack([np.diag(plane / distance) for plane in off_centre_mm])
    tangent: Array = np.diag(np.tile(across, 2)) + (normals * extra) @ normals.T
    return tangent
