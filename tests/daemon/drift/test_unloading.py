"""Drift against what the bearing can bear, on installed solid shafts."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from crankwatch.assessment.result import Check
from crankwatch.drift import wording
from crankwatch.drift.checks import checks_of
from crankwatch.drift.outlook import outlook_of
from crankwatch.drift.rates import drift_of
from crankwatch.drift.unloading import Load, unloading_of
from crankwatch.levels import Level
from tests import histories, ships
from tests.benchmarks.drift import Sinking, healthy_run, sinking_run
from tests.installed import as_readings, dial
from tests.lives import InstalledLife

SINKING = InstalledLife(lost=0.5)


@cache
def messages(life):
    return list(life.messages())


def drift(life, fields=None, **engine):
    config = life.config(**engine)
    return drift_of(histories.assessed(config, fields or messages(life)), config.engines["main"])


def named(found):
    return [(move.kind, move.bearing) for move in found.moves]


def test_a_sinking_seat_is_named_and_its_time_lies_in_the_interval():
    mean = Sinking(*np.nanmean([sinking_run(seed, 0.001) for seed in range(12)], axis=0))
    assert mean.cautioned >= 0.75
    assert not mean.other_cautioned
    assert min(mean.rate_covered, mean.time_covered) > 0.85
    assert mean.time_ratio == pytest.approx(1, abs=0.2)


def test_healthy_engines_get_no_caution():
    assert not any(healthy_run(seed, (0.01, 0.001)[seed % 2]) for seed in range(4, 12))


def test_a_makers_wider_limits_silence_nothing():
    wide = drift(SINKING, limits={"warning_mm": 1.2, "only_stated": True})
    assert named(wide) == [("sinking", 4)]
    engine = wide.stretch.engine
    assert checks_of(wide, engine) == checks_of(drift(SINKING), engine)


def test_the_message_gives_the_time_and_the_detail_its_interval():
    (bearing,) = outlook_of(drift(SINKING)).bearings
    time = bearing.unloads
    assert 0 < time.soonest_hours < SINKING.hours_until_unloaded < time.latest_hours
    assert re.match(r"Main bearing 4 is sinking .* load in [\d,]+ to [\d,]+ hours", bearing.message)
    assert "95 % interval" in bearing.detail
    assert "masses" not in bearing.detail


def test_without_masses_the_load_is_a_guess_and_says_so():
    (bearing,) = outlook_of(drift(SINKING, masses=False)).bearings
    assert bearing.unloads.soonest_hours < SINKING.hours_until_unloaded
    assert bearing.unloads.latest_hours > SINKING.hours_until_unloaded
    assert "running_gear_mass_kg" in bearing.detail


def test_a_trend_that_shifts_little_load_is_only_remarked_on():
    life = histories.Life(rate_mm=-0.0002, surveys=60, days_apart=18)
    found = drift(life, list(life.messages()), masses=True)
    assert not found.moves
    assert "less than a tenth" in found.remarks[-1]


def test_a_journal_that_hangs_keeps_its_caution_until_the_seat_is_raised():
    life = replace(SINKING, lost=2.2, surveys=36)
    assert named(drift(life)) == [("stopped", 4)]
    raised = life.messages(lambda n: life.seat_rate_mm * life.hours[n] / 1000 * (n >= 26))
    assert named(drift(life, list(raised))) == []


def test_a_seat_that_settled_a_little_and_stopped_is_let_go():
    life = replace(SINKING, lost=0.6, surveys=40)
    held = life.messages(lambda n: life.seat_rate_mm * life.hours[max(n - 15, 0)] / 1000)
    assert named(drift(life, list(held))) == []


def test_no_time_is_given_for_a_bearing_that_is_wiped_now():
    found = drift(SINKING, list(SINKING.messages(lambda n: 0.5 * (n == SINKING.surveys - 1))))
    (bearing,) = outlook_of(found).bearings
    assert bearing.unloads is None
    assert "may carry no load" in bearing.message


def test_a_feeler_under_the_journal_overrules_the_trend():
    config = SINKING.config()
    *surveys, last = histories.assessed(config, messages(SINKING))
    gap = Check(key="gap-bearing-4", level=Level.WARNING)
    (move,) = drift_of([*surveys, replace(last, concerns=(gap,))], config.engines["main"]).moves
    assert move.unloading is None
    assert "may carry no load" in wording.message(move)


def test_a_creeping_drive_end_accuses_no_seat():
    (move,) = drift(InstalledLife(drive_end_creep=-0.5, surveys=36)).moves
    assert (move.kind, move.bearing, move.relieved) == ("drive-end", 6, 6)


def moving(life, seats_mm):
    """Its messages, with the seats moving steadily by this much in all."""
    rng = np.random.default_rng(0)
    return [
        fields | {"readings": as_readings(dial(life.engine.openings(moved), 0.001, rng))}
        for n, (fields, (_, state)) in enumerate(zip(messages(life), life.states(), strict=True))
        for moved in [replace(state, up=state.up + seats_mm * n / life.surveys)]
    ]


@pytest.mark.parametrize("numbers", [(3, 4), (2, 5), (1,)])
def test_each_sinking_seat_is_named_and_none_beside_it(numbers):
    life = InstalledLife()
    seats = sum(life.engine.shaft.lowered(n, 0.3 if n == 1 else 0.07) for n in numbers)
    assert sorted(named(drift(life, moving(life, seats)))) == [("sinking", n) for n in numbers]


def test_a_hull_that_bends_for_good_is_one_cause():
    life = InstalledLife()
    assert named(drift(life, moving(life, life.engine.shaft.sag(0.6)))) == [("hull", 4)]


def test_a_jack_up_load_sets_the_level_that_the_time_starts_from():
    *early, last = messages(SINKING)
    true_kn = SINKING.engine.mean(list(SINKING.states())[-1][1])[1][3] / 1000
    jacked = last | {"bearings": [{"bearing": 4, "jack_load_kn": true_kn}]}
    plain, known = (drift(SINKING, [*early, one]).moves[0].unloading for one in (last, jacked))
    assert plain.soonest_hours < known.soonest_hours < SINKING.hours_until_unloaded
    assert SINKING.hours_until_unloaded < known.latest_hours < plain.latest_hours


def test_a_gauge_that_could_not_show_the_loss_says_so():
    life = InstalledLife("genset6", resolution_mm=0.01, lost=0.8)
    assert "finer gauge" in outlook_of(drift(life)).unknown
    assert outlook_of(drift(replace(life, resolution_mm=0.001, lost=0))).unknown is None


def test_a_fine_gauge_is_recognised_where_the_config_states_none():
    life = InstalledLife("genset6", lost=0.9)
    assert named(drift(life, gauge={"unit": "mm"})) == [("sinking", 4)]


def test_an_engine_without_dimensions_has_no_drift_of_bearings():
    lacking = dict.fromkeys(("bearing_span_mm", "journal_diameter_mm", "pin_diameter_mm"))
    assert "dimensions" in drift(SINKING, **lacking).unknown


def test_the_interval_holds_the_times_at_which_the_band_includes_zero():
    load = Load(kilohours=-4, value=100, sd=10, rate=-5, rate_sd=1)
    time = unloading_of(load, ships.engine())
    assert time.hours == pytest.approx(16_000)
    for hours, side in (time.soonest_hours, 1), (time.latest_hours, -1):
        value, sd = load.at(hours / 1000)
        assert value == pytest.approx(side * 1.96 * sd, rel=1e-3)
    assert unloading_of(load._replace(rate_sd=3), ships.engine()).latest_hours is None
