from dataclasses import replace
from functools import partial

import pytest

from crankwatch import assess
from crankwatch.assessment import wording
from crankwatch.assessment.judge import grade, judge, limit_check, limit_keys
from crankwatch.config import Engine
from crankwatch.config.limits import Band, Limit
from tests import ships
from tests.histories import SERVICE
from tests.limits import BARE, levels, survey, verdict

STATED = {"only_stated": True, "warning_mm": 0.1, "alarm_mm": 0.3, "horizontal_warning_mm": 0.1}
BY_STROKE = BARE | {"stroke_mm": 1200}
LEVEL = dict.fromkeys(range(1, 7), 0)
VERTICAL_ONLY = {"B1": 0, "T": 0.01, "B2": 0}
SLIP = {"B1": 0, "P": 0.2, "T": 0, "S": 0.2, "B2": 0}
HOT_ONLY = {"only_stated": True, "hot": {"warning_mm": 0.1}}
HOT_AND_COLD = HOT_ONLY | {"cold": {"warning_mm": [-0.2, 0.05]}}
CHANGE = {"only_stated": True, "warning_mm": 1, "change_warning_mm": 0.03}


@pytest.mark.parametrize(
    ("throws", "found"),
    [
        ({3: 0.12}, {}),
        ({3: 0.121}, {"vertical-throw-3": "warning"}),
        ({3: -0.24}, {"vertical-throw-3": "warning"}),
        ({3: -0.241}, {"vertical-throw-3": "alarm"}),
        ({3: (0, 0.12)}, {}),
        ({1: -0.09, 2: 0.091}, {"neighbours-1-2": "warning"}),
        ({3: (0, 0.121)}, {"horizontal-throw-3": "warning"}),
        ({3: (0, -0.241)}, {"horizontal-throw-3": "alarm"}),
        ({5: 0.09, 6: -0.09}, {}),
        ({5: -0.09, 6: 0.091}, {"neighbours-5-6": "warning"}),
        ({3: 0.1, 5: -0.1}, {}),
    ],
)
def test_default_limits_follow_from_the_stroke(throws, found):
    assert levels({}, throws, main=BY_STROKE) == found


def test_defaults_follow_a_stated_vertical_limit_with_no_stroke():
    limits = {"warning_mm": [-0.04, 0.02]}
    assert levels(limits, {2: (0, 0.04)}) == {}
    assert levels(limits, {2: (0, 0.041)}) == {"horizontal-throw-2": "warning"}


@pytest.mark.parametrize(("mm", "level"), [(0.015, None), (0.016, "warning"), (0.031, "alarm")])
def test_a_lone_alarm_brings_its_warning(mm, level):
    limits = {"only_stated": True, "alarm_mm": [-0.06, 0.03]}
    assert levels(limits, {2: mm}).get("vertical-throw-2") == level


def test_stress_has_limits_of_its_own():
    found = levels({"warning_mm": 2}, {3: 1.0}, main=ships.SLOW6)
    assert found == {"stress-throw-3": "alarm"}


def test_a_sign_slip_raises_a_caution():
    assert levels({"warning_mm": 1}, {3: SLIP}) == {"doubtful-throw-3": "caution"}


def test_the_worst_check_sets_the_level_of_the_survey_and_of_its_throw():
    limits = STATED | {"neighbour_warning_mm": 0.3}
    assessment, checks = verdict(limits, {1: 0.11, 2: (0.11, 0.21), 3: 0, 4: 0.1, 5: -0.3})
    assert assessment.level == assessment.concerns[0].level == "alarm"
    by_throw = [throw.level for throw in assessment.throws]
    assert by_throw == ["warning", "alarm", "normal", "normal", "warning"]
    assert (checks["neighbours-4-5"].throw, checks["neighbours-4-5"].bearing) == (None, 5)
    assert (checks["vertical-throw-5"].throw, checks["vertical-throw-5"].bearing) == (5, None)


@pytest.mark.parametrize(
    ("mm", "level", "holds"),
    [
        (0.09, "normal", "normal"),
        (0.091, "normal", "warning"),
        (-0.091, "normal", "warning"),
        (0.27, "warning", "warning"),
        (-0.271, "warning", "alarm"),
    ],
)
def test_an_alert_holds_until_its_figure_is_a_tenth_inside(mm, level, holds):
    check = verdict(STATED, {2: mm})[1]["vertical-throw-2"]
    assert (check.level, check.holds) == (level, holds)


def test_hysteresis_is_a_share_of_half_a_lopsided_band():
    limits = {"only_stated": True, "warning_mm": [-0.3, 0.1], "hysteresis": 0.2}
    holds = [verdict(limits, {2: mm})[1]["vertical-throw-2"].holds for mm in (0.06, 0.061)]
    assert holds == ["normal", "warning"]


