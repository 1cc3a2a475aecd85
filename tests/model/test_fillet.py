"""Iki and Takagaki's formulas against their own photoelastic measurements (pin of 280 mm)."""

import pytest

from crankmodel import Throw, iki_factors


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
