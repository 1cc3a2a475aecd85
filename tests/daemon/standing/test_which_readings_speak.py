"""Ordinary events of a ship's life, each of which could lose or fake an alert."""

import json
from datetime import timedelta

import pytest

from crankwatch.pipeline.monitor import Delivery
from crankwatch.pipeline.rebuild import rebuild
from crankwatch.times import iso, to_micros
from tests import ships
from tests.watch import BAD, LEVEL, MASSES, START, WIPED, day, shaft_payload

KEY = "vertical-throw-3"
LADEN, BALLAST = {"draught_aft_m": 11.5}, {"draught_aft_m": 7}


@pytest.fixture
def ship(open_watch):
    return open_watch(MASSES)


def accused(watch):
    return {a.bearing for a in watch.history.alerts() if a.level != "normal" and not a.part_of}


class TestAnIdThatComesBack:
    def test_weeks_later_it_is_a_new_survey(self, ship):
        ship.shaft(0, survey="Rotterdam", time=day(-365), reference=True)
        ship.shaft(0, survey="Santos", time=day(-100))
        reference = ship.history.survey("main", "Rotterdam")
        assert ship.shaft(BAD, survey="Rotterdam", time=day(0)).survey == "Rotterdam (2026-12-01)"
        assert (ship.present()[KEY], accused(ship)) == ("alarm", {4})
        assert ship.history.references("main") == [reference]

    def test_each_survey_under_it_can_still_be_corrected(self, watch):
        for days in (-60, -30, 0):
            watch.survey(LEVEL, survey="port", time=day(days))
        watch.survey({1: 0.02}, survey="port", time=day(-60))
        watch.survey({1: 0.03}, survey="port", time=day(-21))
        watch.survey({1: 0.04}, survey="port")
        figures = [one.throws[0].vertical_mm for one in watch.history.assessments()]
        assert figures == [0.02, 0.03, 0.04]

    def test_a_replay_of_the_earlier_one_does_not_join_the_later(self, watch):
        first = ships.survey_payload({3: 0.0}, survey="port")
        watch.send(first)
        watch.wait(days=30)
        watch.survey({3: 0.3}, survey="port", time=day(30))
        assert watch.send(first, replay=True).fate == "duplicate"
        assert watch.present()[KEY] == "alarm"

    def test_from_a_gauge_without_a_clock_it_may_be_new_or_a_correction(self, watch):
        watch.survey(LEVEL, survey="gauge")
        watch.wait(days=20)
        watch.survey({2: 0.3, 3: 0.0}, survey="sheet", time=day(20))
        watch.wait(days=20)
        watch.survey({2: 0.0, 3: 0.3}, survey="gauge")
        assert (watch.present()["vertical-throw-2"], watch.present()[KEY]) == ("alarm", "alarm")

    def test_a_replacement_mends_the_date_and_its_old_messages_stay_out(self, watch):
        watch.survey({3: 0.0}, time=day(-5))
        wrong = ships.survey_payload({3: 0.3}, survey="a", time=day(-365))
        assert watch.send(wrong).filed_as_history
        watch.survey({3: 0.3}, survey="a", time=day(-1), replace=True)
        assert watch.send(wrong, replay=True).fate == "duplicate"
        assert (watch.present()[KEY], watch.history.count("main")) == ("alarm", 2)


class TestTakingBack:
    def test_a_withdrawal_brings_back_the_alarms_behind_a_spot_check(self, ship):
        ship.shaft(BAD, survey="bad", time=day(-3))
        alarms = ship.present()
        ship.shaft(BAD, [1], time=day(-2))
        ship.shaft(0, survey="wrong", time=day(-1))
        assert ship.present() == {}
        ship.act("withdraw", survey="wrong", note="Another engine")
        assert ship.present() == alarms
        last = next(ship.history.alert_log(newest_first=True))
        assert (last.by, last.note) == ("2/E", "Survey wrong was withdrawn. Another engine")

    def test_taking_off_a_wrong_reference_brings_back_the_finding(self, watch):
        watch.shaft(0, survey="trial", time=day(-9), reference=True)
        watch.shaft(WIPED, survey="worn", time=day(-5))
        watch.shaft(WIPED, survey="again", time=day(-3))
        watch.shaft(WIPED, [1], time=day(-1))
        watch.act("reference", survey="worn")
        assert accused(watch) == set()
        watch.act("unreference", survey="worn")
        assert accused(watch) == {4}

    def test_a_withdrawn_alarm_leaves_nothing_for_the_hysteresis_to_hold(self, watch):
        watch.survey({3: 0.115}, time=day(-2))
        watch.survey({3: 0.3}, survey="wrong", time=day(-1))
        watch.act("withdraw", survey="wrong")
        assert watch.present() == {}

    def test_a_retained_survey_stays_out_once_withdrawn(self, ship):
        ship.shaft(BAD, time=day(-1))
        wrong = shaft_payload(0)
        ship.act("withdraw", survey=ship.send(wrong, replay=True).survey)
        ship.monitor.start(ship.now)
        assert ship.send(wrong, replay=True).fate == "duplicate"
        assert ship.present()[KEY] == "alarm"


