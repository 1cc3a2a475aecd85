"""Limits as makers write them, from excerpts of their manuals: just inside, and just outside."""

import pytest

from tests import ships
from tests.limits import levels, survey, verdict

HAIR = 0.001
HOT, COLD = 60, 20
WINGD = {
    "only_stated": True,
    "warning_mm": 0.40,
    "horizontal_warning_mm": 0.18,
    "throws": {1: {"warning_mm": 0.56}, 6: {"warning_mm": [-0.56, 0.40]}},
}
WARTSILA = {
    "only_stated": True,
    "hot": {
        "warning_mm": 0.12,
        "alarm_mm": 0.12,
        "neighbour_warning_mm": 0.08,
        "neighbour_alarm_mm": 0.08,
        "neighbours": {"1-2": {"warning_mm": 0.10, "alarm_mm": 0.10}},
        "throws": {1: {"warning_mm": [-0.12, 0], "alarm_mm": [-0.12, 0]}},
        "new_alignment": {
            "warning_mm": 0.08,
            "neighbour_warning_mm": 0.06,
            "neighbours": {"1-2": {"warning_mm": 0.08}},
        },
    },
}
DEUTZ = {"only_stated": True, "hot": {"warning_mm": [-0.06, 0.03], "alarm_mm": [-0.06, 0.03]}}
CATERPILLAR = {
    "only_stated": True,
    "as_read": True,
    "movement_warning_mm": 0.03,
    "movement_alarm_mm": 0.03,
}


def either_side(edge):
    return edge, edge + (HAIR if edge >= 0 else -HAIR)


@pytest.mark.parametrize(
    ("limits", "new", "throw", "edge", "inside", "outside"),
    [
        (WINGD, False, 1, 0.56, None, "warning"),
        (WINGD, False, 1, -0.56, None, "warning"),
        (WINGD, False, 2, 0.40, None, "warning"),
        (WINGD, False, 5, -0.40, None, "warning"),
        (WINGD, False, 5, 0.80, "warning", "alarm"),
        (WINGD, False, 6, 0.40, None, "warning"),
        (WINGD, False, 6, -0.56, None, "warning"),
        (WARTSILA, False, 2, 0.12, None, "alarm"),
        (WARTSILA, False, 2, -0.12, None, "alarm"),
        (WARTSILA, True, 2, 0.08, None, "warning"),
        (WARTSILA, True, 2, -0.08, None, "warning"),
        (WARTSILA, True, 2, 0.12, "warning", "alarm"),
        (WARTSILA, False, 1, 0, None, "alarm"),
        (WARTSILA, False, 1, -0.12, None, "alarm"),
        (WARTSILA, True, 1, 0, None, "alarm"),
        (WARTSILA, True, 1, -0.12, None, "alarm"),
        (DEUTZ, False, 2, 0.03, None, "alarm"),
        (DEUTZ, False, 2, -0.06, None, "alarm"),
    ],
)
def test_vertical(limits, new, throw, edge, inside, outside):
    for mm, level in zip(either_side(edge), (inside, outside), strict=True):
        found = levels(limits, {throw: mm}, celsius=HOT, new_alignment=new)
        assert found == ({f"vertical-throw-{throw}": level} if level else {})


@pytest.mark.parametrize("edge", [0.18, -0.18])
@pytest.mark.parametrize("throw", [1, 3])
def test_wingd_horizontal(throw, edge):
    inside, outside = either_side(edge)
    assert levels(WINGD, {throw: (0, inside)}) == {}
    assert levels(WINGD, {throw: (0, outside)}) == {f"horizontal-throw-{throw}": "warning"}


def test_no_rule_of_thumb_alarms_inside_wingds_table():
    zigzag = {1: 0.56, 2: -0.4, 3: (0.4, 0.18), 4: (-0.4, -0.18), 5: 0.4, 6: -0.56}
    ours = ("neighbours", "stress")
    assert not any(key.startswith(ours) for key in levels(WINGD, zigzag, main=ships.SLOW6))
    found = levels(WINGD | {"only_stated": False}, zigzag, main=ships.SLOW6)
    assert {"neighbours-2-3", "stress-throw-3"} <= found.keys()


def test_wingd_counts_from_the_drive_end():
    main = ships.SLOW6 | {"numbered_from": "drive-end"}
    assert levels(WINGD, {1: 0.5, 6: 0.5}, main=main) == {"vertical-throw-6": "warning"}


