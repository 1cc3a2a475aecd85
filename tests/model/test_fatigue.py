import numpy as np
import pytest

from crankmodel.fatigue import (
    Strength,
    damage_per_cycle,
    fatigue_strength_mpa,
    highest_safe_load,
    safety_factor,
    woehler_slope,
)
from crankmodel.service import Cycle

NOTCHED_C45 = Strength(17.5, 70)  # Welschof's fig. 7, in kgf/mm²


def cycle(amplitude, mean=0.0):
    return Cycle(np.array(amplitude), np.array(mean))


def test_welschofs_notched_shaft_bears_25_for_100_000_cycles():
    assert woehler_slope(NOTCHED_C45) == 8.5
    lives = 1 / damage_per_cycle(cycle([24.5, 25.5]), NOTCHED_C45)
    assert lives[0] > 1e5 > lives[1]


def test_the_woehler_line_has_its_knee_at_two_million_cycles():
    below, above = damage_per_cycle(cycle([17.499, 17.501]), NOTCHED_C45)
    assert below == 0
    assert 1 / above == pytest.approx(2e6, rel=1e-3)


def test_a_mean_beyond_the_tensile_strength_breaks_at_once():
    assert damage_per_cycle(cycle(1.0, 80.0), NOTCHED_C45) == 1


def test_fatigue_strength_matches_the_worked_m53_case():
    assert fatigue_strength_mpa(1100, 68, 2, 1.05) == pytest.approx(414.3, abs=0.05)


@pytest.mark.parametrize("mean", [14.0, -14.0])
def test_each_safety_factor_scales_its_own_stresses_onto_goodmans_line(mean):
    together = safety_factor(cycle(7.0, mean), NOTCHED_C45, "proportional")
    alone = safety_factor(cycle(7.0, mean), NOTCHED_C45, "amplitude")
    assert 7 * together / 17.5 + 14 * together / 70 == pytest.approx(1)
    assert 7 * alone / 17.5 + 14 / 70 == pytest.approx(1)


def test_highest_safe_load_is_the_upper_end_of_the_safe_stretch():
    def factor_at(load):
        return 2 - abs(load - 100) / 50

    assert highest_safe_load(factor_at, 1.5, 1000) == pytest.approx(125, abs=1e-3)
    assert highest_safe_load(factor_at, 2.5, 1000) is None
