"""The crankshaft as a cranked frame, after Gessner, Mehrfach gelagerte Kurbelwellen (1926).

A throw yields differently in its own plane and across it, so the crank angles couple the vertical
and the horizontal plane. The frame is solved in axes that turn with the shaft, where it does not
change, and the results are turned into the ship's axes. Units and signs are those of `response`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from crankmodel.effective_lengths import EffectiveLengths, effective_lengths, opening_lengths
from crankmodel.flexibility import opening_per_moment
from crankmodel.frame_equations import Continuous, Hinged, Spans, at_span_ends, close_hinges
from crankmodel.frame_loads import LoadCase, case_loads, unit_loads, weight_loads
from crankmodel.frame_sections import (
    MOMENTS,
    Sections,
    end_moment_resultants,
    joined,
    rotation,
    round_sections,
    throw_sections,
)
from crankmodel.frame_statics import Loads, hinged_loads, hinged_resultants
from crankmodel.geometry import Crankshaft, Throw
from crankmodel.response import Array, Response


@dataclass(frozen=True)
class FrameState:
    """The shaft under one load case, in the ship's axes."""

    load: Array
    """(plane, bearing): force of each bearing on the shaft."""
    moment: Array
    """(plane, bearing)"""
    journal: Array
    """(plane, bearing): the bearing's offset, less what it yields to its load."""
    slope: Array
    """(plane, bearing): in radians, positive where the shaft rises towards the drive end."""
    opening: Array
    """(throw)"""
    displacement: Array
    """(plane, position): of the shaft's axis. In a throw, of the axis carried along by the pin."""


@dataclass(frozen=True)
class _Solution:
    """In the shaft's axes, with a last axis of cases."""

    bearings: Continuous
    moment: Array
    opening: Array
    displacement: Array


