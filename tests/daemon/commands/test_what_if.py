"""Predictions and proposals, carried out on the solid shafts."""

import json

import numpy as np
import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.levels import Level
from tests import ships, solid

SLOW6 = solid.shaft("slow6")
HEAVY = {"weight": solid.WITH_RUNNING_GEAR, "lift_off": True}


@pytest.fixture
def what_if(tmp_path):
    def run(*flags, shaft=SLOW6, readings=None, masses=True, **engine):
        config = ships.write_config(tmp_path, shaft.engine(masses=masses, **engine))
        if readings is not None:
            (tmp_path / "survey.json").write_bytes(solid.payload(readings))
            flags = (str(tmp_path / "survey.json"), *flags)
        return CliRunner().invoke(main, ["what-if", "--config", str(config), *flags])

    return run


def parsed(result):
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def figures(outcome, part, field):
    return np.array([row[field] for row in outcome["prediction"][part]])


def proposed(outcome, shaft):
    moves = np.zeros((2, shaft.bearings))
    for move in outcome["proposal"]:
        moves[:, move["bearing"] - 1] = move["up_mm"], move["starboard_mm"]
    return moves


# The infinite beam misses what a move in one plane does to the other.
@pytest.mark.parametrize(("model", "tolerance_mm"), [("infinite", 0.007), ("frame", 0.003)])
def test_a_predicted_move_comes_true_on_the_solid_shaft(what_if, model, tolerance_mm):
    start = SLOW6.sag(0.1)
    flags = "--up-mm", "3=0.04", "--starboard-mm", "5=−0,03", "--json"
    outcome = parsed(what_if(*flags, readings=SLOW6.readings(start, **HEAVY), model=model))
    up, starboard = start - SLOW6.lowered(3, 0.04), SLOW6.lowered(5, 0.03)
    truth = solid.assessed(SLOW6.config(), SLOW6.readings(up, starboard, **HEAVY)).throws
    for field in "vertical_mm", "horizontal_mm":
        expected = [getattr(throw, field) for throw in truth]
        assert figures(outcome, "throws", field) == pytest.approx(expected, abs=tolerance_mm)
    loads_kn = SLOW6.loads_n(up, starboard, **HEAVY) / 1000
    assert figures(outcome, "bearings", "load_kn") == pytest.approx(loads_kn, abs=20)
    assert "proposal" not in outcome


def test_from_a_straight_shaft_a_journal_stops_following_its_bearing(what_if):
    outcome = parsed(what_if("--up-mm", "4=-0.5", "--json"))
    assert figures(outcome, "bearings", "vertical_offset_mm")[3] == pytest.approx(-0.079, abs=0.01)
    assert [(f["cause"], f["bearing"]) for f in outcome["prediction"]["findings"]] == [
        ("bearing-unloaded", 4)
    ]
    assert outcome["prediction"]["level"] == "warning"


@pytest.mark.parametrize("model", ["infinite", "frame"])
@pytest.mark.parametrize(
    ("name", "sag", "raised", "bow"),
    [("slow6", 6, 0, 0), ("slow6", 3, 0.5, 6), ("medium8", 12, 0, 0), ("long7", 2.5, 0, 0)],
)
def test_the_proposal_meets_the_limits_on_the_solid_shaft(what_if, model, name, sag, raised, bow):
    shaft = solid.shaft(name)
    config = shaft.config(masses=True, model=model)
    line = np.array([shaft.sag(sag) - shaft.lowered(3, raised), shaft.sag(bow)]) * shaft.unit_mm
    readings = shaft.readings(*line, **HEAVY)
    assert solid.assessed(config, readings).level.rank >= Level.WARNING.rank

    outcome = parsed(what_if("--json", shaft=shaft, readings=readings, model=model))
    moves = proposed(outcome, shaft)
    after = solid.assessed(config, shaft.readings(*line + moves, **HEAVY))
    assert after.level.rank < Level.WARNING.rank
    static = shaft.loads_n(shaft.straight, **HEAVY)
    assert (shaft.loads_n(*line + moves, **HEAVY) > 0.3 * static).all()
    assert np.abs(moves).sum() < np.abs(line).sum()


def test_one_low_bearing_is_corrected_by_raising_it_alone(what_if):
    readings = [r | {"throw": 7 - r["throw"]} for r in SLOW6.readings(SLOW6.lowered(3, 0.3))]
    result = what_if(readings=readings, masses=False, numbered_from="drive-end")
    assert result.output.count("  bearing ") == 1
    assert "bearing 5: 0." in result.output
    assert " mm up" in result.output


def test_kept_bearings_stay_and_an_impossible_task_is_said_to_be(what_if):
    readings = SLOW6.readings(SLOW6.sag(0.7), **HEAVY)
    outcome = parsed(what_if("--keep", "1", "--keep", "7", "--json", readings=readings))
    assert proposed(outcome, SLOW6)[0, 3] > 0
    assert not proposed(outcome, SLOW6)[:, [0, 6]].any()
    every = [flag for number in range(1, 8) for flag in ("--keep", str(number))]
    assert "none exists" in what_if(*every, readings=readings).output


def test_a_sound_engine_needs_no_correction(what_if):
    assert "none is needed" in what_if(readings=SLOW6.readings(SLOW6.straight, **HEAVY)).output


@pytest.mark.parametrize(
    ("flags", "readings", "cure"),
    [
        (["--up-mm", "8=0.1"], None, "use 1 to 7"),
        (["--keep", "0"], None, "use 1 to 7"),
        (["--up-mm", "4"], None, "such as 4=-0.05"),
        (["--up-mm", "4=nan"], None, "such as 4=-0.05"),
        (["--up-mm", "4=50"], None, "in millimetres"),
        (["--reference", "old.json"], None, "needs a SURVEY"),
        ([], SLOW6.readings(SLOW6.straight)[:-6], "complete throw 5, 6"),
    ],
)
def test_bad_input_names_the_cure(what_if, flags, readings, cure):
    result = what_if(*flags, readings=readings)
    assert result.exit_code == 2
    assert cure in result.stderr
