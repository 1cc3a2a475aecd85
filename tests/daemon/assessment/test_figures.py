import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crankwatch.assessment.assess import assess
from crankwatch.assessment.constants import derived_constants
from crankwatch.assessment.result import Assessment
from crankwatch.intake.survey import Reading, Survey
from crankwatch.times import parse_time
from tests import ships, solid
from tests.validation.trials import column

SLOW6 = solid.shaft("slow6")
LOW_AND_SIDEWAYS = SLOW6.readings(SLOW6.lowered(3, 0.1), SLOW6.sag(-0.3))
ANY_ENGINE = [
    ships.config(ships.DATA, {"throws": n, "crank_angles_deg": [97 * k for k in range(n)]} | more)
    for n in (1, 2, 3, 6)
    for more in (
        {},
        {"running_gear_mass_kg": 0, "gauge": {"resolution_mm": 1e-7}},
        {"model": "frame", "running_gear_mass_kg": 7000, "outboard_span_mm": 1500},
    )
]


def test_signs_follow_the_conventions():
    found = solid.assessed(SLOW6.config(), SLOW6.readings(SLOW6.sag(0.3), SLOW6.sag(-0.2)))
    assert all(t.vertical_mm > 0 and t.horizontal_mm > 0 for t in found.throws)
    assert min(found.throws[2].top_centre_moments_knm) > 0
    assert found.bearings[3].vertical_offset_mm == pytest.approx(-0.3, rel=0.1)
    assert found.bearings[3].horizontal_offset_mm == pytest.approx(0.2, rel=0.1)
    assert [finding.cause for finding in found.findings] == ["sag", "bow-to-starboard"]


@pytest.mark.parametrize("model", ["infinite", "frame"])
def test_numbering_from_the_drive_end_only_renames(model):
    ours = solid.assessed(SLOW6.config(model=model, masses=True), LOW_AND_SIDEWAYS)
    angles = SLOW6.dimensions["angles"][::-1]
    config = SLOW6.config(
        model=model, masses=True, numbered_from="drive-end", crank_angles_deg=angles
    )
    theirs = solid.assessed(config, [r | {"throw": 7 - r["throw"]} for r in LOW_AND_SIDEWAYS])
    assert (ours.findings[0].bearing, theirs.findings[0].bearing) == (3, 5)
    assert "Main bearing 5" in theirs.findings[0].message
    assert [bearing.bearing for bearing in theirs.bearings] == list(range(1, 8))
    for field in "vertical_offset_mm", "horizontal_offset_mm", "moment_upper_knm", "load_kn":
        assert column(theirs, field)[::-1] == pytest.approx(column(ours, field), abs=2e-5)
    stresses = [[t.journal_fillet_stress_mpa for t in found.throws] for found in (ours, theirs)]
    assert stresses[0] == stresses[1][::-1]


@pytest.mark.parametrize("model", ["infinite", "frame"])
def test_some_throws_give_wider_bands_that_still_cover_the_truth(model):
    config, up = SLOW6.config(model=model), SLOW6.sag(0.2) + SLOW6.lowered(6, 0.1)
    readings = SLOW6.readings(up)
    whole = solid.assessed(config, readings)
    part = solid.assessed(config, [reading for reading in readings if reading["throw"] <= 3])
    assert ([throw.throw for throw in part.throws], part.complete) == ([1, 2, 3], False)
    sd = column(part, "vertical_sd_mm")
    assert (sd > column(whole, "vertical_sd_mm"))[1:-1].all()
    assert (np.abs(column(part, "vertical_offset_mm") - up) <= 2 * sd).all()


