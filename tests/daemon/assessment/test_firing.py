"""Stress in service and its alert, on readings from the solid shaft slow6."""

import math
from dataclasses import replace

import pytest
from pydantic import ValidationError

from crankwatch.assessment.firing_checks import service_checks
from crankwatch.levels import Level
from tests import ships, solid
from tests.histories import SERVICE

SHAFT = solid.shaft("slow6")


def assessed(up, starboard=None, throws=range(1, 7), **service):
    config = SHAFT.config(service=SERVICE | service)
    readings = [r for r in SHAFT.readings(up, starboard) if r["throw"] in throws]
    return solid.assessed(config, readings)


def test_an_aligned_throw_matches_the_calculation_by_hand():
    gas = 6.5 * math.pi / 4 * 700**2
    inertia = 0.6 * (130 * math.pi / 30) ** 2
    top, bottom = gas - inertia * (4500 * 1.25 + 2500), -inertia * (4500 * 0.75 + 2500)
    per_newton = (1250 - 390) / 4 / (math.pi * 480**3 / 32)
    amplitude, mean = (top - bottom) / 2 * per_newton, (top + bottom) / 2 * per_newton
    strength = 287.1 * (0.264 + 1.073 / 480**0.2 + 195 / 4900 + 196 / 590 / 30**0.5)

    throw = assessed(SHAFT.straight).throws[2]
    assert throw.pin_service_amplitude_mpa == pytest.approx(2.6 * amplitude, rel=0.01)
    assert throw.journal_service_amplitude_mpa == pytest.approx(2.9 * amplitude, rel=0.01)
    factor = 1 / (2.9 * amplitude / strength + 2.9 * mean / 590)
    assert throw.safety_factor_aligned == pytest.approx(factor, rel=1e-3)
    assert throw.safety_factor_low < throw.safety_factor
    assert throw.life_hours is None


def test_sag_adds_its_fillet_stress_to_a_two_stroke_and_hog_takes_it_away():
    aligned, sagging, hogging = (assessed(SHAFT.sag(mm)).throws[2] for mm in (0, 0.5, -0.5))
    added = sagging.pin_service_amplitude_mpa - aligned.pin_service_amplitude_mpa
    assert added == pytest.approx(sagging.pin_fillet_stress_mpa, rel=0.05)
    assert sagging.safety_factor < sagging.safety_factor_aligned < hogging.safety_factor


def test_the_worst_fillet_lies_beside_the_low_bearing_with_either_numbering():
    readings = SHAFT.readings(SHAFT.lowered(2, 0.3))
    renumbered = [r | {"throw": 7 - r["throw"]} for r in readings]
    one = solid.assessed(SHAFT.config(service=SERVICE), readings)
    other = solid.assessed(SHAFT.config(service=SERVICE, numbered_from="drive-end"), renumbered)
    factors = [throw.safety_factor for throw in one.throws]
    assert factors.index(min(factors)) in (0, 1)
    assert [throw.safety_factor for throw in other.throws] == pytest.approx(factors[::-1])


def test_sideways_misalignment_lowers_the_factor_too():
    throw = assessed(SHAFT.straight, SHAFT.lowered(4, 0.4)).throws[2]
    assert throw.safety_factor < 0.8 * throw.safety_factor_aligned


def test_estimated_dimensions_and_a_doubtful_factor_widen_the_bands():
    readings = SHAFT.readings(SHAFT.sag(0.5))
    left_out = {
        "web_thickness_mm": None,
        "fillet_radius_mm": None,
        "pin_diameter_mm": None,
        "bore_mm": 700,
    }
    makers, known, guessed = (
        solid.assessed(SHAFT.config(service=SERVICE, masses=True, **keys), readings).throws[2]
        for keys in ({"pin_fillet_factor": 4.2, "journal_fillet_factor": 4.2}, {}, left_out)
    )
    iki = solid.assessed(SHAFT.config(fillet_method="iki"), readings).throws[2]

    def band(throw):
        return throw.pin_fillet_stress_sd_mpa / throw.pin_fillet_stress_mpa

    def drop(throw):
        return throw.safety_factor_low / throw.safety_factor

    assert band(iki) > 1.5 * band(makers)
    assert band(guessed) > 1.1 * band(known)
    assert drop(guessed) < 0.85 * drop(known)


def test_absent_inputs_give_absent_figures():
    bare = solid.assessed(SHAFT.config(), SHAFT.readings(SHAFT.sag(0.5)))
    assert "service_amplitude" not in bare.to_json()
    no_material = assessed(SHAFT.sag(0.5), tensile_strength_mpa=None, manufacture=None)
    assert "service_amplitude" in no_material.to_json()
    assert "safety_factor" not in no_material.to_json()


def test_a_low_factor_raises_an_alarm_that_names_its_cause():
    result = assessed(SHAFT.lowered(4, 1.0))
    concern = next(c for c in result.concerns if c.key == "safety-factor-throw-3")
    assert concern.level is Level.ALARM
    assert "Check the alignment of main bearings 3 and 4" in concern.message
    assert result.throws[2].life_hours < 256  # the knee's two million turns at 130 rpm

    overloaded = assessed(SHAFT.straight, firing_pressure_bar=125)
    assert "firing loads alone" in overloaded.concerns[0].detail


@pytest.mark.parametrize(
    ("factor", "complete", "level", "holds"),
    [
        (1.09, True, Level.ALARM, Level.ALARM),
        (1.15, True, Level.WARNING, Level.ALARM),
        (1.29, True, Level.WARNING, Level.WARNING),
        (1.36, True, Level.NORMAL, Level.WARNING),
        (1.38, True, Level.NORMAL, Level.NORMAL),
        (2.00, False, Level.NORMAL, Level.ALARM),
    ],
)
def test_an_alert_holds_until_the_factor_is_part_of_the_way_back(factor, complete, level, holds):
    result = assessed(SHAFT.straight, throws=[3])
    throw = replace(
        result.throws[0], safety_factor=factor, safety_factor_aligned=2.0, complete=complete
    )
    (check,) = service_checks(replace(result, throws=(throw,)), ships.engine(service=SERVICE))
    assert (check.key, check.level, check.holds) == ("safety-factor-throw-3", level, holds)


@pytest.mark.parametrize(
    ("change", "cure"),
    [
        ({"manufacture": None}, "needs manufacture"),
        ({"tensile_strength_mpa": None}, "needs its tensile_strength_mpa"),
        ({"fatigue_strength_mpa": 600}, "must lie below"),
        ({"safety_factor_alarm": 1.5}, "at or below the warning"),
        ({"rod_ratio": 4}, "less than 1"),
    ],
)
def test_an_inconsistent_table_is_refused(change, cure):
    with pytest.raises(ValidationError, match=cure):
        ships.engine(service=SERVICE | change)
