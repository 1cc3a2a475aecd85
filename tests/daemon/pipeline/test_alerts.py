"""Alerts as surveys, people and time move them."""

import json

import pytest

from crankwatch.pipeline.rebuild import rebuild
from crankwatch.store import outbox
from tests import ships, solid
from tests.watch import LEVEL, day

KEY = "vertical-throw-3"


def test_a_throw_alerts_as_soon_as_it_is_read(watch):
    for reading in ships.throw_readings(3, 0.3):
        watch.send({"survey": "a", "readings": [reading]})
    assert watch.state(KEY) == ("alarm", "active")
    assert [e.event for e in watch.history.alert_log() if e.alert.key == KEY] == ["raised"]


def test_a_healthy_engine_read_one_position_at_a_time_raises_nothing(watch):
    for throw in range(1, 7):
        for reading in ships.throw_readings(throw, 0.09, 0.08):
            watch.send({"survey": "a", "readings": [reading]})
    assert list(watch.history.alert_log()) == []


def test_a_figure_that_hovers_at_its_limit_is_one_alert(watch):
    for n, mm in enumerate([0.121, 0.119, 0.122, 0.11, 0.125, 0.10]):
        watch.survey({3: mm}, time=day(n - 6))
    assert [event.event for event in watch.history.alert_log()] == ["raised", "returned"]


def test_missing_data_never_clears_an_alert(watch):
    watch.survey({3: 0.3}, time=day(-3))
    watch.survey({1: 0.0, 2: 0.0}, time=day(-2))
    watch.send({"time": day(-1), "readings": ships.throw_readings(3, 0.0)[:3]})
    watch.survey({3: 0.0}, time=day(0), running=True)
    assert watch.state(KEY) == ("alarm", "active")


@pytest.mark.parametrize(
    ("newer", "older", "state"), [(0.3, 0.0, ("alarm", "active")), (0.0, 0.3, None)]
)
def test_a_late_survey_joins_the_history_and_changes_no_alert(watch, newer, older, state):
    watch.survey({3: newer}, survey="new", time=day(-1))
    watch.survey({3: older}, survey="old", time=day(-30))
    assert watch.state(KEY) == state
    assert [a.survey for a in watch.history.assessments()] == ["old", "new"]
    published = [p for p in outbox.publications(watch.db, 0, 99) if p.topic.endswith("assessment")]
    assert [json.loads(p.body)["survey"] for p in published] == ["new"]


def test_a_correction_reassesses_its_survey_even_behind_a_newer_partial_one(watch):
    watch.survey({3: 0.3}, survey="a", time=day(-2))
    watch.survey({1: 0.0}, survey="b", time=day(-1))
    watch.survey({3: 0.03}, survey="a")
    assert watch.history.assessment("main", "a").level == "normal"
    assert watch.state(KEY) == ("normal", "returned")


@pytest.mark.parametrize("today", [{}, {"time": day(0)}])
def test_a_survey_dated_in_the_future_does_not_bury_todays(watch, today):
    watch.survey({3: 0.0}, time="2036-01-01T00:00:00Z")
    assert watch.state("gauge-clock") == ("caution", "active")
    watch.survey({3: 0.3}, **today)
    assert watch.state(KEY) == ("alarm", "active")


def test_a_survey_stamped_in_ships_time_does_not_bury_the_next(watch):
    watch.survey({3: 0.0}, time=day(8 / 24))
    watch.wait(hours=2)
    watch.survey({3: 0.3}, time=day(2 / 24))
    assert watch.state(KEY) == ("alarm", "active")


def test_the_clock_caution_stays_while_a_future_survey_is_the_newest(watch):
    watch.survey({3: 0.0}, time="2062-01-01T00:00:00Z")
    watch.survey({3: 0.0}, time=day(-2))
    assert watch.state("gauge-clock") == ("caution", "active")


def test_a_spot_check_silences_only_the_throw_that_it_read(watch):
    watch.survey({1: 0.0}, survey="a", time=day(-0.1))
    watch.survey({6: 0.0}, survey="spot", time=day(-0.09))
    watch.survey({3: 0.3, 6: 0.3}, survey="a")
    assert (watch.state(KEY), watch.state("vertical-throw-6")) == (("alarm", "active"), None)


