"""The bands of a prediction, against installed solid shafts that nothing was tuned on."""

from dataclasses import replace

import numpy as np
import pytest

from crankwatch.assessment.what_if import Move, what_if_after
from tests import installed, solid
from tests.daemon.assessment.test_measuring import BORES_MM, MANUAL

CONVENTIONAL = np.array([[-0.5, 0, 1, 0, -0.5], [0, 1, 0, -1, 0]])


def trial(shaft, config, stiffness, rng):
    """(error, sd) of the predicted changes of deflection, of journal height, and of the loads."""
    engine, _, state = installed.healthy_engine(shaft, rng, 8000 * stiffness)
    number, up, side = rng.integers(2, shaft.bearings), *rng.normal(0, 0.5 * shaft.unit_mm, 2)
    after = replace(
        state.sunk(number, -up), starboard=state.starboard - shaft.lowered(number, side)
    )
    shown = installed.dial(engine.openings(state), 0.001, rng)
    survey = solid.survey(config, installed.as_readings(shown))
    outcome = what_if_after(config, "main", survey, moves=[Move(int(number), up, side)])

    throws, bearings = outcome.prediction.throws, outcome.prediction.bearings
    changes = (engine.openings(after) - engine.openings(state)) @ CONVENTIONAL.T
    (before, _), (journals, loads) = engine.mean(state), engine.mean(after)
    rises = [bearing.vertical_change_mm for bearing in bearings] - solid.off_chord(
        journals - before
    )
    return {
        "deflections": (
            np.ravel([(t.vertical_change_mm, t.horizontal_change_mm) for t in throws] - changes),
            np.ravel([(band.vertical_sd_mm, band.horizontal_sd_mm) for band in outcome.bands]),
        ),
        "journals": (rises[1:-1], [bearing.vertical_change_sd_mm for bearing in bearings[1:-1]]),
        "loads": (
            [bearing.load_kn for bearing in bearings] - loads / 1000,
            [bearing.load_sd_kn for bearing in bearings],
        ),
    }


@pytest.mark.parametrize("case", ["infinite", "frame", "manual"])
def test_two_sd_cover_what_a_move_does_on_seats_half_to_twice_as_stiff(case):
    rng, trials = np.random.default_rng(0), []
    for shaft in map(solid.shaft, solid.HELD_OUT):
        if case == "manual":
            config = shaft.config(**MANUAL | {"bore_mm": BORES_MM[shaft.name]})
        else:
            config = shaft.config(masses=True, model=case)
        trials += [trial(shaft, config, stiffness, rng) for stiffness in (0.5, 1, 2)]
    for figure in trials[0]:
        errors, sds = np.hstack([one[figure] for one in trials])
        covered, spread = np.mean(np.abs(errors) <= 2 * sds), np.median(np.abs(errors) / sds)
        print(f"{case} {figure}: {covered:.0%} covered, median error {spread:.2f} sd")
        assert covered >= 0.9
        assert spread > 0.1, "the bands are needlessly wide"


def test_a_seat_must_close_a_measured_gap_before_it_takes_load():
    shaft = solid.shaft("slow5")
    config, engine = shaft.config(masses=True), installed.Installed(shaft, 8000 * 640)
    state = installed.State(shaft.lowered(3, 0.5), shaft.straight)
    gap = {"bearing": 3, "bottom_clearance_mm": round(engine.mean(state)[0][2] + 0.5, 2)}
    survey = solid.survey(config, solid.gauged(engine.openings(state)), bearings=[gap])

    too_little = what_if_after(config, "main", survey, moves=[Move(3, 0.15)]).prediction
    assert too_little.bearings[2].load_kn == 0
    assert too_little.bearings[2].seat_change_mm == pytest.approx(0.15)
    assert "gap under the journal of bearing 3" in too_little.remarks[0]
    for move in what_if_after(config, "main", survey).proposal:
        state = state.sunk(move.bearing, -move.up_mm)
    usual = engine.mean(installed.State(shaft.straight, shaft.straight))[1]
    assert (engine.mean(state)[1] > 0.5 * usual).all()


def test_a_doubtful_throw_is_to_be_read_again_before_any_move():
    shaft = solid.shaft("slow5")
    config, readings = shaft.config(), shaft.readings(shaft.sag(0.3))
    readings[7]["value"] += 0.2
    outcome = what_if_after(config, "main", solid.survey(config, readings))
    assert outcome.prediction.remarks[0].startswith("Read throw 2 again")
