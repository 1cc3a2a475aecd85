"""Work on the engine, and changes of the config."""

from dataclasses import replace
from datetime import timedelta

import pytest

from crankwatch.assessment.result import Check
from crankwatch.levels import Level
from crankwatch.pipeline.monitor import open_monitor
from crankwatch.pipeline.rebuild import rebuild
from crankwatch.standing import references_of
from tests import histories, ships
from tests.watch import LEVEL, START, WIPED, day

KEY = "vertical-throw-3"
LADEN, BALLAST = {"draught_aft_m": 11.5}, {"draught_aft_m": 7}
DRIFT = Check(key="drift-bearing-4", level=Level.CAUTION, message="Sinking.", bearing=4)


def last_note(watch, key):
    return next(e.note for e in watch.history.alert_log(newest_first=True) if e.alert.key == key)


class TestRecordedWork:
    def rechocked(self, watch):
        watch.shaft(0, survey="ballast", time=day(-90), reference=True, condition=BALLAST)
        watch.shaft(WIPED, survey="laden", time=day(-20), reference=True, condition=LADEN)
        watch.shaft(WIPED, survey="now", time=day(-1), condition=BALLAST)

    def test_it_ends_older_references_and_can_be_taken_back(self, watch):
        self.rechocked(watch)
        accusation = watch.present()
        watch.act("record-work", work="re-chocked", time=day(-21), note="Yard")
        assert (watch.history.newest("main").reference.survey, watch.present()) == ("laden", {})
        assert watch.last_work("main", "now").note == "Yard"
        assert watch.last_work("main", "ballast") is None
        watch.act("withdraw-work", time=day(-21))
        assert (watch.present(), watch.history.works("main")) == (accusation, [])
        assert accusation

    def test_a_survey_not_yet_saved_gets_the_references_that_it_would_have(self, watch):
        self.rechocked(watch)
        watch.act("record-work", work="re-chocked", time=day(-21))
        stored = watch.history.survey("main", "now")

        def references(**changes):
            found = references_of(watch.history, watch.config, "main", replace(stored, **changes))
            return [reference.id for reference in found]

        assert references() == references(id="new") == ["laden"]
        assert references(time=START - timedelta(days=30)) == ["ballast"]

    def test_it_ends_no_alarm_until_the_throw_is_read_again(self, watch):
        watch.survey({3: 0.3}, time=day(-1))
        watch.act("record-work", work="bearing-renewed", bearing=4)
        assert watch.present()[KEY] == "alarm"
        assert any("Since the work of 2026-12-01" in line for line in watch.standing().not_judged)
        watch.survey({3: 0.115}, time=day(-1 / 86400))
        assert watch.present() == {}

    def test_it_settles_the_order_of_two_sheets_of_one_day(self, watch):
        watch.survey({3: 0.3}, survey="before", time=day(0)[:10])
        watch.wait(hours=5)
        watch.act("record-work", work="bearing-renewed")
        watch.wait(hours=1)
        watch.survey({3: 0.0}, survey="after", time=day(0)[:10])
        assert watch.present() == {}

    def test_readings_from_before_it_are_not_joined(self, watch):
        watch.survey([0.1] * 6, time=day(-9))
        watch.act("record-work", work="realigned", time=day(-5))
        watch.survey({3: -0.1})
        assert watch.present() == {}

    def test_the_first_survey_after_realigning_has_the_tighter_limits(self, open_watch):
        watch = open_watch({"limits": {"new_alignment": {"warning_mm": 0.05}}})
        watch.survey({3: 0.07}, time=day(-9))
        watch.act("record-work", work="realigned", time=day(-8))
        for days in (-7, -6.9, -1):
            watch.survey({3: 0.07}, time=day(days))
        levels = [one.level for one in watch.history.assessments()]
        assert levels == ["normal", "warning", "warning", "normal"]

    def test_a_change_is_measured_from_the_last_survey_but_not_across_work(self, open_watch):
        watch = open_watch({"limits": {"change_warning_mm": 0.05}})
        watch.survey([0.0] * 6, time=day(-9))
        watch.survey([0.07] * 6, time=day(-5))
        assert watch.present()["change-throw-3"] == "warning"
        watch.act("record-work", work="realigned", time=day(-4))
        watch.survey([0.0] * 6, time=day(-3))
        assert watch.present() == {}

    @pytest.mark.parametrize(
        ("action", "fields", "words"),
        [
            ("record-work", {}, "needs work"),
            ("record-work", {"work": "painted"}, "re-chocked"),
            ("record-work", {"work": "realigned", "time": day(2)}, "in the future"),
            ("record-work", {"work": "bearing-renewed", "bearing": 8}, "bearings 1 to 7"),
            ("withdraw-work", {"time": day(0)}, "no work recorded"),
            ("take-history", {"from_engine": "main"}, "rename it there first"),
        ],
    )
    def test_what_cannot_be_is_refused(self, watch, action, fields, words):
        watch.survey(LEVEL)
        assert words in watch.act(action, **fields).reason
        assert watch.history.changes() == []

    def test_other_actions_may_carry_a_time_of_the_senders_own(self, watch):
        assert watch.act("reset-baseline", time="noon").fate == "accepted"


