"""Simulated people, and the main score written out by hand."""

import numpy as np
import pandas as pd

import sequela
from sequela.base.progress import Progress
from sequela.study.jobs import Request, jobs_of

STUDY = sequela.load("cvd-risk")


def plain_sum(age, female, smoker, bmi, sbp, tc, hdl, glucose, bp_drugs, diabetes_drugs):
    """Table 3.2 of Li 2020, in mmol/L."""
    sbp = sbp / 10
    return (
        (0.0249 * age + 0.0003 * age**2 + 0.3065 * smoker + 0.0194 * bmi + 0.1602 * sbp)
        + (0.1334 * tc - 0.5180 * hdl + 0.0034 * glucose + 0.0686 * bp_drugs + 0.0348 * diabetes_drugs * glucose)
        + (0.0028 * age * female + 0.0633 * sbp * female - 0.0017 * age * sbp - 0.0004 * age * bmi)
    )


def plain_hazard(**person):
    """Over ten years, with the baseline to the four decimals of the manual."""
    female = person["female"]
    reference = plain_sum(59.9, female, 0.227, 30.2, 134.8, 5.5, 1.2, 8.8, 0.567, 0.499)
    return -np.log(np.where(female, 0.8091, 0.6377)) * np.exp(plain_sum(**person) - reference)


def people(count, seed=1):
    random = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "age": random.integers(40, 80, count),
            "female": random.integers(0, 2, count),
            "smoker": 1 * (random.random(count) < 0.25),
            "bmi": random.uniform(20, 42, count).round(1),
            "sbp": random.integers(100, 180, count),
            "tc": random.uniform(3.2, 8, count).round(2),
            "hdl": random.uniform(0.6, 2.2, count).round(2),
            "glucose": random.uniform(5, 15, count).round(1),
            "bp_drugs": random.integers(0, 2, count),
            "diabetes_drugs": random.integers(0, 2, count),
        }
    )


def followed(count, hazard_ratio=1.0, seed=1):
    """Events come at the score's own hazard, times a ratio."""
    frame, random = people(count, seed), np.random.default_rng(seed + 1)
    event_years = random.exponential(10 / (hazard_ratio * plain_hazard(**frame)))
    last_seen = random.uniform(4, 20, count)
    months = np.ceil(12 * np.minimum(event_years, last_seen))
    return frame.assign(time_months=months, event=1 * (event_years < last_seen))


def run_job(title, path, answers=(), study=STUDY, progress=None):
    job = next(job for job in jobs_of(study) if job.title == title)
    return job.run(Request(study, path, dict(answers)), progress or Progress())


def saved(frame, folder, name="people.csv"):
    frame.to_csv(folder / name, index=False)
    return folder / name
