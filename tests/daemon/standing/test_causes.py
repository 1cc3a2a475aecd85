"""Which symptoms a finding explains."""

from crankwatch.assessment.result import Assessment, Check, Finding, ThrowResult
from crankwatch.levels import Level
from crankwatch.standing import grouped
from crankwatch.standing.causes import Cause, group
from tests.watch import START

CAUSE, KEY = "cause-bearing-4", "vertical-throw-3"


def checks_of(keys, *findings, complete=True, horizontal_mm=0.0):
    assessment = Assessment(
        vessel="v",
        engine="e",
        survey="s",
        time=START,
        model="infinite",
        level=Level.WARNING,
        complete=complete,
        throws=(
            ThrowResult(throw=1, vertical_mm=0.4, horizontal_mm=horizontal_mm),
            ThrowResult(throw=2),
        ),
        findings=tuple(Finding(**{"probability": 0.8, "message": "?"} | f) for f in findings),
        concerns=tuple(
            Check(key=k, level=Level.WARNING, bearing=int(k[-1]) if "-bearing-" in k else None)
            for k in keys
        ),
    )
    return {check.key: check for check in grouped(assessment)}


def leaders(keys, *findings, **survey):
    """What each of these concerns is part of."""
    found = checks_of(keys, *findings, **survey)
    return [found[key].part_of for key in keys]


LOW = {"cause": "bearing-low", "bearing": 4, "size_mm": 0.1}
NEAR = [KEY, "neighbours-4-5"]


def test_a_bearing_is_named_only_when_it_is_likely():
    assert leaders(NEAR, LOW | {"probability": 0.5}) == [CAUSE, CAUSE]
    assert leaders(NEAR, LOW | {"probability": 0.49}) == [None, KEY]
    assert leaders(NEAR, LOW, complete=False) == [None, KEY]
    assert leaders(NEAR, LOW | {"probability": 0.9}, complete=False) == [CAUSE, CAUSE]


def test_a_low_bearing_that_may_be_wiped_is_called_so():
    wiped = LOW | {"cause": "bearing-unloaded", "probability": 0.7, "message": "wiped"}
    assert checks_of(NEAR, LOW, wiped)[CAUSE].message == "wiped"


def test_it_explains_nothing_far_away_or_large_in_the_other_plane():
    keys = ["vertical-throw-7", "vertical-throw-8", "horizontal-throw-3", "not-judged"]
    assert leaders(keys, LOW, horizontal_mm=0.15) == [CAUSE, None, CAUSE, None]
    assert leaders(keys[::2], LOW, horizontal_mm=0.3) == [CAUSE, None]
    aside = LOW | {"cause": "bearing-to-port"}
    assert leaders(keys[::2], aside, horizontal_mm=0.3) == [None, CAUSE]


def test_two_bearings_share_the_symptoms_by_distance():
    keys = ["vertical-throw-4", "vertical-throw-6", "drift-bearing-4", "drift-bearing-5"]
    assert leaders(keys, LOW, LOW | {"bearing": 8}) == [CAUSE, "cause-bearing-8", CAUSE, None]


def test_a_bearing_relieved_by_its_neighbour_is_a_symptom():
    relieved = {"cause": "bearing-unloaded", "bearing": 5, "probability": 0.99}
    keys = ["unloaded-bearing-5", "vertical-throw-5"]
    assert leaders(keys, relieved, LOW | {"cause": "bearing-high"}) == [CAUSE, CAUSE]
    assert leaders(keys, relieved) == ["cause-bearing-5"] * 2


def test_a_gap_under_a_journal_is_a_cause_by_itself():
    assert leaders(["gap-bearing-4", KEY]) == [CAUSE, CAUSE]
    assert leaders(["gap-bearing-4"]) == [None]


def test_a_misread_throw_explains_only_what_rests_on_it():
    again = {"cause": "read-again", "throw": 3}
    keys = [KEY, "neighbours-2-3", "stress-throw-4", "vertical-throw-4"]
    assert leaders(keys, again) == ["cause-throw-3"] * 3 + [None]
    assert leaders(["doubtful-throw-3"], again) == [None]


def test_running_symptoms_follow_each_other_and_drift_stands_alone():
    running = ["running-vertical-throw-3", "running-vertical-throw-4"]
    assert leaders(running, LOW) == [None, running[0]]
    assert leaders([KEY, "drift-bearing-4"]) == [None, None]


def test_a_move_to_starboard_is_sideways_too():
    aside = LOW | {"cause": "bearing-to-starboard"}
    assert leaders([KEY, "horizontal-throw-3"], aside) == [None, CAUSE]


def test_two_bearings_that_moved_together_reach_from_either():
    assert leaders(["vertical-throw-1", "vertical-throw-8"], LOW | {"second_bearing": 5}) == [
        CAUSE,
        CAUSE,
    ]


def test_only_a_relieved_bearing_gives_way_and_only_to_a_bearing_nearby():
    keys, fifth = ["vertical-throw-5", "vertical-throw-6"], {"bearing": 5}
    for finding in ({"cause": "bearing-unloaded", "size_mm": 0.1}, {"cause": "bearing-high"}):
        assert leaders(keys, LOW, finding | fifth) == ["cause-bearing-5"] * 2
    relieved = fifth | {"cause": "bearing-unloaded"}
    for other in (LOW | {"bearing": 1}, {"cause": "read-again", "throw": 4}):
        assert leaders(keys, other, relieved) == ["cause-bearing-5"] * 2


def test_a_false_accusation_near_a_misread_throw_is_its_symptom():
    again = {"cause": "read-again", "throw": 3}
    assert leaders(["moved-bearing-7", "moved-bearing-8"], again) == ["cause-throw-3", None]


def test_a_check_or_a_finding_that_only_mentions_a_place_is_no_cause():
    assert leaders([KEY, "moved-bearing-4"], {"cause": "sag", "throw": 3}) == [None, KEY]


def test_of_two_findings_about_one_bearing_the_likelier_speaks():
    causes = [Cause("Low.", bearings=(4,)), Cause("To port.", bearings=(4,))]
    found = group([Check(key=KEY, level=Level.WARNING)], causes, {})
    assert [(check.key, check.message) for check in found] == [(CAUSE, "Low."), (KEY, "")]


def test_an_equal_deflection_does_not_take_the_lead_from_another_symptom():
    checks = [Check(key=key, level=Level.WARNING) for key in NEAR]
    found = {check.key: check.part_of for check in group(checks, [], {}, leading=[NEAR[1]])}
    assert found == {KEY: NEAR[1], NEAR[1]: None}
