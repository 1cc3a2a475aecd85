"""Trials of the product on solid shafts as installed, shared by the tests and the script."""

from dataclasses import dataclass, replace

import numpy as np

from crankwatch.assessment.assess import assess
from tests import installed, solid
from tests.validation.trials import DIAL_MM, column

SEATS_N_PER_MM2 = (4000, 8000, 16_000)
FINE_ENOUGH = ("genset7", "long5", "medium9", "slow5", "vee6", "vee8")
"""The held-out shafts on which `gauge_for` can show an unloaded bearing."""


@dataclass(frozen=True)
class Ship:
    """A healthy engine at two loadings, with its config and gauge."""

    engine: installed.Installed
    before: installed.State
    after: installed.State
    config: object
    rng: np.random.Generator

    @property
    def shaft(self):
        return self.engine.shaft

    @property
    def resolution_mm(self):
        return self.config.engines["main"].gauge.resolution_mm

    def read(self, state):
        return installed.dial(self.engine.openings(state), self.resolution_mm, self.rng)

    def assessed(self, shown_mm, *, reference=True, bearings=(), then=()):
        """`bearings` are measured now, and `then` at the reference."""
        surveys = [
            solid.survey(self.config, installed.as_readings(mm), name, bearings=list(measured))
            for name, mm, measured in (
                ("survey", shown_mm, bearings),
                ("reference", self.read(self.before), then),
            )
        ]
        return assess(self.config, surveys[0], references=surveys[1:] if reference else [])

    def inner_bearing(self):
        return int(self.rng.integers(2, self.shaft.bearings))

    def wiped(self, number):
        return self.after.sunk(number, self.shaft.dimensions["journal"] / 1000)

    def half_unloading_mm(self, number):
        """How far that seat sinks to lose half its load."""
        load, less = (self.engine.mean(self.after.sunk(number, mm))[1] for mm in (0, 1e-4))
        return 0.5e-4 * load[number - 1] / (load - less)[number - 1]


def gauge_for(shaft):
    """An ordinary dial on a two-stroke, and a digital gauge on a smaller engine."""
    return DIAL_MM if shaft.unit_mm > 0.1 else 0.001


def ships(shaft, count, rng, config=None, **engine):
    """Seats from half to twice as stiff as usual, and clearances from half to one and a half."""
    config = config or shaft.config(**{"masses": True, "resolution_mm": gauge_for(shaft)} | engine)
    for index in range(count):
        seats, clearance = SEATS_N_PER_MM2[index % 3], rng.uniform(0.0005, 0.0015)
        yield Ship(*installed.healthy_engine(shaft, rng, seats, clearance), config, rng)


def from_the_manual(shaft, model="infinite"):
    """Changes to an engine's table that leave what an instruction manual gives.

    The solids have no cylinders, so the bore is a usual one for their distance.
    """
    drawn = ("pin_diameter_mm", "pin_length_mm", "web_thickness_mm", "web_width_mm")
    angles = ["crank_angles_deg"] * (model == "infinite")
    left_out = dict.fromkeys((*drawn, "fillet_radius_mm", *angles))
    return left_out | {"bore_mm": shaft.dimensions["span"] / 1.7, "masses": False}


def accused(assessment, least=0.5):
    pairs = [(f.bearing, f.second_bearing) for f in assessment.findings if f.probability >= least]
    return {number for pair in pairs for number in pair} - {None}


def _covered(assessment, field, sd_field, truth):
    return np.abs(column(assessment, field) - truth) <= 2 * column(assessment, sd_field)


def _loads(ship, state, found):
    truth = ship.engine.mean(state)[1] / 1000
    covered = _covered(found, "load_kn", "load_sd_kn", truth)
    return {
        "inner loads covered": covered[1:-2],
        "last loads covered": covered[-2:],
        "inner load sd": (column(found, "load_sd_kn") / np.maximum(truth, 1e-9))[1:-2],
    }


def _moves(ship, state, found):
    journals = ship.engine.mean(state)[0] - ship.engine.mean(ship.before)[0]
    journals, seats = solid.off_chord(journals), solid.off_chord(state.up - ship.before.up)
    return {
        "journal moves covered": _covered(
            found, "vertical_change_mm", "vertical_change_sd_mm", journals
        )[1:-1],
        "seat moves covered": _covered(found, "seat_change_mm", "seat_change_sd_mm", seats)[1:-1],
    }