class TestDrift:
    def drifting(self, watch):
        watch.survey(LEVEL, survey="a", time=day(-1))
        watch.monitor.note_drift("main", [DRIFT], watch.now)

    def test_it_stays_between_two_workings_out_and_has_its_hysteresis(self, watch):
        self.drifting(watch)
        watch.survey(LEVEL)
        easing = Check(key=DRIFT.key, level=Level.NORMAL, holds=Level.CAUTION)
        watch.monitor.note_drift("main", [easing], watch.now)
        assert watch.present() == {DRIFT.key: "caution"}
        watch.monitor.note_drift("main", [], watch.now)
        watch.monitor.note_drift("main", [easing], watch.now)
        assert (watch.present(), "no drift" in last_note(watch, DRIFT.key)) == ({}, True)

    @pytest.mark.parametrize(
        ("action", "words"),
        [
            ({"action": "withdraw", "survey": "a"}, "Survey a was withdrawn"),
            ({"action": "record-work", "work": "bearing-renewed", "bearing": 4}, "4 was renewed"),
        ],
    )
    def test_it_ends_with_its_surveys_or_with_work(self, watch, action, words):
        self.drifting(watch)
        watch.act(**action)
        assert (watch.present(), words in last_note(watch, DRIFT.key)) == ({}, True)

    def test_a_command_works_it_out_without_the_daemon(self, watch):
        life = histories.Life(rate_mm=-0.004)
        histories.store(watch.config, life.messages())
        assert DRIFT.key in watch.present()
        with open_monitor(watch.config) as watch.monitor:
            for n in range(2, life.surveys):
                watch.act("withdraw", survey=f"s{n}")
        assert DRIFT.key not in watch.present()


class TestAnotherConfig:
    def test_new_limits_count_at_once_and_the_history_waits_for_rebuild(self, watch, open_watch):
        watch.survey({3: 0.1}, time=day(-9))
        watch.survey({3: 0.1}, time=day(-1))
        tighter = open_watch({"limits": {"warning_mm": 0.08}})
        assert (tighter.standing().level, tighter.present()) == ("warning", {})
        tighter.monitor.start(tighter.now)
        assert tighter.present() == {KEY: "warning"}
        assert [one.level for one in tighter.history.assessments()] == ["normal", "warning"]

    def test_the_rounds_of_a_daemon_do_not_undo_a_rebuild(self, watch, open_watch):
        watch.survey({3: 0.13}, time=day(-1))
        list(rebuild(open_watch({"limits": {"warning_mm": 0.2}}).monitor, watch.now))
        watch.tick()
        assert watch.present() == {}

    def test_the_alerts_of_a_lost_throw_end_with_the_reason(self, watch, open_watch):
        watch.survey([0.01] * 5 + [0.3])
        stored = watch.history.newest("main")
        shorter = open_watch({"throws": 5, "crank_angles_deg": None})
        shorter.monitor.start(shorter.now)
        assert shorter.present() == {}
        assert "config" in last_note(shorter, "vertical-throw-6")
        assert shorter.history.newest("main") == stored

    def test_the_alerts_of_a_renamed_engine_end_with_the_reason(self, watch, open_watch):
        watch.survey({3: 0.3})
        renamed = open_watch(engines={"me": ships.SLOW6})
        renamed.monitor.start(renamed.now)
        assert renamed.history.alerts() == []
        assert "no longer in the config" in last_note(renamed, KEY)

    @pytest.mark.parametrize(("started", "state"), [(False, "acknowledged"), (True, "active")])
    def test_a_renamed_engine_can_keep_its_history(self, watch, open_watch, started, state):
        watch.survey(LEVEL, survey="trial", time=day(-9), reference=True)
        watch.survey({3: 0.3}, survey="bad", time=day(-1))
        watch.act("acknowledge", key=KEY)
        renamed = open_watch(engines={"me": ships.SLOW6})
        if started:
            renamed.monitor.start(renamed.now)
        action = {"action": "take-history", "from_engine": "main", "by": "C/E"}
        assert renamed.send(action, "me", kind="commands").fate == "accepted"
        assert (renamed.state(KEY, "me"), renamed.history.alerts("main")) == (("alarm", state), [])
        assert [one.engine for one in renamed.history.assessments()] == ["me", "me"]
        assert [one.id for one in renamed.history.references("me")] == ["trial"]
        assert [result.fault for result in rebuild(renamed.monitor, renamed.now)] == [None, None]

    def test_an_alert_whose_survey_was_lost_waits_for_a_reading(self, watch):
        watch.survey({3: 0.3}, time=day(-1))
        watch.db.executescript("DELETE FROM surveys; DELETE FROM throws_read")
        watch.monitor.start(watch.now)
        assert watch.present()[KEY] == "alarm"
        watch.survey({3: 0.0})
        assert watch.present() == {}

    def test_a_round_in_which_nothing_changes_takes_no_write_lock(self, watch, open_watch):
        watch.survey({3: 0.3})
        watch.tick()
        open_watch().db.execute("BEGIN IMMEDIATE")
        watch.db.execute("PRAGMA busy_timeout = 0")
        watch.tick()
        assert watch.standing().level == "alarm"
