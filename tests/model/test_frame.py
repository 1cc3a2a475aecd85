"""Closed forms, equilibrium and superposition."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from crankmodel.effective_lengths import EffectiveLengths
from crankmodel.frame import CrankedFrame
from crankmodel.frame_loads import LoadCase, PointLoad, RodLoad
from crankmodel.geometry import Crankshaft, PointMass, Segment, Throw
from crankmodel.weights import span_weights, weights

E, SPAN, DIAMETER = 206_000, 1000, 200
EI = E * math.pi * DIAMETER**4 / 64
BAR = Throw(400, SPAN, DIAMETER, DIAMETER, 200, 100, 300, 10)

IRREGULAR = Crankshaft(
    (
        Throw(600, 900, 260, 300, 220, 120, 400, 15, pin_bore_mm=90),
        Throw(600, 1200, 280, 300, 240, 130, 420, 15, off_centre_mm=140),
        Throw(600, 950, 260, 320, 220, 120, 400, 15, journal_bore_mm=110),
    ),
    (0, 130, 250),
    running_gear_mass_kg=400,
    drive_end=(Segment(0, 600, 320, 400), Segment(600, 2300, 250, 250)),
    outboard_span_mm=1800,
    point_masses=(PointMass(-400, 300), PointMass(3600, 2500)),
    bearing_stiffness_n_per_mm=(2e6, 4e6, 3e6, 5e6, 5e5),
)
OFFSETS = np.array([[0.1, -0.2, 0.05, 0, 0.3], [0, 0.1, -0.1, 0.2, 0]])


def straight_bar(spans, shear=False, **changes):
    """With rigid webs, throws of one diameter bend as a plain bar does."""
    lengths = EffectiveLengths(BAR.web_thickness_mm / 2, 0, 0, 0, rounds_shear=shear)
    return CrankedFrame(Crankshaft((BAR,) * spans, (0,) * spans, E, **changes), lambda _: lengths)


def test_one_span_under_a_central_load_bends_shears_and_sinks_into_its_bearings():
    frame = straight_bar(1, shear=True, bearing_stiffness_n_per_mm=(1e6, 1e6))
    state = frame.state(LoadCase(gravity=False, rod_loads=[RodLoad(0, -1e5)]), [SPAN / 2])
    shear_stiffness = 0.8864 * E / 2.6 * math.pi * DIAMETER**2 / 4
    sag = 1e5 * (SPAN**3 / (48 * EI) + SPAN / (4 * shear_stiffness) + 0.5 / 1e6)
    assert_allclose(state.displacement, [[-sag], [0]], rtol=1e-4)
    assert_allclose(state.slope[0], np.array([-1, 1]) * 1e5 * SPAN**2 / (16 * EI))


def test_a_lowered_middle_bearing_sags_the_shaft_and_sheds_its_load():
    response = straight_bar(2).response(0)
    assert_allclose(-response.moment[0, :, 1], [0, 3 * EI / SPAN**2, 0])
    assert_allclose(-response.load[0, :, 1], np.array([3, -6, 3]) * EI / SPAN**3)
    assert (-response.opening[:, 1] > 0).all()


def test_an_overhang_droops_under_its_own_weight():
    drive_end = (Segment(0, 700, DIAMETER, DIAMETER),)
    with_it, without = (
        straight_bar(1, drive_end=end).state(LoadCase(), [SPAN / 2, SPAN + 700])
        for end in (drive_end, (Segment(0, 1e-6, DIAMETER, DIAMETER),))
    )
    per_mm = 7850e-9 * 9.80665 * math.pi * DIAMETER**2 / 4
    moment = per_mm * 700**2 / 2
    change = with_it.displacement[0] - without.displacement[0]
    tip = moment * SPAN / (3 * EI) * 700 + per_mm * 700**4 / (8 * EI)
    assert_allclose(change, [moment * SPAN**2 / (16 * EI), -tip])
    assert with_it.moment[0, 1] == pytest.approx(-moment)


def test_a_cone_bends_as_its_closed_form_says():
    frame = straight_bar(1, drive_end=(Segment(0, 900, 200, 100),))
    state = frame.state(LoadCase(gravity=False, point_loads=[PointLoad(1900, 1e4)]), [1900])
    cone = 64 * 900**3 / (3 * E * math.pi * 200**3 * 100)
    assert state.displacement[0, 0] == pytest.approx(1e4 * (cone + 900**2 * SPAN / (3 * EI)), 1e-4)


def test_the_bearings_balance_all_forces_and_moments():
    case = LoadCase(40, True, OFFSETS, (3e7, -2e7), [PointLoad(4000, 1e4, 2e4)], [RodLoad(1, -3e5)])
    frame = CrankedFrame(IRREGULAR)
    applied = [(w.centre_mm, -w.force_n, 0) for w in weights(IRREGULAR)]
    applied = np.array([*applied, (4000, 1e4, 2e4), (IRREGULAR.pin_x_mm[1], -3e5, 0)])
    load, end = frame.state(case).load, frame.bearing_x_mm[-1]
    assert_allclose(load.sum(axis=1), -applied[:, 1:].sum(axis=0))
    about_the_end = load @ (end - frame.bearing_x_mm) + (end - applied[:, 0]) @ applied[:, 1:]
    assert_allclose(about_the_end, case.drive_end_moment)


@pytest.mark.parametrize("turn", [0, 77, 200])
def test_the_response_matrices_add_up_to_the_solved_case(turn):
    frame = CrankedFrame(IRREGULAR)
    state = frame.state(LoadCase(turn, True, OFFSETS, (3e7, -2e7)))
    response, causes = frame.response(turn), [*OFFSETS.ravel(), 3e7, -2e7, 1]
    assert_allclose(response.load @ causes, state.load)
    assert_allclose(response.moment @ causes, state.moment, atol=1e-3)
    assert_allclose(response.opening @ causes, state.opening)


def test_the_influence_matrix_is_symmetric_and_blind_to_lift_and_tilt():
    frame = CrankedFrame(IRREGULAR)
    influence = frame.response(30).load[..., :-3].reshape(10, 10)
    assert_allclose(influence, influence.T, atol=1e-6)
    assert abs(influence[:5, 5:]).max() > 0.01 * influence.max()
    straight_lines = np.kron(np.eye(2), np.vander(frame.bearing_x_mm / 1000, 2))
    assert_allclose(influence @ straight_lines, 0, atol=1e-6)


def test_the_shaft_passes_through_its_journals():
    frame = CrankedFrame(IRREGULAR)
    state = frame.state(LoadCase(10, True, OFFSETS), frame.bearing_x_mm)
    assert_allclose(state.journal, OFFSETS - state.load / IRREGULAR.bearing_stiffness_n_per_mm)
    assert_allclose(state.displacement, state.journal, atol=1e-12)


def test_running_gear_weighs_on_the_pins_like_a_rod_load():
    bare = CrankedFrame(replace(IRREGULAR, running_gear_mass_kg=None))
    rods = [RodLoad(throw, -400 * 9.80665) for throw in range(3)]
    loaded, geared = bare.state(LoadCase(70, rod_loads=rods)), CrankedFrame(IRREGULAR)
    assert_allclose(geared.response(70).load[..., -1], loaded.load)
    assert_allclose(geared.response(70).opening[:, -1], loaded.opening)


def test_span_weights_hold_each_mass_where_it_hangs():
    bare = Crankshaft((BAR,) * 2, free_end=(Segment(0, 500, 100, 100),))
    masses = (PointMass(-400, 300), PointMass(1200, 50), PointMass(2100, 1000))
    before = span_weights(bare)
    after = span_weights(replace(bare, running_gear_mass_kg=20, point_masses=masses))
    assert_allclose(after.spans_n - before.spans_n, np.array([20, 70]) * 9.80665)
    assert after.free_end.force_n - before.free_end.force_n == pytest.approx(300 * 9.80665)
    assert after.drive_end.moment_nmm - before.drive_end.moment_nmm == pytest.approx(980_665)


def test_the_frame_refuses_a_shaft_without_crank_angles():
    with pytest.raises(ValueError, match="crank angle"):
        CrankedFrame(Crankshaft((BAR,)))
