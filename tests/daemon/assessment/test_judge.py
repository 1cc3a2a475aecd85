"""Limits in the shapes that makers give them, from excerpts of their manuals."""

import json

import pytest

from crankwatch import assess
from crankwatch.intake.assembly import assemble
from crankwatch.intake.message import parse_message
from tests import ships
from tests.watch import START

NO_STRESS = {"stress_warning_mpa": 1000}
WINGD = {
    "warning_mm": 0.40,
    "horizontal_warning_mm": 0.18,
    "throws": {1: {"warning_mm": 0.56}, 6: {"warning_mm": [-0.56, 0.40]}},
}
WARTSILA = {
    "warning_mm": 0.08,
    "alarm_mm": 0.12,
    "neighbour_warning_mm": 0.06,
    "neighbour_alarm_mm": 0.08,
    "throws": {1: {"warning_mm": [-0.12, 0], "alarm_mm": [-0.12, 0]}},
}
DEUTZ = {"alarm_mm": [-0.06, 0.03]}


def concerns(tmp_path, limits, readings, **main):
    config = ships.config(tmp_path, {"limits": limits} | main)
    message = parse_message(json.dumps({"readings": readings}).encode(), config.engines["main"])
    assessment = assess(config, assemble("s", [(message, START)]))
    return {check.key: check for check in assessment.concerns}


@pytest.mark.parametrize(
    ("limits", "throw", "vertical_mm", "level"),
    [
        ({}, 3, 0.12, None),
        ({}, 3, 0.121, "warning"),
        ({}, 3, -0.24, "warning"),
        ({}, 3, -0.241, "alarm"),
        (WINGD, 1, 0.55, None),
        (WINGD, 2, 0.41, "warning"),
        (WINGD, 6, -0.55, None),
        (WINGD, 6, 0.41, "warning"),
        (WARTSILA, 1, -0.11, None),
        (WARTSILA, 1, 0.0, None),
        (WARTSILA, 1, 0.01, "alarm"),
        (WARTSILA, 2, 0.09, "warning"),
        (DEUTZ, 2, 0.04, "alarm"),
        (DEUTZ, 2, -0.04, "warning"),
        (DEUTZ, 2, -0.02, None),
    ],
)
def test_vertical_limits(tmp_path, limits, throw, vertical_mm, level):
    found = concerns(tmp_path, limits | NO_STRESS, ships.throw_readings(throw, vertical_mm))
    assert {key: check.level for key, check in found.items()} == (
        {f"vertical-throw-{throw}": level} if level else {}
    )


def test_limits_follow_the_users_numbering(tmp_path):
    readings = ships.throw_readings(1, 0.5) + ships.throw_readings(6, 0.5)
    found = concerns(tmp_path, WINGD | NO_STRESS, readings, numbered_from="drive-end")
    assert [key for key in found if key.startswith("vertical")] == ["vertical-throw-6"]


def test_a_message_says_what_by_how_much_and_what_to_check(tmp_path):
    found = concerns(tmp_path, WINGD | NO_STRESS, ships.throw_readings(2, 0, -0.2))
    message = found["horizontal-throw-2"].message
    for words in ("Throw 2", "-0.200 mm", "port", "0.020 mm beyond", "-0.180", "bearings 2 and 3"):
        assert words in message


def test_neighbours_each_within_limits_can_differ_too_much(tmp_path):
    readings = ships.throw_readings(3, 0.05) + ships.throw_readings(4, -0.04)
    check = concerns(tmp_path, WARTSILA, readings + ships.throw_readings(6, 0.05))["neighbours-3-4"]
    assert (check.level, check.bearing) == ("alarm", 4)


def test_stress_has_limits_of_its_own(tmp_path):
    found = concerns(tmp_path, {"warning_mm": 2}, ships.throw_readings(3, 1.0))
    assert found["stress-throw-3"].level == "alarm"
    assert "vertical-throw-3" not in found


def test_a_sign_slip_raises_a_caution_and_keeps_the_figures(tmp_path):
    readings = ships.throw_readings(3, 0.02, 0.1)
    readings[1]["value"] *= -1
    assert concerns(tmp_path, {}, readings)["doubtful-throw-3"].level == "caution"
