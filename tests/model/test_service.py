"""Stress in service, against the two measured engines of the crank-web deflection paper, §5."""

import numpy as np
import pytest

from crankmodel.geometry import Throw
from crankmodel.service import Loads, RunningGear, pin_forces, rod_levers_mm, stress_cycle

# In kgf/mm², as published.
FOUR_STROKE_PIN, FOUR_STROKE_JOURNAL = Loads(8.2, 2.35, 1.77), Loads(13.5, 4.13, 3.14)
TWO_STROKE_PIN, TWO_STROKE_JOURNAL = Loads(6, 2.77, 1.87), Loads(10, 4.6, 3.1)


@pytest.mark.parametrize(
    ("loads", "amplitude", "most_hog", "most_sag"),
    [(FOUR_STROKE_PIN, 4.1, -3.81, 0.29), (FOUR_STROKE_JOURNAL, 6.75, -6.255, 0.495)],
)
def test_four_stroke_amplitude_is_flat_over_the_published_range(
    loads, amplitude, most_hog, most_sag
):
    inside = stress_cycle(loads, np.linspace(most_hog, most_sag, 9), four_stroke=True)
    beyond = stress_cycle(loads, np.array([most_hog - 1, most_sag + 1]), four_stroke=True)
    assert inside.amplitude == pytest.approx(amplitude)
    assert beyond.amplitude == pytest.approx(amplitude + 1)


@pytest.mark.parametrize(("loads", "aligned"), [(TWO_STROKE_PIN, 2.55), (TWO_STROKE_JOURNAL, 4.25)])
def test_two_stroke_amplitude_grows_with_sag_and_falls_with_hog(loads, aligned):
    sag = np.linspace(-6, 6, 25)
    cycle = stress_cycle(loads, sag, four_stroke=False)
    assert cycle.amplitude == pytest.approx(np.abs(aligned + sag))
    assert np.ptp(cycle.mean) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("four_stroke", [False, True])
def test_an_unloaded_shaft_sees_rotating_bending_from_both_planes(four_stroke):
    cycle = stress_cycle(Loads(0, 0, 0), 3.0, 4.0, four_stroke=four_stroke)
    assert (cycle.amplitude, cycle.mean) == pytest.approx((5, 0))


@pytest.mark.parametrize("sideways", [0, 1, 2, 4])
@pytest.mark.parametrize("four_stroke", [False, True])
def test_sideways_bending_errs_on_the_safe_side_of_the_traced_cycle(four_stroke, sideways):
    """The paper's eq. 7 at every degree, with the gas pressure as a peak at top centre."""
    loads, ratio, sag = FOUR_STROKE_PIN if four_stroke else TWO_STROKE_PIN, 0.25, 1.0
    sliding = (loads.top_inertia - loads.bottom_inertia) / (2 * ratio)
    turning = loads.top_inertia - sliding * (1 + ratio)
    angle = np.radians(np.arange(-180, 540 if four_stroke else 180))
    along_rod = loads.gas * np.exp(-((angle / 0.6) ** 2))
    along_rod -= sliding * (np.cos(angle) + ratio * np.cos(2 * angle))
    traced = along_rod * (np.cos(angle) - ratio * np.sin(angle) ** 2) - turning
    traced += sag * np.cos(angle) + sideways * np.sin(angle)
    cycle = stress_cycle(loads, sag, sideways, four_stroke=four_stroke)
    assert 0.97 < cycle.amplitude / (np.ptp(traced) / 2) < 1.2


def test_inertia_forces_follow_the_slider_crank():
    radius_m, rod_m, omega, step = 0.3, 1.2, 500 * np.pi / 30, 1e-4

    def piston_acceleration(angle):
        near = angle + np.array([-step, 0, step])
        height = radius_m * np.cos(near) + np.sqrt(rod_m**2 - (radius_m * np.sin(near)) ** 2)
        return abs(np.diff(height, 2)[0]) / step**2 * omega**2

    forces = pin_forces(RunningGear(400, radius_m / rod_m, 350, 200), 300, 150, 500)
    centrifugal = 200 * radius_m * omega**2
    assert forces.gas == pytest.approx(1_884_956, rel=1e-6)
    assert forces.top_inertia == pytest.approx(350 * piston_acceleration(0) + centrifugal, 1e-5)
    assert forces.bottom_inertia == pytest.approx(
        350 * piston_acceleration(np.pi) + centrifugal, 1e-5
    )


def test_levers_are_those_of_a_simply_supported_span():
    assert rod_levers_mm(Throw(560, 1000, 280, 280, 200, 150, 360, 20)) == (200, 200)
    off_centre = Throw(560, 1000, 280, 280, 200, 150, 360, 20, off_centre_mm=100)
    assert rod_levers_mm(off_centre) == pytest.approx((0.4 * 500, 0.6 * 300))
