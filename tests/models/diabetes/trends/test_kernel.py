import numpy as np
import pytest

import sequela
from sequela.models.diabetes.trends.likelihood import Likelihood, posterior
from sequela.models.diabetes.trends.measures import CRUDE, STANDARDIZED, estimate, history
from sequela.models.diabetes.trends.projection import projected_counts
from sequela.models.diabetes.trends.setup import Setup
from sequela.models.diabetes.trends.splines import basis, time_precision, year_knots
from sequela.models.diabetes.trends.stored import fit_of, unfinished_fit
from tests.models.diabetes.trends.plain_model import AGES, GROUPS, Course, parts_of, people_of, splines
from tests.models.diabetes.trends.recovery import true_measures

STUDY = sequela.load("diabetes-trends")
SETUP = Setup.of(STUDY)


def point_of(sex, extreme=False):
    """An extreme one has rates and mortality that reach their limits."""
    prior = posterior(SETUP, sex).prior
    point = prior.draw(1, np.random.default_rng(sex))[0]
    if extreme:
        point[:48:6] += 6
        point[48:96] += 1.3
        point[110::3] += 1.8
    return point


@pytest.mark.parametrize("extreme", [False, True])
@pytest.mark.parametrize("sex", [0, 1])
def test_the_likelihood_is_the_plain_model_s(sex, extreme):
    point, surveys = point_of(sex, extreme), SETUP.surveys.of_sex(sex)
    course = Course(*parts_of(SETUP, sex, point))
    expected = np.array([course.prevalence(people_of(SETUP, sex), *row[1:5].astype(int)) for row in surveys.rows])
    each = surveys.prevalence * np.log(expected) + (1 - surveys.prevalence) * np.log(1 - expected)
    likelihood = Likelihood(SETUP, sex)
    assert likelihood.expected(point[None])[0] == pytest.approx(expected, rel=1e-9)
    assert likelihood.values(point[None])[0] == pytest.approx((surveys.sizes * each).sum(), rel=1e-10)


@pytest.mark.parametrize("extreme", [False, True])
def test_the_gradient_is_the_likelihood_s(extreme):
    likelihood, point = Likelihood(SETUP, 0), point_of(0, extreme)
    steps = 1e-6 * np.eye(len(point))
    differences = (likelihood.values(point + steps) - likelihood.values(point - steps)) / 2e-6
    gradients = likelihood.values_and_gradients(np.array([point_of(1), point]))[1]
    assert gradients[1] == pytest.approx(differences, rel=1e-5, abs=1e-4)


def test_every_measure_and_its_annual_change_are_the_plain_model_s():
    points = [point_of(sex) for sex in range(2)]
    fit = unfinished_fit(SETUP, [np.array([point, point]) for point in points])
    past = history(fit, STUDY.value("report.standard_population"))
    courses = [Course(*parts_of(SETUP, sex, fit.draws(sex)[0])) for sex in range(2)]
    weights = STUDY.value("report.standard_population").array
    for sex, course in enumerate(courses):
        expected = true_measures(course, people_of(SETUP, sex))
        assert past.estimates[:, :, sex, : CRUDE + 1, 0] == pytest.approx(expected, rel=1e-9)
        assert past.estimates[:, :, sex, STANDARDIZED, 0] == pytest.approx(expected[..., :4] @ weights / weights.sum())
        slopes = np.polyfit(np.arange(2000, 2017), np.log(expected[:, 10:, CRUDE].T), 1)[0]
        assert past.annual_changes(2000, 2016)[:, sex, CRUDE, 0] == pytest.approx(slopes)
        assert past.surfaces[sex, :, 0] == pytest.approx(course.flows[..., 0] / course.shares[..., 0])
    both = sum(course.counts(people_of(SETUP, sex), 20, 99) for sex, course in enumerate(courses))
    assert past.estimates[4, :, 2, CRUDE, 0] == pytest.approx(both[4] / both[1])


def test_a_projection_is_the_plain_model_s_with_the_unchanged_background_mortality():
    changes = {"incidence_change": -0.4, "diagnosis_change": 1, "start_year": 2020, "phase_in_years": 4}
    changes |= {"sexes": "female", "ages": "50-64,65+", "incidence_trend": 0.01}
    values = STUDY.with_values({f"projection.{key}": value for key, value in changes.items()}).values
    fit = unfinished_fit(SETUP, [fit_of(STUDY).draws(sex)[:2] for sex in range(2)])
    years = np.arange(1990, 2041)[:, None]
    for sex in range(2):
        rates, *others = parts_of(SETUP, sex, fit.draws(sex)[1], 2040)
        reach = sex * np.clip((years - 2019) / 4, 0, 1) * (AGES >= 50)
        factors = np.array([(1 - 0.4 * reach) * 1.01 ** np.maximum(years - 2016, 0), 1 + reach])
        unchanged = Course(rates, *others)
        changed = Course(rates * factors, *others, background=unchanged.background)
        people = people_of(SETUP, sex, 2040) * changed.cohort_left / unchanged.cohort_left
        expected = np.stack([changed.counts(people, *ages)[:, 26:] for ages in (*GROUPS, (20, 99))], axis=-1)
        assert projected_counts(fit, values)[:, :, sex, :, 1] == pytest.approx(expected, rel=1e-9)


def test_cohorts_past_the_table_change_as_they_did_before():
    table = STUDY.value("population.residents").array[:, 1]
    ratio = table[21:30, 20].sum() / table[20:29, 19].sum()
    projected = people_of(SETUP, 1, 2025)
    assert projected[34] == pytest.approx(table[34, 20:])
    assert projected[35, 0] == pytest.approx(table[34, 19] * ratio)


@pytest.mark.parametrize("last_year", [2002, 2016, 2023])
def test_the_splines_are_scipy_s(last_year):
    knots, years = year_knots(last_year), np.arange(1990.0, last_year + 1)
    assert basis(knots, years) == pytest.approx(splines(knots, years))


def test_the_penalty_spares_a_straight_line_and_is_a_second_difference_between_even_knots():
    knots, years = year_knots(2016), np.arange(1990.0, 2017)
    penalty = time_precision(knots, 1, 1, 2) - time_precision(knots, 1, 1, 1)
    line = np.linalg.lstsq(basis(knots, years), years - 2000)[0]
    assert line @ penalty @ line == pytest.approx(0, abs=1e-9)
    knots = tuple(range(0, 37, 4))
    penalty = time_precision(knots, 1, 1, 2) - time_precision(knots, 1, 1, 1)
    assert penalty[5, 3:8] == pytest.approx([1, -4, 6, -4, 1])


def test_the_prior_has_the_declared_spreads():
    mean, precision = SETUP.prior(1)
    names, spreads = SETUP.names[len(mean) :], np.sqrt(np.diag(np.linalg.inv(precision)))
    prior = {name: (np.exp(each), spread) for name, each, spread in zip(names, mean, spreads, strict=True)}
    assert prior["female.ratio.diagnosed.1991.50-64"] == pytest.approx((3.66, 0.2))
    assert prior["female.ratio.undiagnosed.2013.65+"] == pytest.approx((1.25, 0.4))
    level = np.zeros(len(mean))
    level[48:96:6] = 1 / 8
    assert (np.exp(level @ mean), level @ np.linalg.solve(precision, level)) == pytest.approx((0.2, 0.5**2))


def test_intervals_are_numpy_s_percentiles():
    draws = np.random.default_rng(0).normal(size=(3, 600))
    assert pytest.approx(np.array([draws.mean(axis=1), *np.quantile(draws, (0.025, 0.975), 1)])) == estimate(draws).T
