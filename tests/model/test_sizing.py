"""Redtenbacher's first example, in his own units: cm and kgf."""

import pytest

from crankmodel.geometry import Throw
from crankmodel.sizing import journal_torsion_mpa, pin_bending_mpa


def test_diameters_from_his_rules_carry_his_stress_of_210():
    force, radius, half_span = 5000, 50, 40
    # His printed coefficient, 0.33, does not follow from his eq. 3; 0.289 does.
    journal = 0.289 * (force * radius) ** (1 / 3)
    pin = journal * (half_span / radius) ** (1 / 3)
    throw = Throw(2 * radius, 2 * half_span, pin, journal, 20, 10, 25, 1)
    assert journal_torsion_mpa(throw, force) == pytest.approx(210, rel=0.005)
    assert pin_bending_mpa(throw, force) == pytest.approx(210, rel=0.005)
