"""Each bearing's estimate, joined with what was measured at it. Indices run from the free end."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy.special import ndtr

from crankmodel.diagnosis import Cause
from crankmodel.estimator import Figure, Moments
from crankmodel.influence import Influence
from crankmodel.installed.measurements import Kind
from crankmodel.installed.seats import journal_diameters_mm, usual_loads_n
from crankmodel.response import Array
from crankwatch.assessment import finding_words as words
from crankwatch.assessment.at_bearings import gaps_mm, has_risen
from crankwatch.assessment.result import BearingResult, Finding
from crankwatch.assessment.rows import bearing_rows
from crankwatch.assessment.solution import Comparison, Estimate
from crankwatch.config import Engine
from crankwatch.intake.survey import Survey

# A journal may hang once its load seems less than this share of the usual; and then by about so
# many diameters, which is most of a layer of white metal.
_MAY_HANG, _UNSEEN_GAP = 0.15, 6e-4
_FEELER_MM = 0.02


def loads_n(engine: Engine, survey: Survey, estimate: Estimate) -> Figure | None:
    """None with neither masses nor a jack. A contradicted measurement stays inside the band."""
    jacked = any(one.jack_load_kn is not None for one in survey.bearings)
    if engine.shaft.running_gear_mass_kg is None and not jacked:
        return None
    value, sd = estimate.loads.figure
    for one in estimate.contradicted:
        if one.kind is Kind.LOAD:
            sd[one.bearing] = max(sd[one.bearing], abs(one.value - value[one.bearing]) / 2)
    hanging = [index for index, mm in gaps_mm(engine, survey).items() if mm > 0]
    return Figure(
        np.where(np.isin(np.arange(len(value)), hanging), 0, value) if hanging else value, sd
    )


def bearing_figures(
    engine: Engine,
    survey: Survey,
    estimate: Estimate,
    comparison: Comparison | None,
    moments: Moments,
    loads: Figure | None,
    findings: Sequence[Finding],
) -> tuple[BearingResult, ...]:
    estimator, belief = engine.estimator, estimate.belief
    gaps = _gaps(engine, survey, estimate, findings)
    seats = _lowered(estimator.influence, estimator.seats_mm(belief), gaps)
    change = seat_change = None
    if comparison:
        change = estimator.offsets_mm(estimate.explained.belief)
        for index, mm in gaps_mm(engine, comparison.choice.survey).items():
            gaps.value[index] -= mm
        moved = estimator.seats_mm(estimate.explained.belief, change=True)
        seat_change = _lowered(estimator.influence, moved, gaps)
    offsets = estimator.offsets_mm(belief)
    rows = bearing_rows(engine, offsets, moments, change, loads, seats, seat_change)
    if not survey.bearings:
        return rows
    disagreements = _disagreements(engine, survey, estimate, comparison, findings)
    wear = comparison.wear if comparison else {}
    return tuple(
        replace(
            row,
            disagreement=disagreements.get(index := engine.bearing_index(row.bearing)),
            wear_mm=round(wear[index].mm, 5) if index in wear else None,
            wear_sd_mm=round(wear[index].sd_mm, 5) if index in wear else None,
        )
        for row in rows
    )


def _gaps(
    engine: Engine, survey: Survey, estimate: Estimate, findings: Sequence[Finding]
) -> Figure:
    """Under each journal. One that was not measured counts as none, and widens the band."""
    least_n, unseen_mm = _hanging_sizes(engine.estimator.influence)
    load, sd = estimate.loads.figure
    chance = ndtr((least_n - load) / sd)
    for found in findings:
        if found.bearing and found.cause == Cause.BEARING_UNLOADED:
            chance[engine.bearing_index(found.bearing)] = found.probability
    gaps = Figure(0 * load, unseen_mm * np.sqrt(chance))
    for index, mm in gaps_mm(engine, survey).items():
        gaps.value[index] = mm
        gaps.sd[index] = _FEELER_MM if mm else min(gaps.sd[index], _FEELER_MM)
    return gaps


@lru_cache(maxsize=64)
def _hanging_sizes(influence: Influence) -> tuple[Array, Array]:
    can_hang = influence.bearings > 2
    unseen_mm = can_hang * _UNSEEN_GAP * journal_diameters_mm(influence.shaft)
    return _MAY_HANG * usual_loads_n(influence), unseen_mm


def _lowered(influence: Influence, seats: Figure, gaps: Figure) -> Figure:
    off_chord = influence.offset[: influence.bearings, : influence.bearings]
    unseen = (off_chord * off_chord) @ (gaps.sd * gaps.sd)
    return Figure(seats.value - off_chord @ gaps.value, np.sqrt(seats.sd**2 + unseen))


def _disagreements(
    engine: Engine,
    survey: Survey,
    estimate: Estimate,
    comparison: Comparison | None,
    findings: Sequence[Finding],
) -> dict[int, str]:
    found, wear, gaps = {}, comparison.wear if comparison else {}, gaps_mm(engine, survey)
    causes = {engine.bearing_index(f.bearing): f for f in reversed(findings) if f.bearing}
    for index, one in wear.items():
        if has_risen(one) and index not in causes:
            found[index] = (
                f"The journal lies {words.mm(one.beyond_others_mm)} higher in its housing than at "
                "the reference, which the deflections do not explain. If the shell was renewed, "
                "record that work."
            )
    for index, finding in causes.items():
        if gaps.get(index) == 0 and finding.cause == Cause.BEARING_UNLOADED:
            found[index] = (
                "No feeler passes under the journal, yet the other readings show little or no load "
                "on this bearing. It may be only just unloaded; a jack-up would tell."
            )
    load, sd = estimate.loads.figure
    for kind, index, value, *_ in estimate.contradicted:
        if kind is Kind.WEAR:
            found[index] = (
                f"The measurements show {words.mm(wear[index].mm)} of wear since the reference, "
                "which the deflections do not bear out. It was left out of the bearing line."
            )
            continue
        seen = f"The jack shows {value / 1000:.3g} kN" if value else "The measurement shows no load"
        found[index] = (
            f"{seen}, but the other readings give {max(load[index], 0) / 1000:.3g} ± "
            f"{sd[index] / 1000:.2g} kN. It was left out of the bearing line. If it is confirmed, "
            "the bearings may lie in a zigzag, or the masses in the config may be wrong."
        )
    return found
