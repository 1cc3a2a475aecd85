import json

import numpy as np
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

from crankwatch.commands import main
from tests import ships
from tests.ships import DATA


@pytest.fixture
def run(tmp_path):
    def invoke(options="", **keys):
        config = ships.write_config(tmp_path, keys)
        return CliRunner().invoke(main, ["frame", "--config", str(config), *options.split()])

    return invoke


def column(result, table, name):
    assert result.exit_code == 0, result.output
    return np.array([row[name] for row in json.loads(result.stdout)[table]])


def test_loads_and_influence_are_those_of_the_solid_shaft(run):
    reaction_kn = np.array(json.loads((DATA / "solid/slow6.json").read_text())["reaction_n"]) / 1000
    result = run("--json")
    assert_allclose(column(result, "bearings", "vertical_load_kn"), -reaction_kn[::2, -4], atol=1)
    influence = json.loads(result.stdout)["influence_kn_per_mm"]
    assert_allclose(influence["vertical_from_vertical"], reaction_kn[::2, :-4:2], rtol=0.05, atol=9)
    assert_allclose(influence["horizontal_from_vertical"], reaction_kn[1::2, :-4:2], atol=9)


def test_a_firing_rod_loads_its_own_bearings_opens_its_webs_and_sags(run):
    result = run("--json --no-weight --rod-load 3 -1000 0 --angle-deg 240")
    loads = column(result, "bearings", "vertical_load_kn")
    assert loads.sum() == pytest.approx(1000)
    assert set(np.argsort(loads)[-2:] + 1) == {3, 4}
    assert column(result, "throws", "pin_angle_deg")[2] == 0
    assert column(result, "throws", "opening_mm").argmax() == 2
    assert column(result, "sag", "place")[column(result, "sag", "down_mm").argmax()] == "throw 3"


def test_torque_alone_loads_the_bearings_against_each_other(run):
    loads = column(run("--json --no-weight --torque-knm 500"), "bearings", "horizontal_load_kn")
    assert abs(loads).max() > 50
    assert loads.sum() == pytest.approx(0, abs=1e-6)


def test_numbering_from_the_drive_end_only_renames_things(run):
    flywheel = {"mass_kg": 9000, "overhang_mm": 700}
    parts = {"model": "frame", "outboard_span_mm": 2000, "flywheel": flywheel}
    forward = run(
        "--json --offset 2 -0.1 0.05 --rod-load 1 -500 40 --point-load 7 900 0 30", **parts
    )
    backward = run(
        "--json --offset 6 -0.1 0.05 --rod-load 6 -500 40 --point-load 1 900 0 30 --angle-deg 300",
        numbered_from="drive-end",
        crank_angles_deg=[0, 120, 240, 180, 300, 60],
        **parts,
    )
    renamed = [6, 5, 4, 3, 2, 1, 0, 7]
    for name in "vertical_load_kn", "horizontal_moment_knm", "vertical_slope_mrad":
        ours, theirs = column(backward, "bearings", name), column(forward, "bearings", name)
        assert_allclose(ours, theirs[renamed], atol=1e-9)
    assert_allclose(
        column(backward, "throws", "opening_mm"), column(forward, "throws", "opening_mm")[::-1]
    )


def test_the_table_names_a_bearing_that_would_have_to_pull(run):
    assert "hold the shaft down" not in run().output
    output = run("--offset 4 -0.1 0").output
    assert "hold the shaft down here: 4." in output
    assert all(heading in output for heading in ("Load kN", "Slope mrad", "Sag", "Influence"))


@pytest.mark.parametrize(
    ("options", "keys", "message"),
    [
        ("", {"crank_angles_deg": None}, "add crank_angles_deg"),
        ("--rod-load 7 -1 0", {}, "no throw 7"),
        ("--offset 0 1 0", {}, "no bearing 0"),
        ("--point-load 7 500 -1 0", {}, "to 170 mm of bearing 7"),
        ("--torque-knm nan", {}, "should be a number"),
    ],
)
def test_bad_input_is_explained(run, options, keys, message):
    result = run(options, **keys)
    assert result.exit_code == 2
    assert message in result.stderr