@pytest.mark.parametrize("unsound", [VERTICAL_ONLY, SLIP, VERTICAL_ONLY | {"T": 0.2}])
def test_an_incomplete_or_doubtful_throw_ends_no_alert(unsound):
    limits = STATED | {"neighbour_warning_mm": 0.5, "change_warning_mm": 0.5}
    before = [survey(LEVEL, days=-9)]
    checks = verdict(limits, {1: 0, 2: unsound, 3: 0, 4: 0}, previous=before)[1]
    for key in "vertical-throw-2", "change-throw-2", "neighbours-1-2", "neighbours-2-3":
        assert checks[key].holds == "alarm"
    assert checks["neighbours-3-4"].holds == checks["change-throw-3"].holds == "normal"


def test_a_message_is_a_title_and_one_action_with_the_reasoning_apart():
    check = verdict(STATED, {2: (0, -0.12)})[1]["horizontal-throw-2"]
    assert check.message == (
        "Throw 2: horizontal deflection -0.120 mm is outside the warning limit. "
        "Check main bearings 2 and 3."
    )
    assert check.detail.startswith(
        "It is 0.020 mm outside the warning limit of -0.100 mm. The shaft bends to port"
    )


@pytest.mark.parametrize(
    ("limits", "mm", "title", "origin"),
    [
        ({}, 0.13, "the default warning limit", "a rule of thumb, not the maker's"),
        ({"warning_mm": 0.1}, 0.21, "the default alarm limit", "only the warning limit"),
        ({"alarm_mm": 0.2}, 0.11, "the default warning limit", "half as wide"),
        (HOT_ONLY, 0.11, "the warning limit", "for a hot engine"),
    ],
)
def test_an_alert_says_whose_limit_it_is(limits, mm, title, origin):
    check = verdict(limits, {2: mm}, main=BY_STROKE, celsius=60)[1]["vertical-throw-2"]
    assert title in check.message
    assert origin in check.detail


@pytest.mark.parametrize(
    ("limits", "planes"), [({}, "vertical and horizontal"), ({"warning_mm": 0.4}, "horizontal")]
)
def test_a_normal_verdict_on_defaults_says_so(limits, planes):
    assessment = verdict(limits, LEVEL, main=BY_STROKE)[0]
    assert assessment.level == "normal"
    sentence = f"The {planes} limits are defaults (rules of thumb), not the maker's."
    assert sentence in assessment.not_judged


def test_a_whole_survey_within_the_makers_limits_leaves_nothing_unjudged():
    assessment, checks = verdict(STATED, LEVEL, main=ships.SLOW6)
    assert not [words for words in assessment.not_judged if "limit" in words or "throw" in words]
    assert (checks["not-judged"].level, checks["not-judged"].holds) == ("normal", "normal")


@pytest.mark.parametrize(
    ("limits", "throws", "sentence"),
    [
        (STATED, {4: 0, 5: {"T": 0}}, "No deflection was read for throws 1 to 3, 5 and 6."),
        (STATED, LEVEL | {2: VERTICAL_ONLY}, "No figure for the horizontal deflection of throw 2."),
        (CHANGE, LEVEL, "No earlier reading gives the vertical change of throws 1 to 6."),
        (CHANGE, LEVEL, "No limit is set for the horizontal deflection."),
        (STATED | {"stress_alarm_mpa": 9}, {1: 0}, "No figure for the pin stress of throw 1."),
        (
            {"throws": {1: {"warning_mm": 0.1}}},
            LEVEL,
            "No limit is set for the vertical deflection of throws 2 to 6.",
        ),
    ],
)
def test_what_was_not_judged_is_named(limits, throws, sentence):
    assessment = verdict(limits, throws)[0]
    assert assessment.level == "normal"
    assert sentence in assessment.not_judged


@pytest.mark.parametrize(
    ("limits", "main"),
    [({}, BARE), ({"only_stated": True}, ships.SLOW6), ({"change_warning_mm": 0.1}, BARE)],
)
def test_with_no_limit_nothing_is_normal(limits, main):
    assessment, checks = verdict(limits, LEVEL, main=main)
    assert {assessment.level, *(throw.level for throw in assessment.throws)} == {"caution"}
    assert checks["not-judged"].message.startswith("No limit applies")


def test_a_first_reading_raises_nothing_and_clears_nothing():
    assessment, checks = verdict({}, {1: {"T": 0}})
    assert (assessment.level, checks) == ("normal", {})


