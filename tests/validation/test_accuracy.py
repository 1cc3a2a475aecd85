"""Offsets and moments from the readings of solid shafts, through the whole assessment."""

import numpy as np
import pytest

from tests import solid
from tests.validation import trials

every_shaft = pytest.mark.parametrize("name", solid.TUNING + solid.HELD_OUT)
both_models = pytest.mark.parametrize("model", ["infinite", "frame"])


def assert_honest(found):
    assert found.covered.mean() >= 0.9
    assert np.median(found.sd) <= 0.25
    assert found.least_bound.min() >= 1
    assert np.median(found.peak_bound) < 2


@every_shaft
def test_the_infinite_beam(name):
    shaft = solid.shaft(name)
    found = trials.accuracy(shaft, trials.standard_cases(shaft), model="infinite")
    assert found.offset_error.max() <= 0.35
    assert found.offset_error[0] <= 0.10, "sag"
    assert_honest(found)


@every_shaft
def test_the_infinite_beam_without_crank_angles(name):
    shaft = solid.shaft(name)
    found = trials.accuracy(shaft, trials.standard_cases(shaft), crank_angles_deg=None)
    assert found.offset_error.max() <= 0.35
    assert found.offset_error[0] <= 0.10, "sag"
    assert_honest(found)


@every_shaft
def test_the_frame(name):
    shaft = solid.shaft(name)
    found = trials.accuracy(shaft, trials.standard_cases(shaft), model="frame")
    assert found.offset_error.max() <= 0.15
    assert np.median(found.offset_error) <= 0.07
    assert np.abs(found.peak_moment - 1).max() <= 0.15
    assert_honest(found)


@both_models
@pytest.mark.parametrize(("weight", "masses"), [(0, True), (2.5, True), (2.5, False)])
@pytest.mark.parametrize("name", ["slow6", "long7", "medium8"])
def test_own_weight_known_or_not_leaves_the_offsets_sound(name, weight, masses, model):
    shaft = solid.shaft(name)
    cases = trials.standard_cases(shaft)
    found = trials.accuracy(shaft, cases, weight=weight, masses=masses, model=model)
    assert found.offset_error.max() <= 0.35
    assert found.covered.mean() >= 0.9
    assert found.least_bound.min() >= 1


@both_models
@pytest.mark.parametrize("name", solid.HELD_OUT)
def test_bands_and_bounds_hold_where_no_simple_explanation_does(name, model):
    shaft, rng = solid.shaft(name), np.random.default_rng(0)
    assert_honest(trials.accuracy(shaft, trials.random_cases(shaft, 8, rng), rng=rng, model=model))


@both_models
@pytest.mark.parametrize("name", ["slow6", "long7", "medium8", "genset6"])
def test_the_bound_allows_for_a_zigzag(name, model):
    shaft = solid.shaft(name)
    zigzag = 0.3 * shaft.unit_mm * (-1.0) ** np.arange(shaft.bearings)
    tapered = zigzag * np.sin(np.linspace(0, np.pi, shaft.bearings))
    cases = [(up, shaft.straight) for up in (zigzag, tapered)]
    assert trials.accuracy(shaft, cases, model=model).least_bound.min() >= 1
