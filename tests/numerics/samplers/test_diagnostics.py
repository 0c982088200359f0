import numpy as np
import pytest
from scipy.signal import lfilter

from sequela.numerics.samplers.diagnostics import effective_sample_size, split_r_hat


def noise(*shape):
    return np.random.default_rng(1).standard_normal(shape)


def test_r_hat_matches_a_case_worked_by_hand():
    # Halves (1, 3), (2, 6), (0, 2), (5, 7): variances average 3.5, and their means have a variance of 59/12.
    assert split_r_hat([[1, 3, 2, 6], [0, 2, 5, 7]]) == pytest.approx(np.sqrt((3.5 / 2 + 59 / 12) / 3.5))


def test_independent_draws_agree_and_count_in_full():
    draws = noise(4, 2001, 2, 3)
    assert split_r_hat(draws) == pytest.approx(np.ones((2, 3)), abs=0.005)
    assert effective_sample_size(draws) == pytest.approx(np.full((2, 3), 8000), rel=0.1)


@pytest.mark.parametrize("correlation", [-0.3, 0.5, 0.9])
def test_autoregressive_chains_have_their_known_worth(correlation):
    draws = lfilter([1], [1, -correlation], noise(4, 20000), axis=1)
    assert effective_sample_size(draws) == pytest.approx(80000 * (1 - correlation) / (1 + correlation), rel=0.1)


def test_a_stray_chain_and_a_shared_drift_are_both_seen():
    stray = noise(4, 1000) + np.array([[0], [0], [0], [2]])
    assert split_r_hat(stray) > 1.2
    assert effective_sample_size(stray) < 20
    assert split_r_hat(noise(4, 1000) + np.linspace(0, 4, 1000)) > 1.2


@pytest.mark.parametrize("draws", [np.full((3, 50), 0.1), noise(3, 3), noise(3, 0)])
def test_nothing_is_claimed_for_constants_or_too_few_draws(draws):
    assert np.isnan(split_r_hat(draws))
    assert np.isnan(effective_sample_size(draws))