@pytest.mark.parametrize(
    ("celsius", "mm", "message"),
    [
        (20, 0, "The limits are for a hot engine. Read it again when it is hot."),
        (20, 0.5, "The limits are for a hot engine. Read it again when it is hot."),
        (None, 0, "The limits depend on the engine's temperature. Add it to the survey."),
        (None, 0.11, "Throw 2 may be outside the limits. Add the engine's temperature."),
    ],
)
@pytest.mark.parametrize("only_stated", [True, False])
def test_a_limit_that_does_not_apply_ends_no_alert(only_stated, celsius, mm, message):
    limits = HOT_ONLY | {"only_stated": only_stated}
    assessment, checks = verdict(limits, {2: mm}, celsius=celsius, main=BY_STROKE)
    assert [(c.key, c.level, c.message) for c in assessment.concerns] == [
        ("not-judged", "caution", message)
    ]
    assert checks["vertical-throw-2"].holds == "alarm"
    assert "The limits for a hot engine were not used" in " ".join(assessment.not_judged)


def test_running_readings_are_not_held_to_static_limits():
    assessment = replace(verdict(STATED, LEVEL)[0], running=True)
    assert judge(assessment, Engine.model_validate(BARE | {"limits": STATED})) == (assessment, [])


def test_a_check_well_inside_its_limit_has_no_words():
    checks = verdict(STATED | {"neighbour_warning_mm": 0.1}, LEVEL)[1]
    assert {(c.message, c.throw, c.bearing) for c in checks.values()} == {("", None, None)}


def test_running_drift_is_worded_only_near_its_limit():
    engine, words = ships.engine(), partial(wording.running_drift, "vertical", 100)
    limit = engine.resolved_limits.running_drift_mm
    near, far = (limit_check("k", 2, mm, limit, engine, words, sound=True) for mm in (0.07, 0))
    assert near.message.endswith("the default warning limit. Take a survey at the next stop.")
    assert far.message == ""


def test_a_figure_is_not_missed_for_a_limit_that_does_not_apply():
    assessment = verdict(STATED | {"hot": {"change_alarm_mm": 0.1}}, LEVEL, celsius=20)[0]
    assert not [words for words in assessment.not_judged if "change" in words]


def test_a_difference_has_no_sign():
    check = verdict({}, {1: -0.1, 2: 0.1}, main=BY_STROKE)[1]["neighbours-1-2"]
    assert check.message.startswith("Throws 1 and 2: vertical difference 0.200 mm is outside")


def test_a_missing_deflection_is_named_once():
    assessment = verdict({"warning_mm": 0.1}, LEVEL | {2: {"P": 0, "S": 0}, 3: VERTICAL_ONLY})[0]
    assert [words for words in assessment.not_judged if words.startswith("No figure")] == [
        "No figure for the vertical deflection of throw 2.",
        "No figure for the horizontal deflection of throw 3.",
    ]


def test_limits_for_a_cold_engine_only():
    limits = {"only_stated": True, "cold": {"warning_mm": 0.1}, "hot_from_c": 30}
    assert levels(limits, {2: 0.11}, celsius=29) == {"vertical-throw-2": "warning"}
    assert "when it is cold" in verdict(limits, {2: 0.11}, celsius=30)[1]["not-judged"].message


@pytest.mark.parametrize(
    ("celsius", "mm", "found", "holds"),
    [
        (60, 0.08, {}, "normal"),
        (20, 0.06, {"vertical-throw-2": "warning"}, "warning"),
        (20, -0.15, {}, "normal"),
        (None, 0.03, {}, "normal"),
        (None, 0.08, {"not-judged": "caution"}, "alarm"),
        (None, -0.15, {"not-judged": "caution"}, "alarm"),
        (None, -0.25, {"vertical-throw-2": "warning", "not-judged": "caution"}, "alarm"),
        (None, 0.25, {"vertical-throw-2": "alarm"}, "alarm"),
    ],
)
def test_with_both_tables_an_unknown_temperature_gives_what_is_sure(celsius, mm, found, holds):
    assessment, checks = verdict(HOT_AND_COLD, {2: mm}, celsius=celsius)
    assert {check.key: check.level for check in assessment.concerns} == found
    assert checks["vertical-throw-2"].holds == holds
    assert ("were not used" in " ".join(assessment.not_judged)) == ("not-judged" in found)


def test_only_the_throws_whose_limit_does_not_apply_are_in_doubt():
    limits = HOT_ONLY | {"throws": {1: {"warning_mm": 0.2}}}
    assessment = verdict(limits, {1: 0, 2: 0}, celsius=20)[0]
    assert [throw.level for throw in assessment.throws] == ["normal", "caution"]


def test_a_lesser_limit_that_does_not_apply_is_named_without_a_caution():
    limits = STATED | {"hot": {"neighbour_warning_mm": 0.05}}
    assessment, checks = verdict(limits, {1: 0, 2: 0.08}, celsius=20)
    assert (assessment.level, checks["neighbours-1-2"].holds) == ("normal", "alarm")
    assert "for a hot engine were not used" in " ".join(assessment.not_judged)


