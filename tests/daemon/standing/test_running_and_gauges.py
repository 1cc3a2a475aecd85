"""Running readings and fitted gauges."""

import pytest

from crankwatch.pipeline.rebuild import rebuild
from crankwatch.times import iso
from tests import ships
from tests.watch import LEVEL

KEY = "running-vertical-throw-3"
FITTED = {"gauge": {"unit": "mm", "permanent": True, "silent_after_s": 900}}


def run(watch, verticals, speed_rpm=80, times=1, **fields):
    """The level of throw 3's alert after so many hours at this speed."""
    for _ in range(times):
        watch.wait(hours=1)
        by_throw = verticals if isinstance(verticals, dict) else {3: verticals}
        watch.survey(by_throw, running=True, condition={"speed_rpm": speed_rpm}, **fields)
    return watch.present().get(KEY)


def unjudged(watch):
    return [line for line in watch.standing().not_judged if line.startswith("Running")]


def test_a_gauge_fitted_later_learns_its_own_baseline_and_says_so(watch):
    run(watch, {6: 0.2}, times=6)
    assert unjudged(watch) == []
    run(watch, {6: 0.2, 3: 0.2})
    assert "throw 3 are not judged" in unjudged(watch)[0]
    assert run(watch, {6: 0.2, 3: 0.5}) == "alarm"


@pytest.mark.parametrize("dated", [True, False])
def test_one_id_for_a_whole_voyage_is_many_surveys(watch, dated):
    for mm in (0.2, 0.2, 0.5):
        watch.wait(hours=1)
        for throw in (3, 4):
            time = iso(watch.now) if dated else None
            watch.survey({throw: mm}, running=True, survey="voyage 12", time=time)
    assert (watch.present()[KEY], watch.history.count("main", running=True)) == ("alarm", 3)
    assert len(watch.shown()) == 1


def test_a_fault_that_begins_with_a_new_speed_is_not_learnt(watch):
    run(watch, 0.2, 80, times=5)
    assert run(watch, 0.6, 90, times=6) == "alarm"
    assert "new speed of 90 rpm" in watch.history.alert("main", KEY).message
    assert (run(watch, 0.5, 80), run(watch, 0.6, 90)) == ("alarm", "alarm")
    before = watch.history.alerts()
    list(rebuild(watch.monitor, watch.now))
    assert watch.history.alerts() == before


def test_one_too_small_to_tell_there_does_not_end_the_alarm_there(watch):
    run(watch, 0.5, 80, times=2)
    assert run(watch, 0.8, 100, times=2) is None
    assert (run(watch, 0.8, 80), run(watch, 0.8, 100, times=2)) == ("alarm", "alarm")
    assert unjudged(watch)


def test_a_sound_engine_that_differs_at_a_new_speed_is_proved_so_at_the_old(watch):
    run(watch, 0.1, 80)
    assert run(watch, 0.3, 90) == "alarm"
    assert (run(watch, 0.1, 80), run(watch, 0.3, 90), unjudged(watch)) == (None, None, [])


def test_an_alarm_can_end_at_another_speed_that_was_known_to_be_sound(watch):
    for mm, speed_rpm in (0.2, 80), (0.25, 90), (0.2, 80):
        run(watch, mm, speed_rpm)
    assert (run(watch, 0.5, 80), run(watch, 0.25, 90)) == ("alarm", None)


def test_between_two_known_speeds_either_figure_is_allowed(watch):
    for mm, speed_rpm in (0.0, 60), (0.4, 100):
        run(watch, mm, speed_rpm)
    assert run(watch, 0.2, 80) is None


def test_recorded_work_ends_the_baselines_and_their_alerts(watch):
    run(watch, 0.2)
    assert run(watch, 0.5) == "alarm"
    watch.wait(hours=1)
    watch.act("record-work", work="bearing-renewed")
    assert (watch.present(), run(watch, 0.5, times=2), run(watch, 0.2)) == ({}, None, "alarm")


def test_a_mended_sign_reaches_the_baselines(watch, open_watch):
    run(watch, 0.2, times=2)
    mended = open_watch({"gauge": {"unit": "mm", "closing_positive": True}})
    mended.now = watch.now
    list(rebuild(mended.monitor, mended.now))
    assert run(mended, 0.2) is None


