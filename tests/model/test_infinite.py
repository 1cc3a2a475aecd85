"""The infinite beam against the tables of the crank-web deflection paper, and against Pynite."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from Pynite import FEModel3D

from crankmodel import BeamConstants, Crankshaft, InfiniteBeam, Throw, influence_of
from crankmodel.infinite import (
    burmeister_wain_opening,
    rigid_corner_opening,
    round_bar_stiffness_nmm2,
)
from tests import solid

KGF = 9.80665
MODULUS = 21_000 * KGF
# The KZ 70/120 C. Its webs are not published, and play no part in the figures tested on it.
THROW = Throw(1200, 1250, 480, 480, 390, 260, 800, 30)
STIFFNESS = round_bar_stiffness_nmm2(0.8 * 480, MODULUS)
PLAIN_BAR = BeamConstants.derived(THROW, MODULUS).with_stiffness(STIFFNESS)
PAPERS_UNIT = 7.177 * STIFFNESS / 1250**2


def beam(throws, constants=PLAIN_BAR):
    return InfiniteBeam(Crankshaft((THROW,) * throws, youngs_modulus_mpa=MODULUS), constants)


def far_from_the_ends(moves):
    """Bearing moments of a long shaft; the moves are keyed by bearing, and 20 is the middle."""
    offsets = np.zeros(41)
    offsets[list(moves)] = list(moves.values())
    return beam(40).bearing_moments(offsets)


@pytest.mark.parametrize(
    ("moves", "bearings", "first_throw", "throws"),
    [
        ({20: -1}, [0.612, -0.388, 0.104, -0.028], 20, [0.112, -0.142, 0.038, -0.010]),
        ({19: -1, 20: -1}, [0.224, -0.284, 0.076, -0.020], 19, [0.224, -0.030, -0.104, 0.028]),
        ({19: 1, 20: -1}, [1.000, -0.492, 0.132], 19, [0, 0.254, -0.180, 0.048]),
    ],
    ids=["one lowered", "two lowered", "one lowered, its neighbour raised"],
)
def test_the_papers_tables_to_their_last_digit(moves, bearings, first_throw, throws):
    moments = far_from_the_ends(moves) / PAPERS_UNIT
    mid_throw = (moments[:-1] + moments[1:]) / 2
    assert moments[20:][: len(bearings)] == pytest.approx(bearings, abs=0.0006)
    assert mid_throw[first_throw:][:4] == pytest.approx(throws, abs=0.0006)


def test_kz_70_120_with_one_bearing_lowered():
    moments = far_from_the_ends({20: -1.275})
    # The paper works out the throw beside the lowered bearing; the next one is stressed more.
    stress = moments[20:22].mean() / THROW.pin_modulus_mm3 / KGF
    assert stress == pytest.approx(1.354, abs=0.001), "exact arithmetic"
    assert stress == pytest.approx(1.295, rel=0.05), "the paper's slide rule"


def test_kz_70_120_deflection_by_the_b_and_w_rule():
    """The paper omits the pin's length; 417 mm reproduces it, so this checks only our algebra."""
    throw = replace(THROW, pin_length_mm=417)
    deflection = 2 * burmeister_wain_opening(throw) * 1.295 * KGF * throw.pin_modulus_mm3
    assert deflection == pytest.approx(0.76, rel=0.01)
    assert 1.275 / deflection == pytest.approx(1.67, rel=0.01)


def test_equation_2_is_the_bending_of_pin_and_webs():
    pin_turn = 390 / THROW.pin_inertia_mm4
    along_web = np.linspace(0, 600, 601)
    webs = 2 * np.trapezoid(840 - along_web, along_web) / THROW.web_inertia_mm4
    assert rigid_corner_opening(THROW, MODULUS) == pytest.approx(
        (pin_turn * 840 + webs) / MODULUS, rel=1e-9, abs=0
    )


def test_a_plain_bar_has_the_papers_decay_and_diameter():
    assert PLAIN_BAR.decay == pytest.approx(3**0.5 - 2, rel=1e-12)
    assert PLAIN_BAR.equivalent_diameter_mm(MODULUS) == pytest.approx(384, rel=1e-12)


def test_a_semi_infinite_end_turns_like_a_length_of_0_289_spans():
    *_, inner, end = beam(30).bearing_moments(np.zeros(31), drive_end_moment_nmm=1.0)
    rotation = PLAIN_BAR.near * end + PLAIN_BAR.far * inner
    assert rotation * STIFFNESS / 1250 == pytest.approx(0.289, abs=0.0005)


@pytest.mark.parametrize("throws", [1, 2, 6, 12])
def test_the_forward_solve_agrees_with_pynite(throws):
    rng = np.random.default_rng(throws)
    offsets, end_moment = rng.normal(0, 0.1, throws + 1), 4e7
    model, nodes = FEModel3D(), [f"N{index}" for index in range(throws + 1)]
    model.add_material("steel", MODULUS, MODULUS / 2.6, 0.3, 0)
    model.add_section("bar", 1e5, STIFFNESS / MODULUS, STIFFNESS / MODULUS, 1e9)
    for index, node in enumerate(nodes):
        model.add_node(node, index * 1250, 0, 0)
        model.def_support(node, True, True, True, True, False, False)
        model.def_node_disp(node, "DY", offsets[index])
    for fore, aft in pairwise(nodes):
        model.add_member(fore, fore, aft, "steel", "bar")
    model.add_node_load(nodes[-1], "MZ", end_moment)
    model.analyze_linear()
    loads = np.array([model.nodes[node].RxnFY["Combo 1"] for node in nodes])
    x = 1250.0 * np.arange(throws + 1)
    moments = np.clip(np.subtract.outer(x, x), 0, None) @ loads

    ours = beam(throws)
    causes = np.concatenate([offsets, 0 * offsets, [end_moment, 0, 0]])
    assert np.abs(ours.bearing_moments(offsets, end_moment) - moments).max() < 1e-6 * end_moment
    assert ours.response(0).load[0] @ causes == pytest.approx(loads, rel=1e-6)


def test_lifting_and_tilting_the_whole_shaft_bends_nothing():
    moments = beam(6).bearing_moments(np.linspace(0.3, 2.0, 7))
    assert np.abs(moments).max() < 1e-9 * PAPERS_UNIT


@pytest.mark.parametrize("name", ["slow6", "long7", "medium8", "genset6"])
def test_static_loads_are_those_of_the_solid_shaft(name):
    shaft = solid.shaft(name)
    ours = influence_of(InfiniteBeam(shaft.config(masses=True).engines["main"].shaft))
    truth = shaft.loads_n(shaft.straight, weight=solid.WITH_RUNNING_GEAR)
    assert ours.static_load_n.sum() == pytest.approx(truth.sum(), rel=0.01)
    assert np.abs(ours.static_load_n - truth).max() < 0.2 * truth.mean()