def test_a_new_alignment_never_loosens_a_limit():
    limits = STATED | {"new_alignment": {"warning_mm": 0.5, "closure_warning_mm": 0.01}}
    found = levels(limits, {2: 0.11, 4: 0.31}, new_alignment=True)
    assert found == {
        "vertical-throw-2": "warning",
        "vertical-throw-4": "alarm",
        "closure-throw-4": "alarm",
    }
    assert "closure-throw-4" not in levels(limits, {4: 0.31})


@pytest.mark.parametrize(
    ("previous", "found"),
    [
        ([({2: 0.1}, -9), ({2: 0}, -90)], None),
        ([({1: 0.1}, -9), ({2: 0}, -90)], "alarm"),
        ([({2: SLIP}, -9), ({2: 0.1}, -90)], None),
        ([({2: 0.1}, -0.25), ({2: 0}, -90)], "alarm"),
        ([({2: 0.1}, -0.1), ({2: 0}, -0.2)], "alarm"),
    ],
    ids=["last", "past a spot check", "past a slip", "read again", "all in one day"],
)
def test_a_change_is_taken_from_the_last_sound_reading_of_another_occasion(previous, found):
    surveys = (survey(throws, days=days) for throws, days in previous)
    assert levels(CHANGE, {2: 0.1}, previous=surveys).get("change-throw-2") == found


def test_a_change_is_not_taken_from_running_readings():
    before = [survey({2: 0.1}, days=-9, running=True), survey({2: 0}, days=-90)]
    assert levels(CHANGE, {2: 0.1}, previous=before) == {"change-throw-2": "alarm"}


def test_the_public_function_takes_the_past_too(tmp_path):
    limits = CHANGE | {"new_alignment": {"warning_mm": 0.05}}
    config, now = ships.config(tmp_path, {"limits": limits}), survey({2: 0.06})
    assert assess(config, now).level == "normal"
    assessment = assess(config, now, previous=[survey({2: 0.02}, days=-9)], new_alignment=True)
    assert [check.key for check in assessment.concerns] == ["vertical-throw-2", "change-throw-2"]
    assert assessment.new_alignment


def test_hot_is_compared_with_hot_where_the_limits_tell_them_apart():
    before = [survey({2: 0.1}, days=-9, celsius=20), survey({2: 0}, days=-90, celsius=60)]
    assert levels(CHANGE, {2: 0.1}, celsius=60, previous=before) == {}
    found = levels(CHANGE | {"hot": {"warning_mm": 2}}, {2: 0.1}, celsius=60, previous=before)
    assert found == {"change-throw-2": "alarm"}


def test_without_earlier_surveys_the_newest_reference_serves():
    references = [survey({2: 0.1}, days=-90), survey({2: 0}, days=-9)]
    assert levels(CHANGE, {2: 0.1}, references=references) == {"change-throw-2": "alarm"}
    assert levels(CHANGE, {2: 0.1}, references=references, previous=()) == {}


def test_the_past_is_read_no_further_than_needed():
    past = iter([survey(LEVEL, days=-9), survey(LEVEL, days=-90)])
    verdict(STATED, LEVEL, previous=past)
    verdict(CHANGE, LEVEL, previous=past)
    assert [one.id for one in past] == ["day -90"]


def test_only_stated_leaves_the_safety_factor_unjudged_until_its_limit_is_written():
    assessment, checks = verdict(STATED, LEVEL, main=ships.SLOW6 | {"service": SERVICE})
    assert "safety-factor-throw-1" not in checks
    assert "No limit is set for the safety factor." in assessment.not_judged
    main = ships.SLOW6 | {"service": SERVICE | {"safety_factor_alarm": 1.1}}
    assessment, checks = verdict(STATED, LEVEL, main=main)
    assert "safety-factor-throw-1" in checks
    assert "No limit is set for the safety factor." not in assessment.not_judged


def test_a_limit_on_the_dials_movement_covers_both_planes():
    assessment = verdict({"only_stated": True, "movement_alarm_mm": 0.1}, LEVEL)[0]
    assert not [words for words in assessment.not_judged if "limit" in words]


def test_limit_keys_are_those_of_any_case_with_their_throws():
    limits = {
        "only_stated": True,
        "cold": {"throws": {2: {"closure_alarm_mm": 0.1}}},
        "new_alignment": {"neighbours": {"1-2": {"warning_mm": 0.1}}},
    }
    engine = Engine.model_validate(BARE | {"limits": limits})
    assert limit_keys(engine) == {"closure-throw-2": (2,), "neighbours-1-2": (1, 2)}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_binary_fraction_does_not_tip_a_figure_that_is_on_its_limit(sign):
    limit = Limit(Band(-0.3, 0.3), Band(-0.6, 0.6))
    assert grade(sign * (0.1 + 0.2), limit) == "normal"
    assert grade(sign * 0.300001, limit) == "warning"
