import numpy as np
import pytest

from crankwatch.simulation.shaft import simulated_readings
from tests import installed, ships, solid
from tests.validation.trials import unloaded

SLOW6 = solid.shaft("slow6")
UP, STARBOARD = SLOW6.lowered(3, 0.1), SLOW6.sag(0.2)


def simulated(config, *offsets):
    return simulated_readings(config.engines["main"], *offsets, rng=np.random.default_rng(0))


def on_the_solid(up, starboard):
    engine = installed.Installed(SLOW6, 8000 * 480, clearance_share=0.001)
    return solid.gauged(engine.openings(installed.State(up, starboard)))


def deflections(config, readings):
    throws = solid.assessed(config, readings).throws
    return np.array([(throw.vertical_mm, throw.horizontal_mm) for throw in throws])


@pytest.mark.parametrize(
    "gauge",
    [
        {},
        {"unit": "0.01mm", "positions": "lettered", "first_side": "starboard"},
        {"positions": "man", "position_of": "gauge"},
        {"closing_positive": True, "distance_mm": 1100},
    ],
)
def test_readings_suit_the_gauge_settings_and_resemble_the_solid_shafts(gauge):
    config = SLOW6.config(masses=True, model="frame", gauge=gauge | {"resolution_mm": 0.001})
    lines = (UP, STARBOARD), (SLOW6.straight, SLOW6.straight)
    true = np.subtract(*(deflections(SLOW6.config(), on_the_solid(*line)) for line in lines))
    ours = np.subtract(*(deflections(config, simulated(config, *line)) for line in lines))
    assert ours == pytest.approx(true, abs=0.004)


def test_offsets_are_in_the_users_order():
    config = SLOW6.config(numbered_from="drive-end")
    reference = simulated(config, SLOW6.straight)
    assert solid.assessed(config, simulated(config, UP), reference).findings[0].bearing == 3


def test_a_wiped_bearing_leaves_its_journal_hanging():
    config = ships.config(ships.DATA, {"running_gear_mass_kg": 7000})
    gone, wiped = (simulated(config, SLOW6.lowered(4, mm)) for mm in (0.25, 0.5))
    assert wiped == gone
    assert unloaded(solid.assessed(config, wiped, simulated(config, SLOW6.straight))) == [4]
