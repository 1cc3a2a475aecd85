import csv

import numpy as np
import pytest

from crankwatch.assessment.assess import assess
from crankwatch.assessment.deflections import throw_figures
from tests import ships, solid

DIAL = {"unit": "mm", "resolution_mm": 0.01}
SHEET = {"B1": 0.0, "P": 0.026, "T": 0.053, "S": 0.021, "B2": -0.003}


def figures(values, gauge=DIAL, **fields):
    """Of one throw, from its values by label or by angle."""
    config = ships.config(ships.DATA, {"gauge": gauge})
    readings = [
        {"throw": 1, "position" if isinstance(place, str) else "angle_deg": place, "value": value}
        for place, value in values.items()
    ]
    (throw,) = throw_figures(config.engines["main"], solid.survey(config, readings, **fields))
    return throw.result()


def harmonic(angles):
    """Top less bottom is 0.2 mm, and port less starboard 0.08 mm."""
    return {a: 1 + 0.1 * np.cos(np.radians(a)) - 0.04 * np.sin(np.radians(a)) for a in angles}


def test_a_real_ships_sheet_sent_as_json():
    with (ships.DATA / "sheets" / "eight-cylinder.csv").open() as file:
        _, *rows = csv.reader(file)
    readings = [
        {"throw": throw, "position": label, "value": float(value)}
        for label, *values in rows
        for throw, value in enumerate(values, 1)
    ]
    config = solid.shaft("medium8").config(gauge=DIAL | {"positions": "lettered"})
    found = assess(config, solid.survey(config, readings))
    vertical = [-0.005, 0.005, 0.025, 0.03, 0.03, 0.015, -0.005, -0.03]
    assert [t.vertical_mm for t in found.throws] == vertical
    assert [t.horizontal_mm for t in found.throws] == [
        -0.01,
        0,
        -0.01,
        -0.01,
        -0.015,
        -0.02,
        0,
        0.02,
    ]
    assert not any(throw.doubtful for throw in found.throws)
    assert found.complete


def test_five_positions_are_used_as_they_stand():
    throw = figures(SHEET)
    assert (throw.vertical_mm, throw.horizontal_mm, throw.closure_mm) == (0.0545, 0.005, 0.0045)
    assert (throw.complete, throw.readings) == (True, 5)


def test_four_positions_use_the_true_bottom():
    throw = figures({"T": 0.06, "S": 0.02, "B": 0.0, "P": 0.03})
    assert (throw.vertical_mm, throw.horizontal_mm, throw.closure_mm) == (0.06, 0.01, 0.01)
    assert throw.complete


def test_a_form_that_names_the_gauges_position_changes_both_signs():
    throw = figures(SHEET, DIAL | {"position_of": "gauge"})
    assert (throw.vertical_mm, throw.horizontal_mm, throw.complete) == (-0.0545, -0.005, True)


@pytest.mark.parametrize("angles", [range(7, 360, 45), range(0, 360, 10), range(-115, 116, 23)])
def test_free_angles_give_what_the_five_positions_would(angles):
    free, standard = figures(harmonic(angles)), figures(harmonic([210, 270, 0, 90, 150]))
    for field in "vertical_mm", "horizontal_mm", "closure_mm", "complete":
        assert getattr(free, field) == getattr(standard, field)


@pytest.mark.parametrize("missing", [210, 270, 0, 90, 150])
def test_a_missing_position_still_gives_the_figures_but_not_completeness(missing):
    throw = figures(harmonic({210, 270, 0, 90, 150} - {missing}))
    assert throw.vertical_mm in (None if missing == 0 else 0.186603, 0.186603)
    assert throw.horizontal_mm == 0.08
    assert not throw.complete


def test_top_and_one_bottom_reading_are_enough_to_raise_an_alarm():
    throw = figures({"B1": 0.0, "T": 0.5})
    assert (throw.vertical_mm, throw.horizontal_mm, throw.complete) == (0.5, None, False)


@pytest.mark.parametrize("order", [[210, 270, 0, 90, 150], list(range(200, 520, 5))])
def test_a_throw_being_read_gives_no_wild_figures_on_the_way(order):
    rng = np.random.default_rng(0)
    for _ in range(5):
        values = {a: round(v + rng.normal(0, 0.004), 2) for a, v in harmonic(order).items()}
        for count in range(1, len(order) + 1):
            throw = figures(dict(list(values.items())[:count]))
            assert throw.vertical_mm in (None, pytest.approx(0.187, abs=0.03))
            assert throw.horizontal_mm in (None, pytest.approx(0.08, abs=0.03))


@pytest.mark.parametrize("slip", [{"T": -0.053}, {"P": -0.026}, {"S": 0.121}, {"B2": 0.097}])
def test_a_sign_slip_or_misread_is_doubtful_and_keeps_its_figures(slip):
    throw = figures(SHEET | slip)
    assert throw.doubtful
    assert throw.vertical_mm is not None


def test_ordinary_dial_readings_are_seldom_doubtful():
    shaft, rng = solid.shaft("slow6"), np.random.default_rng(0)
    config, exact = shaft.config(gauge=DIAL), shaft.openings(shaft.sag(0.3), weight=2.5)
    surveys = [solid.survey(config, solid.gauged(exact, 0.01, rng)) for _ in range(200)]
    doubts = [t.doubtful for s in surveys for t in throw_figures(config.engines["main"], s)]
    assert np.mean(doubts) < 0.002


def test_firing_loads_are_not_taken_for_misreadings():
    assert not figures(SHEET | {"T": 0.4}, running=True).doubtful
