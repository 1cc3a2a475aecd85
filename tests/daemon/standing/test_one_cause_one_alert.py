import json

import pytest

from tests.watch import BAD, MASSES, WIPED, day, shaft_payload

CAUSE, KEY = "cause-bearing-4", "vertical-throw-3"


@pytest.fixture
def ship(open_watch):
    watch = open_watch(MASSES)
    watch.shaft(0, survey="trial", time=day(-90), reference=True)
    return watch


def states(watch):
    return {alert.state for alert in watch.history.alerts()}


@pytest.mark.parametrize("bearing", [2, 3, 4, 5])
def test_a_low_bearing_is_one_alert_that_names_it(ship, bearing):
    ship.shaft(BAD, bearing=bearing)
    cause, *symptoms = ship.history.alerts()
    assert (cause.key, cause.bearing, cause.level) == (f"cause-bearing-{bearing}", bearing, "alarm")
    assert f"bearing {bearing} " in cause.message.lower()
    assert {symptom.part_of for symptom in symptoms} == {cause.key}
    assert f"vertical-throw-{bearing}" in ship.present()


def test_read_one_position_at_a_time_it_still_ends_as_one(ship):
    for reading in json.loads(shaft_payload(BAD))["readings"]:
        ship.send({"survey": "a", "readings": [reading]})
    assert ship.shown() == {CAUSE: ("alarm", "active")}


def test_acknowledging_the_cause_covers_its_symptoms_to_the_end(ship):
    ship.shaft(BAD, time=day(-2))
    ship.act("acknowledge", key=CAUSE, level="alarm")
    ship.shaft(BAD, time=day(-1))
    assert states(ship) == {"acknowledged"}
    ship.shaft(0)
    assert ship.history.alerts() == []


@pytest.mark.parametrize("step", [1, -1])
def test_a_sound_survey_read_one_position_at_a_time_only_ends_things(ship, step):
    ship.shaft(BAD, time=day(-2))
    ship.act("acknowledge", key=CAUSE)
    for reading in json.loads(shaft_payload(0))["readings"][::step]:
        ship.send({"survey": "mended", "readings": [reading]})
        assert states(ship) <= {"acknowledged"}
    assert ship.history.alerts() == []


def test_shelving_it_covers_them_as_they_come_and_go(ship):
    ship.shaft(BAD, time=day(-2))
    ship.act("shelve", key=CAUSE, duration_hours=2)
    ship.shaft(0, time=day(-1))
    ship.shaft(BAD)
    assert states(ship) == {"shelved"}
    ship.wait(hours=2)
    ship.tick()
    assert (states(ship), ship.shown()) == ({"active"}, {CAUSE: ("alarm", "active")})


@pytest.mark.parametrize("action", ["acknowledge", "shelve"])
def test_a_new_or_worse_symptom_wakes_it_although_its_level_stays(ship, action):
    ship.shaft(BAD, time=day(-2))
    ship.act(action, key=CAUSE, duration_hours=9)
    ship.shaft(3 * BAD, time=day(-1))
    assert ship.shown() == {CAUSE: ("alarm", "active")}
    assert [e.event for e in ship.history.alert_log() if e.alert.key == CAUSE][-1] == "woken"


def test_a_program_that_acknowledges_each_symptom_has_answered_the_cause(ship):
    ship.shaft(BAD)
    for key in sorted(ship.present().keys() - {CAUSE}):
        assert ship.state(CAUSE) == ("alarm", "active")
        ship.act("acknowledge", key=key)
    assert states(ship) == {"acknowledged"}


def test_with_no_cause_the_worst_symptom_of_a_survey_leads(open_watch):
    watch = open_watch({"bearing_span_mm": None})
    watch.survey([0.13, 0.0, 0.3, 0.0, 0.0, 0.0], time=day(-1))
    assert watch.shown() == {KEY: ("alarm", "active")}
    watch.survey({6: 0.13}, condition={"draught_aft_m": 7})
    assert watch.shown().keys() == {KEY, "vertical-throw-6"}


def test_what_has_gone_unseen_is_answered_with_what_is_left(open_watch):
    watch = open_watch({"bearing_span_mm": None})
    watch.survey({1: 0.13, 3: 0.3}, survey="a")
    watch.survey({3: 0.0}, survey="a")
    assert watch.shown() == {"vertical-throw-1": ("warning", "active")}
    watch.act("acknowledge", key="vertical-throw-1")
    assert watch.state(KEY) == ("normal", "cleared")


@pytest.mark.parametrize("place", [2, 11, 12, 17, 29])
@pytest.mark.parametrize("slip_mm", [0.09, -0.5])
@pytest.mark.parametrize("low_mm", [0, WIPED])
def test_a_corrected_slip_costs_one_acknowledgement_at_most(ship, place, slip_mm, low_mm):
    survey = json.loads(shaft_payload(low_mm, survey="a"))
    right = dict(survey["readings"][place])
    survey["readings"][place]["value"] += slip_mm
    ship.send(survey)
    assert ship.shown()
    ship.send({"survey": "a", "readings": [right]})
    (key,) = ship.shown()
    ship.act("acknowledge", key=key)
    assert states(ship) == ({"acknowledged"} if low_mm else set())


def test_weak_evidence_ends_only_what_a_person_has_looked_at(open_watch):
    watch = open_watch(MASSES | {"gauge": {"unit": "mm", "resolution_mm": 0.05}})
    watch.shaft(BAD, time=day(-1))
    watch.shaft(0)
    assert not watch.history.newest("main").can_tell_unloaded
    assert watch.present()["unloaded-bearing-4"] == "warning"
    for key in watch.shown():
        watch.act("acknowledge", key=key)
    watch.monitor.start(watch.now)
    assert watch.history.alerts() == []
