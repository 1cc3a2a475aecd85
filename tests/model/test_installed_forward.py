"""Our installed engine against solid shafts in round bearings, which share no beam theory."""

import numpy as np
import pytest

from crankmodel.installed.forward import DriveEnd, InstalledShaft
from crankmodel.installed.round_bearings import Bearings, at_rest
from tests import installed, solid

ANGLES = np.array(list(solid.POSITIONS.values()), dtype=float)


def pair(name, model, seed=0, **keys):
    shaft = solid.shaft(name)
    truth, before, after = installed.healthy_engine(shaft, np.random.default_rng(seed))
    beam = shaft.config(masses=True, model=model, **keys).engines["main"].shaft_model
    play = truth.clearance_share * shaft.dimensions["journal"] / 2
    bearings = Bearings(truth.stiffness_n_per_mm, np.full(shaft.bearings, play))
    return InstalledShaft(beam, bearings), truth, before, after


def read(ours, state):
    drive_end = DriveEnd(state.moment_knm * 1e6, state.force_kn * 1e3)
    return ours.openings_mm(np.array([state.up, state.starboard]), drive_end, ANGLES)


def error(found, true):
    return np.linalg.norm(found - true) / np.linalg.norm(true)


@pytest.mark.parametrize(("model", "most"), [("frame", 0.08), ("infinite", 0.15)])
@pytest.mark.parametrize("name", solid.HELD_OUT)
def test_a_change_of_loading_and_a_wiped_bearing_read_as_on_the_solid(name, model, most):
    ours, truth, before, after = pair(name, model)
    for old, new in (before, after), (after, after.sunk(3, 0.5)):
        true = truth.openings(new) - truth.openings(old)
        assert error(read(ours, new) - read(ours, old), true) < most


def test_a_stated_stiffness_yields_only_once():
    ours, _, _, state = pair("slow5", "frame")
    stated, *_ = pair("slow5", "frame", bearing_stiffness_kn_per_mm=3000)
    assert read(stated, state.sunk(3, 0.5)) == pytest.approx(
        read(ours, state.sunk(3, 0.5)), abs=1e-6
    )


def test_a_journal_pushed_sideways_lies_where_the_force_points():
    bearings = Bearings(np.array([1e6]), np.array([0.25]))
    rest = at_rest(np.zeros((2, 2)), np.array([[4e4], [3e4]]), bearings, np.zeros((2, 1)))
    # The force of 50 kN sinks it 0.05 mm beyond the play, along a 3-4-5 triangle.
    assert rest.journals_mm.ravel() == pytest.approx([0.25 - 0.8 * 0.3, -0.6 * 0.3])


@pytest.mark.parametrize("size_mm", [0.01, 0.3, 10])
def test_the_journals_find_rest_on_any_line(size_mm):
    rng = np.random.default_rng(1)
    for name in "small4", "long5", "medium9":
        ours, _, state, _ = pair(name, "frame")
        for _ in range(5):
            seats = rng.normal(0, size_mm, (2, len(state.up)))
            assert np.isfinite(ours.openings_mm(seats, DriveEnd(), ANGLES)).all()
