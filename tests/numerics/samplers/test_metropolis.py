import numpy as np
import pytest
from scipy import stats

from sequela.numerics.samplers.checkpoint import read_chains, write_chains
from sequela.numerics.samplers.diagnostics import effective_sample_size, split_r_hat
from sequela.numerics.samplers.metropolis import advance, start
from sequela.numerics.samplers.mode import find_mode
from sequela.numerics.samplers.priors import Prior, Priors

COVARIANCE = np.array([[4, 1.8, 0], [1.8, 1, 0], [0, 0, 0.04]])
PRECISION, MEAN = np.linalg.inv(COVARIANCE), np.array([1, -2, 0.5])


def normal(points):
    return -np.vecdot((points - MEAN) @ PRECISION, points - MEAN) / 2


def run(log_density, chains, blocks):
    for _ in range(blocks):
        chains = advance(log_density, chains)
    return chains


def test_it_recovers_a_correlated_normal_from_a_poor_first_shape():
    first = start(normal, MEAN + 1, 0.01 * np.eye(3), chains=32, warm_up=10_000, seed=1)
    chains = run(normal, first, 130)
    draws = chains.draws(1000)
    assert chains.acceptance == pytest.approx(0.234, abs=0.03)
    assert split_r_hat(draws).max() < 1.02
    assert effective_sample_size(draws).min() > 2000
    whitened = (draws.reshape(-1, 3) - MEAN) @ np.linalg.cholesky(PRECISION)
    assert whitened.mean(axis=0) == pytest.approx(np.zeros(3), abs=0.07)
    assert np.cov(whitened.T) == pytest.approx(np.eye(3), abs=0.1)
    shape = chains.root @ chains.root.T
    assert shape[0, 1] / np.sqrt(shape[0, 0] * shape[1, 1]) > 0.5


def test_priors_come_back_as_themselves_which_needs_the_jacobian():
    priors = Priors([Prior("beta", 1, 1), Prior("beta", 2, 9), Prior("gamma", 1.9, 0.1), Prior("normal", 1, 2)])
    known = [stats.uniform(), stats.beta(2, 9), stats.gamma(1.9, scale=10), stats.truncnorm(-0.5, np.inf, 1, 2)]

    def log_density(points):
        return priors.log_densities(points).sum(axis=1)

    chains = start(log_density, *find_mode(priors.deviations, np.ones(4)), chains=32, warm_up=2000, seed=2)
    draws = priors.natural(run(log_density, chains, 70).draws(1000)).reshape(-1, 4)
    for prior, column, distribution in zip(priors.each, draws.T, known, strict=True):
        assert stats.kstest(column, distribution.cdf).pvalue > 0.001
        assert prior.quantiles(np.array([0.025, 0.5])) == pytest.approx(distribution.ppf([0.025, 0.5]))
    assert priors.natural(priors.unbounded(draws)) == pytest.approx(draws)


def test_a_curved_ridge_is_sampled_and_refused_points_are_never_visited():
    def half_banana(points):
        x, y = points.T
        return np.where(x > 0, -(x**2) / 2 - (y - x**2) ** 2 / (2 * 0.5**2), np.nan)

    chains = start(half_banana, np.array([0.5, 0.25]), np.eye(2), chains=32, warm_up=4000, seed=3)
    x, y = run(half_banana, chains, 80).draws(1000).reshape(-1, 2).T
    assert stats.kstest(x, stats.halfnorm.cdf).pvalue > 0.001
    assert stats.kstest(y - x**2, stats.norm(0, 0.5).cdf).pvalue > 0.001


def test_chains_resumed_from_a_file_are_those_that_never_stopped(tmp_path):
    first = start(normal, MEAN, np.eye(3), chains=2, warm_up=5000, seed=4)
    write_chains(run(normal, first, 7), tmp_path / "chains")
    resumed, unbroken = run(normal, read_chains(tmp_path / "chains"), 23), run(normal, first, 30)
    assert np.array_equal(resumed.positions, unbroken.positions)
    assert resumed.acceptance == unbroken.acceptance


def test_the_mode_and_curvature_of_a_normal_are_its_mean_and_covariance():
    mode, covariance = find_mode(lambda points: (points - MEAN) @ np.linalg.cholesky(PRECISION), np.zeros(3))
    assert mode == pytest.approx(MEAN)
    assert covariance == pytest.approx(COVARIANCE, abs=1e-6)
