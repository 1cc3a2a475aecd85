"""A solid crankshaft as it lies in a ship's engine, and as a person reads it.

Each journal lies in a round bearing with clearance, on a seat that yields, so it can roll sideways
or hang. The flywheel and the driven shaft load the drive end. Friction is left out.

    engine, before, after = healthy_engine(solid.shaft("slow6"), rng)
    as_readings(dial(engine.openings(after.sunk(4, 0.5)), 0.01, rng))
"""

from dataclasses import dataclass, replace

import numpy as np

from tests.solid import POSITIONS, WITH_RUNNING_GEAR, Solid


@dataclass(frozen=True)
class State:
    up: np.ndarray
    """The lowest point of each shell under no load, in mm: the seat."""
    starboard: np.ndarray
    moment_knm: float = 0.0
    """At the drive end. Sagging is positive, so an overhung flywheel's is negative."""
    force_kn: float = 0.0
    """Downwards, at the last bearing."""

    def sunk(self, number, mm):
        return replace(self, up=self.up - mm * np.eye(len(self.up))[number - 1])


@dataclass(frozen=True)
class Installed:
    shaft: Solid
    stiffness_n_per_mm: float | np.ndarray
    clearance_share: float = 0.0008
    """Diametral clearance over the journal's diameter."""

    def openings(self, state):
        """(throw, position): exact readings in mm."""
        turns = np.subtract.outer(list(POSITIONS.values()), self.shaft.dimensions["angles"]).T
        # Half a turn on, the shaft is just as stiff.
        distinct, which = np.unique(turns.round(6) % 180, return_inverse=True)
        journals = self._at_rest(distinct, state)[0][which.reshape(turns.shape)]
        loads = np.broadcast_to([-WITH_RUNNING_GEAR, state.moment_knm], (*turns.shape, 2))
        causes = np.concatenate([journals @ [1, 1j], loads], axis=-1)
        own_axes = (causes * np.exp(-1j * np.radians(turns))[..., None]).view(float)
        return np.einsum("tc,tpc->tp", self.shaft.opening, own_axes)

    def mean(self, state):
        """Each journal's height in mm and each bearing's load in N, as the mean of a revolution."""
        journals, forces = self._at_rest(np.array([0, 60, 120]), state)
        return journals[..., 0].mean(axis=0), forces[..., 0].mean(axis=0)

    def _at_rest(self, turns_deg, state):
        """The journals' places and the bearings' forces, each (turn, bearing, plane)."""
        places, forces = zip(*(self._settled(turn, state) for turn in turns_deg), strict=True)
        return np.array(places), np.array(forces)

    def _settled(self, turn_deg, state):
        """Newton's method on the potential energy, which is convex."""
        count, turn = self.shaft.bearings, np.radians(turn_deg)
        rotation = [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
        to_shaft = np.kron(np.eye(count + 2), rotation)
        reaction = to_shaft[:-4, :-4].T @ self.shaft.reaction @ to_shaft
        shaft = (reaction[:, :-4] + reaction[:, :-4].T) / 2
        held = reaction[:, -4:] @ [-WITH_RUNNING_GEAR, 0, state.moment_knm, 0]
        held[-2] += 1e3 * state.force_kn
        play = self.clearance_share * self.shaft.dimensions["journal"] / 2
        seat = np.broadcast_to(self.stiffness_n_per_mm, count)
        centre, each = np.column_stack([state.up + play, state.starboard]), np.arange(count)

        def energy(places):
            squeeze = np.maximum(np.hypot(*(places - centre).T) - play, 0)
            return places.ravel() @ (shaft @ places.ravel() / 2 + held) + seat @ squeeze**2 / 2

        places = centre - [play + held[::2].mean() / seat.mean(), 0]
        for _ in range(500):
            reach = np.maximum(np.hypot(*(places - centre).T), 1e-12)
            normal, squeeze = (places - centre) / reach[:, None], np.maximum(reach - play, 0)
            force = -(seat * squeeze)[:, None] * normal
            unbalanced = shaft @ places.ravel() + held - force.ravel()
            if abs(unbalanced).max() < 1e-5 * abs(held).max():
                return places, force
            along = normal[:, :, None] * normal[:, None, :]
            contact = along + (squeeze / reach)[:, None, None] * (np.eye(2) - along)
            tangent = shaft + 1e-6 * seat.mean() * np.eye(2 * count)
            blocks = tangent.reshape(count, 2, count, 2)
            blocks[each, :, each] += (seat * (squeeze > 0))[:, None, None] * contact
            step, before = -np.linalg.solve(tangent, unbalanced).reshape(-1, 2), energy(places)
            while energy(places + step) > before and abs(step).max() > 1e-13:
                step /= 2
            places = places + step
        raise ArithmeticError("the journals did not settle")


def healthy_engine(shaft, rng, n_per_mm2=8000.0, clearance_share=0.0008):
    """An engine, and its state at two loadings, in which each bearing has 45 % of its load or more.

    A seat's stiffness is about `n_per_mm2` times the journal's diameter. That and the sizes below
    are judgement, not measurement.
    """
    count, journal, u = shaft.bearings, shaft.dimensions["journal"], shaft.unit_mm
    x = np.linspace(-1, 1, count)
    bend, uneven = (u, 2e-5 * journal) if u > 0.1 else (0.3 * u, 0.8e-5 * journal)
    stiffness = n_per_mm2 * journal * np.exp(rng.normal(0, 0.3) + rng.normal(0, 0.1, count))
    engine = Installed(shaft, stiffness, clearance_share)
    usual = engine.mean(State(0 * x, 0 * x))[1]
    while True:
        built = rng.uniform(0, 1.5) * bend * (x * x - 1) + rng.normal(0, uneven, count)
        side = rng.normal(0, uneven, count)
        hull = bend * (
            rng.uniform(-1.5, 1.5) * (x * x - 1) + rng.normal(0, 0.1) * np.sin(np.pi * x)
        )
        states = [
            State(
                up,
                side,
                usual[1] * shaft.dimensions["span"] / 1e6 * rng.normal(-0.15, 0.1),
                usual[1] / 1e3 * rng.normal(0.2, 0.15),
            )
            for up in (built, built + hull)
        ]
        if all((engine.mean(state)[1] / usual).min() >= 0.45 for state in states):
            return engine, *states


def dial(openings, resolution_mm, rng):
    """As written down: zeroed at B1, with scatter and a zero that creeps as the shaft turns."""
    creep = rng.normal(0, 0.5 * resolution_mm, (len(openings), 1)) * np.linspace(0, 1, 5)
    seen = openings + creep + rng.normal(0, 0.3 * resolution_mm, openings.shape)
    return np.round((seen - seen[:, :1]) / resolution_mm) * resolution_mm


def as_readings(shown_mm):
    """The `readings` of a payload."""
    return [
        {"throw": throw, "position": position, "value": round(value, 9)}
        for throw, row in enumerate(shown_mm.tolist(), 1)
        for position, value in zip(POSITIONS, row, strict=True)
    ]
