"""Findings from the readings of solid shafts, through the whole assessment."""

from itertools import product

import numpy as np
import pytest

from crankwatch.assessment.constants import derived_constants
from crankwatch.levels import Level
from tests import solid
from tests.validation import trials

SLOW6 = solid.shaft("slow6")
EVERY_SHAFT = [solid.shaft(name) for name in solid.TUNING + solid.HELD_OUT]
HEAVY = {"weight": solid.WITH_RUNNING_GEAR, "lift_off": True}

pytestmark = pytest.mark.parametrize("model", ["infinite", "frame"])


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_a_lowered_bearing_is_named_on_top_of_a_change_in_sag(model, rng):
    hits = [trials.right_bearing(shaft, rng, model=model) for shaft in EVERY_SHAFT]
    assert np.concatenate(hits).mean() >= 0.95


@pytest.mark.parametrize("reference", [True, False])
def test_no_bearing_is_accused_when_only_the_hull_bends(model, rng, reference):
    # On four throws, an S-bend is much the same line as one bearing moved on top of a sag.
    listed = [
        trials.accused(shaft, rng, 5, reference=reference, s_bend=shaft.throws > 4, model=model)
        for shaft in EVERY_SHAFT
    ]
    assert np.concatenate(listed).mean() <= (0 if reference else 0.03)


def test_nor_when_the_sag_is_fuller_than_a_parabola(model, rng):
    shape = {"s_bend": False, "fuller": True}
    listed = [trials.accused(s, rng, 5, reference=True, model=model, **shape) for s in EVERY_SHAFT]
    assert not np.concatenate(listed).any()


@pytest.mark.parametrize(
    ("state", "cause", "bearings", "size_mm"),
    [
        ({"up": SLOW6.lowered(3, -0.1)}, "bearing-high", (3, None), 0.1),
        ({"up": SLOW6.lowered(1, 0.3)}, "bearing-low", (1, None), 0.3),
        ({"up": SLOW6.lowered(4, 0.1) + SLOW6.lowered(5, 0.1)}, "two-bearings-low", (4, 5), 0.1),
        ({"up": -SLOW6.lowered(2, 0.2) - SLOW6.lowered(3, 0.2)}, "two-bearings-high", (2, 3), 0.2),
        ({"starboard": SLOW6.lowered(5, 0.1)}, "bearing-to-port", (5, None), 0.1),
        ({"starboard": SLOW6.lowered(2, -0.1)}, "bearing-to-starboard", (2, None), 0.1),
        ({"up": SLOW6.sag(0.3)}, "sag", (None, None), 0.3),
        ({"up": SLOW6.sag(-0.3)}, "hog", (None, None), 0.3),
        ({"starboard": SLOW6.sag(0.3)}, "bow-to-port", (None, None), 0.3),
        ({"up": SLOW6.s_bend(0.4)}, "s-bend", (None, None), 0.154),
        ({"moment_knm": -25}, "drive-end-moment", (None, None), None),
        ({"up": [0, 0.1, -0.1, 0, 0.1, -0.1, 0]}, "several-bearings", (None, None), None),
    ],
)
def test_each_cause_is_found_and_sized(model, state, cause, bearings, size_mm):
    now = SLOW6.readings(**{"up": SLOW6.straight} | state, weight=2.5)
    then = SLOW6.readings(SLOW6.straight, weight=2.5)
    first = solid.assessed(SLOW6.config(model=model), now, then).findings[0]
    assert (first.cause, (first.bearing, first.second_bearing)) == (cause, bearings)
    assert first.size_mm == (size_mm and pytest.approx(size_mm, rel=0.2))
    moment_knm = state.get("moment_knm")
    assert first.moment_knm == (moment_knm and pytest.approx(moment_knm, rel=0.2))


def test_it_says_so_when_the_readings_cannot_decide(model):
    readings = SLOW6.readings(SLOW6.lowered(4, 0.2))
    found = solid.assessed(SLOW6.config(model=model), [r for r in readings if r["throw"] <= 2])
    assert all(finding.probability < 0.8 for finding in trials.named(found))
    assert any("cannot decide" in remark for remark in found.remarks)
    assert any("zigzag" in remark for remark in found.remarks)


