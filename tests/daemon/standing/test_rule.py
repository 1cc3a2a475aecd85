"""The rule by itself, on records that are written out here."""

from dataclasses import replace
from datetime import timedelta

import pytest

from crankwatch.alerts.alert import Alert, State
from crankwatch.alerts.health import FittedGauge
from crankwatch.assessment.result import Check
from crankwatch.config import Engine
from crankwatch.levels import Level
from crankwatch.standing import rule
from crankwatch.standing.causes import Cause
from crankwatch.standing.evidence import Evidence, growing, of_checks, remembering
from crankwatch.standing.record import RECENT, Record, Witness
from crankwatch.store.changes import WorkDone
from crankwatch.store.throws_read import Taken
from crankwatch.times import to_micros
from tests.watch import START

TABLE = {"throws": 2, "limits": {"warning_mm": 0.12}}
ENGINE, FITTED = Engine(**TABLE), Engine(**TABLE, gauge={"permanent": True})
KEY, WHOLE, DRIFT = "vertical-throw-1", "moved-bearing-2", "drift-bearing-2"
WORK, LATER_WORK = WorkDone(1, 0, "realigned"), WorkDone(2, 0, "realigned")


def check(level, holds="normal", key=KEY, **fields):
    message = "" if level == holds == "normal" else f"{key} {level}."
    return Check(key=key, level=Level(level), holds=Level(holds), **{"message": message} | fields)


def on(day, turn=None, stated="exact", arrived=0):
    time, arrival = (to_micros(START + timedelta(days=days)) for days in (day, arrived))
    return Taken(
        min(time, arrival), 100 + day if turn is None else turn, time, stated, arrival, True
    )


def survey(name, taken, *checks, work=None, running=False, throws=None, **evidence):
    times = dict.fromkeys((0, 1, 2), taken) | (throws or {})
    evidence = replace(of_checks(checks), **{"sound": (1, 2)} | evidence)
    return Witness(name, running, times, evidence, row=hash(name), work=work)


def alert(key=KEY, level="alarm", state="active", **fields):
    level = Level(level)
    common = {"engine": "e", "message": "As before.", "since": START, "peak_level": level}
    return {key: Alert(key=key, level=level, state=State(state), **common, **fields)}


def found(*witnesses, engine=ENGINE, now=START, listening_since=None, drift=None, **record):
    newest_first = sorted(witnesses, key=lambda one: one.last, reverse=True)
    concerns = rule.concerns(
        Record(newest_first, **record), engine, now, listening_since=listening_since, drift=drift
    )
    return {concern.check.key: concern for concern in concerns}


def levels(*witnesses, **rest):
    return {key: concern.check.level for key, concern in found(*witnesses, **rest).items()}


BAD = survey("bad", on(-50), check("alarm", "alarm"))


