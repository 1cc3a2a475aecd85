"""Clearances, bridge gauge and jack-up loads, on a solid shaft as installed."""

import numpy as np
import pytest

from crankwatch.assessment.assess import assess
from crankwatch.levels import Level
from tests import installed, solid
from tests.validation.installed_trials import Ship, accused
from tests.validation.trials import column

SHAFT = solid.shaft("slow5")
ENGINE = installed.Installed(SHAFT, 8000 * 640, clearance_share=0.002)
SOUND = installed.State(SHAFT.sag(0.1), SHAFT.straight, -30, 40)
LOADS_KN = ENGINE.mean(SOUND)[1] / 1000


def ship(**engine):
    config = SHAFT.config(**{"masses": True, "resolution_mm": 0.01} | engine)
    return Ship(ENGINE, SOUND, SOUND, config, np.random.default_rng(0))


def assessed(state, bearings, then=(), **engine):
    aboard = ship(**engine)
    return aboard.assessed(aboard.read(state), bearings=bearings, then=then)


def concerns(found):
    return {check.key: check.level for check in found.concerns}


def housed(key, **grown_mm):
    """The same measurement at every bearing, grown at those named as b3=0.1."""
    return [{"bearing": n, key: 0.5 + grown_mm.get(f"b{n}", 0)} for n in range(1, 7)]


@pytest.mark.parametrize("key", ["top_clearance_mm", "bridge_gauge_mm"])
@pytest.mark.parametrize(("grown_mm", "origin"), [(0.1, "shell"), (0, "chock")])
def test_a_worn_shell_is_told_from_a_settled_chock(key, grown_mm, origin):
    found = assessed(SOUND.sunk(3, 0.1), housed(key, b3=grown_mm), housed(key))
    first = found.findings[0]
    assert (first.bearing, first.origin) == (3, origin)
    assert origin in first.message
    assert found.bearings[2].wear_mm == pytest.approx(grown_mm)
    assert not any(bearing.disagreement for bearing in found.bearings)


@pytest.mark.parametrize("origin", ["shell", "chock"])
@pytest.mark.parametrize("feeler_below", [True, False])
def test_so_too_under_a_journal_that_hangs(origin, feeler_below):
    state = SOUND.sunk(3, 0.6)
    journals = ENGINE.mean(state)[0]
    gap_mm, sunk_mm = journals[2] - state.up[2], ENGINE.mean(SOUND)[0][2] - journals[2]
    now = housed("top_clearance_mm", b3=sunk_mm if origin == "shell" else -gap_mm)
    if feeler_below:
        now[2]["bottom_clearance_mm"] = round(gap_mm, 2)
    found = assessed(state, now, housed("top_clearance_mm"))
    first, bearing = found.findings[0], found.bearings[2]
    assert (first.cause, first.bearing, first.origin) == ("bearing-unloaded", 3, origin)
    assert (found.level, bearing.disagreement) == (Level.WARNING, None)
    assert abs(bearing.seat_change_mm + 0.6) < 2 * bearing.seat_change_sd_mm
    if feeler_below:
        assert first.size_mm == pytest.approx(0.6, rel=0.1)
        assert bearing.seat_change_mm == pytest.approx(-0.6, rel=0.1)
        assert bearing.load_kn == 0


def test_wear_common_to_all_shells_is_reported_and_accuses_none():
    worn = housed("bridge_gauge_mm", **{f"b{n}": 0.08 for n in range(1, 7)})
    found = assessed(SOUND, worn, housed("bridge_gauge_mm"))
    assert column(found, "wear_mm") == pytest.approx(0.08)
    assert (found.level, accused(found)) == (Level.NORMAL, set())


def test_the_bridge_gauge_settles_what_two_throws_leave_open():
    aboard, then = ship(), housed("bridge_gauge_mm")
    shown = aboard.read(SOUND.sunk(4, 0.08))[:2]
    plain = aboard.assessed(shown)
    found = aboard.assessed(shown, bearings=housed("bridge_gauge_mm", b4=0.08), then=then)
    assert (accused(plain), accused(found, 0.9)) == (set(), {4})


@pytest.mark.parametrize("masses", [True, False])
def test_a_gap_warns_with_no_deflections_at_all(masses):
    config = ship(masses=masses).config
    found = assess(
        config, solid.survey(config, [], bearings=[{"bearing": 2, "bottom_clearance_mm": 0.1}])
    )
    assert concerns(found)["gap-bearing-2"] is Level.WARNING
    assert (found.findings[0].cause, found.findings[0].bearing) == ("bearing-unloaded", 2)