class TestOrderInDoubt:
    def test_a_withdrawn_survey_of_2062_leaves_no_rank_behind(self, watch):
        watch.survey(LEVEL, survey="typo", time="2062-12-01T08:00:00Z")
        watch.survey(LEVEL)
        watch.act("withdraw", survey="typo")
        watch.wait(days=21)
        watch.survey({3: 0.3}, time=day(20)[:10])
        assert watch.present()[KEY] == "alarm"

    @pytest.mark.parametrize("bad_first", [True, False])
    @pytest.mark.parametrize(
        ("bad", "sound"),
        [
            ("2026-11-20", "2026-11-20T15:00:00Z"),
            ("2026-11-20T15:00:00Z", "2026-11-21"),
            ("2026-11-20", "2026-11-20"),
            ("2026-11-20", "2026-11-20T23:00:00"),
            ("2026-11-20T05:00:00", "2026-11-20T16:00:00Z"),
            ("2026-11-20T05:00:00Z", "2026-11-20T18:00:00"),
            ("2026-11-20T05:00:00Z", "2062-11-20T05:00:00Z"),
        ],
    )
    def test_the_worse_reading_speaks_and_says_why(self, watch, bad, sound, bad_first):
        surveys = [("bad", 0.3, bad), ("sound", 0.0, sound)]
        for name, mm, time in surveys if bad_first else surveys[::-1]:
            assert not watch.survey({3: mm}, survey=name, time=time).filed_as_history
        alert = watch.history.alert("main", KEY)
        assert (alert.level, alert.survey) == ("alarm", "bad")
        assert "order of the surveys is in doubt" in alert.message
        assert "Survey sound reads better" in alert.detail
        assert watch.standing().assessment.throws[0].vertical_mm == 0.3

    @pytest.mark.parametrize("bad_first", [True, False])
    @pytest.mark.parametrize(
        ("bad", "sound"),
        [
            ("2026-11-20", "2026-11-21"),
            ("2026-11-20", "2026-11-21T12:30:00Z"),
            ("2026-11-20T05:00:00", "2026-11-20T06:00:00"),
            ("2026-11-20T05:00:00", "2026-11-20T17:30:00Z"),
            ("2026-11-20T05:00:00Z", "2026-11-20T19:30:00"),
            ("2026-11-20T05:00:00Z", "2026-11-20T05:00:01Z"),
        ],
    )
    def test_where_the_order_is_sure_the_newer_speaks(self, watch, bad, sound, bad_first):
        surveys = [("bad", 0.3, bad), ("sound", 0.0, sound)]
        outcomes = [
            watch.survey({3: mm}, survey=name, time=time)
            for name, mm, time in (surveys if bad_first else surveys[::-1])
        ]
        assert watch.present() == {}
        assert [outcome.filed_as_history for outcome in outcomes] == [False, not bad_first]

    @pytest.mark.parametrize("bad", [day(0)[:10], day(0.2)[:-1], day(0.3), "2062-01-01T00:00:00Z"])
    @pytest.mark.parametrize("sound", [None, day(-1 / 1440)])
    def test_what_is_read_live_follows_all_that_came_before(self, watch, bad, sound):
        watch.survey({3: 0.3}, survey="bad", time=bad)
        assert "doubt" not in watch.history.alert("main", KEY).message
        watch.survey({3: 0.0}, survey="sound", time=sound)
        assert watch.present() == {}

    def test_a_gauge_a_few_minutes_slow_neither_hides_an_alarm_nor_ends_one(self, watch):
        watch.survey({2: 0.3, 3: 0.0}, survey="typed")
        watch.wait(minutes=1)
        watch.survey({2: 0.0, 3: 0.3}, survey="gauge", time=day(-5 / 1440))
        assert {KEY, "vertical-throw-2"} <= watch.present().keys()

    @pytest.mark.parametrize("years_ahead", [0.001, 10])
    def test_a_clock_that_is_always_ahead_still_ends_its_own_alarm(self, watch, years_ahead):
        watch.survey({3: 0.3}, survey="a", time=day(365 * years_ahead))
        watch.wait(hours=1)
        watch.survey({3: 0.0}, survey="b", time=day(365 * years_ahead + 1 / 24))
        assert KEY not in watch.present()

    @pytest.mark.parametrize("year", [2019, 2036])
    @pytest.mark.parametrize("dated", [True, False])
    def test_surveys_of_a_computer_with_a_wrong_clock_bury_none(self, watch, year, dated):
        watch.survey({3: 0.0}, time=day(-9))
        watch.now = START.replace(year=year)
        for n in range(12):
            watch.wait(hours=1)
            watch.survey({3: 0.0}, survey=f"s{n}", time=iso(watch.now) if dated else None)
        watch.now = START + timedelta(days=5)
        watch.survey({3: 0.3}, survey="bad", time=day(4))
        watch.tick()
        assert watch.present()[KEY] == "alarm"
        watch.wait(days=9)
        watch.survey({3: 0.0}, survey="mended", time=day(12))
        assert (watch.present(), watch.history.newest("main").survey) == ({}, "mended")

    def test_a_clock_that_falls_back_for_a_while_moves_nothing(self, watch):
        watch.db.execute("UPDATE facts SET value = ? WHERE name = 'created'", (to_micros(START),))
        watch.survey(LEVEL, survey="a", time=day(-1))
        watch.act("record-work", work="realigned")
        watch.wait(days=-300)
        watch.survey({3: 0.3})
        watch.wait(days=301)
        watch.tick()
        assert (watch.present()[KEY], "survey-overdue" in watch.present()) == ("alarm", False)
        assert watch.history.works("main")[0].time == START

    def test_work_recorded_under_a_wrong_clock_keeps_its_place(self, watch):
        watch.now = START.replace(year=2036)
        watch.survey(LEVEL, survey="before", reference=True)
        watch.wait(hours=1)
        watch.act("record-work", work="realigned")
        watch.now = START
        watch.survey(LEVEL, survey="after")
        assert watch.last_work("main", "before") is None
        assert watch.history.newest("main").reference is None

    def test_an_undated_alarm_under_a_wrong_clock_outlasts_an_old_sheet(self, watch):
        watch.now = START.replace(year=2019)
        watch.survey({3: 0.3})
        watch.now = START
        watch.survey({3: 0.0}, time=day(-100))
        assert watch.present()[KEY] == "alarm"
        watch.wait(days=2)
        watch.survey({3: 0.0}, time=day(1))
        assert KEY not in watch.present()

    @pytest.mark.parametrize("stated", ["1970-01-01T00:03:00Z", "2062-01-01T00:00:00Z"])
    def test_the_clock_caution_ends_when_the_gauge_stops_stating_the_time(self, watch, stated):
        watch.survey(LEVEL, survey="a", time=stated)
        assert watch.present() == {"gauge-clock": "caution"}
        watch.survey(LEVEL, survey="b")
        assert watch.present() == {}


