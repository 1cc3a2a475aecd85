"""A poor fit names the reading at fault, and erases no fault of the engine's."""

from dataclasses import replace

import numpy as np
import pytest

import crankwatch
from crankwatch.levels import Level
from crankwatch.standing import grouped
from tests import installed, ships, solid
from tests.validation.installed_trials import accused
from tests.validation.trials import column

SLOW6 = solid.shaft("slow6")
CONFIG = SLOW6.config(masses=True, resolution_mm=0.01)
SAGGING = SLOW6.openings(SLOW6.sag(0.3), weight=2.5)
LOW = SLOW6.openings(SLOW6.lowered(4, 0.25), weight=2.5)


def shown(openings):
    return (openings - openings[:, :1]).round(2)


def assessed(values, reference=None, config=CONFIG):
    then = None if reference is None else installed.as_readings(shown(reference))
    return solid.assessed(config, installed.as_readings(values), then)


def test_sides_left_at_zero_give_the_line_without_them():
    survey = crankwatch.read_survey(ships.DATA / "sheets" / "sides-left-at-zero.csv", CONFIG)
    without = replace(survey, readings=tuple(r for r in survey.readings if r.angle_deg % 180 != 90))
    found, expected = (crankwatch.assess(CONFIG, one) for one in (survey, without))
    assert found.bearings == expected.bearings
    line = column(found, "vertical_offset_mm")
    assert line.argmin() + 1 == 4
    # Whether this form has the shaft's own weight taken off is worth 0.15 mm, and is not known.
    assert -0.41 < line.min() < -0.24
    assert found.findings[0].bearing == 4
    assert {throw.mishap for throw in found.throws} == {"sides"}
    assert "P (pin port) and S (pin starboard) are zero" in found.concerns[-1].message


@pytest.mark.parametrize("throws", [[3], [2, 3], [0, 1, 2, 3, 4, 5]])
@pytest.mark.parametrize("sides", [[1], [3], [1, 3]])
def test_zeros_on_any_sides_of_any_throws_leave_the_fault(throws, sides):
    values = shown(LOW)
    values[np.ix_(throws, sides)] = 0
    found, clean = assessed(values), assessed(shown(LOW))
    assert 4 in accused(found)
    line = column(clean, "vertical_offset_mm")
    assert column(found, "vertical_offset_mm") == pytest.approx(line, abs=0.04)


@pytest.mark.parametrize(("place", "angle"), list(enumerate(solid.POSITIONS.values())))
def test_the_reading_that_does_not_fit_is_named(place, angle):
    values = shown(LOW)
    values[2, place] += 0.2
    found = assessed(values)
    assert [(t.throw, t.mishap, t.suspect_angles_deg) for t in found.throws if t.doubtful] == [
        (3, "reading", (angle,))
    ]
    assert found.findings[0].bearing == 4


def test_it_is_named_by_the_ships_own_label():
    values = shown(SAGGING)
    values[1, 1] += 0.2
    by_angle = [
        {"throw": r["throw"], "angle_deg": solid.POSITIONS[r["position"]], "value": r["value"]}
        for r in installed.as_readings(values)
    ]
    found = solid.assessed(SLOW6.config(gauge={"unit": "mm", "positions": "man"}), by_angle)
    assert found.findings[0].message == (
        "Throw 2: reading C (pin port) does not fit the others. Read throw 2 again."
    )


@pytest.mark.parametrize("throw", range(6))
@pytest.mark.parametrize("place", [2, 3])
def test_a_gauge_zeroed_again_within_a_throw(throw, place):
    values = shown(SAGGING)
    values[throw, place:] -= 0.08
    found = assessed(values, SAGGING)
    assert (found.findings[0].cause, found.findings[0].throw) == ("read-again", throw + 1)
    assert not accused(found)


@pytest.mark.parametrize("throw", range(6))
def test_a_throw_with_the_wrong_sign(throw):
    values = shown(SAGGING)
    values[throw] *= -1
    found = assessed(values, SAGGING)
    assert found.findings[0].message.endswith(f"Read throw {throw + 1} again.")
    assert (found.throws[throw].mishap, found.level) == ("sign", Level.CAUTION)
    assert found.throws[throw].vertical_mm < 0
    assert not accused(found)
    assert not accused(assessed(values))


@pytest.mark.parametrize("reference", [None, SAGGING])
@pytest.mark.parametrize("throw", range(6))
def test_one_throw_far_from_the_others_accuses_no_bearing(throw, reference):
    values = shown(SAGGING)
    values[throw] += [0, 0.28, 0.6, 0.28, 0]
    found = assessed(values, reference)
    assert found.findings[0].message == (
        f"Throw {throw + 1}: it does not fit the other throws. Read throw {throw + 1} again."
    )
    assert (found.throws[throw].mishap, found.throws[throw].level) == ("stray", Level.ALARM)
    assert not accused(found)


def test_a_wrong_sign_beside_a_fault_leaves_the_fault():
    values = shown(LOW)
    values[1] *= -1
    found = assessed(values, SLOW6.openings(SLOW6.straight, weight=2.5))
    assert [throw.throw for throw in found.throws if throw.doubtful] == [2]
    assert 4 in accused(found)


def test_a_journal_that_lifts_as_the_shaft_turns_is_not_taken_for_misreadings():
    shaft = solid.shaft("long7")
    now, then = (
        shaft.readings(up, weight=2.5, lift_off=True)
        for up in (shaft.lowered(6, 0.5), shaft.straight)
    )
    found = solid.assessed(shaft.config(masses=True), now, then)
    assert sum(throw.doubtful for throw in found.throws) >= 3
    assert (found.findings[0].cause, found.findings[0].bearing) == ("bearing-unloaded", 6)
    assert "read-again" not in {finding.cause for finding in found.findings}
    assert [check.bearing for check in grouped(found) if check.part_of is None] == [6]


def test_one_blank_reading_leaves_the_caution():
    readings = installed.as_readings(shown(SLOW6.openings(SLOW6.lowered(4, 0.1))))[1:]
    found = solid.assessed(SLOW6.config(resolution_mm=0.01), readings)
    assert {check.key: check.level for check in found.concerns}["moved-bearing-4"] is Level.CAUTION
