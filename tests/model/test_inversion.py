"""The closed-form mixture against the textbook solution of each of its members."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from crankmodel import Deflections, ModelError
from crankmodel.inversion import invert
from crankmodel.prior import prior_of
from tests import ships


def test_the_rank_one_updates_equal_a_full_solve_of_every_member():
    influence = ships.engine(model="frame").estimator.influence
    prior = prior_of(influence, change=False)
    prior = replace(prior, fault_lean=0 * prior.fault_lean, foreseen_mm=1)
    noise = np.full(12, 0.008**2)
    seen = 0.04 * influence.deflection[:, 3] + np.random.default_rng(0).normal(0, 0.008, 12)

    odds, means, seconds = [], [], []
    for background, fault in np.ndindex(prior.share.shape):
        shape, centre = prior.fault_shapes[fault], prior.mean[background]
        before = np.diag(prior.line_variance[background] + prior.weight_variance[background])
        before += prior.fault_variance_mm2 * np.outer(shape, shape)
        scatter = prior.deflection @ before @ prior.deflection.T + np.diag(noise)
        gain = before @ prior.deflection.T @ np.linalg.inv(scatter)
        evidence = multivariate_normal(prior.deflection @ centre, scatter).pdf(seen)
        odds.append(prior.share[background, fault] * evidence)
        means.append(centre + gain @ (seen - prior.deflection @ centre))
        seconds.append(before - gain @ prior.deflection @ before + np.outer(means[-1], means[-1]))
    shares = np.array(odds) / sum(odds)
    mean = shares @ means
    covariance = np.tensordot(shares, seconds, axes=1) - np.outer(mean, mean)

    posterior = invert(prior, Deflections(seen, noise), ModelError(0, 0, 0, 0, 0))
    sd = np.sqrt(covariance.diagonal())
    assert posterior.probability.ravel() == pytest.approx(shares, abs=1e-9)
    assert posterior.belief.mean / sd == pytest.approx(mean / sd, abs=1e-3)
    assert np.abs((posterior.belief.covariance - covariance) / np.outer(sd, sd)).max() < 1e-3
