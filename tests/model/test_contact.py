import numpy as np
import pytest

from crankmodel.contact import hanging_gaps_mm, openings_mm
from tests import solid


def slow6(model):
    return solid.shaft("slow6").config(masses=True, model=model).engines["main"]


@pytest.mark.parametrize("seed", range(20))
def test_each_bearing_either_pushes_or_stands_clear(seed):
    influence = slow6("infinite").estimator.influence
    stiffness = influence.load[:, :7]
    seated = influence.static_load_n + stiffness @ np.random.default_rng(seed).normal(0, 0.5, 7)
    gaps = hanging_gaps_mm(stiffness, seated)
    loads = seated + stiffness @ gaps
    assert gaps.min() >= 0
    assert gaps.max() > 0
    assert loads.min() > -1
    assert np.abs(loads * gaps).max() < 1


@pytest.mark.parametrize("number", [1, 2, 4, 7])
def test_a_wiped_bearing_changes_the_readings_as_on_the_solid_shaft(number):
    shaft, engine = solid.shaft("slow6"), slow6("frame")
    angles = np.array(list(solid.POSITIONS.values()))

    def ours(up):
        causes = engine.estimator.influence.causes(up, shaft.straight, gravity=1)
        return openings_mm(engine.shaft_model, causes, angles, one_way=True)

    def truth(up):
        return shaft.openings(up, weight=solid.WITH_RUNNING_GEAR, lift_off=True)

    wiped = shaft.lowered(number, 0.5)
    expected = truth(wiped) - truth(shaft.straight)
    error = ours(wiped) - ours(shaft.straight) - expected
    assert np.abs(error).max() < 0.2 * np.abs(expected).max()