def test_a_gap_warns_on_an_engine_without_dimensions():
    tables = {"vessel": "aurora", "engines": {"main": {"throws": 5, "limits": {"warning_mm": 0.1}}}}
    config = type(ship().config).model_validate(tables)
    found = assess(
        config, solid.survey(config, [], bearings=[{"bearing": 2, "bottom_clearance_mm": 0.1}])
    )
    assert (found.level, found.measured[0].bottom_clearance_mm) == (Level.WARNING, 0.1)


@pytest.mark.parametrize(
    ("state", "measured"),
    [
        (SOUND, {"bottom_clearance_mm": 0.2}),
        (SOUND, {"jack_load_kn": 0.05 * LOADS_KN[2]}),
        (SOUND, {"jack_load_kn": 3 * LOADS_KN[2]}),
        (SOUND, {"bridge_gauge_mm": 0.9}),
        (SOUND, {"bridge_gauge_mm": 0.2}),
        (SOUND.sunk(3, 0.6), {"jack_load_kn": LOADS_KN[2]}),
        (SOUND.sunk(3, 0.6), {"bottom_clearance_mm": 0}),
    ],
)
def test_a_contradiction_is_pointed_out_and_leaves_the_line_as_the_deflections_have_it(
    state, measured
):
    plain = assessed(state, ())
    found = assessed(state, [{"bearing": 3} | measured], housed("bridge_gauge_mm"))
    assert concerns(found)["contradicted-bearing-3"] is Level.CAUTION
    assert concerns(plain).items() <= concerns(found).items()
    assert column(found, "vertical_change_mm") == pytest.approx(
        column(plain, "vertical_change_mm"), abs=0.005
    )
    if "jack_load_kn" in measured:
        bearing = found.bearings[2]
        assert abs(bearing.load_kn - measured["jack_load_kn"]) <= 2.001 * bearing.load_sd_kn


def test_jacks_show_a_zigzag_that_deflections_hardly_do():
    zigzag = SOUND.sunk(2, 0.03).sunk(3, -0.03).sunk(4, 0.03).sunk(5, -0.03)
    truth = ENGINE.mean(zigzag)[1] / 1000
    jacks = [{"bearing": n, "jack_load_kn": load} for n, load in enumerate(truth, 1)]
    aboard = ship()
    plain, found = (
        aboard.assessed(aboard.read(zigzag), reference=False, bearings=j) for j in ((), jacks)
    )
    plain_error, error = (np.abs(column(one, "load_kn") - truth).max() for one in (plain, found))
    assert error < plain_error / 2
    assert not any(bearing.disagreement for bearing in found.bearings)


def test_jack_loads_give_loads_where_the_masses_are_unknown():
    jacks = [{"bearing": n, "jack_load_kn": LOADS_KN[n - 1]} for n in (2, 5, 6)]
    found = assessed(SOUND, jacks, masses=False)
    assert (np.abs(column(found, "load_kn") - LOADS_KN) < 2 * column(found, "load_sd_kn")).all()
    assert assessed(SOUND, (), masses=False).bearings[0].load_kn is None


def test_measurements_follow_the_numbering_from_the_drive_end():
    angles = SHAFT.dimensions["angles"][::-1]
    aboard = ship(numbered_from="drive-end", crank_angles_deg=angles)
    jack = {"bearing": 1, "jack_load_kn": LOADS_KN[-1]}
    found = aboard.assessed(aboard.read(SOUND)[::-1], reference=False, bearings=[jack])
    assert found.bearings[0].load_kn == pytest.approx(LOADS_KN[-1], rel=0.1)
    assert found.bearings[0].load_sd_kn < 0.13 * LOADS_KN[-1]


def test_clearances_without_a_reference_say_what_they_lack():
    found = assessed(SOUND, housed("top_clearance_mm"))
    assert any("only against a reference" in remark for remark in found.remarks)
    assert found.bearings[0].wear_mm is None


def test_loads_say_that_they_take_the_free_end_as_bare():
    def says_so(**engine):
        return any("no damper" in remark for remark in assessed(SOUND, (), **engine).remarks)

    assert says_so()
    assert not says_so(damper={"mass_kg": 900, "overhang_mm": 550})
    assert not says_so(masses=False)
