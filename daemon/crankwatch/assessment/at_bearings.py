"""Clearances, bridge gauge and jack-up loads as evidence. Indices run from the free end."""

import math
from statistics import median
from typing import NamedTuple

from crankmodel.installed.faults import HANGING_DOUBT
from crankmodel.installed.measurements import Kind, Measurement
from crankmodel.installed.seats import journal_diameters_mm, unloading_drops_mm
from crankwatch.config import Engine
from crankwatch.intake.survey import BearingMeasurement, Survey

# Standard deviations. A jack's as a share of its reading, and the least as one of the usual load.
_JACK, _LEAST_LOAD = 0.12, 0.03
_BRIDGE_GAUGE_MM = 0.007
# Feelers come in coarser steps for larger bearings.
_FEELER_MM, _FEELER_PER_DIAMETER = 0.008, 2e-5
# What sound shells wear between two surveys, where too few were measured to show it.
_COMMON_WEAR_PER_DIAMETER = 5e-5
_CLEAR_SDS = 3.0


class Wear(NamedTuple):
    """Of a lower shell since the reference, in mm."""

    mm: float
    sd_mm: float
    beyond_others_mm: float
    beyond_others_sd_mm: float


def by_index(engine: Engine, survey: Survey) -> dict[int, BearingMeasurement]:
    # A stored survey may outlive a config that had more bearings.
    return {
        engine.bearing_index(m.bearing): m for m in survey.bearings if m.bearing <= engine.bearings
    }


def gaps_mm(engine: Engine, survey: Survey) -> dict[int, float]:
    """Under each journal where a feeler was tried."""
    measured = by_index(engine, survey).items()
    return {i: m.bottom_clearance_mm for i, m in measured if m.bottom_clearance_mm is not None}


def measured_loads(engine: Engine, survey: Survey) -> list[Measurement]:
    if not survey.bearings:
        return []
    usual_n, found = engine.estimator.usual_loads_n.tolist(), []
    for index, measured in by_index(engine, survey).items():
        loads_n = [0.0] if measured.bottom_clearance_mm else []
        loads_n += [] if measured.jack_load_kn is None else [1000 * measured.jack_load_kn]
        for load in loads_n:
            sd = max(_JACK * load, _LEAST_LOAD * usual_n[index])
            found.append(Measurement(Kind.LOAD, index, load, sd, 3 * usual_n[index]))
    return found


def wear_since(engine: Engine, survey: Survey, reference: Survey) -> dict[int, Wear]:
    """The shell lies lower in its housing by what the journal does, and by any gap under that."""
    if not (survey.bearings and reference.bearings):
        return {}
    diameters, then = journal_diameters_mm(engine.shaft).tolist(), by_index(engine, reference)
    found = {}
    for index, now in by_index(engine, survey).items():
        if index in then and (sunk := _sunk_in_housing(now, then[index], diameters[index])):
            gap = (now.bottom_clearance_mm or 0) - (then[index].bottom_clearance_mm or 0)
            feeler = _feeler_mm(diameters[index]) if gap else 0
            found[index] = sunk[0] + gap, math.hypot(sunk[1], feeler)
    wear = {}
    for index, (mm, sd) in found.items():
        others = [other for at, (other, _) in found.items() if at != index]
        common, doubt = 0.0, _COMMON_WEAR_PER_DIAMETER * diameters[index]
        if len(others) >= 3:
            common, doubt = median(others), sd / math.sqrt(len(others))
        wear[index] = Wear(mm, sd, mm - common, math.hypot(sd, doubt))
    return wear


def measured_wear(engine: Engine, wear: dict[int, Wear]) -> list[Measurement]:
    """As far as a journal can follow it: to where it hangs, and not up off a sunken chock."""
    drops, found = unloading_drops_mm(engine.estimator.influence).tolist() if wear else [], []
    for index, (_, _, mm, sd) in wear.items():
        drop = drops[index]
        if drop and mm > drop + _CLEAR_SDS * sd:
            mm, sd = drop, HANGING_DOUBT * drop
        elif has_risen(wear[index]):
            mm = 0.0
        found.append(Measurement(Kind.WEAR, index, mm, sd, 4 * (drop + _CLEAR_SDS * sd)))
    return found


def has_risen(wear: Wear) -> bool:
    return wear.beyond_others_mm < -_CLEAR_SDS * wear.beyond_others_sd_mm


def _feeler_mm(diameter_mm: float) -> float:
    return _FEELER_MM + _FEELER_PER_DIAMETER * diameter_mm


def _sunk_in_housing(
    now: BearingMeasurement, then: BearingMeasurement, diameter_mm: float
) -> tuple[float, float] | None:
    """With its standard deviation, which spans the two measurements where they differ."""
    pairs = (
        (now.top_clearance_mm, then.top_clearance_mm, _feeler_mm(diameter_mm)),
        (now.bridge_gauge_mm, then.bridge_gauge_mm, _BRIDGE_GAUGE_MM),
    )
    changes = [
        (new - old, 2 * sd**2) for new, old, sd in pairs if new is not None and old is not None
    ]
    if not changes:
        return None
    variance = 1 / sum(1 / each for _, each in changes)
    mean = variance * sum(mm / each for mm, each in changes)
    return mean, max(math.sqrt(variance), *(abs(mm - mean) / _CLEAR_SDS for mm, _ in changes))
