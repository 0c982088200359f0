import numpy as np
import pytest

from sequela.numerics.samplers import hamiltonian, imis
from sequela.numerics.samplers.posterior import Normal
from tests.numerics.samplers.known_posteriors import poisson_count, regression, two_peaks

LIGHT = imis.Effort(prior_draws=3000, component_draws=500, most_steps=40)


def light_imis(posterior, size, random, *watch):
    return imis.sample(posterior, size, random, *watch, effort=LIGHT)


samplers = pytest.mark.parametrize("sampler", [hamiltonian.sample, light_imis])


def test_the_approximation_of_a_normal_posterior_is_exact():
    posterior, mean, covariance = regression(12)
    normal = posterior.approximation(posterior.mode())
    assert normal.mean == pytest.approx(mean, abs=1e-6)
    assert normal.factor.T @ normal.factor == pytest.approx(covariance, abs=1e-6)


def test_a_normal_s_density_is_scipy_s():
    from scipy.stats import multivariate_normal

    random = np.random.default_rng(0)
    normal, points = Normal(random.normal(size=3), random.normal(size=(3, 3))), random.normal(size=(5, 3))
    expected = multivariate_normal(normal.mean, normal.factor.T @ normal.factor).logpdf(points)
    assert normal.log_density(points) == pytest.approx(expected)


@samplers
def test_a_correlated_normal_is_recovered(sampler):
    posterior, mean, covariance = regression(12)
    sample = sampler(posterior, 2000, np.random.default_rng(1))
    scores = (sample.draws - mean) @ np.linalg.cholesky(np.linalg.inv(covariance))
    assert sample.effective_size >= len(scores) == 2000
    # Four standard errors, allowing for the repeats in a resample.
    assert np.abs(scores.mean(axis=0)).max() < 4 / np.sqrt(1000)
    assert np.abs(np.cov(scores.T) - np.eye(12)).max() < 4 * np.sqrt(2 / 1000)


@samplers
def test_a_skewed_posterior_is_recovered_where_its_approximation_is_not(sampler):
    posterior, cumulative = poisson_count()
    random, even = np.random.default_rng(2), (np.arange(3000) + 0.5) / 3000

    def distance(draws):
        return np.abs(np.sort(cumulative(draws[:, 0])) - even).max()

    assert distance(sampler(posterior, 3000, random).draws) < 0.04
    assert distance(posterior.approximation(posterior.mode()).draw(3000, random)) > 0.08


def test_imis_weighs_two_peaks():
    draws = light_imis(two_peaks(), 2000, np.random.default_rng(3)).draws
    assert (draws[:, 0] > 0).mean() == pytest.approx(0.75, abs=0.04)
    assert draws[draws[:, 0] < 0].std(axis=0) == pytest.approx(0.2, abs=0.03)


def test_imis_collapses_without_its_optimization_stage_and_says_so():
    posterior = regression(40)[0]
    sizes = [
        imis.sample(posterior, 400, np.random.default_rng(4), effort=imis.Effort(2000, count, 500, 2)).effective_size
        for count in (0, 1)
    ]
    assert sizes[0] < 5
    assert sizes[1] > 400


def test_chains_that_cannot_agree_say_so(monkeypatch):
    posterior = two_peaks()
    monkeypatch.setattr(type(posterior), "approximation", lambda self, point: self.prior)
    monkeypatch.setattr(hamiltonian, "CHAINS", 16)
    monkeypatch.setattr(hamiltonian, "MOST_ROUNDS", 2)
    sample = hamiltonian.sample(posterior, 400, np.random.default_rng(5))
    assert sample.r_hat > 2
    assert sample.effective_size < 50


@samplers
def test_a_seed_repeats_and_a_watcher_can_stop_it(sampler):
    posterior, fractions = regression(3)[0], []
    first = sampler(posterior, 400, np.random.default_rng(6), lambda fraction, draws: fractions.append(fraction))
    assert np.array_equal(first.draws, sampler(posterior, 400, np.random.default_rng(6)).draws)
    assert fractions == sorted(fractions)
    assert 0 < fractions[-1] < 1

    def stop(fraction, draws):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        sampler(posterior, 400, np.random.default_rng(6), stop)
