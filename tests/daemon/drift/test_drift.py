"""Drift, on readings from the solid shafts through the product's own intake and assessment."""

from dataclasses import replace

import numpy as np
import pytest

from crankwatch.drift import wording
from crankwatch.drift.checks import drift_checks
from crankwatch.drift.forecast import first_limit
from crankwatch.drift.rates import bearing_rates, drift_of
from crankwatch.levels import Level
from crankwatch.store.history import open_history
from tests import histories, ships
from tests.histories import Life

SINKING = Life(rate_mm=-0.005)


def drift(life, messages=None, **engine):
    config = life.config(**engine)
    surveys = histories.assessed(config, messages or life.messages())
    return drift_of(surveys, config.engines["main"])


def drifting(found):
    return [move.bearing for move in found.moves]


def rates(found, bearing=4):
    return next(one for one in bearing_rates(found) if one.bearing == bearing)


def covers(rate, true_mm):
    return abs(rate.value - true_mm) <= rate.margin


def without(messages, key, which=slice(None)):
    messages = list(messages)
    for message in messages[which]:
        del message["condition"][key]
    return messages


def test_what_comes_back_is_put_down_to_draught_and_temperature():
    found = drift(SINKING)
    draught, temperature = rates(found).effects_mm.values()
    assert drifting(found) == [4]
    assert covers(draught, -0.3 * 0.12)
    assert covers(temperature, 0.2 * 0.12)


@pytest.mark.parametrize("end", [1, 7])
def test_a_sinking_end_bearing_is_named_in_the_advice(end):
    found = drift(Life(bearing=end, rate_mm=-0.02))
    (move,) = found.moves
    assert move.bearing == end or "end bearing" in wording.detail(move, found)


def test_a_sideways_drift_has_its_own_sign():
    found = drift(Life(bearing=3, sideways_rate_mm=0.005))
    assert [(move.bearing, move.kind) for move in found.moves] == [(3, "to-starboard")]
    assert covers(rates(found, 3).horizontal_mm, 0.005)


def test_numbering_from_the_drive_end_names_the_same_bearing():
    life = replace(SINKING, bearing=3)
    messages = [m | {"gauge": {"numbered_from": "free-end"}} for m in life.messages()]
    found = drift(life, messages, numbered_from="drive-end")
    assert [(move.bearing, move.relieved) for move in found.moves] == [(5, 5)]
    assert covers(rates(found, 5).vertical_mm, -0.005)


def test_the_time_until_a_limit_is_when_the_assessments_reach_it():
    life = Life(rate_mm=-0.004, surveys=120, days_apart=20)
    config = life.config()
    surveys = histories.assessed(config, life.messages())
    reached = next(one for one in surveys if one.level is Level.WARNING)
    actual = reached.condition.running_hours - surveys[39].condition.running_hours
    forecast = first_limit(drift_of(surveys[:40], config.engines["main"]).stretch)
    assert forecast.level is Level.WARNING
    assert forecast.hours == pytest.approx(actual, rel=0.25)
    assert forecast.soonest_hours <= actual


@pytest.mark.parametrize("surveys", [1, 2, 6])
def test_too_few_surveys_give_no_figures(surveys):
    found = drift(replace(SINKING, surveys=surveys))
    assert bearing_rates(found) == []
    assert found.unknown.startswith("Too few surveys")


def test_surveys_of_one_day_give_no_figures():
    assert "span only" in drift(Life(days_apart=0.04)).unknown


def test_a_draught_that_grows_with_the_hours_is_not_taken_for_drift():
    life = Life()
    found = drift(life, life.messages(draughts=np.linspace(7, 12, life.surveys)))
    assert bearing_rates(found) == []
    assert "cannot be told from the effect of draught" in found.unknown


def test_an_unstated_draught_widens_the_interval_and_says_so():
    found = drift(SINKING, without(SINKING.messages(), "draught_aft_m"))
    rate = rates(found).vertical_mm
    assert covers(rate, -0.005)
    assert rate.margin > rates(drift(SINKING)).vertical_mm.margin
    assert "Too few surveys state the draught" in found.remarks[0]


