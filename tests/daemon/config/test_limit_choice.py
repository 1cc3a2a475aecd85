import pytest

from crankwatch.config import Engine
from tests import ships
from tests.limits import BARE


def engine(limits, main=ships.SLOW6):
    return Engine.model_validate(main | {"limits": limits})


def reach(limit):
    return limit and pytest.approx((limit.warning.high, limit.alarm.high), abs=0.005)


@pytest.mark.parametrize(
    ("limits", "drift"),
    [
        ({}, (0.06, 0.12)),
        ({"only_stated": True}, None),
        ({"only_stated": True, "running_drift_alarm_mm": 0.2}, (0.1, 0.2)),
    ],
)
def test_running_drift(limits, drift):
    assert reach(engine(limits).resolved_limits.running_drift_mm) == drift


@pytest.mark.filterwarnings("error")
def test_limits_come_back_from_json_as_they_were():
    hot = {"throws": {1: {"alarm_mm": [-0.12, 0]}}, "neighbours": {"1-2": {"alarm_mm": 0.1}}}
    ours = engine({"warning_mm": 0.1, "hot": hot | {"new_alignment": {"alarm_mm": 0.08}}})
    theirs = Engine.model_validate_json(ours.model_dump_json(exclude_unset=True))
    assert [*map(vars, theirs.every_limit_set)] == [*map(vars, ours.every_limit_set)]


def test_each_throw_and_each_pair_has_a_place():
    limits = engine({}).resolved_limits
    assert list(limits.vertical_mm) == [*limits.neighbours_mm, 6] == [1, 2, 3, 4, 5, 6]


def test_stress_has_a_default_only_where_it_can_be_worked_out():
    assert reach(engine({}).resolved_limits.stress_mpa) == (4.903, 9.807)
    assert engine({}, BARE).resolved_limits.stress_mpa is None


def test_where_the_gauge_sits_changes_no_limit_on_stress():
    main = ships.SLOW6 | {"gauge": {"distance_mm": 700}}
    limits = engine({"as_read": True, "warning_mm": 0.1, "stress_warning_mpa": 5}, main)
    assert reach(limits.resolved_limits.vertical_mm[1]) == (0.12, 0.24)
    assert reach(limits.resolved_limits.stress_mpa) == (5, 10)


def test_a_hot_only_limit_leaves_the_cold_engine_its_other_defaults():
    cold = engine({"hot": {"warning_mm": 0.5}}).limits_when("cold")
    assert (cold.vertical_mm[1], reach(cold.horizontal_mm[1])) == (None, (0.12, 0.24))


def test_cold_only_limits_are_the_ones_shown_and_need_a_temperature():
    cold_only = engine({"cold": {"warning_mm": 0.5}})
    assert reach(cold_only.resolved_limits.vertical_mm[1]) == (0.5, 1)
    assert cold_only.limits_when(None).vertical_mm[1] is None


def test_a_new_alignment_replaces_a_default_and_leaves_the_others():
    limits = engine({"new_alignment": {"warning_mm": 0.2}}).limits_when(None, new_alignment=True)
    assert reach(limits.vertical_mm[1]) == (0.2, 0.4)
    assert reach(limits.stress_mpa) == (4.903, 9.807)


@pytest.mark.parametrize(
    ("service", "stated"),
    [
        ({"alarm_mm": 0.18}, ("warning", "alarm")),
        ({"alarm_mm": 0.3}, ("warning",)),
        ({"warning_mm": 0.09}, ("warning",)),
    ],
)
def test_an_alarm_cut_back_to_the_makers_is_no_default(service, stated):
    both = engine(service | {"new_alignment": {"warning_mm": 0.1}})
    assert both.limits_when(None, new_alignment=True).vertical_mm[1].stated == stated


@pytest.mark.parametrize(
    ("hot", "stated"),
    [({"warning_mm": 0.1, "alarm_mm": 0.2}, ("alarm",)), ({"warning_mm": 0.1}, ("warning",))],
)
def test_limits_for_either_temperature_are_still_the_makers(hot, stated):
    both = engine({"hot": hot, "cold": {"alarm_mm": 0.3}})
    assert both.limits_when(None).vertical_mm[1].stated == stated
