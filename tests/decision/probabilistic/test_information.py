import numpy as np
import pytest
from scipy import stats

from sequela import InputError, analyses
from sequela.decision.probabilistic.draws import Draws, decide
from sequela.decision.probabilistic.information import find_inputs, knowing

DRAWS = 40_000


def normal_value(mean, spread):
    """The expected gain from learning a normal net benefit."""
    return spread * stats.norm.pdf(mean / spread) - abs(mean) * stats.norm.cdf(-abs(mean) / spread)


def draws_with(benefit, inputs):
    effects = np.column_stack([np.zeros(len(benefit)), benefit])
    return Draws(("Old", "New"), np.zeros_like(effects), effects, inputs, ("",) * len(benefit))


@pytest.fixture(scope="module")
def normals():
    return dict(zip("abcdef", np.random.default_rng(1).standard_normal((6, DRAWS)), strict=True))


@pytest.fixture(scope="module")
def linear(normals):
    return draws_with(100 + 400 * normals["a"] + 300 * normals["b"] + 200 * normals["c"], normals)


@pytest.mark.parametrize(("names", "spread"), [("a", 400), ("b", 300), ("ab", 500), ("abd", 500), ("abdef", 500)])
def test_evppi_matches_the_normal_formula(linear, names, spread):
    assert knowing(linear, list(names)).evppi(1) == pytest.approx(normal_value(100, spread), rel=0.03)


@pytest.mark.parametrize("size", [10, 50, 1000])
def test_evsi_matches_the_normal_formula(linear, size):
    # The prior is worth 50 people, so one person's data has 50 times its variance.
    posterior_variance = 1 / (1 / 400**2 + size / (50 * 400**2))
    expected = normal_value(100, (400**2 - posterior_variance) ** 0.5)
    assert knowing(linear, ["a"]).evsi(1, size, 50) == pytest.approx(expected, rel=0.05)


def test_curvature_and_interactions_are_found(normals):
    curved = draws_with(normals["a"] ** 2 - 1 + normals["b"], normals)
    without_noise = draws_with(normals["a"] ** 2 - 1, normals)
    assert knowing(curved, ["a"]).evppi(1) == pytest.approx(decide(without_noise, 1).evpi, rel=0.03)
    crossed = draws_with(normals["a"] * normals["b"] + normals["f"], normals)
    assert knowing(crossed, ["a"]).evppi(1) < 0.02
    for names in ("ab", "abcde"):
        assert knowing(crossed, list(names)).evppi(1) == pytest.approx(1 / np.pi, rel=0.04)


def test_constant_two_valued_and_repeated_inputs(normals):
    coin = (normals["a"] > 0) * 1.0
    draws = draws_with(2 * coin - 1 + normals["b"], {"coin": coin, "same": coin, "fixed": 0 * coin})
    assert knowing(draws, ["fixed"]).evppi(1) == 0
    assert knowing(draws, ["coin", "same", "fixed"]).evppi(1) == pytest.approx(0.5, rel=0.03)


def test_the_ranking_and_population_totals(linear):
    fields = analyses.analyze(linear, 1, people_a_year=1000, years=2, discount_rate="25%").fields
    assert [each["name"] for each in fields["evppi_ranking"][:3]] == fields["evsi_inputs"] + ["b", "c"]
    assert fields["evpi"] == pytest.approx(normal_value(100, 290_000**0.5), rel=0.03)
    assert fields["population_evpi"] == pytest.approx(1800 * fields["evpi"])


def test_names_may_hold_commas(normals):
    draws = draws_with(normals["a"], dict(zip(["t[a,b]", "t[c,d]", "pA", "pa"], normals.values(), strict=False)))
    assert find_inputs(draws, ["t[a,b], param_t[c,d]", "pA"]) == ["t[a,b]", "t[c,d]", "pA"]
    assert find_inputs(draws, ["t"]) == ["t[a,b]", "t[c,d]"]
    with pytest.raises(InputError, match='no input named "x"'):
        find_inputs(draws, ["pA,x"])


def test_the_published_evppi_and_evsi(shared_file):
    draws = analyses.read_draws(shared_file("public-data/psa/dampack_example_psa.csv"))
    knowledge = knowing(draws, ["pFailSurg", "pFailChemo"])
    evppi = [knowledge.evppi(wtp) for wtp in (50_000, 100_000, 200_000, 300_000)]
    assert evppi == pytest.approx([5996.643, 8213.325, 13559.326, 19051.567], rel=0.05)
    evsi = [knowledge.evsi(50_000, size, 50) for size in range(10, 70, 10)]
    assert evsi == pytest.approx([1569.751, 2468.848, 3042.956, 3448.690, 3753.183, 3991.067], rel=0.05)


@pytest.fixture(scope="module")
def vaccine(shared_file):
    return analyses.read_draws(shared_file("public-data/psa/bcea_vaccine_evppi.csv"))


@pytest.mark.parametrize(
    ("wtp", "evpi", "of_both", "by_blocks"),
    [
        (10_000, 0.609624, 0.059535, 0.098675),
        (20_000, 2.454750, 1.024234, 1.096733),
        (25_000, 2.453850, 0.737429, 0.834842),
        (30_000, 2.437287, 0.501211, 0.600912),
        (50_000, 2.665647, 0.145765, 0.169430),
    ],
)
def test_the_published_vaccine_evppi(vaccine, wtp, evpi, of_both, by_blocks):
    blocks = analyses.analyze(vaccine, wtp, evppi="beta1", method="blocks").fields
    assert (blocks["evpi"], blocks["evppi"]) == pytest.approx((evpi, by_blocks), abs=1e-6)
    # The published splines were smoothed until they were linear in each input; see docs/analyses.md.
    linear = analyses.analyze(vaccine, wtp, evppi="beta1,beta2", method="linear").fields
    assert linear["evppi"] == pytest.approx(of_both, rel=0.05)
    default = analyses.analyze(vaccine, wtp, evppi="beta1,beta2").fields
    assert abs(default["evppi"] - of_both) < default["evppi_monte_carlo_error"]
    # Where the value is well above its error, that alone would be a loose bound.
    if of_both > 0.5:
        assert default["evppi"] == pytest.approx(of_both, rel=0.05)
