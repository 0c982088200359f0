"""The kernel's slow and obvious twin: Figure S2.1's matrix, applied to one age and year at a time."""

import numpy as np
from scipy.interpolate import BSpline

from sequela.models.diabetes.trends.demography import life_tables, residents

AGES = np.arange(20, 100)
GROUPS = ((20, 34), (35, 49), (50, 64), (65, 99))


def transition_matrix(incidence, diagnosis, free_dies, undiagnosed_dies, diagnosed_dies):
    free_dies, undiagnosed_dies, diagnosed_dies = np.minimum([free_dies, undiagnosed_dies, diagnosed_dies], 1)
    incidence, diagnosis = min(incidence, 1 - free_dies), min(diagnosis, 1 - undiagnosed_dies)
    return np.array(
        [
            [1 - incidence - free_dies, incidence, 0, free_dies],
            [0, 1 - diagnosis - undiagnosed_dies, diagnosis, undiagnosed_dies],
            [0, 0, 1 - diagnosed_dies, diagnosed_dies],
            [0, 0, 0, 1],
        ]
    )


class Course:
    """Shares of the living (years, ages, 3), and the flows into each kind of diabetes (years, ages, 2).

    Rates and ratios are (2, years, ages). `start` holds the two prevalences by age, and `entrants` by year.
    """

    def __init__(self, rates, ratios, start, entrants, deaths, background=None):
        years = rates.shape[1]
        self.shares, self.flows = np.zeros((years, 80, 3)), np.zeros((years, 80, 2))
        self.background, self.cohort_left = np.zeros((years, 80)), np.ones((years, 80))
        self.shares[:, 0, 1:], self.shares[0, :, 1:] = entrants, start
        self.shares[..., 0] = 1 - self.shares.sum(axis=-1)
        for year in range(years):
            for age in range(80):
                now, relative = self.shares[year, age], np.array([1, *ratios[:, year, age]])
                free_dies = deaths[year, age] / (now @ relative) if background is None else background[year, age]
                matrix = transition_matrix(*rates[:, year, age], *(free_dies * relative))
                self.background[year, age] = free_dies
                self.flows[year, age] = now[0] * matrix[0, 1], now[1] * matrix[1, 2]
                if year + 1 < years and age < 79:
                    living = (np.append(now, 0) @ matrix)[:3]
                    self.shares[year + 1, age + 1] = living / living.sum()
                    self.cohort_left[year + 1, age + 1] = self.cohort_left[year, age] * living.sum()

    def counts(self, people, youngest, oldest):
        """People, undiagnosed, diagnosed, onsets and diagnoses, by year."""
        each = np.concatenate([np.ones((*people.shape, 1)), self.shares[..., 1:], self.flows], axis=-1)
        return (each * people[..., None])[:, youngest - 20 : oldest - 19].sum(axis=1).T

    def prevalence(self, people, first, last, youngest, oldest):
        totals = self.counts(people, youngest, oldest)[:, max(first - 1990, 0) : last - 1989].sum(axis=1)
        return totals[1:3] / totals[0]


def splines(knots, points):
    return BSpline.design_matrix(np.asarray(points, float), np.pad(np.array(knots, float), 2, "edge"), 2).toarray()


def parts_of(setup, sex, point, end_year=2016):
    """A Course's arguments, read from a point of the example by its parameters' names."""
    prefix = ("male.", "female.")[sex]
    named = dict(
        zip([name.removeprefix(prefix) for name in setup.names if name.startswith(prefix)], point, strict=True)
    )
    years = np.arange(1990, end_year + 1)
    held = np.minimum(years, 2016)
    in_time, in_age = splines((1990, 1991, 2000, 2004, 2008, 2012, 2016), held), splines((20, 35, 50, 65, 99), AGES)
    rates, ratios, start, entrants = [], [], [], []
    for rate in ("incidence", "diagnosis"):
        coefficients = [[named[f"{rate}.year{year}.age{age}"] for age in range(1, 7)] for year in range(1, 9)]
        rates.append(np.exp(in_time @ coefficients @ in_age.T))
    periods = [max(start for start in (1988, 1991, *range(1999, 2016, 2)) if start <= year) for year in years]
    groups = ["20-49" if age < 50 else "50-64" if age < 65 else "65+" for age in AGES]
    for state in ("undiagnosed", "diagnosed"):
        ratios.append(np.exp([[named[f"ratio.{state}.{period}.{group}"] for group in groups] for period in periods]))
        anchors = [named[f"start.{state}.{term}"] for term in ("20", "20-34", "35-49", "50-64", "65+")]
        start.append(np.exp(np.interp(AGES, (20, 27, 42, 57, 75), anchors)))
        entrants.append(np.exp(anchors[0] + named[f"start.{state}.trend_at_20"] * (held - 1990) / 10))
    start, entrants = ((odds / (1 + np.sum(odds, axis=0))).T for odds in (start, entrants))
    return np.array(rates), np.array(ratios), start, entrants, life_tables(setup.values, end_year)[sex]


def people_of(setup, sex, end_year=2016):
    return residents(setup.values, end_year)[sex]
