import pytest

from crankwatch.assessment.assess import assess
from tests import solid
from tests.validation.trials import column

SLOW6 = solid.shaft("slow6")
CONFIG = SLOW6.config()
STRAIGHT = SLOW6.readings(SLOW6.straight, weight=2.5)


def survey(name, day, draught=None, temperature=None, readings=STRAIGHT):
    condition = {"draught_aft_m": draught, "engine_temperature_c": temperature}
    time = f"2026-01-{day:02}T00:00:00Z"
    return solid.survey(CONFIG, readings, name, time=time, condition=condition)


REFERENCES = [
    survey("old laden", 1, 11.2, 58),
    survey("laden", 2, 11.8, 52),
    survey("laden cold", 3, 11.2, 20),
    survey("ballast", 4, 7.0, 58),
]


@pytest.mark.parametrize(
    ("draught", "temperature", "chosen", "like"),
    [
        (11.2, 58, "laden", True),
        (11.2, 25, "laden cold", True),
        (8.0, 48, "ballast", True),
        (8.5, 58, "ballast", False),
        (11.2, None, "laden cold", True),
        (None, None, "ballast", True),
    ],
)
def test_the_newest_like_reference_is_used_or_else_the_nearest(draught, temperature, chosen, like):
    found = assess(CONFIG, survey("now", 9, draught, temperature), references=REFERENCES)
    assert (found.reference.survey, found.reference.like) == (chosen, like)
    told = [remark for remark in found.remarks if "draught 7 m then and 8.5 m now" in remark]
    assert len(told) == (not like)


def test_a_reference_known_to_be_like_goes_before_a_newer_one_of_unknown_condition():
    references = [*REFERENCES, survey("unknown", 5)]
    assert (
        assess(CONFIG, survey("now", 9, 7, 58), references=references).reference.survey == "ballast"
    )


def test_changes_cancel_own_weight_and_the_line_as_built():
    built = SLOW6.sag(-0.2) + SLOW6.lowered(2, 0.04)
    since = SLOW6.lowered(5, 0.1)
    now, then = (SLOW6.readings(up, weight=2.5) for up in (built + since, built))
    found = solid.assessed(CONFIG, now, then)
    change, sd = column(found, "vertical_change_mm"), column(found, "vertical_change_sd_mm")
    assert change == pytest.approx(since, abs=0.015)
    assert (abs(change - since) <= 2 * sd).all()
    assert [(f.cause, f.bearing) for f in found.findings] == [("bearing-low", 5)]
    assert found.throws[3].vertical_change_mm == pytest.approx(0.054, abs=0.005)


def test_a_reference_that_shares_no_throw_is_passed_over():
    now = survey("now", 9, readings=STRAIGHT[:5])
    elsewhere = survey("elsewhere", 8, readings=STRAIGHT[5:])
    alone = assess(CONFIG, now, references=[elsewhere])
    assert (alone.reference, alone.bearings[1].vertical_change_mm) == (None, None)
    assert any("none was used" in remark for remark in alone.remarks)
    assert assess(CONFIG, now, references=[elsewhere, *REFERENCES]).reference.survey == "ballast"


def test_a_corrected_reference_takes_effect():
    sagging = SLOW6.readings(SLOW6.sag(0.3), weight=2.5)
    assert solid.assessed(CONFIG, sagging, STRAIGHT).findings[0].cause == "sag"
    assert solid.assessed(CONFIG, sagging, sagging).findings == ()
