"""The burden of a year's infections in each group of people."""

from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.burden.numbers import Amount, Numbers
from sequela.models.gonorrhea.burden.tree import Course, loss_in_men, loss_in_women, total

GROUPS = {"women": "Women", "msw": "MSW", "msm": "MSM"}


@dataclass(frozen=True, eq=False)
class Burden:
    """Totals, shaped (draws, age groups, races). MSM are not split by race, and have one column."""

    people: Array
    infections: Array
    qalys_lost: Array
    cost: Array
    qalys_by_part: dict[str, Array]
    costs_by_part: dict[str, Array]
    """Shaped (draws,)."""


def urethral_and_symptomatic(numbers: Numbers, group: str) -> tuple[Amount, Amount]:
    """For men: the share of infections that are urethral, and the share of those with symptoms."""
    if group == "msw":
        return 1.0, numbers["men.symptomatic"]
    if numbers.is_dissertation:
        return numbers["dissertation.msm.urethral"], numbers["dissertation.msm.symptomatic"]
    return numbers["msm.urethral"], numbers["men.symptomatic"]


def course_of(numbers: Numbers, group: str) -> Course:
    treated = numbers[f"{group}.treated"]
    if group == "women":
        symptomatic = numbers["women.symptomatic"]
        pid = symptomatic * numbers["women.pid_with_symptoms"]
        pid = pid + (1 - symptomatic) * numbers["women.pid_without_symptoms"]
        return Course(symptomatic, numbers["women.symptomatic_years"], (1 - symptomatic) * treated, pid)
    urethral, symptomatic = urethral_and_symptomatic(numbers, group)
    silent = urethral * (1 - symptomatic)
    return Course(urethral * symptomatic, numbers["men.symptomatic_years"], silent * treated, silent * (1 - treated))


def burdens(numbers: Numbers) -> dict[str, Burden]:
    return {group: _burden(numbers, group) for group in GROUPS}


def _burden(numbers: Numbers, group: str) -> Burden:
    loss = (loss_in_women if group == "women" else loss_in_men)(numbers, course_of(numbers, group))
    men, msm_share = np.asarray(numbers["population.men"]), numbers["population.msm_share"]
    people = {
        "women": np.asarray(numbers["population.women"]),
        "msw": men * (1 - msm_share),
        "msm": men.sum(axis=-1, keepdims=True) * msm_share,
    }[group]
    draws = 1 if numbers.duration_percentiles is None else len(numbers.duration_percentiles)
    shape = (draws, *people.shape[-2:])
    infections = np.broadcast_to(numbers[f"infections.{group}"], shape)

    def by_part(parts: dict[str, Amount]) -> dict[str, Array]:
        return {key: (infections * each).sum(axis=(1, 2)) for key, each in parts.items()}

    qalys_lost, cost = (infections * total(parts.values()) for parts in (loss.qalys, loss.costs))
    return Burden(
        np.broadcast_to(people, shape), infections, qalys_lost, cost, by_part(loss.qalys), by_part(loss.costs)
    )
