"""Crankshafts solved as 3-D solids: the independent truth that the beam models are judged by.

A file holds each throw's opening and each bearing's reaction in the shaft's own axes (u along
the first crank, w a quarter turn on), per mm of offset, per own weight and per kN m at the drive
end. Offsets here run from the free end, in mm, positive up and to starboard.
"""

import json
from datetime import UTC, datetime
from functools import cache

import numpy as np
from scipy.optimize import nnls

from crankwatch.assessment.assess import assess
from crankwatch.config import Config
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from tests.ships import DATA

POSITIONS = {"B1": 210, "P": 270, "T": 0, "S": 90, "B2": 150}
WITH_RUNNING_GEAR = 2.5
"""What a shaft carries in service, in multiples of its own weight."""

_FOLDER = DATA / "solid"
TUNING = sorted(path.stem for path in _FOLDER.glob("*.json"))
HELD_OUT = sorted(path.stem for path in _FOLDER.glob("held-out/*.json"))


class Solid:
    def __init__(self, path):
        stored = json.loads(path.read_text())
        self.name, self.dimensions = path.stem, stored["shaft"]
        self.opening = np.array(stored["opening_mm"])
        self.reaction = np.array(stored["reaction_n"])
        self.throws = len(self.opening)
        self.bearings = self.throws + 1
        self.unit_mm = self.dimensions["stroke"] / 10_000
        self.straight = np.zeros(self.bearings)
        self._along = np.linspace(-1, 1, self.bearings)

    def sag(self, mm):
        return mm * (self._along**2 - 1)

    def s_bend(self, mm):
        return mm * (self._along**3 - self._along)

    def lowered(self, number, mm):
        return -mm * np.eye(self.bearings)[number - 1]

    def engine(self, *, resolution_mm=0.001, masses=False, **changes):
        """The table `[engines.main]`; with masses, for a weight of `WITH_RUNNING_GEAR`."""
        size = self.dimensions
        table = {
            "cycle": "two-stroke" if size["stroke"] > 1000 else "four-stroke",
            "throws": self.throws,
            "stroke_mm": size["stroke"],
            "bearing_span_mm": size["span"],
            "pin_diameter_mm": size["pin"],
            "journal_diameter_mm": size["journal"],
            "pin_length_mm": size["pin_length"],
            "web_thickness_mm": size["web_thickness"],
            "web_width_mm": size["web_width"],
            "fillet_radius_mm": size["pin"] / 16,
            "crank_angles_deg": size["angles"],
            "gauge": {"unit": "mm", "resolution_mm": resolution_mm},
        }
        if masses:
            gear_n = self.loads_n(self.straight, weight=WITH_RUNNING_GEAR - 1).sum()
            table["running_gear_mass_kg"] = float(gear_n / 9.80665 / self.throws)
        return table | changes

    def config(self, **engine):
        tables = {"vessel": "aurora", "engines": {"main": self.engine(**engine)}}
        return Config.model_validate(tables)

    def openings(self, up, starboard=None, *, weight=0.0, moment_knm=0.0, lift_off=False):
        """(throw, position): exact readings in mm at `POSITIONS`."""
        rows = np.zeros((self.throws, len(POSITIONS)))
        for throw, own in enumerate(self.dimensions["angles"]):
            for place, angle in enumerate(POSITIONS.values()):
                causes = self._causes(up, starboard, weight, moment_knm)
                if lift_off:
                    causes = self._settled(angle - own, causes)
                rows[throw, place] = self.opening[throw] @ _in_shaft_axes(angle - own, causes)
        return rows

    def readings(self, up, starboard=None, *, resolution_mm=0.001, rng=None, **loads):
        """The `readings` of a payload; see `gauged`."""
        return gauged(self.openings(up, starboard, **loads), resolution_mm, rng)

    def loads_n(self, up, starboard=None, *, weight, lift_off=False):
        """Upward force of each bearing, as the mean of a revolution."""
        causes = self._causes(up, starboard, weight, 0.0)
        turns = range(0, 180, 15)
        settled = [self._settled(turn, causes) if lift_off else causes for turn in turns]
        return np.mean([self._upward(*pair) for pair in zip(turns, settled, strict=True)], axis=0)

    def moments_knm(self, up, starboard=None, *, moment_knm=0.0):
        """The largest moment of a revolution over each bearing, without weight."""
        causes = self._causes(up, starboard, 0.0, moment_knm)
        return np.abs([self._moments_knm(turn, causes) for turn in range(0, 180, 5)]).max(axis=0)

    def top_centre_moments_knm(self, up, throw):
        """Sagging moments over the two bearings of a throw, with its pin at top."""
        turn, causes = -self.dimensions["angles"][throw - 1], self._causes(up, None, 0.0, 0.0)
        return self._moments_knm(turn, causes).real[throw - 1 : throw + 1]

    def _moments_knm(self, turn_deg, causes):
        x = np.arange(self.bearings) * self.dimensions["span"]
        return np.clip(np.subtract.outer(x, x), 0, None) @ self._forces(turn_deg, causes) / 1e6

    def _causes(self, up, starboard, weight, moment_knm):
        """As complex numbers: real is up, imaginary is to starboard."""
        offsets = np.asarray(up) + 1j * np.asarray(0 if starboard is None else starboard)
        return np.append(offsets, [-weight, moment_knm])

    def _forces(self, turn_deg, causes):
        own_axes = (self.reaction @ _in_shaft_axes(turn_deg, causes)).view(complex)
        return own_axes * np.exp(1j * np.radians(turn_deg))

    def _upward(self, turn_deg, causes):
        return self._forces(turn_deg, causes).real

    def _settled(self, turn_deg, causes):
        """The journals rise off their bearings by the gaps of least potential energy."""
        lifts = np.eye(len(causes), dtype=complex)[: self.bearings]
        stiffness = np.array([self._upward(turn_deg, lift) for lift in lifts])
        stiffness = (stiffness + stiffness.T) / 2 + 1e-7 * stiffness.max() * np.eye(self.bearings)
        root = np.linalg.cholesky(stiffness)
        gaps, _ = nnls(root.T, np.linalg.solve(root, -self._upward(turn_deg, causes)))
        return causes + gaps @ lifts


def _in_shaft_axes(turn_deg, causes):
    return (causes * np.exp(-1j * np.radians(turn_deg))).view(float)


@cache
def shaft(name):
    return Solid(_FOLDER / ("held-out" if name in HELD_OUT else "") / f"{name}.json")


def gauged(openings, resolution_mm=0.001, rng=None):
    """Readings zeroed at B1 and rounded; with `rng`, scattered by 0.4 of the resolution too."""
    if rng is not None:
        openings = openings + rng.normal(0, 0.4 * resolution_mm, openings.shape)
    shown = np.round((openings - openings[:, :1]) / resolution_mm) * resolution_mm
    return [
        {"throw": throw, "position": position, "value": round(value, 9)}
        for throw, row in enumerate(shown.tolist(), 1)
        for position, value in zip(POSITIONS, row, strict=True)
    ]


def off_chord(offsets):
    return offsets - np.linspace(offsets[0], offsets[-1], len(offsets))


def payload(readings, **fields):
    return json.dumps({"readings": readings} | fields).encode()


def survey(config, readings, survey_id="survey", **fields):
    message = parse_message(payload(readings, **fields), config.engines["main"])
    return assemble(survey_id, [(message, datetime(2026, 12, 20, tzinfo=UTC))])


def assessed(config, readings, reference=None):
    """The product's assessment of these readings, against those of a reference."""
    references = [] if reference is None else [survey(config, reference, "reference")]
    return assess(config, survey(config, readings), references=references)