def test_without_a_limit_running_readings_say_that_they_are_not_judged(open_watch):
    watch = open_watch({"limits": {"only_stated": True, "warning_mm": 0.1}})
    assert (run(watch, 0.2), run(watch, 0.9)) == (None, None)
    assert unjudged(watch) == ["Running readings are not judged: no limit is set."]


def test_a_stuck_gauge_teaches_nothing_and_ends_nothing(open_watch):
    watch = open_watch(FITTED)
    assert (run(watch, 0.0), watch.count("baselines")) == (None, 0)
    run(watch, 0.01)
    assert (run(watch, 0.3), run(watch, 0.0)) == ("alarm", "alarm")


def hand_survey(watch, way):
    parts = [{n: 0.01} for n in range(1, 7)] if way == "throw by throw" else [LEVEL]
    for part in parts:
        watch.send(ships.survey_payload(part, survey=iso(watch.now)), by_hand=way == "typed")


def gauges(watch):
    return [gauge.throw for gauge in watch.history.fitted_gauges("main")]


@pytest.mark.parametrize("way", ["typed", "whole", "throw by throw"])
@pytest.mark.parametrize("gauge_first", [True, False])
def test_a_hand_survey_registers_no_gauge(open_watch, way, gauge_first):
    watch = open_watch(FITTED)
    run(watch, {6: 0.2}, times=gauge_first)
    hand_survey(watch, way)
    run(watch, {6: 0.2})
    watch.tick()
    assert (gauges(watch), watch.present()) == ([6], {})


@pytest.mark.parametrize("way", ["typed", "whole"])
@pytest.mark.parametrize("running", [True, False])
def test_nor_does_it_speak_for_a_dead_one(open_watch, way, running):
    watch = open_watch(FITTED)
    watch.survey({6: 0.2} if running else {6: 0.01}, running=running)
    watch.wait(minutes=16)
    watch.tick()
    hand_survey(watch, way)
    assert watch.state("gauge-silent") == ("warning", "active")
    assert "throw 6 is silent" in watch.history.alert("main", "gauge-silent").message


def test_gauges_that_send_only_five_places_are_watched_too(open_watch):
    watch = open_watch(FITTED)
    watch.survey({2: 0.01, 3: 0.01})
    watch.survey({5: 0.01})
    watch.wait(minutes=16)
    watch.survey({2: 0.01, 5: 0.01})
    watch.tick()
    assert "throw 3 is silent" in watch.history.alert("main", "gauge-silent").message


def test_a_logger_that_gains_a_throw_is_still_heard(open_watch):
    watch = open_watch(FITTED)
    watch.survey({2: 0.01, 3: 0.01})
    watch.wait(minutes=16)
    watch.survey({1: 0.01, 2: 0.01, 3: 0.01})
    watch.tick()
    assert watch.present() == {}


def test_a_sweep_on_the_turning_gear_adds_a_gauge(open_watch):
    watch = open_watch(FITTED)
    run(watch, {6: 0.2})
    sweep = {"throw": 3, "angle_deg": list(range(0, 350, 50)), "value": [0.01] + [0] * 6}
    watch.send({"readings": [sweep]})
    assert gauges(watch) == [3, 6]


def test_a_gauge_that_was_taken_off_is_forgotten_by_a_start_without_gauges(open_watch):
    watch = open_watch(FITTED)
    run(watch, {3: 0.2, 6: 0.2})
    watch.monitor.start(watch.now)
    assert gauges(watch) == [3, 6]
    open_watch().monitor.start(watch.now)
    run(watch, {6: 0.2})
    watch.tick()
    assert (gauges(watch), watch.present()) == ([6], {})


def test_one_dead_gauge_does_not_mask_the_next(open_watch):
    watch = open_watch(FITTED)
    run(watch, {3: 0.2, 6: 0.2})
    run(watch, {6: 0.2})
    watch.tick()
    watch.act("acknowledge", key="gauge-silent")
    watch.wait(minutes=16)
    watch.tick()
    assert watch.state("gauge-silent") == ("warning", "active")
    run(watch, {3: 0.2, 6: 0.2})
    assert watch.present() == {}
