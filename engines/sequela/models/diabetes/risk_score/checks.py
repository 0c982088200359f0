"""Faults that lie between inputs, and cautions about inputs that are valid."""

from collections.abc import Iterator

from sequela.base.errors import Problem
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.risk_score.changes import changes, is_possible
from sequela.models.diabetes.risk_score.factors import INPUTS, input_key, person_of
from sequela.models.diabetes.risk_score.predictions import extrapolations
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Rank


def problems(values: Values) -> list[Problem]:
    own = [Problem(INPUTS[key].place, fault, remedy, key) for key, fault, remedy in _faults(values)]
    return own + li_score.problems(values, INPUTS)


def _faults(values: Values) -> Iterator[tuple[str, str, str]]:
    person = person_of(values)
    if person["hdl_cholesterol"] >= person["total_cholesterol"]:
        key = input_key(values, "hdl_cholesterol")
        yield key, f"{values[key]:g} is not below total cholesterol", "Check both."
    if person["years_since_diagnosis"] >= person["age"]:
        key = "person.years_since_diagnosis"
        yield key, f"{values[key]:g} is not less than the person's age", "Shorten it."
    longest, horizon = values.optional_integer("follow_up.longest_years"), values.integer("follow_up.horizon_years")
    if longest is not None and longest < horizon:
        fault = f"{longest} is less than the {horizon} years at which risk is compared"
        yield "follow_up.longest_years", fault, "Raise it, or lower those."


def notes(values: Values) -> list[str | Caution]:
    return list(_notes(values))


def _notes(values: Values) -> Iterator[str | Caution]:
    age, (youngest, oldest) = values.number("person.age"), li_score.AGES
    if not youngest <= age < oldest + 1:
        yield f"The score is for ages {youngest} to {oldest}. At {age:g}, these risks are extrapolations."
    if values.flag("person.prior_cvd"):
        text = "The equations are for people who have had neither CHD nor a stroke, so they understate this risk."
        yield Caution(text, "person.prior_cvd", rank=Rank.ANSWER)
    if values.number("change.bmi"):
        yield from li_score.bmi_caution(values, age)
    person, possible = person_of(values), []
    for level in extrapolations(person):
        yield f"A level is beyond an equation's range, so its risks are extrapolations: {level}."
    for change in changes(values, person):
        if is_possible(person, change):
            possible.append(change)
        else:
            yield f'The change "{change.label}" is left out, since that level is not plausible.'
    if not is_possible(person, *possible):
        yield "The changes are not shown together, since HDL cholesterol would not be below total cholesterol."
    changed = [values[key] != INPUTS[key].default for key in ("score.population_means", "score.population_risk")]
    if values.choice("score.baseline") == "derived" and changed == [True, False]:
        yield "The score's population has your risk factors but still the published ten-year risk. Enter its own."
