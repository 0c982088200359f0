"""Faults that lie between inputs."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sequela.base.errors import Problem
from sequela.models.diabetes.cohort.basis.grid import LAST_AGE, RACE_AXIS
from sequela.models.diabetes.cohort.basis.population import (
    SELECTION_KEYS,
    selected_weights,
    start_ages,
    weights_key,
)
from sequela.models.diabetes.cohort.basis.reader import Reader, remembered
from sequela.models.diabetes.cohort.disease.mortality import other_cause_mortality
from sequela.models.diabetes.cohort.valuation.utilities import COMPLICATIONS
from sequela.models.diabetes.equations import li_score
from sequela.models.price_index import price_problems, price_year_keys
from sequela.parameters.resources import load_schema
from sequela.parameters.table import Table
from sequela.parameters.validation import SHARE_TOLERANCE
from sequela.parameters.values import Values

OLDEST_CHILD = 14
_INPUTS = load_schema("diabetes/cohort")
_PRICE_YEARS = price_year_keys(_INPUTS)
_AGES = np.arange(LAST_AGE)


@remembered
def problems(values: Reader) -> Sequence[Problem]:
    """For many cases at once, this tells only whether any of them has a fault."""
    return tuple(problem for check in _CHECKS for problem in check(values))


def _listed(check: Callable[[Reader], Iterator[Problem]]) -> Callable[[Values], list[Problem]]:
    def listed(values: Reader) -> list[Problem]:
        return list(check(values))

    return remembered(listed)


def _problem(key: str, fault: str, remedy: str) -> Problem:
    return Problem(_INPUTS[key].place, fault, remedy, key)


def _check_population(values: Reader) -> Iterator[Problem]:
    weights = selected_weights(values)
    age_groups = np.flatnonzero(weights.reshape(len(weights), -1).any(axis=1))
    if not age_groups.size:
        chosen = (_INPUTS[key] for key in SELECTION_KEYS)
        selection = "; ".join(f"{each.label}: {each.text(values[each.key], labels=True)}" for each in chosen)
        fault = f"nobody is in the selection, since each of its cohorts has a weight of 0 ({selection})"
        yield _problem(weights_key(values), fault, "Select more cohorts, or give these a weight.")
        return
    youngest, duration = (int(start_ages(values, age_groups).min()), values.integer("cohorts.years_since_diagnosis"))
    if duration >= youngest:
        fault = f"{duration} years is not less than the youngest starting age, {youngest}"
        yield _problem("cohorts.years_since_diagnosis", fault, "Shorten it, or select older cohorts.")
    if youngest <= OLDEST_CHILD:
        for key, table in values.items():
            by_age = isinstance(table, Table) and table.axes[0].name == "age" and _INPUTS[key].is_used(values)
            if by_age and (first := values.table(key).axes[0].starts[0]) > youngest:
                fault = f"it begins at age {first}, but a cohort starts at {youngest}"
                yield _problem(key, fault, "Adult values are not carried down to children: add a band for them.")


def _check_prices(values: Reader) -> Iterator[Problem]:
    return price_problems(_INPUTS, _PRICE_YEARS, values)


def _first_case(values: Reader, failing: NDArray[np.bool]) -> str:
    """Who is at fault in a quantity on the grid, whose periods are all the ages."""
    sex, race, *_, age = np.argwhere(failing)[0, -6:]
    sexes, races = values.table("mortality.all_causes").axes[1:]
    of_race = f"{races.options[race].label} " if failing.shape[RACE_AXIS] > 1 else ""
    return f"for {of_race}{sexes.options[sex].label.lower()}s aged {age}"


def _check_mortality(values: Reader) -> Iterator[Problem]:
    if values.choice("mortality.source") == "direct":
        return
    cardiovascular, all_causes = np.broadcast_arrays(
        *(values.on_grid(f"mortality.{name}", _AGES) for name in ("cardiovascular", "all_causes"))
    )
    if (excess := cardiovascular > all_causes).any():
        numbers = f"{cardiovascular[excess][0]:g} is above all-cause mortality, {all_causes[excess][0]:g},"
        yield _problem(
            "mortality.cardiovascular", f"{numbers} {_first_case(values, excess)}", "Lower it, or raise that."
        )
    elif (other := other_cause_mortality(values, _AGES)).max() > 1:
        fault = (
            f"{values['mortality.diabetes_ratio']:g} gives a probability of death of {other[other > 1][0]:.3g} "
            f"{_first_case(values, other > 1)}"
        )
        yield _problem("mortality.diabetes_ratio", fault, "Lower it, or lower mortality at that age.")


def _check_shares(values: Reader) -> Iterator[Problem]:
    total = values.on_grid("chd.first_event_arrest", _AGES) + values.on_grid("chd.first_event_mi", _AGES)
    if (excess := total > 1 + SHARE_TOLERANCE).any():
        fault = f"with cardiac arrests it adds up to {total[excess][0]:g} {_first_case(values, excess)}"
        yield _problem("chd.first_event_mi", fault, "Lower one of them, so that they add up to 1 at most.")
    for procedure in ("bypass", "banding"):
        responding = values.number(f"{procedure}.remission") + values.number(f"{procedure}.improvement")
        if responding > 1 + SHARE_TOLERANCE:
            fault = f"with the share that improve it adds up to {responding:g}"
            yield _problem(f"{procedure}.remission", fault, "Lower one of them, so that they add up to 1 at most.")


def _check_utilities(values: Reader) -> Iterator[Problem]:
    if values.choice("utilities.method") != "product":
        return
    baseline = values.quantity("utilities.baseline")
    for key in (f"utilities.{state}_decrement" for path in COMPLICATIONS for state in path):
        if np.any(values.quantity(key) > baseline):
            fault = f"{values[key]:g} is above the baseline of {values['utilities.baseline']:g}, so utility is negative"
            yield _problem(key, fault, "Lower it: the product method cannot multiply negative utilities.")


def _check_options(values: Reader) -> Iterator[Problem]:
    if values.flag("prevention.included"):
        for key in ("surgery.procedure", "cohorts.years_since_diagnosis", "cohorts.hba1c", "cohorts.systolic_pressure"):
            if values[key] != _INPUTS[key].default:
                fault = f"{_INPUTS[key].text(values[key])} cannot be used for people who start with prediabetes"
                yield _problem(
                    key, fault, f'Set it to "{_INPUTS[key].text(_INPUTS[key].default)}", or turn prevention off.'
                )
    if values.flag("generic.given"):
        youngest, oldest = values.integer("generic.youngest_age"), values.integer("generic.oldest_age")
        if youngest > oldest:
            yield _problem("generic.youngest_age", f"{youngest} is above the oldest age, {oldest}", "Lower it.")
        for name, level in (("total_cholesterol", "total_cholesterol"), ("hdl", "hdl_cholesterol")):
            own = f"cohorts.{level}"
            lowest = values.quantity(own) if values.is_given(own) else values.by_case(f"cvd.{level}").min()
            if name == "total_cholesterol" and (procedure := values.choice("surgery.procedure")) != "none":
                lowest = lowest * (1 - values.number(f"{procedure}.total_cholesterol_reduction"))
            if np.any(lowest + values.quantity(key := f"generic.{name}_change") <= 0):
                fault = f"{values[key]:g} takes a level of {np.min(lowest):g} to zero or below"
                yield _problem(key, fault, "Make it smaller.")


def _check_score(values: Reader) -> Iterator[Problem]:
    if values.choice("cvd.equation") == "score":
        yield from li_score.problems(values, _INPUTS)


_CHECKS = [
    _listed(check)
    for check in (
        *(_check_population, _check_prices, _check_mortality, _check_shares),
        *(_check_utilities, _check_options, _check_score),
    )
]
