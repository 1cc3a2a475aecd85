"""Limits that depend on the past or on the engine's temperature, through the monitor."""

from datetime import timedelta

from crankwatch.times import iso

NO_SHAFT = {"cycle": None, "stroke_mm": None}


def watching(open_watch, **limits):
    return open_watch(NO_SHAFT | {"limits": {"only_stated": True} | limits})


def read(watch, third_mm, after=timedelta(days=9), **condition):
    watch.now += after
    time = iso(watch.now)
    watch.survey([0, 0, third_mm, 0, 0, 0], survey=time, time=time, condition=condition)
    return watch.present()


def throw_levels(watch):
    return [throw.level for throw in watch.standing().assessment.throws]


def test_only_a_hot_survey_ends_a_hot_alarm(open_watch):
    watch = watching(open_watch, hot={"alarm_mm": 0.1})
    assert read(watch, 0.11, engine_temperature_c=60) == {"vertical-throw-3": "alarm"}
    both = {"vertical-throw-3": "alarm", "not-judged": "caution"}
    assert read(watch, 0, engine_temperature_c=20) == both
    assert read(watch, 0) == both
    assert watch.standing().level == "alarm"
    assert throw_levels(watch) == ["caution"] * 2 + ["alarm"] + ["caution"] * 3
    assert read(watch, 0, engine_temperature_c=60) == {}
    assert throw_levels(watch) == ["normal"] * 6


def test_a_change_stands_when_it_is_read_again_and_ends_with_the_next_survey(open_watch):
    watch = watching(open_watch, alarm_mm=1, change_warning_mm=0.03)
    assert read(watch, 0) == {}
    assert read(watch, 0.04) == {"change-throw-3": "warning"}
    assert read(watch, 0.04, timedelta(hours=2)) == {"change-throw-3": "warning"}
    assert read(watch, 0.04) == {}


def test_the_survey_after_realigning_is_a_new_alignment_and_no_change(open_watch):
    tier = {"warning_mm": 0.08}
    watch = watching(open_watch, warning_mm=0.12, change_warning_mm=0.03, new_alignment=tier)
    assert read(watch, -0.1) == {}
    watch.wait(days=1)
    watch.act("record-work", work="realigned")
    assert read(watch, 0.09) == {"vertical-throw-3": "warning"}
    assert read(watch, 0.09) == {}


def test_an_engine_with_no_limit_is_never_normal(open_watch):
    watch = watching(open_watch)
    assert read(watch, 0) == {"not-judged": "caution"}
    assert watch.standing().level == "caution"
