"""Alerts following the concerns, with causes and symptoms given outright."""

from dataclasses import replace
from datetime import timedelta

import pytest

from crankwatch.alerts.alert import Concern, State
from crankwatch.alerts.following import follow
from crankwatch.alerts.transitions import acknowledge, shelve
from crankwatch.assessment.result import Check
from crankwatch.levels import Level
from tests.watch import START


def concern(key, part_of=None, level="warning", survey="a", throw=1):
    check = Check(key=key, level=Level(level), message=key, part_of=part_of, throw=throw)
    return Concern(check, survey, START)


def after(alerts, *concerns):
    moved = alerts | {step.alert.key: step.alert for step in follow(alerts, concerns, "e", START)}
    return {key: alert for key, alert in moved.items() if alert.state is not State.CLEARED}


def seen(alerts, *keys):
    return alerts | {key: acknowledge(alerts[key], "C/E") for key in keys or alerts}


def picture(alerts):
    return {key: (alert.state, alert.part_of) for key, alert in alerts.items()}


def caused(cause, *keys, **fields):
    return concern(cause, **fields), *(concern(key, cause, **fields) for key in keys)


def test_the_same_concerns_change_nothing_and_a_gone_alert_keeps_its_survey():
    alerts = after({}, *caused("cause-1", "x", "y"))
    assert follow(alerts, caused("cause-1", "x", "y"), "e", START) == []
    assert {step.alert.survey for step in follow(alerts, [], "e", START)} == {"a"}
    assert after(alerts, concern("x", survey="b"))["x"].survey == "b"


def test_a_cause_found_for_what_was_seen_needs_no_second_look():
    alerts = seen(after({}, concern("x", level="alarm"), concern("y", "x")))
    alerts["x"] = shelve(alerts["x"], "2/E", START + timedelta(hours=1))
    named = concern("cause-1", level="alarm"), concern("x", "cause-1", "alarm")
    cause = after(alerts, *named, concern("y", "cause-1"))["cause-1"]
    assert replace(cause, key="x", message="x") == alerts["x"]


def test_but_a_new_symptom_that_leads_them_does():
    alerts = after(seen(after({}, concern("x"))), *caused("y", "x"))
    assert picture(alerts) == {"x": ("acknowledged", "y"), "y": ("active", None)}


def test_a_cause_that_was_woken_stays_awake():
    alerts = seen(after({}, *caused("cause-1", "x", "y")), "x", "y")
    assert after(alerts, *caused("cause-1", "x", "y"))["cause-1"].state == "active"


@pytest.mark.parametrize("cause", ["cause-2", "y"])
def test_a_cause_that_gives_way_to_another_leaves_nothing_to_acknowledge(cause):
    alerts = after({}, *caused("cause-1", "x", "y", "z"))
    left = after(alerts, *caused(cause, "x", survey="b"))
    assert "cause-1" not in left
    assert picture(left)["z"] == ("returned", cause)


def test_a_shelved_cause_gives_way_too():
    alerts = after({}, *caused("cause-1", "x", "y"))
    alerts = {key: shelve(one, "2/E", START + timedelta(hours=1)) for key, one in alerts.items()}
    assert picture(after(alerts, concern("x"))) == {"x": ("shelved", None), "y": ("shelved", "x")}


def test_what_goes_unseen_is_never_hidden_behind_what_was_seen():
    alerts = seen(after({}, *caused("x", "y")), "y")
    assert picture(after(alerts, concern("y")))["x"] == ("returned", None)


def test_the_faults_of_one_survey_go_as_one_under_the_worst():
    first, second = caused("cause-1", "x", level="alarm"), caused("cause-2", "y")
    gone = after(after({}, *first, *second, concern("z", survey="b")))
    assert {key for key, alert in gone.items() if not alert.part_of} == {"cause-1", "z"}
    assert picture(gone)["y"] == picture(gone)["cause-2"] == ("returned", "cause-1")


def test_one_that_goes_joins_what_is_left_of_its_survey():
    alerts = after({}, concern("x", level="alarm"), *caused("y", "z"))
    assert picture(after(alerts, *caused("y", "z")))["x"] == ("returned", "y")


@pytest.mark.parametrize("other", [{"throw": None}, {"survey": None}])
def test_an_alert_that_is_no_symptom_stands_alone(other):
    survey = other.get("survey", "a")
    one, two = concern("x", survey=survey), concern("y", **other)
    alerts = after({}, one, two)
    for left in (one, two):
        assert not any(alert.part_of for alert in after(alerts, left).values())


def test_a_symptom_whose_cause_has_cleared_is_shown_itself():
    alerts = seen(after({}, *caused("x", "y")), "x")
    assert picture(after(alerts)) == {"y": ("returned", None)}
    assert picture(after({"y": after({}, *caused("x", "y"))["y"]})) == {"y": ("returned", None)}


def test_a_new_symptom_wakes_its_cause():
    alerts = after(seen(after({}, *caused("cause-1", "x"))), *caused("cause-1", "x", "y"))
    assert [alerts[key].state for key in ("cause-1", "x")] == ["active", "acknowledged"]


def test_alerts_that_are_present_never_fold_into_each_other():
    both = concern("x"), concern("y")
    assert follow(after({}, *both), both, "e", START) == []


def test_a_symptom_that_goes_stays_with_its_own_cause():
    alerts = after({}, concern("z", level="alarm"), *caused("x", "y"))
    assert after(alerts, concern("z", level="alarm"), concern("x"))["y"].part_of == "x"


def test_what_has_cleared_keeps_the_cause_that_it_had_and_takes_no_other():
    alerts = seen(after({}, concern("z"), *caused("x", "y")))
    for left in ([concern("z")], []):
        steps = follow(alerts, left, "e", START)
        assert {s.alert.key: s.alert.part_of for s in steps if s.alert.key != "z"} == {
            "x": None,
            "y": "x",
        }


def test_what_is_shelved_joins_no_alert_that_has_cleared():
    alerts = seen(after({}, concern("x"), concern("y"), concern("z")), "x")
    alerts["y"] = shelve(alerts["y"], "2/E", START + timedelta(hours=1))
    assert after(alerts)["y"].part_of == "z"


def test_what_goes_joins_the_cause_of_its_survey_not_a_symptom_of_another():
    others = concern("y", "z", "alarm"), concern("z", level="alarm", survey="b")
    assert after(after({}, concern("x"), *others), *others)["x"].part_of is None


def test_the_alerts_of_bearings_fold_like_those_of_throws():
    both = [concern(key, throw=None) for key in "xy"]
    both = [one._replace(check=replace(one.check, bearing=4)) for one in both]
    assert after(after({}, *both), both[0])["y"].part_of == "x"


def test_what_goes_unseen_follows_the_cause_of_what_is_left():
    alerts = seen(after({}, *caused("x", "y")), "y")
    assert after(alerts, *caused("z", "y", survey="b"))["x"].part_of == "z"
