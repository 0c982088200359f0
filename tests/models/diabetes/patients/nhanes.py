"""Derives the default people's tables from the NHANES extract.

`python -m tests.models.diabetes.patients.nhanes FILE` prints them, for people.toml and correlations.csv.
"""

import sys

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

MEASURES = [
    *("age", "duration", "hba1c", "bmi", "sbp", "hdl", "ldl", "ln_tg", "egfr", "heart_rate", "wbc", "haemoglobin")
]
RACES = ["black", "hispanic", "other_race"]
FLAGS = ["female", *RACES, "postsecondary", "smoker"]
FLAGS += [f"{name}_history" for name in ("mi", "stroke", "chf", "angina", "microalbuminuria")]


def moments(people):
    rows = {}
    for name in MEASURES:
        mean = np.average(people[name], weights=people.weight)
        spread = np.average((people[name] - mean) ** 2, weights=people.weight) ** 0.5
        rows[name] = mean, spread, np.average(((people[name] - mean) / spread) ** 3, weights=people.weight)
    return pd.DataFrame(rows, index=["mean", "sd", "skewness"]).T


def latent_correlations(people):
    """Of normal scores for two measures, polyserial for a measure and a flag, and tetrachoric for two flags."""
    weights = people.weight / people.weight.sum()
    scores = people[FLAGS].astype(float)
    for name in MEASURES:
        by_value = weights.groupby(people[name]).sum()
        scores[name] = special.ndtri(people[name].map(by_value.cumsum() - by_value / 2))
    names, shares = [*MEASURES, *FLAGS], {name: weights @ people[name] for name in FLAGS}
    covariances = np.cov(scores[names].T, aweights=weights, ddof=0)
    scales = [
        stats.norm.pdf(special.ndtri(shares[name])) if name in FLAGS else covariances[place, place] ** 0.5
        for place, name in enumerate(names)
    ]
    table = pd.DataFrame(covariances / np.outer(scales, scales), names, names)
    for place, one in enumerate(FLAGS):
        for other in FLAGS[:place]:
            both = weights @ (people[one] * people[other])
            # The generator keeps the races apart by itself.
            table.loc[one, other] = 0 if {one, other} <= set(RACES) else _tetrachoric(shares[one], shares[other], both)
    return pd.DataFrame(np.tril(table, -1), names, names)


def _tetrachoric(one, other, both):
    first, second = special.ndtri([one, other])
    grid = np.linspace(-8, first, 2001)

    def gap(r):
        return np.trapezoid(stats.norm.pdf(grid) * special.ndtr((second - r * grid) / (1 - r * r) ** 0.5), grid) - both

    return optimize.brentq(gap, -0.95, 0.95)


if __name__ == "__main__":
    everyone = pd.read_csv(sys.argv[1])
    print(moments(everyone).round(3).to_csv(), latent_correlations(everyone).round(2).to_csv(), sep="\n")
