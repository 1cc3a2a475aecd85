from crankwatch.pipeline.rebuild import rebuild
from crankwatch.store import outbox
from tests.watch import LEVEL, START, day


def faults(watch):
    return [result.fault for result in rebuild(watch.monitor, START)]


def test_an_unchanged_config_gives_the_same_results_and_keeps_acknowledgements(watch):
    watch.survey(LEVEL, survey="trial", time=day(-9), reference=True)
    watch.survey({3: 0.3}, time=day(-5))
    watch.survey({3: 0.4}, running=True)
    watch.act("acknowledge", key="vertical-throw-3")
    before = list(watch.history.assessments(running=None)), list(watch.history.alert_log())
    assert faults(watch) == [None] * 3
    assert (
        list(watch.history.assessments(running=None)),
        list(watch.history.alert_log()),
    ) == before


def test_a_mended_sign_and_new_limits_reach_every_survey_and_the_database(watch, open_watch):
    watch.survey({3: 0.05}, time=day(-9))
    watch.survey({3: 0.1}, time=day(-1))
    mended = open_watch(
        {"gauge": {"unit": "mm", "closing_positive": True}, "limits": {"alarm_mm": 0.08}},
        influxdb={"url": "http://127.0.0.1:1", "database": "d"},
    )
    assert faults(mended) == [None, None]
    assert [a.throws[0].vertical_mm for a in mended.history.assessments()] == [-0.05, -0.1]
    assert mended.state("vertical-throw-3") == ("alarm", "active")
    assert len(outbox.trends(mended.db, 9)) == 3


def test_a_survey_that_no_longer_fits_is_reported_and_left_whole(watch, open_watch):
    watch.survey(LEVEL)
    before = list(watch.history.assessments())
    shorter = open_watch({"throws": 5, "crank_angles_deg": None})
    assert "unknown throw 6" in faults(shorter)[0]
    assert list(shorter.history.assessments()) == before


def test_a_new_limit_reaches_a_throw_that_the_newest_survey_left_out(watch, open_watch):
    watch.survey({3: 0.1, 4: 0.1}, time=day(-90))
    watch.survey({4: 0.0}, time=day(-1))
    tighter = open_watch({"limits": {"warning_mm": 0.08}})
    faults(tighter)
    assert [alert.key for alert in tighter.history.alerts()] == ["vertical-throw-3"]