def test_a_doubtful_reading_is_named_widens_the_bands_and_leaves_the_line():
    slipped = [
        reading | {"value": -reading["value"]}
        if (reading["throw"], reading["position"]) == (4, "T")
        else reading
        for reading in LOW_AND_SIDEWAYS
    ]
    clean, found = (solid.assessed(SLOW6.config(), r) for r in (LOW_AND_SIDEWAYS, slipped))
    assert [throw.throw for throw in found.throws if throw.doubtful] == [4]
    assert (found.throws[3].mishap, found.throws[3].suspect_angles_deg) == ("reading", (0,))
    assert found.bearings[3].vertical_sd_mm > clean.bearings[3].vertical_sd_mm
    line = column(clean, "vertical_offset_mm")
    assert column(found, "vertical_offset_mm") == pytest.approx(line, abs=0.005)


def test_a_throw_with_no_deflection_can_be_highly_stressed():
    up = SLOW6.lowered(3, 0.1) - SLOW6.lowered(4, 0.1)
    config = SLOW6.config(model="frame")
    throw = solid.assessed(config, SLOW6.readings(up)).throws[2]
    # Between opposite moments at its bearings, the moment grows linearly from nothing at mid-pin.
    at_fillet_knm = np.abs(SLOW6.top_centre_moments_knm(up, 3)).mean() * (195 + 260) / 625
    factor = derived_constants(config.engines["main"]).fillets.journal
    expected = factor * at_fillet_knm * 1e6 / (math.pi * 480**3 / 32)
    assert throw.journal_fillet_stress_mpa == pytest.approx(expected, rel=0.1)
    assert throw.pin_stress_mpa < 0.02 * expected
    assert throw.top_centre_moments_knm[0] > 0 > throw.top_centre_moments_knm[1]


def test_pin_stress_is_that_of_the_solid_shafts_moment():
    found = solid.assessed(SLOW6.config(fillet_method="iki"), SLOW6.readings(SLOW6.sag(0.4)))
    expected = (
        SLOW6.top_centre_moments_knm(SLOW6.sag(0.4), 3).mean() * 1e6 / (math.pi * 480**3 / 32)
    )
    assert found.throws[2].pin_stress_mpa == pytest.approx(expected, rel=0.03)
    assert any("web width" in remark for remark in found.remarks)


def test_running_readings_give_deflections_only():
    config = SLOW6.config(masses=True)
    fields = {"running": True, "note": "full ahead", "condition": {"speed_rpm": 105}}
    found = assess(config, solid.survey(config, LOW_AND_SIDEWAYS, **fields))
    assert (found.bearings, found.findings, found.throws[0].pin_stress_mpa) == ((), (), None)
    assert (found.note, found.condition.speed_rpm, len(found.throws)) == ("full ahead", 105, 6)


def test_one_reading_gives_a_throw_and_no_bearings():
    found = solid.assessed(SLOW6.config(), LOW_AND_SIDEWAYS[:1])
    assert (found.throws[0].readings, found.throws[0].vertical_mm, found.bearings) == (1, None, ())


def surveys(throws):
    angles = st.sampled_from([0, 30, 90, 150, 180, 210, 270, 330]) | st.integers(0, 359)
    values = st.sampled_from([0, 0.01, -50, 50]) | st.floats(-0.1, 0.1)
    rounds = st.lists(values, min_size=4, max_size=4).map(
        lambda four: dict(zip((0, 90, 180, 270), four, strict=True))
    )
    by_throw = st.dictionaries(
        st.integers(1, throws), rounds | st.dictionaries(angles, values, min_size=1), min_size=1
    )
    return by_throw.map(
        lambda read: Survey(
            "any",
            parse_time("2026-12-20T08:00:00Z"),
            tuple(
                Reading(t, float(a), v) for t in sorted(read) for a, v in sorted(read[t].items())
            ),
        )
    )


@pytest.mark.filterwarnings("error")
@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.data())
def test_any_survey_of_any_engine_gives_finite_figures(data):
    config = data.draw(st.sampled_from(ANY_ENGINE))
    any_survey = surveys(config.engines["main"].throws)
    references = data.draw(st.lists(any_survey, max_size=1))
    found = assess(config, data.draw(any_survey), references=references)
    assert "null" not in json.dumps(json.loads(found.to_json()), allow_nan=False)
    assert Assessment.from_json(found.to_json()) == found
