import pytest

from tests import solid

SHAFT = solid.shaft("medium8")
SAG = SHAFT.sag(2 * SHAFT.unit_mm)


def assessed(readings_mm, reference_mm=None, **gauge):
    reference = reference_mm and SHAFT.readings(SHAFT.straight, resolution_mm=reference_mm)
    config = SHAFT.config(gauge={"unit": "mm"} | gauge)
    return solid.assessed(config, SHAFT.readings(SAG, resolution_mm=readings_mm), reference)


@pytest.mark.parametrize("distance", [{}, {"distance_mm": 433}])
@pytest.mark.parametrize(
    ("readings_mm", "reference_mm", "taken_mm"),
    [(0.001, None, 0.001), (0.005, None, 0.01), (0.0127, None, 0.01), (0.001, 0.01, 0.01)],
)
def test_an_unstated_resolution_is_a_dials_unless_the_readings_are_finer(
    readings_mm, reference_mm, taken_mm, distance
):
    stated = assessed(readings_mm, reference_mm, resolution_mm=taken_mm, **distance)
    assert assessed(readings_mm, reference_mm, **distance).bearings == stated.bearings


def test_a_stated_resolution_is_kept():
    coarse, unstated = assessed(0.001, resolution_mm=0.01), assessed(0.001)
    assert coarse.bearings[4].vertical_sd_mm > 2 * unstated.bearings[4].vertical_sd_mm
