"""An engine's own response to draught and temperature, on installed solid shafts."""

from dataclasses import replace

import numpy as np
import pytest

from crankwatch.assessment.assess import assess
from crankwatch.config import load_config
from crankwatch.drift.net import net_of_condition
from crankwatch.drift.response import carried, teaching_stretch
from crankwatch.drift.series import by_bearing, by_throw
from crankwatch.store.history import open_history
from tests import histories, ships, solid
from tests.daemon.report.printed import act, ship
from tests.lives import BALLAST_M, LADEN_M, InstalledLife

KINKED = InstalledLife(surveys=14, kink=0.6, seed=3)
"""Sound, but bearing 4 gives way under cargo and comes back."""
TO_AND_FRO = [BALLAST_M, LADEN_M] * 7


def survey(config, fields):
    return solid.survey(config, survey_id=fields["survey"], **fields)


def accused(assessment):
    return {f.bearing for f in assessment.findings if f.bearing and f.probability >= 0.5}


def against_the_first(folder, fields):
    """The last survey, against the first as it is and as the history corrects it."""
    path = ship(folder, fields[:1], solid.shaft(KINKED.shaft).engine(masses=True))
    act("reference", path, "s0")
    config = load_config(path)
    histories.store(config, fields[1:])
    first, last = survey(config, fields[0]), survey(config, fields[-1])
    with open_history(config) as history:
        return assess(config, last, references=[first]), history.newest("main")


def test_what_always_comes_with_cargo_accuses_no_bearing(tmp_path):
    plain, learnt = against_the_first(tmp_path, list(KINKED.messages(draughts=TO_AND_FRO)))
    assert accused(plain) == {4}
    assert learnt.reference.learnt
    assert not accused(learnt)
    changes = [max(abs(t.vertical_change_mm) for t in one.throws) for one in (plain, learnt)]
    assert changes[1] < changes[0] / 3


@pytest.mark.parametrize("since", [13, 11, 9])
def test_a_wiped_bearing_is_not_learnt_as_the_effect_of_cargo(tmp_path, since):
    life = replace(KINKED, kink=0)
    for name, early in ("seen", TO_AND_FRO), ("new", [BALLAST_M] * 14):
        draughts = early[:since] + [LADEN_M] * (14 - since)
        fields = list(life.messages(lambda n: 0.5 * (n >= since), draughts))
        (tmp_path / name).mkdir()
        assert 4 in accused(against_the_first(tmp_path / name, fields)[1])


def test_no_reference_is_carried_far_beyond_the_conditions_seen():
    config = KINKED.config()
    fields = list(KINKED.messages(draughts=[7, 7.6] * 7))
    stretch = teaching_stretch(histories.assessed(config, fields), config.engines["main"])
    first = survey(config, fields[0])
    assert carried(first, replace(first.condition, draught_aft_m=7.7), stretch)
    assert carried(first, replace(first.condition, draught_aft_m=LADEN_M), stretch) is None


@pytest.mark.parametrize("numbered_from", ["free-end", "drive-end"])
def test_both_planes_are_carried_with_their_own_signs(numbered_from):
    config = ships.config(ships.DATA, {"numbered_from": numbered_from})

    def read(day, draught):
        readings = [
            reading
            for n in range(1, 7)
            for reading in ships.throw_readings(n, 0.002 * n * draught, -0.001 * n * draught)
        ]
        time, condition = f"2026-03-{day:02}T08:00:00Z", {"draught_aft_m": draught}
        return {"survey": str(day), "time": time, "condition": condition, "readings": readings}

    fields = [read(day, draught) for day, draught in enumerate(TO_AND_FRO, 1)]
    stretch = teaching_stretch(histories.assessed(config, fields), config.engines["main"])
    ballast, laden = (survey(config, one) for one in fields[:2])
    brought = carried(ballast, laden.condition, stretch)
    assert [r.opening_mm for r in brought.readings] == pytest.approx(
        [r.opening_mm for r in laden.readings], abs=1e-5
    )


def test_a_net_trend_shows_the_drift_without_the_loading():
    life = InstalledLife(lost=0.7, kink=0.3, seed=3)
    config = life.config()
    engine, surveys = config.engines["main"], histories.assessed(config, life.messages())
    net = net_of_condition(surveys, engine)
    assert net.assessments[-1] == surveys[-1]
    assert f"draught {surveys[-1].condition.draught_aft_m:g} m" in net.note
    for table, field in (by_throw, "vertical_mm"), (by_bearing, "vertical_offset_mm"):
        raw, steady = (table(each, engine, field)[:, 3] for each in (surveys, net.assessments))
        assert np.std(np.diff(steady)) < np.std(np.diff(raw)) / 2
    throw_4 = by_throw(net.assessments, engine, "vertical_mm")[:, 3]
    assert np.corrcoef(life.hours, throw_4)[0, 1] > 0.9


def test_a_short_history_has_no_net_trend_and_says_why():
    config = KINKED.config()
    surveys = histories.assessed(config, replace(KINKED, surveys=4).messages())
    net = net_of_condition(surveys, config.engines["main"])
    assert net.assessments is None
    assert "not known yet" in net.note
