import math

import numpy as np
import pytest

from crankmodel import fit_harmonics

FIVE = (210.0, 270.0, 0.0, 90.0, 150.0)


def fitted(angles, noise=0.0):
    turn = np.radians(angles)
    return fit_harmonics(angles, [7 + 0.03 * np.cos(turn) + 0.01 * np.sin(turn) + noise])[0]


@pytest.mark.parametrize("angles", [FIVE, (0.0, 120.0, 240.0), tuple(np.arange(3.0, 360, 2.5))])
def test_a_pure_harmonic_is_recovered_whatever_the_gauges_zero(angles):
    fit = fitted(angles)
    assert (fit.vertical_mm, fit.horizontal_mm) == pytest.approx((0.06, -0.02))
    assert fit.squared_residual_mm2 == pytest.approx(0, abs=1e-20)


def test_variances_and_residual_match_repeated_trials():
    rng = np.random.default_rng(0)
    fits = fit_harmonics(FIVE, rng.normal(0, 1, (20_000, 5)))
    vertical, horizontal, _, _, squares, spare = np.array(fits).T
    assert vertical.var() == pytest.approx(fits[0].vertical_variance, rel=0.03)
    assert horizontal.var() == pytest.approx(fits[0].horizontal_variance, rel=0.03)
    assert (squares / spare).mean() == pytest.approx(1, rel=0.03)


def test_top_and_bottom_fix_only_the_vertical_figure():
    fit = fitted((0.0, 180.0))
    assert (fit.vertical_mm, fit.vertical_variance) == pytest.approx((0.06, 2))
    assert (fit.horizontal_variance, fit.residual_mm) == (math.inf, None)


@pytest.mark.parametrize("angles", [(0.0,), (210.0, 270.0), tuple(np.arange(0, 80, 0.1))])
def test_a_short_arc_fixes_nothing_however_densely_it_is_read(angles):
    fit = fitted(angles)
    assert fit.vertical_variance == fit.horizontal_variance == math.inf
