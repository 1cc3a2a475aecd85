"""What is believed about a bearing line before the readings are seen.

The line is a background, in one of a few states, plus at most one local fault. Every pair of state
and fault is Gaussian, so the whole is a mixture that can be solved in closed form. Sizes are in
u = stroke/10,000.

The unknowns are a model's causes followed by the size of each hull shape, vertical and then
horizontal.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crankmodel.influence import GRAVITY, Influence
from crankmodel.response import Array


class _State(NamedTuple):
    share: float
    sag: float
    """On six throws, as are the other shapes of the hull."""
    s_bend: float
    wave: float
    """A loaded beam or a half sine differs from a parabola by 4 % of its sag in this shape."""
    end_moment: float
    """In u/c."""
    each_bearing: float
    with_faults: bool = True


_STATES = (
    _State(0.15, 0.1, 0.02, 0.002, 0.005, 0.01),  # the hull has not bent
    _State(0.15, 5.0, 0.05, 0.005, 0.005, 0.01),  # it sags or hogs in a parabola
    # Or more fully. With a fault as well, this would rival a plain S-bend on a short engine.
    _State(0.15, 5.0, 0.05, 0.2, 0.005, 0.01, with_faults=False),
    _State(0.30, 5.0, 1.0, 0.2, 0.005, 0.01),  # with an S-bend too
    _State(0.10, 5.0, 1.0, 0.2, 0.3, 0.01),  # and the driven shaft loads the drive end
    _State(0.10, 5.0, 1.0, 0.2, 0.1, 0.15),  # and the line is as uneven as a new engine's may be
    # Where every bearing may be anywhere, no single one stands out. This one stays last.
    _State(0.05, 5.0, 1.0, 0.2, 0.3, 1.0, with_faults=False),
)
_HULL_SHAPES = 3
_SIDEWAYS = 0.5
_FAULT_SIZE = 1.0
_ONE_BEARING, _TWO_BEARINGS, _ONE_SIDEWAYS = 0.2, 0.03, 0.03
# Bearings wear and chocks settle, so a move down is three times as likely as one up.
_LEAN_UPWARDS = -0.5


class _Weight(NamedTuple):
    """How much of the model's own weight the readings show."""

    share: float
    mean: float
    sd: float


# Makers' forms often have a straight shaft's own deflection already taken off.
_WITH_MASSES = (_Weight(0.7, 1.0, 0.3), _Weight(0.3, 0.0, 0.0))
_BARE_SHAFT = (_Weight(0.7, 2.0, 0.7), _Weight(0.3, 0.0, 0.0))
_CANCELLED = (_Weight(1.0, 0.0, 0.0),)


class Fault(NamedTuple):
    """Bearings that have moved alike, in plane 0 (vertical) or 1. None at all is a fault too."""

    bearings: tuple[int, ...]
    plane: int = 0


@dataclass(frozen=True, eq=False)
class Prior:
    """A background is one state with one belief about weight."""

    influence: Influence
    to_causes: Array
    """(cause, unknown)"""
    deflection: Array
    """(2 × throw, unknown)"""
    mean: Array
    """(background, unknown)"""
    line_variance: Array
    """(background, unknown)"""
    foreseen_mm: float
    """Root mean square of the deflections beyond which the line's and faults' variances grow."""
    weight_variance: Array
    """(background, unknown)"""
    weight_deflection_mm: Array
    """(background): the largest that its weight causes."""
    faults: tuple[Fault, ...]
    fault_shapes: Array
    """(fault, unknown): a move of 1 mm."""
    fault_variance_mm2: float
    fault_lean: Array
    """(fault): the chance of a positive move less that of a negative one."""
    share: Array
    """(background, fault)"""

    @property
    def states(self) -> int:
        return len(_STATES)

    def hull_unknown(self, plane: int, shape: int) -> int:
        return len(self.to_causes) + plane * _HULL_SHAPES + shape


