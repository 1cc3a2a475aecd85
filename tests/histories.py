"""Simulated years in the life of a solid shaft, for the review's tests and benchmark."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from crankwatch.assessment.assess import assess
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from crankwatch.pipeline.monitor import Delivery, Fate, open_monitor
from tests import solid

START = datetime(2016, 1, 1, 8, tzinfo=UTC)
HOURS_A_DAY = 16
SERVICE = {
    "bore_mm": 700,
    "firing_pressure_bar": 65,
    "speed_rpm": 130,
    "rod_ratio": 0.25,
    "reciprocating_mass_kg": 4500,
    "rotating_mass_kg": 2500,
    "pin_firing_factor": 2.6,
    "journal_firing_factor": 2.9,
    "tensile_strength_mpa": 590,
    "manufacture": "free-forged",
}
"""A plausible set for the shaft slow6."""


@cache
def _unit_openings(name):
    """Openings for 1 mm at each bearing, up and then to starboard, and for the weight."""
    shaft = solid.shaft(name)
    ones = np.eye(shaft.bearings)
    moves = [shaft.openings(one) for one in ones] + [shaft.openings(0 * one, one) for one in ones]
    return np.array(moves), shaft.openings(shaft.straight, weight=solid.WITH_RUNNING_GEAR)


@dataclass(frozen=True)
class Life:
    """The hull sags with draught, not quite in proportion, and the engine hogs as it warms.

    Besides, the hull bends for reasons that nobody records, partly as it did at the last survey.
    """

    shaft: str = "slow6"
    surveys: int = 24
    days_apart: float = 45
    resolution_mm: float = 0.001
    bearing: int = 4
    """From the free end."""
    rate_mm: float = 0.0
    """Upwards, per 1,000 running hours."""
    sideways_rate_mm: float = 0.0
    seed: int = 0

    def config(self, **engine):
        return solid.shaft(self.shaft).config(resolution_mm=self.resolution_mm, **engine)

    def messages(self, lift=lambda survey: 0.0, draughts=None):
        """A payload's fields for each survey. `lift` moves the bearing further, in mm."""
        shaft, rng = solid.shaft(self.shaft), np.random.default_rng(self.seed)
        moves, weight = _unit_openings(self.shaft)
        unit = shaft.unit_mm * (shaft.throws / 6) ** 2
        bearing, unrecorded = np.eye(shaft.bearings)[self.bearing - 1], 0.0
        for n in range(self.surveys):
            draught = rng.choice([7.0, 11.5]) + rng.normal(0, 0.4)
            draught = draught if draughts is None else draughts[n]
            temperature = rng.uniform(30, 60)
            unrecorded = 0.5 * unrecorded + rng.normal(0, 0.08)
            sag = 0.3 * (draught - 9) + 0.01 * (draught - 9) ** 2 - 0.02 * (temperature - 45)
            hours = n * self.days_apart * HOURS_A_DAY
            up = shaft.sag(unit * (sag + unrecorded)) + shaft.s_bend(unit * rng.normal(0, 0.05))
            up += bearing * (self.rate_mm * hours / 1000 + lift(n))
            sideways = bearing * self.sideways_rate_mm * hours / 1000
            openings = weight + np.tensordot(np.append(up, sideways), moves, 1)
            yield {
                "survey": f"s{n}",
                "time": (START + timedelta(days=n * self.days_apart)).isoformat(),
                "condition": {
                    "draught_aft_m": round(draught, 1),
                    "engine_temperature_c": round(temperature),
                    "running_hours": 20_000 + hours,
                },
                "readings": solid.gauged(openings, self.resolution_mm, rng),
            }


def assessed(config, messages):
    """Through the product's own intake and assessment, without a store."""
    found = []
    for fields in messages:
        message = parse_message(solid.payload(**fields), config.engines["main"])
        found.append(assess(config, assemble(message.survey, [(message, message.time)])))
    return found


def store(config, messages, engine="main"):
    """Into the ship's store, each as if it arrived when it was taken."""
    with open_monitor(config) as monitor:
        # A test's store need not survive a power cut.
        monitor.db.execute("PRAGMA synchronous = OFF")
        for fields in messages:
            delivery = Delivery(engine, solid.payload(**fields))
            (outcome,) = monitor.receive([delivery], datetime.fromisoformat(fields["time"]))
            assert outcome.fate is Fate.ACCEPTED, outcome