def test_without_running_hours_the_calendar_stands_in():
    found = drift(SINKING, without(SINKING.messages(), "running_hours"))
    assert found.stretch.hours.name == "calendar hours"
    assert covers(rates(found).vertical_mm, -0.005 * histories.HOURS_A_DAY / 24)


@pytest.mark.parametrize("fault", ["reset", "mistyped", "missing", "missing lately"])
def test_a_faulty_counter_changes_nothing_but_a_remark(fault):
    messages = list(SINKING.messages())
    if fault == "reset":
        for message in messages[10:]:
            message["condition"]["running_hours"] -= 27_000
    elif fault == "mistyped":
        messages[10]["condition"]["running_hours"] *= 10
    else:
        without(messages, "running_hours", slice(3, 20, 2) if fault == "missing" else slice(18, 24))
    found = drift(SINKING, messages)
    assert found.moves[0].rate_mm == pytest.approx(drift(SINKING).moves[0].rate_mm)
    assert "hours" in found.remarks[0]


def test_partial_surveys_count_for_the_throws_that_they_read():
    messages = list(SINKING.messages())
    for n, message in enumerate(messages):
        message["readings"] = [r for r in message["readings"] if (r["throw"] + n) % 3]
    found = drift(SINKING, messages)
    assert drifting(found) == [4]
    assert covers(rates(found).vertical_mm, -0.005)


@pytest.mark.parametrize("size_mm", [0.01, 0.03, 0.15])
@pytest.mark.parametrize("resolution_mm", [0.01, 0.001])
def test_a_realignment_is_not_drift(size_mm, resolution_mm):
    for at in 4, 12, 21:
        life = Life(resolution_mm=resolution_mm, seed=at)
        assert drifting(drift(life, life.messages(lambda n, at=at: size_mm * (n >= at)))) == []


def test_a_renewed_bearing_no_longer_drifts():
    life = replace(SINKING, surveys=30)
    found = drift(life, life.messages(lambda n: 0.005 * 0.72 * n * (n >= 18)))
    assert found.stretch.stepped.survey == "s18"
    assert bearing_rates(found)
    assert drifting(found) == []


def test_a_drift_that_began_lately_is_not_diluted_by_the_years_before():
    life = Life(surveys=60)
    found = drift(life, life.messages(lambda n: -0.01 * 0.72 * max(n - 48, 0)))
    assert drifting(found) == [4]
    assert covers(rates(found).vertical_mm, -0.01)


def checks(tmp_path, messages):
    config = ships.config(tmp_path)
    histories.store(config, messages)
    with open_history(config) as history:
        return {c.key: c for c in drift_checks(history, "main", config.engines["main"])}


def test_the_daemon_gets_a_caution_for_the_one_bearing(tmp_path):
    found = checks(tmp_path, SINKING.messages())
    caution = found.pop("drift-bearing-4")
    assert (caution.level, caution.holds, caution.bearing) == (Level.CAUTION, Level.CAUTION, 4)
    assert "Main bearing 4 is sinking" in caution.message
    assert "Measure its clearance" in caution.message
    assert [check.level for check in found.values()] == [Level.NORMAL] * 6


def test_a_healthy_history_clears_every_caution(tmp_path):
    found = checks(tmp_path, Life().messages()).values()
    assert {(check.level, check.holds) for check in found} == {(Level.NORMAL, Level.NORMAL)}


def test_no_caution_outlives_the_surveys_that_showed_it(tmp_path):
    found = checks(tmp_path, replace(SINKING, surveys=6).messages()).values()
    assert {(check.level, check.holds) for check in found} == {(Level.NORMAL, Level.NORMAL)}


def test_a_partial_survey_clears_no_caution(tmp_path):
    messages = list(Life().messages())
    messages[-1]["readings"] = messages[-1]["readings"][:5]
    found = checks(tmp_path, messages).values()
    assert {(check.level, check.holds) for check in found} == {(Level.NORMAL, Level.CAUTION)}
