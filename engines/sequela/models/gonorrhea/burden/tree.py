"""The probability trees: what one infection is expected to cost, and the QALYs that it takes.

Sequelae are independent and their utilities multiply, so the expectation over every combination of them is a
product over the sequelae, and the combinations need not be listed. An overlap is shared by the sizes of the losses.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.burden.chronic import background_at_infection, chronic_years
from sequela.models.gonorrhea.burden.numbers import Amount, Numbers

PARTS = {
    "symptoms": "Symptoms of infection",
    "diagnosis": "Diagnosis",
    "treatment": "Treatment of infection",
    "side_effects": "Side effects of treatment",
    "pid": "Pelvic inflammatory disease",
    "pain": "Chronic pelvic pain",
    "ectopic": "Ectopic pregnancy",
    "infertility": "Tubal infertility",
    "epididymitis": "Epididymitis",
    "dgi": "Disseminated infection",
}
SEQUELAE = ("pid", "pain", "ectopic", "infertility", "epididymitis", "dgi")


@dataclass(frozen=True, eq=False)
class Course:
    """How infections unfold. Each probability is out of all infections."""

    symptomatic: Amount
    symptomatic_years: Amount
    screened: Amount
    """Without symptoms, but found and treated."""
    at_risk: Amount
    """For women, of getting PID. For men, of an untreated urethral infection."""


@dataclass(frozen=True, eq=False)
class Loss:
    """For one infection, by the keys of PARTS."""

    qalys: dict[str, Amount]
    costs: dict[str, Amount]


@dataclass(frozen=True, eq=False)
class _Care:
    """One setting in which an acute sequela is treated."""

    probability: Amount
    years: Amount
    disutility: Amount
    cost: Amount


def loss_in_women(numbers: Numbers, course: Course) -> Loss:
    background, pid = background_at_infection(numbers.values), course.at_risk
    by_age = chronic_years(numbers.values)
    years = np.stack([each.at(numbers.duration_percentiles) for each in by_age], axis=-1)[..., None]
    worth_at_onset = np.array([[each.worth_at_onset] for each in by_age])
    pain, infertility = (
        numbers[f"{name}.probability"] * (1 - numbers[f"{name}.utility"]) for name in ("pain", "infertility")
    )
    kept = 1 - share(pain * infertility, pain + infertility)
    acute_pid, ectopic = _care(numbers, "pid", 1.0), _care(numbers, "ectopic", numbers["ectopic.probability"])
    qalys = {
        "symptoms": _symptoms(numbers, course, "women"),
        "pid": pid * background * _years_lost(acute_pid),
        "pain": pid * years * pain * kept,
        "ectopic": pid * worth_at_onset * _years_lost(ectopic) * (1 - pain) * (1 - infertility),
        "infertility": pid * years * infertility * kept,
    }
    prefix = "dissertation." * numbers.is_dissertation
    costs = _care_of_infection(numbers, course, are_men=False)
    costs |= {"pid": pid * _cost(acute_pid), "ectopic": pid * _cost(ectopic)}
    for name in ("pain", "infertility"):
        costs[name] = pid * numbers[f"{name}.probability"] * numbers.cost(f"{prefix}{name}.cost")
    return Loss(qalys, costs)


def loss_in_men(numbers: Numbers, course: Course) -> Loss:
    cares = {name: _care(numbers, name, numbers[f"{name}.probability"]) for name in ("epididymitis", "dgi")}
    alone = {name: _years_lost(each) for name, each in cares.items()}
    # When both occur they begin together.
    overlap = total(
        one.probability * one.disutility * other.probability * other.disutility * np.minimum(one.years, other.years)
        for one in cares["epididymitis"]
        for other in cares["dgi"]
    )
    weight = course.at_risk * background_at_infection(numbers.values) * (1 - share(overlap, total(alone.values())))
    qalys = {"symptoms": _symptoms(numbers, course, "men"), **{name: weight * each for name, each in alone.items()}}
    costs = _care_of_infection(numbers, course, are_men=True)
    return Loss(qalys, costs | {name: course.at_risk * _cost(each) for name, each in cares.items()})


def total(amounts: Iterable[Amount]) -> Amount:
    return sum(amounts, 0.0)


def share(part: Amount, whole: Amount) -> Array:
    """Zero where the whole is."""
    return np.asarray(part / np.where(whole == 0, np.inf, whole))


def _symptoms(numbers: Numbers, course: Course, sex: str) -> Amount:
    years = course.symptomatic * course.symptomatic_years
    return years * background_at_infection(numbers.values) * (1 - numbers[f"{sex}.symptomatic_utility"])


def _care_of_infection(numbers: Numbers, course: Course, are_men: bool) -> dict[str, Amount]:
    treated = course.symptomatic + course.screened
    if numbers.is_dissertation:
        medicine = total(numbers.cost(f"dissertation.{item}.cost") for item in ("azithromycin", "ceftriaxone", "visit"))
        urethritis = are_men * course.symptomatic * numbers.cost("dissertation.urethritis.cost")
        reactions = total(
            numbers[f"dissertation.{kind}_reaction.probability"] * numbers.cost(f"dissertation.{kind}_reaction.cost")
            for kind in ("mild", "severe")
        )
        return {
            "diagnosis": treated * numbers.cost("dissertation.diagnosis.cost"),
            "treatment": treated * medicine + urethritis,
            "side_effects": treated * reactions,
        }
    if are_men:
        treatment = course.symptomatic * numbers.cost("costs.treatment_symptomatic_men")
        treatment = treatment + course.screened * numbers.cost("costs.treatment_asymptomatic_men")
    else:
        treatment = treated * numbers.cost("costs.treatment_women")
    return {"diagnosis": treated * numbers.cost("costs.diagnosis"), "treatment": treatment}


def _care(numbers: Numbers, name: str, probability: Amount) -> list[_Care]:
    settings: dict[str, Amount] = {f"{name}.": 1.0}
    if numbers.is_dissertation:
        inpatient = numbers[f"dissertation.{name}.inpatient_share"]
        settings = {f"dissertation.{name}.inpatient_": inpatient, f"dissertation.{name}.outpatient_": 1 - inpatient}
    return [
        _Care(probability * part, numbers[f"{key}years"], 1 - numbers[f"{key}utility"], numbers.cost(f"{key}cost"))
        for key, part in settings.items()
    ]


def _years_lost(cares: list[_Care]) -> Amount:
    return total(care.probability * care.years * care.disutility for care in cares)


def _cost(cares: list[_Care]) -> Amount:
    return total(care.probability * care.cost for care in cares)
