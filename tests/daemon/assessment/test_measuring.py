"""An engine described by its manual: what is estimated, how well, and what to measure."""

import math
from xml.etree import ElementTree

import pytest

from crankwatch.assessment.measuring import estimates_of
from crankwatch.config import Engine
from crankwatch.config.plausibility import check_plausibility
from crankwatch.errors import InputError
from tests import ships, solid

DIMENSIONS = (
    "pin_diameter_mm",
    "pin_length_mm",
    "web_thickness_mm",
    "web_width_mm",
    "fillet_radius_mm",
)
MANUAL = dict.fromkeys(DIMENSIONS) | {"bore_mm": 700}
BORES_MM = {
    "genset7": 220,
    "long5": 700,
    "medium9": 340,
    "overlap6": 200,
    "slow5": 700,
    "small4": 125,
    "vee6": 320,
    "vee8": 460,
}


@pytest.mark.parametrize("name", solid.HELD_OUT)
def test_two_sd_of_each_estimate_hold_the_true_figure(name):
    shaft = solid.shaft(name)
    keys = MANUAL | {"bore_mm": BORES_MM[name]}
    engine, true = Engine.model_validate(shaft.engine(**keys)), shaft.engine(masses=True)
    assert engine.estimated == (*DIMENSIONS, "running_gear_mass_kg")
    for key, (value, doubt) in engine.estimates.items():
        assert abs(math.log(value / true[key])) < 2 * doubt, key
    assert check_plausibility(shaft.config(**keys)) == []


@pytest.mark.parametrize("name", solid.HELD_OUT)
def test_the_band_of_fillet_stress_covers_what_the_true_dimensions_give(name):
    shaft = solid.shaft(name)
    readings = shaft.readings(shaft.sag(4 * shaft.unit_mm), resolution_mm=0.0001)
    known, guessed = (
        solid.assessed(shaft.config(resolution_mm=0.0001, **keys), readings).throws[1]
        for keys in ({}, MANUAL | {"bore_mm": BORES_MM[name]})
    )
    error = guessed.pin_fillet_stress_mpa - known.pin_fillet_stress_mpa
    assert abs(error) < 2 * guessed.pin_fillet_stress_sd_mpa


def test_a_whole_description_gains_nothing_unless_it_gives_the_bore():
    assert (ships.engine().estimated, ships.engine().shaft.running_gear_mass_kg) == ((), None)
    assert estimates_of(ships.engine()) == ()
    assert ships.engine(bore_mm=700).estimated == ("running_gear_mass_kg",)
    assert ships.engine(bore_mm=700, running_gear_mass_kg=7000).estimated == ()


@pytest.mark.parametrize("given", [{"pin_length_mm": 800}, {"web_thickness_mm": 520}])
def test_a_given_part_leaves_the_rest_of_the_span_to_the_estimated_ones(given):
    engine = ships.engine(**MANUAL | given)
    assert not set(given) & set(engine.estimated)
    for shaft in engine.shaft, *engine.doubted_shafts.values():
        assert 2 * shaft.throws[0].half_length_mm < 1250


def test_a_longer_span_for_the_chain_drive_does_not_enlarge_the_throws():
    spans = [1250, 1250, 1800, 1250, 1250, 1250]
    uneven = ships.engine(**MANUAL, bearing_span_mm=spans, model="frame")
    assert uneven.estimates == ships.engine(**MANUAL).estimates


def test_less_than_the_manuals_figures_leaves_an_engine_without_mechanics():
    engine = ships.engine(**MANUAL | {"bore_mm": None, "cycle": None})
    assert (engine.has_mechanics, engine.lacking) == (False, ("cycle", "bore_mm"))
    assert engine.estimated == ()


def test_the_web_of_a_long_stroke_engine_is_most_worth_measuring_until_it_is_given():
    table = solid.shaft("long7").engine(**MANUAL | {"bore_mm": 600})
    first, *others = estimates_of(Engine.model_validate(table))
    assert first.advice.startswith("The web thickness would help most. Measure one web")
    for estimate in first, *others:
        if estimate.unit == "mm":
            assert "here" in estimate.sketch
            assert ElementTree.fromstring(estimate.svg).tag.endswith("svg")
    measured = Engine.model_validate(table | {"web_thickness_mm": 290})
    assert estimates_of(measured)[0].effect < 0.7 * first.effect


@pytest.mark.parametrize(
    ("slip", "named"),
    [
        ({"bore_mm": 70}, "stroke_mm over bore_mm"),
        ({"journal_diameter_mm": 0.48}, "journal_diameter_mm"),
        ({"bearing_span_mm": 125}, "bearing_span_mm over"),
    ],
)
def test_a_wrong_unit_is_blamed_on_a_key_that_was_written(tmp_path, slip, named):
    with pytest.raises(InputError, match=named) as refusal:
        check_plausibility(ships.config(tmp_path, MANUAL | slip))
    assert not any(key in str(refusal.value) for key in DIMENSIONS)


def test_limits_in_hundredths_are_queried_without_a_stroke(tmp_path):
    bare = {"stroke_mm": None, "limits": {"warning_mm": 12}}
    (warning,) = check_plausibility(ships.config(tmp_path, bare))
    assert "give limits in millimetres" in warning