class TestWhatIsLeftOfALevel:
    def test_each_later_reading_can_only_lower_it(self):
        eased = survey("eased", on(-40), check("normal", "warning"))
        unsound = survey("unsound", on(-30), check("normal", "alarm", message=""), sound=())
        concern = found(BAD, eased, unsound)[KEY]
        assert (concern.check.level, concern.survey, concern.in_doubt) == ("warning", "bad", False)
        assert concern.check.message == f"{KEY} normal."
        assert concern.check.detail.startswith("The warning stands until")

    def test_the_survey_that_holds_a_level_is_the_one_that_explains_it(self):
        causes = (Cause("Low.", bearings=(2,)),)
        held = survey("held", on(-40), check("warning", "alarm", detail="Why."), causes=causes)
        concern = found(BAD, held)[KEY].check
        assert (concern.part_of, concern.detail[:14]) == ("cause-bearing-2", "Why. The alarm")

    def test_it_rests_on_the_newest_survey_that_shows_it(self):
        again = survey("again", on(-40), check("alarm", detail="Why."))
        concern = found(survey("sound", on(-60), check("normal")), BAD, again)[KEY]
        assert (concern.survey, concern.check.detail, concern.in_doubt) == ("again", "Why.", False)

    @pytest.mark.parametrize(("sound", "left"), [((1,), {}), ((2,), {KEY: "alarm"})])
    @pytest.mark.parametrize(
        "since", [{"taken": on(-40, turn=1)}, {"taken": on(-40), "work": WORK}]
    )
    def test_history_and_what_came_before_work_need_no_margin(self, since, sound, left):
        taken, work = since["taken"], since.get("work")
        newer = survey("newer", taken, check("normal", "alarm"), sound=sound, work=work)
        assert levels(BAD, newer) == left

    @pytest.mark.parametrize(("running", "left"), [(False, {}), (True, {KEY: "alarm"})])
    def test_nor_a_check_of_their_key_in_a_sound_survey_of_their_kind(self, running, left):
        assert levels(BAD, survey("newer", on(-40, turn=1), running=running)) == left

    def test_a_key_of_the_whole_shaft_ends_only_when_all_of_it_is_newer(self):
        moved = survey("moved", on(-50), check("caution", key=WHOLE), throws={2: on(-40)})
        for first, left in (-45, {WHOLE: "caution"}), (-35, {}):
            newer = survey("newer", on(first), check("normal", key=WHOLE), throws={2: on(-30)})
            assert levels(moved, newer) == left

    @pytest.mark.parametrize(
        ("alerts", "left"),
        [
            ({}, {}),
            (alert(), {KEY: "alarm"}),
            (alert(state="acknowledged"), {}),
            (alert(level="normal", state="returned"), {}),
        ],
    )
    def test_weak_evidence_counts_unless_nobody_has_seen_the_alert(self, alerts, left):
        assert (
            levels(BAD, survey("weak", on(-40), check("normal", weak=True)), alerts=alerts) == left
        )
        assert levels(BAD, survey("strong", on(-40), check("normal")), alerts=alerts) == {}

    @pytest.mark.parametrize(
        ("newer", "ends"),
        [
            ({"taken": on(-10)}, False),
            ({"taken": on(-21, turn=1)}, False),
            ({"taken": on(-19, turn=1)}, True),
            ({"taken": on(-40), "work": WORK}, True),
            ({"taken": on(-40), "work": WorkDone(1, 0, "bearing-renewed", 2)}, True),
            ({"taken": on(-40), "work": WorkDone(1, 0, "bearing-renewed", 3)}, False),
        ],
    )
    def test_deflections_end_a_gap_only_after_work_on_it_or_as_old_history(self, newer, ends):
        gap = survey("feelers", on(-50), check("warning", key="gap-bearing-2"))
        gap = replace(gap, taken={0: on(-50)})
        assert (levels(gap, survey("deflections", **newer)) == {}) == ends
        mended = survey("again", on(-49), check("normal", key="gap-bearing-2"), sound=())
        assert levels(gap, mended) == {}

    def test_a_gap_found_after_the_work_stays(self):
        gap = survey("feelers", on(-50), check("warning", key="gap-bearing-2"), work=WORK)
        assert levels(gap, survey("deflections", on(-40), work=WORK))

    def test_a_throw_that_the_engine_has_lost_raises_nothing(self):
        both = check("alarm", key="neighbours-2-3"), check("alarm", key="neighbours-1-2")
        assert levels(survey("long", on(-50), *both)).keys() == {"neighbours-1-2"}


class TestDoubt:
    def sheets(self, bad_work=None, sound_work=None):
        bad = survey("bad", on(-9, 1, "no-time"), check("alarm", detail="Why."), work=bad_work)
        return bad, survey("sound", on(-9, 2, "no-time"), check("normal"), work=sound_work)

    def test_it_names_the_survey_that_reads_better(self):
        concern = found(*self.sheets())[KEY]
        assert concern.check.detail.startswith("Why. Survey sound reads better than survey bad.")

    def test_a_survey_is_no_rival_to_itself(self):
        part = survey("part", on(-9), check("alarm"), ceilings={KEY: 0})
        assert not found(part)[KEY].in_doubt

    def test_the_reason_may_be_all_the_detail(self):
        bad = survey("bad", on(-9, 1, "no-time"), check("alarm"))
        assert found(bad, self.sheets()[1])[KEY].check.detail.startswith("Survey sound")

    def test_a_survey_that_could_end_nothing_is_no_rival(self):
        unsound = survey("unsound", on(-9, 2, "no-time"), check("normal", "alarm"), sound=())
        assert not found(self.sheets()[0], unsound)[KEY].in_doubt

    @pytest.mark.parametrize(
        ("works", "ends"),
        [
            ((None, WORK), True),
            ((WORK, LATER_WORK), True),
            ((WORK, WORK), False),
            ((WORK, None), False),
        ],
    )
    def test_work_between_them_settles_it(self, works, ends):
        assert (levels(*self.sheets(*works)) == {}) == ends

    def test_but_work_does_not_overrule_a_sure_order(self):
        bad = survey("bad", on(-50), check("warning", "alarm"))
        concern = found(bad, survey("older", on(-60), check("normal"), work=WORK))[KEY]
        assert (concern.check.level, concern.in_doubt) == ("warning", False)


