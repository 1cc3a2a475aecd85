import numpy as np
import pytest

from crankwatch.simulation.shaft import simulated_readings
from tests import ships, solid
from tests.validation.trials import unloaded

SLOW6 = solid.shaft("slow6")
UP, STARBOARD = SLOW6.lowered(3, 0.1), SLOW6.sag(0.2)


def simulated(config, *offsets):
    return simulated_readings(config.engines["main"], *offsets, rng=np.random.default_rng(0))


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
    config = SLOW6.config(model="frame", gauge=gauge | {"resolution_mm": 0.001})
    truth = deflections(SLOW6.config(), SLOW6.readings(UP, STARBOARD))
    assert deflections(config, simulated(config, UP, STARBOARD)) == pytest.approx(truth, abs=0.008)


def test_offsets_are_in_the_users_order():
    config = SLOW6.config(numbered_from="drive-end")
    assert solid.assessed(config, simulated(config, UP)).findings[0].bearing == 3


def test_a_wiped_bearing_leaves_its_journal_hanging():
    config = ships.config(ships.DATA, {"running_gear_mass_kg": 7000})
    wiped, gone = (simulated(config, SLOW6.lowered(4, mm)) for mm in (0.5, 5))
    assert wiped == gone
    assert unloaded(solid.assessed(config, wiped, simulated(config, SLOW6.straight))) == [4]
