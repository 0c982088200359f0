"""People as columns, named as in the NHANES extract, and what follows from what is known of them."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from sequela.base.frozen import Array
from sequela.models.diabetes.patients.kernel.layout import HISTORIES
from sequela.models.diabetes.patients.names import HISTORY_GROUPS, optional
from sequela.parameters.values import Values

Columns = dict[str, Array]
Chosen = NDArray[np.bool]
RACES = ("black", "hispanic", "other_race")
UKPDS_MEASURES = ("heart_rate", "wbc", "haemoglobin")
FLAGS_THAT_MAY_BE_ABSENT = (
    *(*RACES, "indian", "postsecondary", "accord", "smoker"),
    *(*HISTORIES, "chd_history", "atrial_fib", "pvd"),
)


def completed(known: Columns, values: Values) -> Columns:
    """Every column that the kernel, the selection and the subgroups read."""
    count, female = len(known["age"]), known["female"]
    means, (male_height, female_height) = values.table("people.measures").by_key(), values.table("people.height").array
    people = {name: np.zeros(count) for name in FLAGS_THAT_MAY_BE_ABSENT}
    people |= {name: np.full(count, means[name][0]) for name in UKPDS_MEASURES}
    people |= {"height_m": np.where(female, female_height, male_height), **known}
    if "creatinine" not in known:
        people["creatinine"] = creatinine_from_egfr(known["egfr"], known["age"], female)
    if "egfr" not in known:
        people["egfr"] = egfr_from_creatinine(known["creatinine"], known["age"], female)
    if "egfr_mdrd" not in known:
        factor = np.where(female, 0.742, 1) * np.where(people["black"], 1.212, 1)
        people["egfr_mdrd"] = 175 * people["creatinine"] ** -1.154 * known["age"] ** -0.203 * factor
    people.setdefault("albuminuria", people["microalbuminuria_history"])
    return people


def _ckd_epi_2021(age: Array, female: Array) -> tuple[Array, Array, Array]:
    """The eGFR at the knot, the creatinine there, and the power below it (Inker et al. 2021)."""
    return 142 * 0.9938**age * np.where(female, 1.012, 1), np.where(female, 0.7, 0.9), np.where(female, -0.241, -0.302)


def egfr_from_creatinine(creatinine: Array, age: Array, female: Array) -> Array:
    at_knot, knot, power = _ckd_epi_2021(age, female)
    return np.asarray(at_knot * (creatinine / knot) ** np.where(creatinine < knot, power, -1.2))


def creatinine_from_egfr(egfr: Array, age: Array, female: Array) -> Array:
    at_knot, knot, power = _ckd_epi_2021(age, female)
    return np.asarray(np.maximum(knot * (egfr / at_knot) ** (1 / np.where(egfr > at_knot, power, -1.2)), 0.4))


def has_had(people: Columns, complications: Iterable[str]) -> Chosen:
    return np.asarray(np.any([people[f"{name}_history"] for name in complications], axis=0))


def race_positions(people: Columns) -> NDArray[np.int64]:
    """0 for White, and then as in RACES."""
    return np.asarray(sum(place * people[race] for place, race in enumerate(RACES, 1)), dtype=np.int64)


def selected(people: Columns, values: Values) -> Chosen:
    races = [race in values.selection("select.race") for race in ("white", *RACES)]
    sexes = [sex in values.selection("select.sex") for sex in ("male", "female")]
    chosen = np.array(races)[race_positions(people)] & np.array(sexes)[people["female"].astype(int)]
    for measure in ("age", "hba1c", "bmi", "egfr"):
        level = np.floor(people["age"]) if measure == "age" else people[measure]
        chosen &= level >= optional(values, f"select.lowest_{measure}", -np.inf)
        chosen &= level <= optional(values, f"select.highest_{measure}", np.inf)
    if (group := values.choice("select.history")) != "everyone":
        chosen &= has_had(people, HISTORY_GROUPS[group.removeprefix("no_")]) != group.startswith("no_")
    return np.asarray(chosen)


def taken(people: Columns, rows: Chosen | NDArray[np.int64] | slice) -> Columns:
    return {name: column[rows] for name, column in people.items()}


def systematic(weights: Array, count: int, start: float = 0.5) -> NDArray[np.int64]:
    """So many rows, in order, each as often as its weight calls for, to within one."""
    return np.searchsorted(np.cumsum(weights)[:-1] / weights.sum(), (np.arange(count) + start) / count, side="right")