class TestHowFarBackItLooks:
    unsound = tuple(
        survey(f"s{n}", on(n - 40), check("normal", "alarm"), sound=()) for n in range(RECENT)
    )

    @pytest.mark.parametrize(
        ("record", "heard"),
        [
            ({}, False),
            ({"alerts": alert(survey="bad")}, True),
            ({"alerts": alert(survey="other")}, False),
            ({"alerts": alert(level="normal", state="returned", survey="bad")}, False),
            ({"just_saved": [BAD.row]}, True),
        ],
    )
    def test_beyond_the_recent_readings(self, record, heard):
        assert (KEY in levels(BAD, *self.unsound, **record)) == heard

    def test_surveys_that_say_nothing_of_a_key_take_no_place(self):
        silent = [survey(f"s{n}", on(n - 40), sound=()) for n in range(RECENT)]
        assert KEY in levels(BAD, *silent, *self.unsound[1:])


class TestCauses:
    def blaming(self, name, day, key, bearing, **evidence):
        causes = (Cause("Low.", bearings=(bearing,)),)
        return survey(name, on(day), check("alarm", key=key), causes=causes, sound=(), **evidence)

    @pytest.mark.parametrize(("whole", "cause"), [(False, 3), (True, 2)])
    def test_the_newer_and_fuller_survey_names_the_bearing(self, whole, cause):
        old = self.blaming("old", -50, KEY, 2, whole=whole)
        new = self.blaming("new", -40, "vertical-throw-2", 3)
        concerns = found(old, new, self.blaming("ended", -60, KEY, 1, whole=True))
        assert concerns[KEY].check.part_of == f"cause-bearing-{cause}"
        assert (len(concerns), concerns[KEY].survey) == (3, "old")

    def test_a_cause_rests_on_the_survey_of_its_worst_symptom(self):
        other = survey("other", on(-9), check("alarm", key="horizontal-throw-1"), sound=())
        milder = check("warning", key="vertical-throw-2")
        causes = (Cause("Low.", bearings=(2,), planes=("vertical",)),)
        new = survey("new", on(-40), milder, causes=causes, sound=())
        assert found(BAD, new, other)["cause-bearing-2"].survey == "bad"

    @pytest.mark.parametrize("leader", [KEY, "vertical-throw-2"])
    def test_among_equals_the_leader_goes_on(self, leader):
        both = survey("a", on(-9), check("alarm"), check("alarm", key="vertical-throw-2"))
        follower = ({KEY, "vertical-throw-2"} - {leader}).pop()
        alerts = alert(leader) | alert(follower, part_of=leader)
        assert found(both, alerts=alerts)[follower].check.part_of == leader

    @pytest.mark.parametrize(
        ("minutes", "under_way", "keys"),
        [
            (29, True, {KEY}),
            (31, True, {KEY, WHOLE, "cause-bearing-2"}),
            (-31, True, {KEY, WHOLE, "cause-bearing-2"}),
            (0, False, {KEY, WHOLE, "cause-bearing-2"}),
        ],
    )
    def test_a_survey_under_way_keeps_its_seam_and_causes_back(self, minutes, under_way, keys):
        part = survey(
            "part",
            on(-1, arrived=-1),
            *(check("alarm"), check("caution", key=WHOLE)),
            throws={1: on(0)},
            causes=(Cause("Low.", bearings=(2,)),),
            waiting=(WHOLE,),
            under_way=under_way,
        )
        assert levels(part, now=START + timedelta(minutes=minutes)).keys() == keys


