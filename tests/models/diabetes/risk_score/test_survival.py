import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sequela.base.progress import Progress
from sequela.models.diabetes.risk_score.concordance import harrell_c
from sequela.models.diabetes.risk_score.survival import (
    NoFitError,
    baseline_hazard,
    fit_cox,
    observed_risk,
    proportional_hazards_tests,
)


def fit(years, events, strata=0, **terms):
    return fit_cox(years, events, terms, strata + np.zeros(len(years), int), "efron", Progress())


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 1), st.integers(0, 5)), min_size=1, max_size=40))
def test_harrell_s_c_is_that_of_every_pair(people):
    years, events, risks = np.array(people, float).T
    first = (events == 1)[:, None] & ((years[:, None] < years) | ((years[:, None] == years) & (events == 0)))
    agreeing = first * ((risks[:, None] > risks) + 0.5 * (risks[:, None] == risks))
    expected = agreeing.sum() / first.sum() if first.any() else np.nan
    assert harrell_c(years, events, risks).value == pytest.approx(expected, nan_ok=True)


def test_the_interval_of_c_matches_its_spread_across_samples():
    random, found = np.random.default_rng(1), []
    for _ in range(200):
        risks, censored = random.normal(size=200), random.exponential(1, 200)
        years = random.exponential(np.exp(-risks))
        found.append(harrell_c(np.minimum(years, censored), 1.0 * (years < censored), risks))
    c, low, high = np.array(found).T
    assert (high - low).mean() / 3.92 == pytest.approx(c.std(), rel=0.12)


def test_kaplan_meier_and_breslow_by_hand():
    years, events = np.array([1.0, 2, 2, 2, 5, 9]), np.array([1.0, 0, 1, 1, 1, 0])
    survival, greenwood = 5 / 6 * 3 / 5, 1 / (6 * 5) + 2 / (5 * 3)
    power = np.exp(1.959964 * greenwood**0.5 / -np.log(survival))
    assert observed_risk(years, events, 2) == pytest.approx((0.5, 1 - 0.5 ** (1 / power), 1 - 0.5**power))
    assert baseline_hazard(years, events, np.array([1.0, 2, 3, 4, 5, 6]), 5) == pytest.approx(1 / 21 + 2 / 20 + 1 / 11)


def test_strata_remove_a_confounder_and_terms_that_cannot_be_estimated_are_dropped():
    random = np.random.default_rng(2)
    site = random.integers(0, 2, 600)
    level = random.normal(2.0 * site)
    years = random.exponential(np.exp(-0.5 * level - 3 * site))
    result = fit(years, np.ones(600), site, level=level, site=1.0 * site, twice=2 * level + 1, none=0 * level)
    assert result.coefficients == {"level": pytest.approx(0.5, abs=0.1)}


def test_a_term_that_separates_the_events_has_no_estimate():
    events = np.arange(60.0) % 2
    with pytest.raises(NoFitError):
        fit(np.arange(1.0, 61), events, marker=events)


def test_only_a_changing_hazard_ratio_fails_the_proportional_hazards_test():
    random = np.random.default_rng(3)
    steady, fading = random.integers(0, 2, (2, 500)).astype(float)
    years = random.exponential(np.exp(-0.5 * steady)) ** (1 + fading)
    years, events = np.ceil(years * 30), np.ones(500)
    each, overall = proportional_hazards_tests(fit(years, events, steady=steady, fading=fading), years, events)
    assert each[0].p_value > 0.05 and each[1].p_value < 1e-6 and each[1].correlation < 0 and overall.p_value < 1e-6