def test_correcting_an_old_survey_leaves_what_a_newer_one_shows(watch):
    watch.survey({3: 0.3}, survey="a", time=day(-2))
    watch.survey({3: 0.23}, survey="b", time=day(-1))
    assert watch.state(KEY) == ("alarm", "active")
    watch.survey({3: 0.03}, survey="a")
    alert = watch.history.alert("main", KEY)
    assert (alert.level, alert.state, alert.survey) == ("warning", "active", "b")


def test_doubtful_readings_end_no_alert(watch):
    watch.survey({3: 0.3}, time=day(-1))
    slipped = ships.throw_readings(3, 0.3)
    slipped[2]["value"] *= -1
    watch.send({"readings": slipped})
    assert watch.state(KEY) == ("alarm", "active")


@pytest.mark.parametrize("start", ["1970-01-01", "1980-01-06", "2000-01-01"])
def test_a_gauge_clock_that_was_never_set_loses_no_alarm(watch, start):
    watch.survey({3: 0.0}, time=day(-1))
    watch.survey({3: 0.3}, time=f"{start}T00:03:00Z")
    assert watch.state(KEY) == ("alarm", "active")
    assert watch.state("gauge-clock") == ("caution", "active")


def test_our_own_clock_in_1970_loses_no_alarm(watch):
    watch.survey({3: 0.0}, time=day(-1))
    watch.now = watch.now.replace(year=1970)
    watch.survey({3: 0.3})
    assert watch.state(KEY) == ("alarm", "active")


def test_the_log_says_who_did_what_and_when(watch):
    watch.survey({3: 0.13}, time=day(-1))
    watch.act("acknowledge", key=KEY, note="seen")
    watch.survey({3: 0.25}, time=day(0))
    watch.wait(minutes=5)
    watch.act("shelve", key=KEY, duration_hours=2, by="C/E")
    watch.wait(hours=2)
    with watch.monitor.transaction(watch.now) as transaction:
        transaction.expire_shelves()
    log = [e for e in watch.history.alert_log() if e.alert.key == KEY]
    assert [(e.event, e.alert.state, e.by, f"{e.time:%H:%M}") for e in log] == [
        ("raised", "active", None, "08:00"),
        ("acknowledged", "acknowledged", "2/E", "08:00"),
        ("escalated", "active", None, "08:00"),
        ("shelved", "shelved", "C/E", "08:05"),
        ("expired", "active", None, "10:05"),
    ]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"action": "shelve", "key": KEY}, "needs duration_hours"),
        ({"action": "shelve", "key": KEY, "duration_hours": 9999}, "720"),
        ({"action": "acknowledge", "key": "nope"}, KEY),
        ({"action": "reference", "survey": "nope"}, "no survey 'nope'"),
    ],
)
def test_a_bad_command_is_refused_with_its_cure(watch, fields, words):
    watch.survey({3: 0.13})
    assert words in watch.act(**fields).reason
    assert watch.state(KEY) == ("warning", "active")


def test_an_old_acknowledgement_does_not_answer_an_escalation(watch):
    command = {"action": "acknowledge", "key": KEY, "by": "2/E"}
    watch.survey({3: 0.13}, time=day(-1))
    watch.send(command, kind="commands")
    watch.survey({3: 0.3}, time=day(0))
    watch.send(command, kind="commands", replay=True)
    assert watch.state(KEY) == ("alarm", "active")


def test_marking_a_reference_reassesses_the_newest_survey(watch):
    watch.survey(LEVEL, survey="trial", time=day(-9))
    watch.survey([0.03] * 6, survey="now", time=day(-1))
    watch.act("reference", survey="trial")
    newest = watch.history.newest("main")
    assert newest.reference.survey == "trial"
    assert newest.bearings[3].vertical_change_mm < 0
    watch.act("unreference", survey="trial")
    assert watch.history.newest("main").reference is None


def test_a_survey_is_not_measured_from_a_later_reference(watch):
    watch.survey(LEVEL, survey="realigned", time=day(-1), reference=True)
    watch.survey(LEVEL, survey="before", time=day(-9))
    assert watch.history.assessment("main", "before").reference is None


