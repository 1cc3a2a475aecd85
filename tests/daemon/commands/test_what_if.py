"""Predictions and proposals, carried out on the solid shafts."""

import json
import re

import numpy as np
import pytest
from click.testing import CliRunner

from crankwatch.commands import main
from crankwatch.levels import Level
from tests import ships, solid
from tests.installed import Installed, State
from tests.watch import Watch

SLOW6 = solid.shaft("slow6")


def usual(shaft, stiffness=1):
    return Installed(shaft, stiffness * 8000 * shaft.dimensions["journal"], clearance_share=0.001)


def read(engine, state):
    return solid.gauged(engine.openings(state))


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


@pytest.mark.parametrize("model", ["infinite", "frame"])
def test_a_predicted_move_comes_true_on_the_solid_shaft(what_if, model):
    engine, start = usual(SLOW6), State(SLOW6.sag(0.1), SLOW6.straight)
    flags = "--up-mm", "3=0.04", "--starboard-mm", "5=−0,03", "--json"
    outcome = parsed(what_if(*flags, readings=read(engine, start), model=model))
    after = State(start.up - SLOW6.lowered(3, 0.04), SLOW6.lowered(5, 0.03))
    truth = solid.assessed(SLOW6.config(), read(engine, after)).throws
    for field in "vertical_mm", "horizontal_mm":
        expected = [getattr(throw, field) for throw in truth]
        assert figures(outcome, "throws", field) == pytest.approx(expected, abs=0.003)
    assert "proposal" not in outcome


def test_from_seats_in_line_a_journal_stops_following_its_seat(what_if):
    outcome = parsed(what_if("--up-mm", "4=-0.5", "--json"))
    journals, loads = usual(SLOW6).mean(State(SLOW6.lowered(4, 0.5), SLOW6.straight))
    offsets = figures(outcome, "bearings", "vertical_offset_mm")
    assert offsets == pytest.approx(solid.off_chord(journals), abs=0.015)
    assert figures(outcome, "bearings", "load_kn") == pytest.approx(loads / 1000, abs=6)
    assert [(f["cause"], f["bearing"]) for f in outcome["prediction"]["findings"]] == [
        ("bearing-unloaded", 4)
    ]
    assert outcome["prediction"]["level"] == "warning"


def test_a_stated_stiffness_narrows_the_bands(what_if):
    doubted, stated = (
        parsed(what_if("--up-mm", "4=0.05", "--json", model="frame", **keys))["bands"][1]
        for keys in ({}, {"bearing_stiffness_kn_per_mm": 3840})
    )
    assert stated["vertical_sd_mm"] < 0.6 * doubted["vertical_sd_mm"]


@pytest.mark.parametrize(("model", "stiffness"), [("infinite", 0.5), ("infinite", 2), ("frame", 1)])
@pytest.mark.parametrize(
    ("name", "sag", "raised", "bow"),
    [("slow6", 6, 0, 0), ("slow6", 3, 0.5, 6), ("medium8", 12, 0, 0), ("long7", 2.5, 0, 0)],
)
def test_the_proposal_meets_the_limits_on_the_solid_shaft(
    what_if, model, stiffness, name, sag, raised, bow
):
    shaft = solid.shaft(name)
    config, engine = shaft.config(masses=True, model=model), usual(shaft, stiffness)
    line = np.array([shaft.sag(sag) - shaft.lowered(3, raised), shaft.sag(bow)]) * shaft.unit_mm
    readings = read(engine, State(*line))
    assert solid.assessed(config, readings).level.rank >= Level.WARNING.rank

    outcome = parsed(what_if("--json", shaft=shaft, readings=readings, model=model))
    moves = proposed(outcome, shaft)
    after = solid.assessed(config, read(engine, State(*line + moves)))
    assert after.level.rank < Level.WARNING.rank
    static = engine.mean(State(*0 * line))[1]
    assert (engine.mean(State(*line + moves))[1] > 0.3 * static).all()
    assert np.abs(moves).sum() < np.abs(line).sum()


def test_one_high_bearing_is_corrected_by_lowering_it(what_if):
    readings = read(usual(SLOW6), State(-SLOW6.lowered(3, 0.25), SLOW6.straight))
    mirrored = [r | {"throw": 7 - r["throw"]} for r in readings]
    result = what_if(readings=mirrored, masses=False, numbered_from="drive-end")
    moves = re.findall(r"bearing (\d): ([\d.]+) mm (up|down)", result.output)
    bearing, _, way = max(moves, key=lambda move: float(move[1]))
    assert (bearing, way) == ("5", "down")


def test_a_proposal_keeps_to_the_only_limit_that_the_maker_gives(what_if):
    limits = {"only_stated": True, "movement_warning_mm": 0.1}
    readings = read(usual(SLOW6), State(SLOW6.sag(0.7), SLOW6.straight))
    outcome = parsed(what_if("--json", readings=readings, limits=limits))
    assert outcome["proposal"]
    assert 0.06 < figures(outcome, "throws", "movement_mm").max() < 0.1


def test_a_stored_survey_is_taken_by_its_id(what_if, tmp_path):
    readings = read(usual(SLOW6), State(SLOW6.sag(0.7), SLOW6.straight))
    with Watch(tmp_path, SLOW6.engine(masses=True)) as watch:
        watch.send(solid.payload(readings, survey="Dock 2026"))
    stored, filed = what_if("Dock 2026", "--json"), what_if("--json", readings=readings)
    assert parsed(stored)["proposal"] == parsed(filed)["proposal"] != []
    assert "did you mean 'Dock 2026'?" in what_if("Dock 2025").stderr


def test_an_engine_without_dimensions_is_told_what_to_add(what_if):
    result = what_if("--up-mm", "4=0.05", bearing_span_mm=None)
    assert result.exit_code == 2
    assert "Add bearing_span_mm to the engine" in result.stderr


def test_kept_bearings_stay_and_an_impossible_task_is_said_to_be(what_if):
    readings = read(usual(SLOW6), State(SLOW6.sag(0.7), SLOW6.straight))
    outcome = parsed(what_if("--keep", "1", "--keep", "7", "--json", readings=readings))
    assert proposed(outcome, SLOW6)[0, 3] > 0
    assert not proposed(outcome, SLOW6)[:, [0, 6]].any()
    every = [flag for number in range(1, 8) for flag in ("--keep", str(number))]
    assert "none exists" in what_if(*every, readings=readings).output


def test_a_sound_engine_needs_no_correction(what_if):
    readings = read(usual(SLOW6), State(SLOW6.straight, SLOW6.straight))
    assert "none is needed" in what_if(readings=readings).output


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