class TestUpkeep:
    old, fresh = survey("old", on(-200)), survey("fresh", on(-1))
    hour_ago = START - timedelta(hours=1)

    def test_only_the_rounds_raise_what_is_overdue(self):
        overdue = {"survey-overdue": "caution"}
        assert (levels(self.old), levels(self.old, listening_since=START)) == ({}, overdue)
        assert levels(self.old, alerts=alert("survey-overdue")) == overdue
        assert levels(self.fresh, alerts=alert("survey-overdue")) == {}
        assert levels(listening_since=START, created=START - timedelta(days=200)) == overdue
        last_throw = survey("part", on(-1), throws={2: on(-200)})
        assert levels(last_throw, listening_since=START) == overdue

    @pytest.mark.parametrize("key", ["survey-overdue", "gauge-silent"])
    def test_under_a_wrong_clock_ages_raise_and_end_nothing(self, key):
        wrong = {"last_arrival": START + timedelta(days=9), "listening_since": self.hour_ago}
        assert levels(self.old, engine=FITTED, **wrong) == {}
        assert levels(self.fresh, engine=FITTED, alerts=alert(key), **wrong) == {key: "alarm"}
        assert levels(self.fresh, alerts=alert("gauge-silent"), **wrong) == {}

    def test_gauges(self):
        def silent(throw, **rest):
            gauges = [FittedGauge(1, START, 0, 0, 1), FittedGauge(throw, self.hour_ago, 0, 0, 1)]
            return "gauge-silent" in levels(self.fresh, engine=FITTED, gauges=gauges, **rest)

        assert silent(2, listening_since=self.hour_ago)
        assert not silent(3, listening_since=self.hour_ago)
        assert (silent(2), silent(2, alerts=alert("gauge-silent"))) == (False, True)
        assert not silent(2, alerts=alert("gauge-silent", "normal", "returned"))

    def test_the_gauges_clock(self):
        ahead, caution = survey("ahead", on(2, turn=1)), {"gauge-clock": "caution"}
        assert levels(ahead, self.fresh) == caution
        assert levels(ahead, survey("live", on(0, turn=2))) == {}
        assert levels(survey("ship's time", on(0.5))) == {}
        assert levels(survey("by our own clock", on(2, stated=None, arrived=2))) == {}
        unset = survey("unset", on(-1), clock_unset=True)
        assert (levels(unset, self.old), levels(unset, survey("next", on(0)))) == (caution, {})

    def test_drift_stays_while_its_surveys_and_its_bearing_do(self):
        drifting = alert(DRIFT, "caution", bearing=3)
        assert levels(self.fresh, alerts=drifting) == {DRIFT: "caution"}
        assert levels(alerts=drifting) == levels(self.fresh, alerts=drifting, work=WORK) == {}
        assert levels(self.fresh, alerts=alert(DRIFT, bearing=4) | alert("other")) == {}
        since = survey("since", on(-1), work=WORK)
        assert levels(since, alerts=drifting, work=WORK) == {DRIFT: "caution"}

    def test_drift_that_is_given_counts_without_a_recent_reading(self):
        assert levels(drift=[check("caution", key=DRIFT)]) == {DRIFT: "caution"}

    def test_drift_has_its_hysteresis(self):
        easing, drifting = [check("normal", "caution", DRIFT)], alert(DRIFT, "caution")
        assert levels(self.fresh, drift=easing) == {}
        assert levels(self.fresh, drift=easing, alerts=drifting) == {DRIFT: "caution"}
        assert levels(self.fresh, drift=[check("normal", key=DRIFT)], alerts=drifting) == {}
        news = found(self.fresh, drift=[check("caution", "caution", DRIFT)], alerts=drifting)
        assert news[DRIFT].check.message == f"{DRIFT} caution."


class TestEvidence:
    def test_a_stuck_gauge_ends_nothing_that_rests_on_it(self):
        keys = KEY, "vertical-throw-2", "neighbours-1-2", WHOLE
        evidence = of_checks([check("normal", key=key) for key in keys], stuck={2})
        assert [evidence.ceilings[key] for key in keys] == [0, 3, 3, 3]

    @pytest.mark.parametrize(
        ("corrected", "level"),
        [((), "warning"), ((1,), "normal"), ((2,), "warning")],
    )
    def test_new_values_end_what_old_ones_raised_only_with_a_margin(self, corrected, level):
        now = of_checks([check("normal", "warning")])
        before = of_checks([check("alarm"), check("caution", key=WHOLE)])
        after = remembering(now, before, corrected=corrected)
        assert (after.level(KEY), after.level(WHOLE)) == (level, "normal")
        assert remembering(now, replace(before, waiting=(KEY,)), corrected=corrected) == now
        worse = of_checks([check("alarm")])
        assert remembering(worse, of_checks([check("warning")]), corrected=corrected) == worse

    def test_a_corrected_survey_with_a_sound_throw_keeps_nothing_of_the_whole_shaft(self):
        now = of_checks([check("normal", "caution", WHOLE)])
        before = of_checks([check("caution", key=WHOLE)])
        assert remembering(now, before, corrected=(1,)) == now
        assert remembering(now, before, corrected=()).level(WHOLE) == "caution"

    def test_what_a_growing_survey_has_eased_stays_so(self):
        joined = of_checks([check("normal"), check("normal", key=WHOLE)])
        before = replace(joined, joined_with=("old",))
        half_read = growing(Evidence(), before, grown=True)
        assert half_read.ceilings == growing(Evidence(), half_read, grown=False).eased == {WHOLE: 0}
        assert growing(Evidence(), before, grown=False) == Evidence()
        assert growing(Evidence(), joined, grown=True) == Evidence()
        assert growing(joined, before, grown=True) == joined
        raised = of_checks([check("caution", key=WHOLE)])
        assert growing(raised, before, grown=True) == raised
        assert growing(replace(raised, waiting=(WHOLE,)), before, grown=True).ceilings == {WHOLE: 0}