def test_a_withdrawn_survey_takes_back_what_it_raised_and_what_it_cleared(watch):
    watch.survey({3: 0.3}, survey="right", time=day(-2))
    wrong = ships.survey_payload({3: 0.0, 5: 0.3}, survey="wrong", time=day(-1))
    watch.send(wrong, replay=True)
    watch.act("withdraw", survey="wrong")
    assert watch.state(KEY) == ("alarm", "active")
    assert watch.state("vertical-throw-5") == ("normal", "returned")
    assert [a.survey for a in watch.history.assessments()] == ["right"]
    assert watch.count("journal WHERE kind = 'withdrawn'") == 1
    assert watch.send(wrong, replay=True).fate == "duplicate"
    assert watch.send(wrong, replay=True, by_hand=True).fate == "accepted"


def test_a_bearing_that_hovers_near_unloading_is_one_alert(open_watch):
    shaft, watch = solid.shaft("slow6"), open_watch({"running_gear_mass_kg": 7000})
    found = []
    for n, mm in enumerate([0, 0.06, 0.035, 0.06, 0.035, 0.06, 0]):
        readings = shaft.readings(shaft.lowered(4, mm), weight=solid.WITH_RUNNING_GEAR)
        watch.send(solid.payload(readings, time=day(n - 9), reference=n == 0))
        found.append(
            any(f.cause == "bearing-unloaded" for f in watch.history.newest("main").findings)
        )
    assert found == [False, True, False, True, False, True, False]
    log = [e.event for e in watch.history.alert_log() if e.alert.key == "unloaded-bearing-4"]
    assert log == ["raised", "returned"]


def test_a_stuck_gauge_is_counted_and_clears_nothing(open_watch):
    watch = open_watch({"gauge": {"unit": "mm", "permanent": True}})
    watch.survey({3: 0.3}, time=day(-1))
    sweep = {"throw": 3, "angle_deg": list(range(0, 360, 6)), "value": [0.201] + [0.2] * 59}
    at_rest = {"throw": 4, "angle_deg": [30] * 60, "value": [0.2] * 60}
    watch.send({"time": day(0), "readings": [sweep, at_rest]})
    assert watch.state(KEY) == ("alarm", "active")
    assert [gauge.repeats for gauge in watch.history.fitted_gauges("main")] == [59, 1]


class TestRunning:
    def run(self, watch, vertical_mm, speed_rpm):
        watch.wait(hours=1)
        watch.survey({3: vertical_mm}, running=True, condition={"speed_rpm": speed_rpm})
        return watch.state("running-vertical-throw-3")

    def test_static_limits_do_not_apply_and_trends_are_apart(self, watch):
        self.run(watch, 0.9, 80)
        assert watch.history.alerts() == []
        assert (watch.history.count("main"), watch.history.count("main", running=True)) == (0, 1)

    def test_drift_is_measured_at_a_like_speed_only(self, watch):
        assert [self.run(watch, mm, rpm) for mm, rpm in [(0.5, 80), (0.9, 100), (0.51, 82)]] == [
            None
        ] * 3
        assert self.run(watch, 0.58, 81) == ("warning", "active")
        assert [self.run(watch, 0.58, 40) for _ in range(3)] == [("warning", "active")] * 3

    def test_part_of_a_turn_with_a_firing_pulse_is_not_judged(self, watch):
        for _ in range(3):
            watch.wait(hours=1)
            for angle in range(0, 360, 10):
                sample = {
                    "throw": 3,
                    "angle_deg": angle,
                    "value": 0.3 * (angle < 30 or angle > 330),
                }
                watch.send({"running": True, "readings": [sample]})
        assert list(watch.history.alert_log()) == []
        assert watch.history.newest("main", running=True).throws[0].vertical_change_mm == 0

    def test_the_baseline_does_not_creep_after_a_slow_drift(self, watch):
        states = [self.run(watch, 0.5 + 0.005 * n, 80) for n in range(18)]
        assert (states[12], states[-1]) == (None, ("warning", "active"))

    def test_the_baseline_can_be_learnt_anew(self, watch):
        self.run(watch, 0.5, 80)
        assert self.run(watch, 0.7, 80) == ("alarm", "active")
        watch.act("reset-baseline")
        list(rebuild(watch.monitor, watch.now))
        self.run(watch, 0.7, 80)
        assert self.run(watch, 0.7, 80) == ("normal", "returned")
