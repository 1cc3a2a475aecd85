"""A simulated voyage: ballast, laden, an overloaded hull, and then a wiped main bearing."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby

import numpy as np

from crankmodel.installed.forward import DriveEnd, InstalledShaft
from crankmodel.response import Array
from crankwatch.assessment.prediction import conventional
from crankwatch.config import Engine
from crankwatch.simulation.shaft import simulated_readings
from crankwatch.times import iso

WEAR_MM = 0.5
_UNEVEN_PER_JOURNAL = 1.5e-5
_MEAN_DRAUGHT_M = 9.5
_DAYS_APART = 6
_RUNNING_HOURS_A_DAY = 20


@dataclass(frozen=True)
class Leg:
    story: str
    draught_m: float
    sag_share: float
    """The deflection that the hull's sag causes, as a share of the warning limit."""
    reference: bool = False
    wiped: bool = False


_LEGS = (
    Leg("in ballast, after alignment", 7.0, -0.25, reference=True),
    Leg("in ballast", 7.1, -0.23),
    Leg("laden, after alignment", 11.2, 0.3, reference=True),
    Leg("laden", 11.3, 0.32),
    Leg("laden, bunkers part used", 11.0, 0.27),
    Leg("heavy cargo amidships: the hull sags", 12.1, 1.25),
    Leg("cargo restowed", 11.2, 0.31),
    Leg(f"laden; a main bearing has wiped by {WEAR_MM} mm", 11.2, 0.3, wiped=True),
)


@dataclass(frozen=True)
class SimulatedSurvey:
    id: str
    leg: Leg
    messages: list[str]
    """One for each throw, as a gauge would send them."""


def wiped_bearing(engine: Engine) -> int:
    return engine.throws // 2 + 1


def voyage(
    engine: Engine, end: datetime, seed: int, *, references: bool
) -> Iterator[SimulatedSurvey]:
    rng, unit_sag = np.random.default_rng(seed), _sag_at_the_limit(engine)
    uneven_mm = _UNEVEN_PER_JOURNAL * engine.shaft.throws[0].journal_diameter_mm
    built_mm, starboard_mm = rng.normal(0, uneven_mm, (2, engine.bearings))
    # The assessment is not told how stiff the seats are, unless the config states it.
    scatter = 0.0 if engine.shaft.bearing_stiffness_n_per_mm else 0.2
    stiffness = rng.lognormal(0, scatter) * rng.lognormal(0, scatter / 2, engine.bearings)
    installed = InstalledShaft.usual(engine.shaft_model, stiffness)
    for number, leg in enumerate(_LEGS, 1):
        up_mm = built_mm + leg.sag_share * unit_sag
        if leg.wiped:
            up_mm[wiped_bearing(engine) - 1] -= WEAR_MM
        time = end - timedelta(days=_DAYS_APART * (len(_LEGS) - number))
        survey_id = f"simulated-{time:%Y%m%d-%H%M%S}"
        head = {
            "survey": survey_id,
            "time": iso(time),
            "note": f"Simulated: {leg.story}",
            "reference": references and leg.reference,
            "condition": {
                "draught_aft_m": leg.draught_m,
                "draught_fore_m": round(leg.draught_m - 0.8, 1),
                "engine_temperature_c": int(rng.integers(56, 61)),
                "running_hours": 31_000 + number * _DAYS_APART * _RUNNING_HOURS_A_DAY,
            },
        }
        drive_end = _drive_end(engine, leg.draught_m, rng)
        taken = simulated_readings(
            engine, up_mm, starboard_mm, rng=rng, drive_end=drive_end, installed=installed
        )
        throws = groupby(taken, lambda reading: reading["throw"])
        messages = [json.dumps(head | {"readings": list(readings)}) for _, readings in throws]
        yield SimulatedSurvey(survey_id, leg, messages)


def _drive_end(engine: Engine, draught_m: float, rng: np.random.Generator) -> DriveEnd:
    """Flywheel and driven shaft weigh on it, more as the hull sinks, and never twice alike."""
    load_n = engine.estimator.usual_loads_n.sum() / engine.throws
    share = 0.15 + 0.02 * (draught_m - _MEAN_DRAUGHT_M) + rng.normal(0, 0.01)
    return DriveEnd(-share * load_n * engine.shaft.throws[-1].span_mm, 1.3 * share * load_n)


def _sag_at_the_limit(engine: Engine) -> Array:
    """Seat offsets, in the user's order, of a sag that alone would reach the warning limit."""
    influence = engine.estimator.influence
    x = influence.bearing_x_mm / influence.bearing_x_mm[-1]
    sag = 4 * x * (x - 1)
    deflection = np.abs(conventional(influence.deflection[:, : len(sag)] @ sag)).max()
    limits = filter(None, engine.resolved_limits.vertical_mm.values())
    limit = max((one.warning.high for one in limits), default=influence.unit_mm)
    order = [engine.bearing_index(number) for number in range(1, len(sag) + 1)]
    offsets: Array = sag[order] * (limit / deflection if deflection > 1e-12 else 0.0)
    return offsets
