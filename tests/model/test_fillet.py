"""Fillet factors against Iki and Takagaki's photoelastic models (pin of 280 mm), and solids."""

from dataclasses import replace

import numpy as np
import pytest

from crankmodel import Throw, iki_factors
from crankmodel.fillet_fitted import JOURNAL_TERMS, PIN_TERMS, fitted_factors
from crankmodel.fillet_m53 import m53_factors
from tests import fillets

HELD_OUT = fillets.solids("engine", "typical", "random")


def throw(length, thickness, width, fillet, overlap):
    return Throw(2 * (280 - overlap), 900, 280, 280, length, thickness, width, fillet)


@pytest.mark.parametrize(
    ("sizes", "measured"),
    [
        ((180, 100, 420, 20, 0), 8.69),
        ((180, 155, 360, 20, -160), 4.48),
        ((180, 155, 360, 20, -80), 5.20),
        ((180, 155, 360, 20, 0), 4.83),
        ((180, 155, 360, 20, 80), 4.21),
        ((180, 155, 360, 20, 160), 3.62),
        ((180, 155, 360, 25, 0), 4.22),
    ],
)
def test_in_line_throws(sizes, measured):
    factors = iki_factors(throw(*sizes))
    assert factors.pin == pytest.approx(measured, rel=0.12)
    assert factors.journal == pytest.approx(1.1 * factors.pin)
    assert factors.clamped == ()
    # Independent of our solids, which themselves give 0.91 to 0.98 of four of these.
    assert fitted_factors(throw(*sizes)).pin == pytest.approx(measured, rel=0.2)


@pytest.mark.parametrize(
    ("fillet", "overlap", "measured", "tolerance"),
    [
        (20, -160, 8.29, 0.07),
        (20, -80, 9.54, 0.07),
        (20, 0, 8.98, 0.07),
        (20, 80, 6.31, 0.07),
        (20, 160, 4.35, 0.07),
        (10, 0, 11.31, 0.19),
        (15, 0, 9.60, 0.19),
        (25, 0, 6.71, 0.19),
    ],
)
def test_v_throws(fillet, overlap, measured, tolerance):
    factors = iki_factors(throw(240, 100, 420, fillet, overlap), vee=True)
    assert factors.pin == pytest.approx(measured, rel=tolerance)


def test_a_ratio_out_of_range_is_clamped_and_named():
    beyond, at_edge = throw(180, 155, 360, 20, -400), throw(180, 155, 360, 20, -168)
    (clamp,) = iki_factors(beyond).clamped
    assert (clamp.name, clamp.ratio, clamp.used) == ("overlap", pytest.approx(-400 / 280), -0.6)
    assert iki_factors(beyond).pin == pytest.approx(iki_factors(at_edge).pin)
    assert iki_factors(at_edge).clamped == ()


def test_the_default_is_within_15_percent_of_solids_that_it_was_not_fitted_to():
    assert len(HELD_OUT) > 80
    assert fillets.over_solid(fitted_factors, HELD_OUT) == pytest.approx(1, abs=0.15)


def test_the_fit_rests_on_the_tuning_solids_alone():
    assert pytest.approx(fillets.coefficients(PIN_TERMS, "pin"), abs=2e-4) == PIN_TERMS
    assert pytest.approx(fillets.coefficients(JOURNAL_TERMS, "journal"), abs=2e-4) == JOURNAL_TERMS


@pytest.mark.parametrize("method", fillets.METHODS.values())
def test_two_sd_of_each_formula_cover_the_solids(method):
    doubts = np.array([[method(one.throw).doubt] for one in HELD_OUT])
    errors = np.abs(1 / fillets.over_solid(method, HELD_OUT) - 1)
    assert np.mean(errors <= 2 * doubts) >= 0.9


@pytest.mark.parametrize(
    ("sizes", "pin", "journal"),
    [
        ((1200, 1250, 480, 480, 390, 260, 800, 28.8), 4.45, 4.71),
        ((320, 400, 190, 210, 110, 85, 290, 11.4), 4.81, 5.34),
        ((2400, 1020, 720, 720, 230, 290, 1250, 43.2), 6.75, 5.96),
    ],
)
def test_m53_gives_what_a_separate_calculation_of_the_rule_gave(sizes, pin, journal):
    factors = m53_factors(Throw(*sizes))
    assert (factors.pin, factors.journal) == pytest.approx((pin, journal), rel=0.01)
    assert factors.clamped == ()


def test_a_fillet_sharper_than_any_solved_is_not_taken_for_a_milder_one():
    at_edge = throw(180, 155, 360, 7, 0)
    known, sharper = fitted_factors(at_edge), fitted_factors(replace(at_edge, fillet_radius_mm=3.5))
    assert sharper.pin == pytest.approx(known.pin * 2**0.5)
    assert sharper.doubt > 2 * known.doubt
    assert [clamp.name for clamp in sharper.clamped] == ["fillet radius"]
