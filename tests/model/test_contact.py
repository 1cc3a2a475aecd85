import numpy as np
import pytest

from crankmodel.contact import hanging_gaps_mm
from tests import solid


def slow6():
    return solid.shaft("slow6").config(masses=True).engines["main"]


@pytest.mark.parametrize("seed", range(20))
def test_each_bearing_either_pushes_or_stands_clear(seed):
    influence = slow6().estimator.influence
    stiffness = influence.load[:, :7]
    seated = influence.static_load_n + stiffness @ np.random.default_rng(seed).normal(0, 0.5, 7)
    gaps = hanging_gaps_mm(stiffness, seated)
    loads = seated + stiffness @ gaps
    assert gaps.min() >= 0
    assert gaps.max() > 0
    assert loads.min() > -1
    assert np.abs(loads * gaps).max() < 1
