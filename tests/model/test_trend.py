import numpy as np
import pytest
from scipy.stats import linregress

from crankmodel.breaks import last_break, rather_a_step, without_spikes
from crankmodel.trend import fit_trend

HOURS = np.linspace(-20, 0, 40)
NO_CONDITIONS = np.zeros((40, 0))
PATTERN = np.array([0.3, -1.0, 0.8, 0.8, -1.0, 0.3])


def scatter(seed=0):
    return np.random.default_rng(seed).normal(0, 1, (40, 6))


def test_each_slope_is_the_least_squares_one_of_the_surveys_that_read_it():
    values = np.outer(HOURS, PATTERN) + scatter()
    values[5:25, 1] = values[3:, 2] = np.nan
    trend = fit_trend(HOURS, NO_CONDITIONS, values)
    assert trend.series.tolist() == [0, 1, 3, 4, 5]
    read = ~np.isnan(values[:, 1])
    assert trend.slopes[1] == pytest.approx(linregress(HOURS[read], values[read, 1]).slope)


def test_conditions_that_move_together_do_not_upset_the_slope():
    laden = np.arange(40) % 2
    values = (2 * HOURS + 5 * laden)[:, None]
    trend = fit_trend(HOURS, np.column_stack([7 + 4 * laden, 30 + 20 * laden]), values)
    assert trend.slopes == pytest.approx([2])


def test_a_condition_that_follows_the_hours_leaves_no_trend():
    assert fit_trend(HOURS, (10 + HOURS / 5)[:, None], scatter()) is None


def test_errors_that_persist_widen_the_interval_to_match():
    misses = 0
    for seed in range(200):
        errors = scatter(seed)[:, :1]
        for n in range(1, 40):
            errors[n] += 0.6 * errors[n - 1]
        trend = fit_trend(HOURS, NO_CONDITIONS, errors)
        misses += abs(trend.slopes[0]) > 2.1 * np.sqrt(trend.covariance(1).item())
    # Plain least squares misses in about 60 of these.
    assert misses <= 30


@pytest.mark.parametrize("steps", [[20], [5], [39], [10, 28]])
def test_the_last_step_is_found_at_its_survey(steps):
    level = sum((-1) ** k * 12 * (np.arange(40) >= at) for k, at in enumerate(steps))
    found = last_break(HOURS, NO_CONDITIONS, np.outer(level, PATTERN) + scatter(), 0.1)
    assert (found.kind, found.first) == ("step", steps[-1])


def test_a_drift_that_sets_in_late_is_a_bend():
    level = 4 * np.maximum(HOURS - HOURS[28], 0)
    found = last_break(HOURS, NO_CONDITIONS, np.outer(level, PATTERN) + scatter(), 0.1)
    assert found.kind == "bend"
    assert found.first == pytest.approx(28, abs=2)


def test_a_steady_drift_is_seldom_broken():
    drifts = [np.outer(HOURS, PATTERN) + scatter(seed) for seed in range(100)]
    assert sum(last_break(HOURS, NO_CONDITIONS, one, 0.1) is not None for one in drifts) <= 2


def test_a_last_digit_that_flips_is_no_break():
    flipped = np.outer(np.arange(40) >= 20, np.ones(6)) * 0.01
    assert last_break(HOURS, NO_CONDITIONS, flipped, 0.011) is None


def test_a_step_and_a_drift_are_told_apart():
    step = np.outer(3 * (np.arange(40) >= 20), PATTERN) + scatter()
    assert rather_a_step(HOURS, NO_CONDITIONS, step)
    assert not rather_a_step(HOURS, NO_CONDITIONS, np.outer(HOURS / 2, PATTERN) + scatter())


def test_a_slip_of_the_pen_is_dropped_but_a_step_is_kept():
    values = np.outer(30 * (np.arange(40) >= 20), PATTERN) + scatter()
    values[7, 2] += 50
    cleaned = without_spikes(fit_trend(HOURS, NO_CONDITIONS, values), values, 0.1)
    assert np.argwhere(np.isnan(cleaned)).tolist() == [[7, 2]]
