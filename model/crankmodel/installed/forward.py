"""From the seats of an installed engine to what a gauge reads and what each bearing carries.

Units are mm and N, and signs those of `crankmodel.response`. Offsets are (plane, bearing).
"""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from crankmodel.installed.round_bearings import Bearings, at_rest, springs_n_per_mm
from crankmodel.installed.seats import (
    USUAL_CLEARANCE_SHARE,
    USUAL_WEIGHT,
    journal_diameters_mm,
    seat_stiffness_n_per_mm,
)
from crankmodel.response import Array, Response, ShaftModel

# A stiffer seat is no more rigid to any gauge, and only slows the search for rest.
_RIGID_N_PER_MM2 = 2e6
# The shaft's stiffness repeats twice a revolution, so these give the mean of one.
_EVEN_TURNS_DEG = (0.0, 60.0, 120.0)


class DriveEnd(NamedTuple):
    """What the driven shaft does to the last bearing."""

    moment_nmm: float = 0.0
    """Sagging is positive, so an overhung weight's is negative."""
    force_n: float = 0.0
    """Downwards."""


FREE = DriveEnd()


class Effect(NamedTuple):
    """What a move of the seats changes."""

    causes: Array
    """Those of the model, as the mean of a revolution."""
    deflections_mm: Array
    """(2 × throw): as in `Influence.deflection`."""
    loads_n: Array
    """(bearing): upwards, as the mean of a revolution."""


class _Turned(NamedTuple):
    """The shaft at one angle. Forces are (2 × bearing, cause), with the journals as causes."""

    response: Response
    forces: Array


@dataclass(frozen=True, eq=False)
class InstalledShaft:
    model: ShaftModel
    bearings: Bearings
    _turns: dict[float, _Turned] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def usual(
        cls, model: ShaftModel, stiffness: Array | float = 1.0, clearance: float = 1.0
    ) -> Self:
        """With these multiples of the stated or usual seats and of the usual clearance."""
        diameters = journal_diameters_mm(model.shaft)
        seats = np.minimum(seat_stiffness_n_per_mm(model.shaft), _RIGID_N_PER_MM2 * diameters)
        play = USUAL_CLEARANCE_SHARE * diameters / 2
        return cls(model, Bearings(stiffness * seats, clearance * play))

    def openings_mm(self, seats_mm: Array, drive_end: DriveEnd, angles_deg: Array) -> Array:
        """(throw, angle): each throw's opening with its own pin at each angle."""
        gravity = USUAL_WEIGHT if self.model.shaft.running_gear_mass_kg is None else 1.0
        others = np.array([drive_end.moment_nmm, 0.0, gravity])
        turns = np.subtract.outer(angles_deg, self.model.pin_angles_deg).T
        causes = {}
        for turn in set(map(_half_turn, turns.flat)):
            in_line = (self._turned(turn).forces[:, -3:] @ others).reshape(2, -1)
            in_line[0, -1] += drive_end.force_n
            journals, forces = self._at_rest(turn, in_line, seats_mm)
            forces[0, -1] -= drive_end.force_n
            causes[turn] = np.append(self._offsets(journals, forces), others)
        return np.array(
            [
                [
                    self._turned(turn).response.opening[throw] @ causes[_half_turn(turn)]
                    for turn in row
                ]
                for throw, row in enumerate(turns.tolist())
            ]
        )

    def effect(self, moves_mm: Array, loads_n: Array, *, may_lift: bool = True) -> Effect:
        """Of moving seats that now carry these loads; one without load just touches its journal.

        With `may_lift` false the bearings are springs, and the effect is linear in the moves.
        """
        loads = np.outer([1, 0], np.maximum(loads_n, 0))
        seats = loads / self.bearings.stiffness_n_per_mm + moves_mm
        springs = springs_n_per_mm(self.bearings, loads[0]).ravel()
        # With its pin at top a throw shows half its vertical figure, and to port the horizontal.
        shown = np.subtract.outer([0.0, 270.0], self.model.pin_angles_deg).tolist()
        causes, added = {}, {}
        for turn in {*_EVEN_TURNS_DEG, *map(_half_turn, np.ravel(shown))}:
            if may_lift:
                journals, forces = self._at_rest(turn, loads, seats)
                added[turn] = forces - loads
            else:
                shaft = self._turned(turn).forces[:, :-3]
                pulls = springs * moves_mm.ravel()
                pulled = np.linalg.solve(shaft + np.diag(springs), pulls).astype(float)
                journals, added[turn] = pulled.reshape(2, -1), (shaft @ pulled).reshape(2, -1)
            causes[turn] = np.pad(self._offsets(journals, added[turn]), (0, 3))
        deflections = [
            2 * self._turned(turn).response.opening[throw] @ causes[_half_turn(turn)]
            for plane in shown
            for throw, turn in enumerate(plane)
        ]
        return Effect(
            np.mean([causes[turn] for turn in _EVEN_TURNS_DEG], axis=0),
            np.array(deflections),
            np.mean([added[turn][0] for turn in _EVEN_TURNS_DEG], axis=0),
        )

    def _at_rest(self, turn_deg: float, in_line_n: Array, seats_mm: Array) -> tuple[Array, Array]:
        return at_rest(self._turned(turn_deg).forces[:, :-3], in_line_n, self.bearings, seats_mm)

    def _turned(self, turn_deg: float) -> _Turned:
        if turn_deg not in self._turns:
            response, give = self.model.response(turn_deg), self._model_give_mm_per_n()
            forces = response.load.reshape(len(give), -1)
            # A model with a stated stiffness yields already. That is taken out, to act only once.
            rigid = np.linalg.solve(np.eye(len(give)) - forces[:, :-3] * give, forces)
            self._turns[turn_deg] = _Turned(response, rigid.astype(float))
        return self._turns[turn_deg]

    def _offsets(self, journals_mm: Array, forces_n: Array) -> Array:
        """The model's offsets that put its journals here."""
        return journals_mm.ravel() + forces_n.ravel() * self._model_give_mm_per_n()

    def _model_give_mm_per_n(self) -> Array:
        stated = self.model.shaft.bearing_stiffness_n_per_mm
        give = (
            np.reciprocal(stated, dtype=float) if stated else np.zeros(len(self.model.bearing_x_mm))
        )
        return np.tile(give, 2)


def _half_turn(turn_deg: float) -> float:
    """Half a turn on, the shaft is just as stiff and its journals lie where they did."""
    return round(float(turn_deg), 6) % 180