class TestTheNewestReadingOfEachThrow:
    @pytest.mark.parametrize("dated", [True, False])
    def test_it_speaks_whichever_survey_it_is_in(self, watch, dated):
        for minutes, name, verticals in (0, "a", {1: 0.0}), (9, "b", {3: 0.0}), (9, "a", {3: 0.3}):
            watch.wait(minutes=minutes)
            watch.survey(verticals, survey=name, time=iso(watch.now) if dated else None)
        assert "doubt" not in watch.history.alert("main", KEY).message

    def test_one_corrected_reading_does_not_make_an_old_throw_new(self, watch):
        watch.survey({3: 0.0}, survey="old", time=day(-5))
        watch.survey({3: 0.3}, survey="new", time=day(-1))
        watch.send({"survey": "old", "time": day(0), "readings": ships.throw_readings(3, 0)[:1]})
        assert watch.present()[KEY] == "alarm"
        watch.survey({3: 0.01}, survey="old", time=day(0))
        assert KEY not in watch.present()

    def test_old_history_raises_nothing_behind_a_figure_near_its_limit(self, watch):
        watch.survey({3: 0.115}, time=day(-1))
        assert watch.survey({3: 0.3}, time=day(-300)).filed_as_history
        assert list(watch.history.alert_log()) == []

    def test_the_newest_survey_is_not_history_while_an_older_alarm_holds(self, watch):
        watch.survey({3: 0.25}, time=day(-2))
        assert not watch.survey({3: 0.23}, time=day(-1)).filed_as_history
        alert = watch.history.alert("main", KEY)
        assert (alert.level, "+0.230" in alert.message + alert.detail) == ("alarm", True)
        assert "The alarm stands until" in alert.detail

    def test_an_alarm_outlasts_any_number_of_readings_that_cannot_end_it(self, watch):
        watch.survey({3: 0.3}, time=day(-40))
        for n in range(20):
            watch.send({"time": day(n - 30), "readings": ships.throw_readings(3, 0.0)[:4]})
        assert watch.present()[KEY] == "alarm"

    def test_an_ended_alarm_stays_ended_behind_any_number_of_spot_checks(self, watch):
        watch.survey([0.0, 0.0, 0.3, 0.0, 0.0, 0.0], time=day(-40))
        watch.survey({3: 0.0}, time=day(-35))
        for n in range(12):
            watch.send({"time": day(n - 30), "readings": ships.throw_readings(3, 0.0)[:4]})
            assert KEY not in watch.present()

    def test_an_alarm_that_came_and_went_in_one_backlog_is_seen(self, watch):
        payloads = [ships.survey_payload({3: mm}, time=day(n - 5)) for n, mm in enumerate([0.3, 0])]
        watch.monitor.receive([Delivery("main", payload) for payload in payloads], START)
        assert watch.state(KEY) == ("normal", "returned")

    def test_a_gauge_that_hovers_within_one_survey_is_one_alert(self, watch):
        for mm in (0.121, 0.119, 0.122, 0.11):
            watch.survey({3: mm})
        list(rebuild(watch.monitor, watch.now))
        assert [event.event for event in watch.history.alert_log()] == ["raised"]

    def test_a_corrected_slip_ends_although_the_new_figure_is_odd_among_the_others(
        self, open_watch
    ):
        watch = open_watch(MASSES | {"throws": 4, "crank_angles_deg": None})
        watch.survey([-0.17, 0.01, 0.01, 0.01], survey="a")
        watch.survey({1: -0.06}, survey="a")
        assert "vertical-throw-1" not in watch.present()

    def test_a_stray_throw_ends_its_own_alarm_but_acquits_no_bearing(self, open_watch):
        ship = open_watch(MASSES | {"limits": {"warning_mm": 0.4, "alarm_mm": 0.6}})
        ship.shaft(0, survey="trial", time=day(-90), reference=True)
        ship.shaft(WIPED, survey="wiped", time=day(-9))
        ship.survey([0.01, 0.01, 0.7, 0.01, 0.01, 0.01], survey="over", time=day(-5))
        assert {KEY, "unloaded-bearing-4"} <= ship.present().keys()
        ship.survey([0.01, 0.01, 0.3, 0.01, 0.01, 0.01], survey="stray", time=day(-1))
        assert ship.standing().assessment.throws[2].mishap == "stray"
        assert KEY not in ship.present()
        assert {"doubtful-throw-3", "unloaded-bearing-4"} <= ship.present().keys()

    def test_a_corrected_slip_needs_no_margin(self, watch):
        watch.survey({3: 0.211}, survey="a")
        watch.survey({3: 0.112}, survey="a")
        assert watch.present() == {}


