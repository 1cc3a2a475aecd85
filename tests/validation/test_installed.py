"""The targets for an engine as installed, on solid shafts that nothing was tuned on."""

from functools import cache

import numpy as np
import pytest

from tests import installed, solid
from tests.validation import installed_trials as trials

pytestmark = pytest.mark.parametrize("model", ["infinite", "frame"])


@cache
def fleet(model):
    rng = np.random.default_rng(0)
    shafts = map(solid.shaft, trials.FINE_ENOUGH)
    return [ship for shaft in shafts for ship in trials.ships(shaft, 9, rng, model=model)]


def tried(trial, model, **keys):
    return trials.pooled(trial(ship, **keys) for ship in trials.reseeded(fleet(model)))


def assert_covered(found):
    coverage = {key: hits.mean() for key, hits in found.items() if key.endswith("covered")}
    assert len(coverage) >= 2
    assert min(coverage.values()) >= 0.9, coverage


@pytest.mark.parametrize("reference", [True, False])
def test_healthy_engines_are_left_alone_and_their_loads_covered(model, reference):
    found = tried(trials.healthy, model, reference=reference)
    assert found["accused"].mean() <= 0.03
    assert found["doubted"].mean() <= 0.03
    assert np.median(found["inner load sd"]) <= 0.3
    assert_covered(found)


def test_a_wiped_bearing_is_named_alone_with_a_warning(model):
    found = tried(trials.wiped, model)
    assert found["named alone"].mean() >= 0.9
    assert found["warned"].mean() >= 0.8
    assert_covered(found)


def test_a_settled_seat_is_sized_by_the_seat(model):
    found = tried(trials.settled, model)
    assert len(found["size error"]) >= len(fleet(model)) / 2
    assert np.median(found["size error"]) <= 0.25
    assert_covered(found)


@pytest.mark.parametrize("reference", [True, False])
def test_jack_loads_pin_down_the_drive_end(model, reference):
    found = tried(trials.jacked, model, reference=reference)
    assert min(found["cut, last"].min(), found["cut, last but one"].min()) >= 0.3
    assert found["contradicted"].mean() <= 0.03
    assert_covered(found)


@pytest.mark.parametrize(("mishap", "least"), [("reading", 0.95), ("slip", 0.95), ("sign", 0.7)])
def test_a_mishap_leads_first_to_reading_the_throw_again(model, mishap, least):
    found = tried(trials.misread, model, mishap=mishap)
    assert found["read again first"].mean() >= least
    assert found["accused"].mean() <= 0.03


def test_a_misreading_beside_a_wiped_bearing_does_not_hide_it(model):
    assert tried(trials.wiped_and_misread, model)["named alone"].mean() >= 0.9


def test_the_manuals_figures_are_enough(model):
    rng = np.random.default_rng(0)
    aboard = [
        ship
        for shaft in map(solid.shaft, trials.FINE_ENOUGH)
        for ship in trials.ships(shaft, 9, rng, model=model, **trials.from_the_manual(shaft, model))
    ]
    healthy = trials.pooled(trials.healthy(ship, reference=True) for ship in aboard)
    assert healthy["accused"].mean() <= 0.03
    assert_covered(healthy)
    assert trials.pooled(map(trials.wiped, aboard))["named alone"].mean() >= 0.9
    found = aboard[-1].assessed(aboard[-1].read(aboard[-1].after))
    drawn = fleet(model)[-1].assessed(aboard[-1].read(aboard[-1].after))
    assert ("web_thickness_mm" in found.estimated, drawn.estimated) == (True, ())
    assert (found.can_tell_unloaded, drawn.can_tell_unloaded) == (False, True)
    assert found.bearings[2].load_sd_kn > 1.3 * drawn.bearings[2].load_sd_kn


def test_a_change_of_draught_at_the_drive_end_unloads_no_bearing(model):
    shaft, rng = solid.shaft("long7"), np.random.default_rng(0)
    engine = installed.Installed(shaft, 8000 * 720)
    before, after = (installed.State(shaft.straight, shaft.straight, knm) for knm in (-112, -37))
    config = shaft.config(masses=True, resolution_mm=0.01, model=model)
    ship = trials.Ship(engine, before, after, config, rng)
    found = ship.assessed(ship.read(after))
    last, carried_kn = found.bearings[-1], engine.mean(after)[1][-1] / 1000
    assert (found.level, trials.accused(found, 0.1)) == ("normal", set())
    assert found.findings[0].cause == "drive-end-moment"
    assert found.findings[0].moment_knm == pytest.approx(75, rel=0.2)
    assert "jack-up loads at main bearings 7 and 8" in found.findings[0].detail
    assert abs(last.load_kn - carried_kn) < 2 * last.load_sd_kn


def test_a_stated_stiffness_makes_the_offsets_the_seats_and_narrows_their_band(model):
    shaft, rng = solid.shaft("slow5"), np.random.default_rng(0)
    engine = installed.Installed(shaft, 2.5e6)
    before = installed.State(shaft.straight, shaft.straight, -30, 30)
    found = {}
    for stiffness in (None, 2500):
        config = shaft.config(masses=True, model=model, bearing_stiffness_kn_per_mm=stiffness)
        ship = trials.Ship(engine, before, before, config, rng)
        found[stiffness] = ship.assessed(ship.read(before.sunk(3, 0.08)))
    assert found[2500].findings[0].size_mm == pytest.approx(0.08, rel=0.1)
    assert found[2500].findings[0].size_sd_mm < found[None].findings[0].size_sd_mm
    assert found[2500].bearings[2].vertical_change_mm == pytest.approx(-0.08, rel=0.15)
    journal_mm = (engine.mean(before.sunk(3, 0.08))[0] - engine.mean(before)[0])[2]
    assert found[None].bearings[2].vertical_change_mm == pytest.approx(journal_mm, rel=0.2)