def prior_of(influence: Influence, *, change: bool) -> Prior:
    """For one survey, or for the change between two, in which the shaft's weight cancels."""
    known = influence.shaft.running_gear_mass_kg is not None
    weights = _CANCELLED if change else _WITH_MASSES if known else _BARE_SHAFT
    causes, bearings = influence.deflection.shape[1], influence.bearings
    hull = np.kron(np.eye(2), _hull_shapes(influence))
    to_causes = np.hstack([np.eye(causes), np.pad(hull, ((0, causes - len(hull)), (0, 0)))])
    gravity = np.eye(to_causes.shape[1])[causes + GRAVITY]
    backgrounds = [(weight, state) for weight in weights for state in _STATES]

    faults, fault_shares = _faults(bearings)
    shapes = np.zeros((len(faults), len(gravity)))
    for row, fault in enumerate(faults):
        shapes[row, [fault.plane * bearings + bearing for bearing in fault.bearings]] = 1
    share = np.outer([weight.share * state.share for weight, state in backgrounds], fault_shares)
    share[[not state.with_faults for _, state in backgrounds], 1:] = 0
    weight_means = np.array([weight.mean for weight, _ in backgrounds])
    return Prior(
        influence=influence,
        to_causes=to_causes,
        deflection=influence.deflection @ to_causes,
        mean=np.outer(weight_means, gravity),
        line_variance=np.array([_line_sd(influence, state) ** 2 for _, state in backgrounds]),
        foreseen_mm=_foreseen_mm(influence),
        weight_variance=np.outer([weight.sd**2 for weight, _ in backgrounds], gravity),
        weight_deflection_mm=weight_means * np.abs(influence.deflection[:, GRAVITY]).max(),
        faults=faults,
        fault_shapes=shapes,
        fault_variance_mm2=(_FAULT_SIZE * influence.unit_mm) ** 2,
        fault_lean=np.array([0.0 if fault.plane else _LEAN_UPWARDS for fault in faults]),
        share=share,
    )


def _foreseen_mm(influence: Influence) -> float:
    """What a fault of twice the usual size causes, or a drive-end moment where none would show."""
    per_mm = float(np.sqrt((influence.deflection[:, : influence.bearings] ** 2).mean()))
    return max(2 * _FAULT_SIZE * per_mm, 0.2) * influence.unit_mm


def _hull_shapes(influence: Influence) -> Array:
    """(bearing, shape): sag, S-bend and the next wave; zero at the ends, and at most 1."""
    x = 2 * influence.bearing_x_mm / influence.bearing_x_mm[influence.throws] - 1
    sag = x**2 - 1
    return np.column_stack([sag, sag * x / 0.385, sag * (1 - 5 * x**2)])


def _line_sd(influence: Influence, state: _State) -> Array:
    # A hull of given curvature bends a longer engine further.
    length = max(influence.throws / 6, 1)
    hull = length**2 * np.array([state.sag, state.s_bend, state.wave])
    moment = state.end_moment / influence.opening_per_moment[-1]
    each = np.full(2 * influence.bearings, state.each_bearing)
    sizes: Array = np.concatenate([each, [moment, _SIDEWAYS * moment, 0], hull, _SIDEWAYS * hull])
    return influence.unit_mm * sizes


def _faults(bearings: int) -> tuple[tuple[Fault, ...], list[float]]:
    shares = {Fault(()): 1 - _ONE_BEARING - _TWO_BEARINGS - _ONE_SIDEWAYS}
    for bearing in range(bearings):
        shares[Fault((bearing,))] = _ONE_BEARING / bearings
        shares[Fault((bearing,), plane=1)] = _ONE_SIDEWAYS / bearings
    for bearing in range(bearings - 1):
        shares[Fault((bearing, bearing + 1))] = _TWO_BEARINGS / (bearings - 1)
    return tuple(shares), list(shares.values())
