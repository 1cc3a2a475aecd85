"""What is believed about an engine before the readings are seen.

The engine is a background, in one of a few states, plus at most one local fault. Every pair of
state and fault is Gaussian over `Quantities`, so the whole is a mixture that can be solved in
closed form.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from crankmodel.influence import GRAVITY, Influence
from crankmodel.installed import seats
from crankmodel.installed.faults import Fault, fault_shapes, fault_shares, fault_sizes_mm
from crankmodel.installed.quantities import HULL_SHAPES, Quantities, as_installed, held_fast
from crankmodel.installed.states import (
    BARE_SHAFT,
    CANCELLED,
    OF_A_CHANGE,
    OF_A_SURVEY,
    WITH_MASSES,
    State,
    Weight,
)
from crankmodel.response import Array

_FAULT_SIZE = 1.0
"""In stroke/10,000."""
# The driven shaft and flywheel, as mean and sd: in bearing loads × span, and in bearing loads.
_END_MOMENT, _END_FORCE = (-0.13, 0.13), (0.18, 0.21)
STATIC_ERROR = 0.07
"""Configured masses, and how the model shares them out, are good to about this."""
# How much sound shells differ in wear, as a share of the drop that would unload one.
_OWN_WEAR = 0.05
# In each plane, over the error on a test bed: journals that can roll hide the shaft's twisting.
_WEIGHT_ERROR = np.array([0.55, 0.25])


@dataclass(frozen=True, eq=False)
class Prior:
    """A background is one state with one belief about weight."""

    influence: Influence
    at: Quantities
    states: int
    mean: Array
    """(background, quantity)"""
    line_covariance: Array
    """(background, quantity, quantity): the part that grows with the readings."""
    weight_covariance: Array
    """The part that does not."""
    foreseen_mm: float
    """Root mean square of the deflections beyond which the line's and faults' variances grow."""
    grows: Array
    """(background): 1, or 0 where they cannot, as the shaft would leave its bearings."""
    weight_deflection_mm: Array
    """(background, 2 × throw): what the error in the effect of weight is a share of."""
    reach: tuple[float, ...]
    """(cause or hull shape): the largest deflection that one unit of it gives."""
    faults: tuple[Fault, ...]
    fault_shapes: Array
    """(background, fault, quantity): a move of 1 mm."""
    fault_mean_mm: Array
    """(background, fault)"""
    fault_variance_mm2: Array
    """(background, fault)"""
    fault_lean: Array
    """(fault)"""
    share: Array
    """(background, fault)"""

    def hull_unknown(self, plane: int, shape: int) -> int:
        return int(self.at.hull.start) + plane * HULL_SHAPES + shape


def prior_of(
    influence: Influence,
    *,
    change: bool,
    tell_wear: bool = False,
    mass_doubt: float = 0.0,
    unloading_doubt: float = 0.0,
) -> Prior:
    """For one survey, or for the change between two, in which the shaft's weight cancels.

    The doubts are those of `ModelError`.
    """
    known = influence.shaft.running_gear_mass_kg is not None
    weights = CANCELLED if change else WITH_MASSES if known else BARE_SHAFT
    states, at = OF_A_CHANGE if change else OF_A_SURVEY, Quantities.of(influence)
    shares = fault_shares(influence.bearings, tell_wear=tell_wear)
    faults, usual_n = tuple(shares), seats.usual_loads_n(influence)

    def background(weight: Weight, state: State) -> tuple[Array, ...]:
        support = _supports(influence)[state.installed]
        line = _line_factors(influence, state, tell_wear=tell_wear)
        mean, steady = np.zeros(at.size), np.zeros((at.size, 0))
        if not change:
            doubted = weight._replace(sd=math.hypot(weight.sd, weight.mean * unloading_doubt))
            mean, steady = _under_weight(influence, state, doubted, mass_doubt)
        drops_mm = usual_n / np.maximum(support[at.loads].diagonal(), 1e-9)
        usual_mm = _FAULT_SIZE * influence.unit_mm
        if state.settled and influence.bearings > 2:
            usual_mm = min(usual_mm, float(np.median(drops_mm)))
        size, sd = fault_sizes_mm(faults, drops_mm, usual_mm, unloading_doubt)
        share = weight.share * state.share * np.array(list(shares.values()))
        share *= 1.0 if state.drive_end else weight.test_bed
        share[1:] *= state.with_faults
        shapes = fault_shapes(faults, support, at)
        shown = weights[0].mean * _WEIGHT_ERROR if state.installed else np.full(2, weight.mean)
        heavy = shown * np.abs(influence.deflection[:, GRAVITY]).max()
        return mean, line @ line.T, steady @ steady.T, heavy, shapes, size, sd**2, share

    each = [background(weight, state) for weight in weights for state in states]
    mean, line, steady, heavy, shapes, size, variance, share = map(
        np.array, zip(*each, strict=True)
    )
    hull = influence.deflection[:, : 2 * influence.bearings] @ hull_shapes(influence)
    return Prior(
        influence=influence,
        at=at,
        states=len(states),
        mean=mean,
        line_covariance=line,
        weight_covariance=steady,
        foreseen_mm=_foreseen_mm(influence),
        grows=np.tile([float(not state.settled) for state in states], len(weights)),
        weight_deflection_mm=np.repeat(heavy, influence.throws, axis=1),
        reach=tuple(np.abs(np.hstack([influence.deflection, hull])).max(axis=0).tolist()),
        faults=faults,
        fault_shapes=shapes,
        fault_mean_mm=size,
        fault_variance_mm2=variance,
        fault_lean=np.array([fault.lean for fault in faults]),
        share=share,
    )


@lru_cache(maxsize=4)
def _supports(influence: Influence) -> tuple[Array, Array]:
    return held_fast(influence), as_installed(influence)


def _foreseen_mm(influence: Influence) -> float:
    """What a fault of twice the usual size causes, or a drive-end moment where none would show."""
    per_mm = float(np.sqrt((influence.deflection[:, : influence.bearings] ** 2).mean()))
    return max(2 * _FAULT_SIZE * per_mm, 0.2) * influence.unit_mm


def hull_shapes(influence: Influence) -> Array:
    """(offset, shape): sag, S-bend and the next wave in each plane; zero at the ends, at most 1."""
    x = 2 * influence.bearing_x_mm / influence.bearing_x_mm[influence.throws] - 1
    sag = x**2 - 1
    shapes = np.column_stack([sag, sag * x / 0.385, sag * (1 - 5 * x**2)])
    return np.kron(np.eye(2), shapes).astype(np.float64)


def _line_factors(influence: Influence, state: State, *, tell_wear: bool) -> Array:
    """(quantity, factor): one standard deviation of each thing that varies by itself."""
    at, count, u = Quantities.of(influence), influence.bearings, influence.unit_mm
    support = _supports(influence)[state.installed]
    offsets, moments = support[:, : 2 * count], support[:, 2 * count : GRAVITY]
    # A hull of given curvature bends a longer engine further.
    bends = u * max(influence.throws / 6, 1) ** 2 * np.array([state.sag, state.s_bend, state.wave])
    hull = offsets @ hull_shapes(influence)
    hull[at.hull] = np.eye(2 * HULL_SHAPES)
    # An end bearing can sink much further than the others, but is built no less exactly.
    drop_mm = float(np.median(seats.unloading_drops_mm(influence)))
    moment, force = _drive_end(influence, state).T * [[_END_MOMENT[1]], [_END_FORCE[1]]]
    each_bearing = state.each_bearing * u * np.repeat([1, state.sideways], count)
    factors = [
        hull * np.concatenate([bends, state.sideways * bends]),
        offsets * state.uneven * drop_mm,
        _supports(influence)[False][:, : 2 * count] * each_bearing,
        moments * [1, state.sideways] * state.end_moment * u / influence.opening_per_moment[-1],
        np.column_stack([state.drive_end * moment, max(state.drive_end, 1) * force]),
    ]
    if tell_wear:
        wear = np.eye(at.size)[:, at.wear]
        factors += [
            (wear - offsets[:, :count]) * _OWN_WEAR * drop_mm,
            wear * state.each_bearing * u,
        ]
    return np.hstack(factors)


def _drive_end(influence: Influence, state: State) -> Array:
    """(quantity, moment or force): of one bearing load, at a span's length or on the last seat.

    No deflection rules out the force, so it stays even on a test bed.
    """
    at, count = Quantities.of(influence), influence.bearings
    support = _supports(influence)[state.installed]
    load_n = float(np.median(seats.usual_loads_n(influence)))
    force = state.installed * _pressed(influence, support)[:, -1]
    force[at.loads.stop - 1] += 1
    moment = bool(state.drive_end) * support[:, 2 * count] * influence.shaft.throws[-1].span_mm
    return load_n * np.column_stack([moment, force])


def _pressed(influence: Influence, support: Array) -> Array:
    """(quantity, bearing): each seat giving way as under 1 N more, while it lies where it did."""
    count = influence.bearings
    pressed: Array = -support[:, :count] / seats.seat_stiffness_n_per_mm(influence.shaft)[:count]
    pressed[Quantities.of(influence).seats] = 0
    return pressed


def _under_weight(
    influence: Influence, state: State, weight: Weight, mass_doubt: float
) -> tuple[Array, Array]:
    """The mean, and the factors of what is unsure in it."""
    at, shaft = Quantities.of(influence), influence.shaft
    own, support = (_supports(influence)[index] for index in (False, state.installed))
    usual_n, loads = seats.usual_loads_n(influence), np.eye(at.size)[:, at.loads]
    known = shaft.running_gear_mass_kg is not None
    heaviness = 1.0 if known else seats.USUAL_WEIGHT
    shown = own[:, GRAVITY].copy()
    shown[at.deflections] = support[at.deflections, GRAVITY]
    mean = weight.mean * own[:, GRAVITY] + heaviness * (support - own)[:, GRAVITY]
    factors = [
        weight.sd * shown[:, None],
        loads * STATIC_ERROR * np.maximum(usual_n, np.median(usual_n)),
    ]
    mean += (heaviness - 1) * loads @ influence.static_load_n
    common = mass_doubt if known else BARE_SHAFT[0].sd
    factors.append(common * loads @ influence.static_load_n[:, None])
    # A flywheel in the config already stands for the usual load at the drive end.
    if not any(mass.x_mm > shaft.main_bearing_x_mm[-1] for mass in shaft.point_masses):
        mean += _drive_end(influence, state) @ [_END_MOMENT[0], _END_FORCE[0]]
    if state.installed:
        sunk = _pressed(influence, support) * usual_n
        factors += [seats.seat_doubt(shaft) * sunk.sum(axis=1)[:, None], seats.OWN_DOUBT * sunk]
    return mean, np.hstack(factors)