@pytest.mark.parametrize(
    ("new", "first", "edge", "inside", "outside"),
    [
        (False, 3, 0.08, None, "alarm"),
        (False, 2, 0.08, None, "alarm"),
        (False, 1, 0.10, None, "alarm"),
        (True, 3, 0.06, None, "warning"),
        (True, 3, 0.08, "warning", "alarm"),
        (True, 1, 0.08, None, "warning"),
        (True, 1, 0.10, "warning", "alarm"),
    ],
)
def test_wartsila_neighbours(new, first, edge, inside, outside):
    for mm, level in zip(either_side(edge), (inside, outside), strict=True):
        throws = {first: -0.05, first + 1: mm - 0.05}
        found = levels(WARTSILA, throws, celsius=HOT, new_alignment=new)
        assert found == ({f"neighbours-{first}-{first + 1}": level} if level else {})


@pytest.mark.parametrize("limits", [WARTSILA, DEUTZ])
def test_hot_only_limits_say_when_they_do_not_apply(limits):
    assert levels(limits, {2: 0.2}, celsius=45) == {"vertical-throw-2": "alarm"}
    assessment, _ = verdict(limits, {2: 0.2}, celsius=44.9)
    assert [(c.key, c.level) for c in assessment.concerns] == [("not-judged", "caution")]
    assert "for a hot engine were not used: the engine was cold" in " ".join(assessment.not_judged)


@pytest.mark.parametrize("distance_mm", [None, 700, 1000])
def test_caterpillar_limits_the_whole_movement_as_read_wherever_the_gauge_sits(distance_mm):
    main = ships.SLOW6 | {"gauge": {"unit": "mm", "distance_mm": distance_mm}}
    for mm, found in zip(either_side(0.03), (None, "alarm"), strict=True):
        # Neither T − B nor P − S comes near the limit.
        dial = {"B1": 0, "P": mm - 0.011, "T": mm - 0.011, "S": -0.011, "B2": -0.011}
        assert levels(CATERPILLAR, {2: dial}, main=main).get("movement-throw-2") == found


def test_a_limit_not_as_read_is_for_the_standard_gauge_points():
    near_the_pin = ships.SLOW6 | {"gauge": {"unit": "mm", "distance_mm": 700}}
    limits = {"only_stated": True, "warning_mm": 0.12}
    assert levels(limits, {2: 0.1}, main=near_the_pin) == {}
    assert levels(limits, {2: 0.101}, main=near_the_pin) == {"vertical-throw-2": "warning"}
    assessment, _ = verdict(limits | {"as_read": True}, {2: 0.121}, main=near_the_pin)
    assert "+0.121 mm is outside" in assessment.concerns[0].message
    assert "+0.120 mm. Both figures are as the gauge shows" in assessment.concerns[0].detail


@pytest.mark.parametrize("edge", [0.02, -0.02])
def test_sulzer_closure(edge):
    limits = {"only_stated": True, "warning_mm": 0.4, "closure_warning_mm": 0.02}
    for mm, found in zip(either_side(edge), (None, "warning"), strict=True):
        dial = {"B1": 0, "P": -mm / 2, "T": 0, "S": -mm / 2, "B2": 0}
        assert levels(limits, {4: dial}).get("closure-throw-4") == found


@pytest.mark.parametrize("edge", [0.03, -0.03])
def test_mak_change_over_a_docking(edge):
    limits = {"only_stated": True, "change_warning_mm": 0.03, "horizontal_change_alarm_mm": 0.1}
    before = [survey({2: (0.05, 0.02)}, days=-20)]
    inside, outside = either_side(edge)
    assert levels(limits, {2: (0.05 + inside, 0.02)}, previous=before) == {}
    found = levels(limits, {2: (0.05 + outside, 0.121)}, previous=before)
    assert found == {"change-throw-2": "warning", "horizontal-change-throw-2": "alarm"}


@pytest.mark.parametrize(("first", "edge"), [(2, 0.04), (4, 0.07)])
def test_horizontal_neighbours(first, edge):
    limits = {
        "only_stated": True,
        "horizontal_neighbour_warning_mm": 0.04,
        "neighbours": {"4-5": {"horizontal_warning_mm": 0.07}},
    }
    inside, outside = either_side(edge)
    assert levels(limits, {first: (0.3, inside), first + 1: (0, 0)}) == {}
    found = levels(limits, {first: (0, 0), first + 1: (0, outside)})
    assert found == {f"horizontal-neighbours-{first}-{first + 1}": "warning"}