class TestSurveysInParts:
    def halves(self, watch, second=LADEN):
        watch.shaft(0, survey="trial", time=day(-90), reference=True, condition=LADEN)
        watch.shaft(WIPED, [1, 2, 3], condition=LADEN)
        watch.wait(minutes=40)
        watch.shaft(WIPED, [4, 5, 6], condition=second)

    def test_halves_with_a_break_are_judged_together(self, watch):
        self.halves(watch)
        newest = watch.history.newest("main")
        assert (len(newest.throws), newest.findings[0].bearing, accused(watch)) == (3, 4, {4})
        assert watch.standing().assessment.complete

    def test_but_not_in_unlike_conditions(self, watch):
        self.halves(watch, BALLAST)
        standing = watch.standing()
        assert (len(standing.assessment.throws), standing.assessment.complete) == (6, False)
        assert any("not judged as a whole" in line for line in standing.not_judged)

    def test_their_finding_outlasts_a_spot_check_in_another_condition(self, watch):
        self.halves(watch)
        watch.wait(days=3)
        watch.shaft(0, [2], condition=BALLAST)
        assert accused(watch) == {4}

    def test_a_change_to_one_half_reaches_the_other(self, watch):
        watch.survey({1: 0.0, 2: 0.0, 3: -0.1}, survey="first", time=day(-0.1))
        watch.survey({4: 0.1, 5: 0.1, 6: 0.1}, survey="second", time=day(0))
        assert "neighbours-3-4" in watch.present()
        watch.survey({3: 0.1}, survey="first")
        assert "neighbours-3-4" not in watch.present()

    def test_a_spot_check_is_judged_with_the_whole_survey_before_it(self, watch):
        watch.shaft(0, time=day(-9), reference=True)
        watch.shaft(WIPED, [2, 3, 4, 5])
        assert accused(watch) == {4}

    def test_a_throw_read_again_ends_all_that_it_raised(self, watch):
        watch.survey([0.01, 0.01, 0.3, 0.01, 0.01, 0.01], time=day(-1))
        watch.survey({3: 0.01})
        assert watch.present() == {}

    def test_a_new_survey_on_its_way_in_raises_nothing_where_it_meets_the_old(self, watch):
        watch.survey([0.1] * 6, time=day(-30))
        for throw in range(1, 6):
            watch.survey({throw: -0.1}, survey="ballast")
        assert list(watch.history.alert_log()) == []

    def test_if_it_stops_there_the_difference_counts(self, watch):
        watch.survey([0.1] * 6, time=day(-30))
        watch.survey({6: -0.1})
        watch.wait(minutes=31)
        watch.tick()
        assert "neighbours-5-6" in watch.present()

    def test_readings_too_old_to_count_are_not_joined(self, watch):
        watch.survey([0.1] * 6, time=day(-200))
        watch.survey({3: -0.1})
        assert watch.present() == {}

    def test_a_reference_of_one_throw_does_not_displace_a_whole_one(self, watch):
        watch.shaft(0, survey="whole", time=day(-90), reference=True)
        watch.shaft(WIPED, [4], time=day(-5), reference=True)
        watch.shaft(WIPED)
        assert (watch.history.newest("main").reference.survey, accused(watch)) == ("whole", {4})

    def test_halves_of_one_occasion_make_a_reference(self, watch):
        watch.shaft(0, survey="old", time=day(-90), reference=True)
        for hours, throws in (0, [1, 2, 3]), (1, [4, 5, 6]):
            watch.shaft(WIPED, throws, time=day(-5 + hours / 24), reference=True)
        watch.shaft(WIPED)
        assert [throw.vertical_change_mm for throw in watch.history.newest("main").throws] == [
            0
        ] * 6

    def test_one_blank_cell_keeps_the_caution(self, watch):
        watch.shaft(0, time=day(-90), reference=True)
        survey = json.loads(shaft_payload(WIPED))
        del survey["readings"][5]
        watch.send(survey)
        assert accused(watch) == {4}


class TestNormalIsEarned:
    def test_nothing_read_is_not_normal(self, watch):
        assert watch.standing().level is None
        watch.send({"readings": ships.throw_readings(3, 0.0)[:1]})
        assert watch.standing().level is None

    def test_throws_never_read_are_named(self, watch):
        watch.survey({1: 0.0, 2: 0.0})
        assert "No deflection was read for throws 3 to 6." in watch.standing().not_judged

    def test_a_survey_is_overdue_until_every_throw_is_read(self, watch):
        watch.survey(LEVEL)
        watch.wait(days=400)
        watch.tick()
        watch.send({"readings": ships.throw_readings(3, 0.0)[:1]})
        for throw in range(1, 7):
            assert watch.present() == {"survey-overdue": "caution"}
            watch.survey({throw: 0.01})
        assert watch.present() == {}

    def test_the_past_stands_as_it_stood(self, watch):
        watch.survey({3: 0.3}, survey="bad", time=day(-9))
        watch.survey({3: 0.0}, survey="mended", time=day(-2))
        watch.wait(days=-5)
        then = watch.standing(past=True)
        assert (then.level, then.surveys, then.alerts) == ("alarm", ("bad",), ())
