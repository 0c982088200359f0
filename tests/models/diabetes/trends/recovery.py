"""Fits to surveys that were simulated from known rates, for the test and the benchmark alike.

The truths are formulas in age and year, not splines or draws from the prior, and they pass through the plain model.
"""

import numpy as np

import sequela
from sequela.models.diabetes.trends.demography import life_tables
from sequela.models.diabetes.trends.likelihood import posterior
from sequela.models.diabetes.trends.measures import CRUDE, history
from sequela.models.diabetes.trends.setup import Setup
from sequela.models.diabetes.trends.stored import unfinished_fit
from sequela.models.diabetes.trends.surveys import Surveys
from sequela.numerics.samplers import hamiltonian
from tests.models.diabetes.trends.plain_model import AGES, GROUPS, Course, people_of


def true_course(values, sex, random):
    """Incidence peaks in late middle age, and each rate has a level, a trend and a bend of its own."""
    years = np.arange(1990, 2017)
    decades = (years[:, None] - 2005) / 10

    def in_time():
        return np.exp(random.normal(0, 0.25) + random.normal(0, 0.2) * decades + random.normal(0, 0.1) * decades**2)

    incidence = (0.0015 + 0.012 * np.exp(-(((AGES - random.uniform(55, 68)) / 20) ** 2))) * in_time()
    diagnosis = 0.18 * np.exp(random.normal(0, 0.15) * (AGES - 55) / 25) * in_time()
    groups = np.digitize(AGES, (50, 65))
    ratios = [
        values.table(f"mortality.{state}_ratio").at(years)[sex, groups].T for state in ("undiagnosed", "diagnosed")
    ]
    start = np.outer(0.03 + 1 / (1 + np.exp((52 - AGES) / 8)), (0.07, 0.14))
    deaths = life_tables(values, 2016)[sex]
    return Course(np.array([incidence, diagnosis]), np.array(ratios), start, start[0], deaths)


def true_measures(course, people):
    """Shape (measures, years, age groups and all ages)."""
    counts = np.stack([course.counts(people, *ages) for ages in (*GROUPS, (20, 99))], axis=-1)
    everyone, undiagnosed, diagnosed, onsets, diagnoses = counts
    cases = undiagnosed + diagnosed
    rates = [onsets / (everyone - cases), diagnoses / undiagnosed, diagnoses / (everyone - diagnosed)]
    return np.array([undiagnosed / everyone, diagnosed / everyone, cases / everyone, *rates])


def recover(seed, size_factor=1, draws=400):
    """The truth for 2000-2016 (sexes, measures, years, groups), and its estimates with a last axis of 3.

    The surveys have NHANES's periods and groups, and its effective sizes times the factor.
    """
    random, real = np.random.default_rng(seed), Setup.of(sequela.load("diabetes-trends"))
    values, rows = real.values, real.surveys.rows.copy()
    courses = [true_course(values, sex, random) for sex in range(2)]
    people = [people_of(real, sex) for sex in range(2)]
    for row in rows:
        sex, sizes = int(row[0]), np.rint(size_factor * row[7:]).astype(int)
        row[5:7] = random.binomial(sizes, courses[sex].prevalence(people[sex], *row[1:5].astype(int))) / sizes
        row[7:] = sizes
    setup = Setup(values, Surveys(rows))
    fit = unfinished_fit(setup, [hamiltonian.sample(posterior(setup, sex), draws, random).draws for sex in range(2)])
    estimates = history(fit, values.table("report.standard_population")).estimates[:, 10:, :2, : CRUDE + 1]
    truth = np.array([true_measures(*each)[:, 10:] for each in zip(courses, people, strict=True)])
    return truth, np.moveaxis(estimates, 2, 0)


def summary(recoveries):
    """For each measure: the intervals' coverage, and the mean and root mean square of the crude log error."""
    truth, estimates = (np.concatenate(each) for each in zip(*recoveries, strict=True))
    inside = (estimates[..., 1] <= truth) & (truth <= estimates[..., 2])
    errors = np.log(estimates[..., CRUDE, 0] / truth[..., CRUDE])
    return inside.mean(axis=(0, 2, 3)), errors.mean(axis=(0, 2)), np.sqrt((errors**2).mean(axis=(0, 2)))