@pytest.mark.parametrize("name", ["slow6", "long7"])
def test_any_wiped_bearing_of_a_large_engine_is_found_unloaded(model, rng, name):
    shaft = solid.shaft(name)
    known = [{}, {"crank_angles_deg": None}] if model == "infinite" else [{}]
    for number, angles in product(range(1, shaft.bearings + 1), known):
        found = trials.wiped(shaft, number, rng, model=model, **angles)
        assert trials.unloaded(found) == [number]
        assert found.findings[0].bearing == number
        assert not any("coarse" in remark for remark in found.remarks)


def test_a_wiped_bearing_warns_with_every_deflection_inside_its_limit(model, rng):
    found = trials.wiped(SLOW6, 4, rng, model=model)
    assert max(abs(throw.vertical_mm) for throw in found.throws) < 0.12
    assert [(check.key, check.level) for check in found.concerns] == [
        ("unloaded-bearing-4", Level.WARNING)
    ]
    assert "lower bound" in found.findings[0].detail
    assert "clearance" in found.findings[0].message


def test_loads_follow_the_solid_shafts_and_half_a_load_is_not_none(model):
    up = SLOW6.sag(0.2) + SLOW6.lowered(4, 0.03)
    now, then = (SLOW6.readings(line, **HEAVY) for line in (up, SLOW6.straight))
    found = solid.assessed(SLOW6.config(masses=True, model=model), now, then)
    error = trials.column(found, "load_kn") - SLOW6.loads_n(up, **HEAVY) / 1000
    assert (np.abs(error) < 2 * trials.column(found, "load_sd_kn")).all()
    assert (found.findings[0].cause, trials.unloaded(found)) == ("bearing-low", [])
    assert found.can_tell_unloaded


@pytest.mark.parametrize("slip_mm", [0.02, -0.1, 1.0])
def test_one_misread_figure_accuses_no_bearing(model, slip_mm):
    config, clean = SLOW6.config(masses=True, model=model), SLOW6.readings(SLOW6.straight, **HEAVY)
    for index, reading in enumerate(clean):
        slipped = [
            *clean[:index],
            reading | {"value": reading["value"] + slip_mm},
            *clean[index + 1 :],
        ]
        found = solid.assessed(config, slipped, clean)
        assert not trials.named(found)
        if abs(slip_mm) >= 0.1:
            assert [throw.throw for throw in found.throws if throw.doubtful] == [reading["throw"]]
            assert not found.can_tell_unloaded


def test_a_coarse_gauge_is_owned_up_to_and_clears_nothing(model):
    shaft = solid.shaft("genset6")
    config = shaft.config(masses=True, resolution_mm=trials.DIAL_MM, model=model)
    found = solid.assessed(config, shaft.readings(shaft.straight, resolution_mm=0.01, **HEAVY))
    assert any("too coarse" in remark for remark in found.remarks)
    assert not found.can_tell_unloaded
    assert derived_constants(config.engines["main"]).gauge_too_coarse


@pytest.mark.parametrize("reference", [True, False])
def test_healthy_engines_read_with_a_dial_are_seldom_called_unloaded(model, rng, reference):
    raised = [
        trials.false_unloaded(shaft, rng, 15, reference=reference, model=model)
        for shaft in EVERY_SHAFT
    ]
    assert np.concatenate(raised).mean() < 0.01


@pytest.mark.parametrize("resolution_mm", [0.001, trials.DIAL_MM])
@pytest.mark.parametrize("name", ["slow6", "long7", "genset6"])
def test_a_healthy_survey_accuses_no_bearing_while_it_is_being_read(
    model, rng, name, resolution_mm
):
    shaft = solid.shaft(name)
    config = shaft.config(masses=True, resolution_mm=resolution_mm, model=model)
    lines = shaft.straight, shaft.sag(shaft.unit_mm)
    now, then = trials.pair(shaft, *lines, rng, resolution_mm=resolution_mm, **HEAVY)
    for count in range(1, len(now)):
        for reference in (then, None):
            found = solid.assessed(config, now[:count], reference)
            assert all(finding.probability < 0.9 for finding in trials.named(found))
            assert not found.can_tell_unloaded
            assert not trials.unloaded(found)
