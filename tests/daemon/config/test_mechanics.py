import math

import pytest

from crankwatch.assessment.constants import derived_constants
from crankwatch.config import load_config
from crankwatch.errors import InputError
from tests import ships, solid


def constants(**keys):
    return derived_constants(ships.engine(**keys))


def test_the_derived_diameter_lies_in_the_papers_range_on_a_conventional_shaft():
    assert 0.75 < constants().equivalent_diameter_mm / 480 < 0.85


@pytest.mark.parametrize(
    "keys",
    [
        {"equivalent_diameter_mm": 384},
        {"bending_stiffness_knm2": 206e6 * math.pi * 0.384**4 / 64},
    ],
)
def test_a_given_stiffness_makes_the_spans_plain_bars(keys):
    found = constants(**keys)
    assert (found.equivalent_diameter_mm, found.decay) == pytest.approx((384, 3**0.5 - 2))


def test_the_b_and_w_relation_sets_the_stress():
    config = ships.config(ships.DATA, {"deflection_relation": "B&W"})
    readings = [{"throw": 2, "position": p, "value": v} for p, v in (("T", 0.2), ("B", 0))]
    kgf_per_cm2 = 500_000 * 480 * 0.2 / (840 * (390 + 1.5 * 840))
    (throw,) = solid.assessed(config, readings).throws
    assert throw.pin_stress_mpa == pytest.approx(kgf_per_cm2 * 0.0980665, abs=0.002)


def test_equation_2_and_a_measured_relation_set_the_deflection_per_moment():
    by_equation = 390 * 840 / (math.pi * 480**4 / 64) + 600 * 1080 / (800 * 260**3 / 12)
    found = constants(deflection_relation="eq2").deflection_mm_per_knm
    assert found == pytest.approx(2e6 * by_equation / 206_000)
    assert constants(deflection_mm_per_knm=0.004).deflection_mm_per_knm == pytest.approx(0.004)


def test_the_makers_fillet_factors_replace_the_formula_and_its_remark():
    assert constants(fillet_method="iki").remarks
    assert (
        constants(layout="V", fillet_method="iki").fillets != constants(fillet_method="iki").fillets
    )
    pin_only = constants(pin_fillet_factor=3)
    assert (pin_only.fillets.journal, pin_only.remarks) == (pytest.approx(3.3), ())
    assert constants(journal_fillet_factor=5).fillets.journal == 5


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        ({"model": "frame", "crank_angles_deg": None}, "add crank_angles_deg"),
        ({"model": "frame", "equivalent_diameter_mm": 384}, "equivalent_diameter_mm is a constant"),
        ({"model": "frame", "deflection_relation": "eq2"}, "deflection_relation is a constant"),
        ({"equivalent_diameter_mm": 384, "bending_stiffness_knm2": 2e5}, "keep one"),
        ({"deflection_relation": "eq2", "deflection_mm_per_knm": 0.004}, "keep one"),
        ({"equivalent_diameter_mm": 0.8}, "check its unit"),
        ({"bending_stiffness_knm2": 2e14}, "check its unit"),
        ({"bearing_span_mm": [1250] * 5 + [1400]}, 'spans; set model = "frame"'),
        ({"outboard_span_mm": 1500}, 'outboard bearing; set model = "frame"'),
        ({"pin_fillet_factor": 0.4}, "pin_fillet_factor"),
    ],
)
def test_keys_that_cannot_be_honoured_are_refused_with_the_cure(tmp_path, keys, cure):
    with pytest.raises(InputError, match=cure):
        load_config(ships.write_config(tmp_path, keys))
