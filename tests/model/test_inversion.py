"""The closed-form mixture against the textbook solution of each of its members."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from crankmodel import Deflections, ModelError
from crankmodel.inversion import Measured
from crankmodel.mixture import Fit
from crankmodel.prior import prior_of
from tests import ships

EXACT = ModelError(0, 0, 0, 0, 0)
INFLUENCE = ships.engine(model="frame", running_gear_mass_kg=7000).estimator.influence
NOISE = np.full(12, 0.008**2)
SEEN = 0.04 * INFLUENCE.deflection[:, 3] + np.random.default_rng(0).normal(0, 0.008, 12)


def gaussian_prior(**kind):
    prior = prior_of(INFLUENCE, **kind)
    return replace(prior, fault_lean=0 * prior.fault_lean, foreseen_mm=1)


@pytest.mark.parametrize("change", [False, True])
def test_the_rank_one_updates_equal_a_full_solve_of_every_member(change):
    prior = gaussian_prior(change=change, tell_wear=change)
    at, load_doubt = prior.at, 1e8 * (np.eye(7) + 0.3)
    measured = (Measured(at.loads.start + 5, 2e4, 1e8), Measured(at.wear.start + 3, 0.01, 1e-4))
    quantities, values, variances = zip(*measured, strict=True)
    rows = [*range(at.deflections.start, at.deflections.stop), *quantities]
    seen, noise = np.append(SEEN, values), np.diag(np.append(NOISE, variances))
    # In standard deviations, since newtons beside millimetres would look singular.
    scale = np.sqrt(noise.diagonal())

    odds, means, seconds = [], [], []
    for member in np.ndindex(prior.share.shape):
        shape, background = prior.fault_shapes[member], member[0]
        centre = prior.mean[background] + prior.fault_mean_mm[member] * shape
        before = prior.line_covariance[background] + prior.weight_covariance[background]
        before += prior.fault_variance_mm2[member] * np.outer(shape, shape)
        before[at.loads, at.loads] += load_doubt
        scatter = before[np.ix_(rows, rows)] + noise
        gain = before[:, rows] @ np.linalg.inv(scatter)
        fit = multivariate_normal(centre[rows] / scale, scatter / np.outer(scale, scale))
        odds.append(prior.share[member] * fit.pdf(seen / scale) / scale.prod())
        means.append(centre + gain @ (seen - centre[rows]))
        seconds.append(before - gain @ before[rows] + np.outer(means[-1], means[-1]))
    shares, kept = np.array(odds) / sum(odds), slice(at.believed)
    mean = (shares @ means)[kept]
    covariance = np.tensordot(shares, seconds, axes=1)[kept, kept] - np.outer(mean, mean)

    found = Fit(prior, Deflections(SEEN, NOISE), EXACT, measured, load_doubt)
    posterior, sd = found.posterior(), np.sqrt(covariance.diagonal()) + 1e-12
    assert found.log_evidence == pytest.approx(np.log(sum(odds)))
    assert posterior.probability.ravel() == pytest.approx(shares, abs=1e-8)
    assert posterior.belief.mean / sd == pytest.approx(mean / sd, abs=1e-3)
    assert np.abs((posterior.belief.covariance - covariance) / np.outer(sd, sd)).max() < 1e-3


def test_the_odds_of_shifted_deflections_equal_those_of_solving_again():
    prior, shifts = gaussian_prior(change=True), np.random.default_rng(1).normal(0, 0.01, (3, 12))
    noise = np.where(np.arange(12) == 2, np.inf, NOISE)
    first, *others = (Fit(prior, Deflections(SEEN + s, noise), EXACT) for s in (0, *shifts))
    expected = [other.log_evidence - first.log_evidence for other in others]
    assert first.odds_if_shifted(shifts) == pytest.approx(expected)