@dataclass(frozen=True)
class CrankedFrame:
    shaft: Crankshaft
    lengths: Callable[[Throw], EffectiveLengths] = effective_lengths

    def __post_init__(self) -> None:
        if len(self.shaft.crank_angles_deg or ()) != len(self.shaft.throws):
            raise ValueError("the cranked frame needs one crank angle for each throw")

    @cached_property
    def bearing_x_mm(self) -> Array:
        return np.array(self.shaft.bearing_x_mm, dtype=float)

    @cached_property
    def pin_angles_deg(self) -> Array:
        return np.array(self.shaft.crank_angles_deg, dtype=float)

    def response(self, turn_deg: float) -> Response:
        count, to_ship = len(self.bearing_x_mm), rotation(turn_deg)
        causes = np.zeros((2 * count + 4, 2 * count + 3))
        causes[:-4, :-3] = np.kron(to_ship.T, np.eye(count))
        causes[-4:-2, -3:-1] = to_ship.T
        causes[-2:, -1] = -to_ship[0]
        unit = self._unit_solution
        return Response(
            unit.opening @ causes,
            np.tensordot(to_ship, unit.moment @ causes, axes=1),
            np.tensordot(to_ship, unit.bearings.load @ causes, axes=1),
        )

    def state(self, case: LoadCase, positions_mm: Sequence[float] = ()) -> FrameState:
        """The shaft under `case`, with its displacement at the given positions."""
        to_ship = rotation(case.turn_deg)
        offsets = np.zeros((2, len(self.bearing_x_mm))) if case.offsets is None else case.offsets
        solution = self._solve(
            case_loads(self.shaft, case),
            (to_ship.T @ offsets)[..., None],
            (to_ship.T @ case.drive_end_moment)[..., None],
            positions_mm,
        )
        return FrameState(
            load=to_ship @ solution.bearings.load[..., 0],
            moment=to_ship @ solution.moment[..., 0],
            journal=to_ship @ solution.bearings.journal[..., 0],
            slope=to_ship @ solution.bearings.slope[..., 0],
            opening=solution.opening[:, 0],
            displacement=to_ship @ solution.displacement[..., 0],
        )

    @cached_property
    def _unit_solution(self) -> _Solution:
        """For unit offsets, drive-end moments and gravity, each in both of the shaft's planes."""
        count = len(self.bearing_x_mm)
        causes = np.eye(2 * count + 4)
        loads = weight_loads(self.shaft, gravity=causes[-2:])
        return self._solve(loads, causes[:-4].reshape(2, count, -1), causes[-4:-2], ())

    def _solve(
        self, loads: Loads, offsets: Array, drive_end_moment: Array, positions_mm: Sequence[float]
    ) -> _Solution:
        bearings, modulus = self.bearing_x_mm, self.shaft.youngs_modulus_mpa
        sections = self._sections(np.concatenate([loads.start_mm, loads.end_mm, positions_mm]))
        units = [end_moment_resultants(sections.x_mm, *ends) for ends in pairwise(bearings)]
        hinged = hinged_resultants(loads, bearings, sections.x_mm)
        flexibility = np.array([sections.work(unit, unit) for unit in units]) / modulus
        rotations = np.array([sections.work(unit, hinged) for unit in units]) / modulus
        stiffness = self.shaft.bearing_stiffness_n_per_mm or (np.inf,) * len(bearings)
        closed = close_hinges(
            Spans(bearings, flexibility.reshape(-1, 2, 2, 2, 2), 1 / np.array(stiffness)),
            Hinged(
                rotations.reshape(len(units), 2, 2, -1),
                hinged_loads(loads, bearings),
                offsets,
                drive_end_moment,
            ),
        )
        return _Solution(
            closed,
            closed.moment + hinged_resultants(loads, bearings, bearings)[:, MOMENTS].swapaxes(0, 1),
            self._openings(loads, closed),
            self._displacements(sections, loads, closed, positions_mm),
        )

    def _sections(self, cuts_mm: Array) -> Sections:
        shaft = self.shaft
        shear = self.lengths(shaft.throws[-1]).rounds_shear
        parts = [round_sections(shaft.ends(), cuts_mm.tolist(), shear)]
        for throw, x, angle in zip(
            shaft.throws, self.bearing_x_mm, self.pin_angles_deg, strict=False
        ):
            own = throw_sections(throw, self.lengths(throw), (cuts_mm - x).tolist())
            parts.append(own.placed(x, angle))
        return joined(parts)

    def _resultants(self, loads: Loads, closed: Continuous, x_mm: Array) -> Array:
        resultants = hinged_resultants(loads, self.bearing_x_mm, x_mm)
        for ends, moments in zip(
            pairwise(self.bearing_x_mm), at_span_ends(closed.moment), strict=True
        ):
            resultants += end_moment_resultants(x_mm, *ends) @ moments.reshape(4, -1)
        return resultants

    def _openings(self, loads: Loads, closed: Continuous) -> Array:
        throws, modulus = self.shaft.throws, self.shaft.youngs_modulus_mpa
        arms = np.outer([opening_lengths(throw).moment_at for throw in throws], [-1, 1])
        x = np.array(self.shaft.pin_x_mm)[:, None] + arms
        moments = self._resultants(loads, closed, x.ravel())[:, MOMENTS]
        per_moment = [
            opening_per_moment(throw, modulus) * rotation(angle)[:, 0]
            for throw, angle in zip(throws, self.pin_angles_deg, strict=True)
        ]
        mean = moments.reshape(*x.shape, 2, -1).mean(axis=1)
        opening: Array = np.einsum("tp,tpc->tc", np.array(per_moment), mean)
        return opening

    def _displacements(
        self, sections: Sections, loads: Loads, closed: Continuous, positions_mm: Sequence[float]
    ) -> Array:
        probes = unit_loads(positions_mm)
        bending = sections.work(
            hinged_resultants(probes, self.bearing_x_mm, sections.x_mm),
            self._resultants(loads, closed, sections.x_mm),
        )
        carried = np.tensordot(
            hinged_loads(probes, self.bearing_x_mm), closed.journal, ([0, 1], [0, 1])
        )
        displacement: Array = bending / self.shaft.youngs_modulus_mpa - carried
        return displacement.reshape(2, len(positions_mm), closed.journal.shape[-1])