def healthy(ship, *, reference):
    found = ship.assessed(ship.read(ship.after), reference=reference)
    journals, seats = map(solid.off_chord, (ship.engine.mean(ship.after)[0], ship.after.up))
    return {
        "accused": bool(accused(found)),
        "doubted": any(throw.doubtful for throw in found.throws),
        "journals covered": _covered(found, "vertical_offset_mm", "vertical_sd_mm", journals)[1:-1],
        "seats covered": _covered(found, "seat_offset_mm", "seat_sd_mm", seats)[1:-1],
        **_loads(ship, ship.after, found),
        **(_moves(ship, ship.after, found) if reference else {}),
    }


def wiped(ship):
    number = ship.inner_bearing()
    found = ship.assessed(ship.read(ship.wiped(number)))
    warned = any(check.key == f"unloaded-bearing-{number}" for check in found.concerns)
    return {
        "named alone": accused(found) == {number},
        "warned": warned,
        "its seat covered": _moves(ship, ship.wiped(number), found)["seat moves covered"][
            number - 2
        ],
        **_loads(ship, ship.wiped(number), found),
        **_moves(ship, ship.wiped(number), found),
    }


def settled(ship):
    """An inner seat sinks until it has lost half its load."""
    number = ship.inner_bearing()
    size = ship.half_unloading_mm(number)
    state = ship.after.sunk(number, size)
    found = ship.assessed(ship.read(state))
    sizes = [f.size_mm for f in found.findings[:1] if f.bearing == number and f.size_mm]
    moves = _moves(ship, state, found)
    return {
        "named alone": accused(found) == {number},
        "warned": any(check.key.startswith("unloaded") for check in found.concerns),
        "size error": [abs(one / size - 1) for one in sizes],
        "its seat covered": moves["seat moves covered"][number - 2],
        **_loads(ship, state, found),
        **moves,
    }


def jacked(ship, *, reference):
    """Jack-up loads, good to 10 %, at the last two bearings."""
    shown, loads = ship.read(ship.after), ship.engine.mean(ship.after)[1] / 1000
    jacks = [
        {"bearing": number, "jack_load_kn": loads[number - 1] * ship.rng.normal(1, 0.1)}
        for number in (ship.shaft.throws, ship.shaft.bearings)
    ]
    plain, found = (ship.assessed(shown, reference=reference, bearings=j) for j in ((), jacks))
    cut = 1 - column(found, "load_sd_kn") / column(plain, "load_sd_kn")
    return {
        "cut, last but one": cut[-2],
        "cut, last": cut[-1],
        "contradicted": any(bearing.disagreement for bearing in found.bearings),
        "accused": bool(accused(found)),
        **_loads(ship, ship.after, found),
    }


def misread(ship, mishap, *, reference=True):
    """On the throw that swings most: a wrong sign, or a slip of ten divisions or half its swing."""
    shown = ship.read(ship.after)
    throw = int(np.ptp(shown, axis=1).argmax())
    if mishap == "sign":
        shown[throw] *= -1
    else:
        throw, at = ship.rng.integers(ship.shaft.throws), ship.rng.integers(1, 5)
        size = max(10 * ship.resolution_mm, np.ptp(shown[throw]) / 2) * ship.rng.choice([-1, 1])
        shown[throw, at : at + 1 if mishap == "reading" else None] += size
    found = ship.assessed(shown, reference=reference)
    first = [(f.cause, f.throw) for f in found.findings[:1]]
    return {
        "read again first": first == [("read-again", throw + 1)],
        "accused": bool(accused(found)),
    }


def wiped_and_misread(ship):
    """One reading of a throw beside a wiped bearing is out by as much as that throw swings."""
    number = ship.inner_bearing()
    shown = ship.read(ship.wiped(number))
    throw = number - 1 - ship.rng.integers(2)
    size = max(10 * ship.resolution_mm, np.ptp(shown[throw])) * ship.rng.choice([-1, 1])
    shown[throw, ship.rng.integers(5)] += size
    return {"named alone": accused(ship.assessed(shown)) == {number}}


def pooled(results):
    """Each figure of many trials as one array."""
    results = list(results)
    return {key: np.hstack([one[key] for one in results]).astype(float) for key in results[0]}


def reseeded(fleet):
    """So that a trial's readings do not depend on the trials before it."""
    return [replace(ship, rng=np.random.default_rng(seed)) for seed, ship in enumerate(fleet)]
