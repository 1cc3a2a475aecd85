"""Simulated years in the life of an installed solid shaft, by which drift is judged."""

from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property

import numpy as np

from tests import solid
from tests.histories import HOURS_A_DAY, START
from tests.installed import State, as_readings, dial, healthy_engine

BALLAST_M, LADEN_M = 7.0, 11.5


@dataclass(frozen=True)
class InstalledLife:
    """Draught and heat bend the seats and load the drive end; both also wander unrecorded."""

    shaft: str = "slow6"
    surveys: int = 24
    days_apart: float = 45
    resolution_mm: float = 0.001
    n_per_mm2: float = 8000.0
    bearing: int = 4
    """From the free end."""
    lost: float = 0.0
    """The share of its load that the bearing has lost by the last survey, as its seat sinks
    steadily. Beyond 1, the journal hangs."""
    kink: float = 0.0
    """The share of its load that the bearing loses from ballast to laden, and regains."""
    drive_end_creep: float = 0.0
    """How far the drive-end moment changes for good, in bearing loads × span."""
    seed: int = 0

    def config(self, **engine):
        engine = {"resolution_mm": self.resolution_mm, "masses": True} | engine
        return solid.shaft(self.shaft).config(**engine)

    @cached_property
    def _built(self):
        rng = np.random.default_rng(self.seed)
        return healthy_engine(solid.shaft(self.shaft), rng, self.n_per_mm2)

    @property
    def engine(self):
        return self._built[0]

    @property
    def hours(self):
        return np.arange(self.surveys, dtype=float) * self.days_apart * HOURS_A_DAY

    @cached_property
    def _drops_mm(self):
        """How far the seat sinks until the journal hangs, in ballast and laden."""
        engine, *states = self._built
        index, drops = self.bearing - 1, []
        for state in states:
            before, after = (engine.mean(state.sunk(self.bearing, mm))[1] for mm in (0, 1e-3))
            drops.append(1e-3 * before[index] / (before - after)[index])
        return drops

    @property
    def seat_rate_mm(self):
        """Upwards, per 1,000 running hours."""
        return -1000 * self.lost * min(self._drops_mm) / self.hours[-1]

    @property
    def hours_until_unloaded(self):
        """From the last survey, in the worse of the two loadings."""
        return max(self.hours[-1] * (1 / self.lost - 1), 0)

    def states(self, draughts=None):
        """Each survey's condition, and the state of the engine."""
        engine, ballast, laden = self._built
        shaft, rng = engine.shaft, np.random.default_rng([self.seed, 1])
        load_kn = engine.mean(State(shaft.straight, shaft.straight))[1][1] / 1e3
        moment_knm = load_kn * shaft.dimensions["span"] / 1e3
        bend = shaft.unit_mm * (1 if shaft.unit_mm > 0.1 else 0.3)
        wander = np.zeros(2)
        for n, hours in enumerate(self.hours):
            draught = rng.choice([BALLAST_M, LADEN_M]) + rng.normal(0, 0.4)
            draught = draught if draughts is None else draughts[n]
            temperature = rng.uniform(30, 60)
            loading = (draught - BALLAST_M) / (LADEN_M - BALLAST_M)
            wander = 0.5 * wander + rng.normal(0, [0.08, 0.04])
            sag = 0.2 * loading * (loading - 1) - 0.02 * (temperature - 45) + wander[0]
            up = ballast.up + loading * (laden.up - ballast.up) + shaft.sag(bend * sag)
            moment = ballast.moment_knm + loading * (laden.moment_knm - ballast.moment_knm)
            state = replace(
                ballast,
                up=up + shaft.s_bend(bend * rng.normal(0, 0.05)),
                moment_knm=moment
                + moment_knm * (wander[1] + self.drive_end_creep * hours / self.hours[-1]),
                force_kn=ballast.force_kn + load_kn * rng.normal(0, 0.05),
            )
            sunk = -self.seat_rate_mm * hours / 1000 + self.kink * loading * self._drops_mm[1]
            condition = {
                "draught_aft_m": round(draught, 1),
                "engine_temperature_c": round(temperature),
                "running_hours": 20_000 + hours,
            }
            yield condition, state.sunk(self.bearing, sunk)

    def messages(self, sunk=lambda survey: 0.0, draughts=None):
        """A payload's fields for each survey. `sunk` lowers the seat further, in mm."""
        rng = np.random.default_rng([self.seed, 2])
        for n, (condition, state) in enumerate(self.states(draughts)):
            openings = self.engine.openings(state.sunk(self.bearing, sunk(n)))
            yield {
                "survey": f"s{n}",
                "time": (START + timedelta(days=n * self.days_apart)).isoformat(),
                "condition": condition,
                "readings": as_readings(dial(openings, self.resolution_mm, rng)),
            }
