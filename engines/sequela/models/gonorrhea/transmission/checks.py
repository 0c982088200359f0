"""Faults that lie between inputs, and cautions."""

from collections.abc import Iterator

from sequela.base.errors import Problem
from sequela.models.gonorrhea.burden.cautions import duration_cautions
from sequela.models.gonorrhea.transmission.fitting.entered_targets import entered_problems
from sequela.models.gonorrhea.transmission.fitting.priors import prior_problems
from sequela.models.price_index import price_problems, price_year_keys
from sequela.parameters.resources import load_schema
from sequela.parameters.values import Values
from sequela.results.caution import Caution

_INPUTS = load_schema("gonorrhea/transmission")
_PRICE_YEARS = price_year_keys(_INPUTS)
LONGEST_HISTORY = 50
_YEARS_STILL_RECENT = 5


def problems(values: Values) -> list[Problem]:
    return [
        *price_problems(_INPUTS, _PRICE_YEARS, values),
        *_check_years(values),
        *_check_debut(values),
        *prior_problems(values),
        *entered_problems(values),
    ]


def notes(values: Values) -> list[str | Caution]:
    return [*_policy_notes(values), *duration_cautions(values), *_era_cautions(values)]


def _era_cautions(values: Values) -> list[Caution]:
    last, start = values.integer("history.last_year"), values.integer("settings.start_year")
    if start - last <= _YEARS_STILL_RECENT:
        return []
    text = (
        f"The analysis begins in {start}, but the calibration period ends in {last}, so the model knows nothing of how "
        "gonorrhea has changed since. If it is now more common, screening gains more than is shown. Calibrate to "
        "recent rates for your own area."
    )
    return [Caution(text, "history.last_year")]


def _policy_notes(values: Values) -> list[str]:
    policy_year, start = values.optional_integer("policy.start_year"), values.integer("settings.start_year")
    if values.choice("policy.rule") == "current" or policy_year is None:
        return []
    if policy_year < start:
        return [f"A policy begins in {policy_year}, so its tests before {start} are not counted but their effects are."]
    if policy_year >= start + values.integer("settings.horizon_years"):
        return [f"A policy begins in {policy_year}, after the time horizon, and so changes nothing."]
    return []


def _check_years(values: Values) -> Iterator[Problem]:
    first, last = values.integer("history.first_year"), values.integer("history.last_year")
    if not first < last <= first + LONGEST_HISTORY:
        remedy = f"Enter a year from {first + 1} to {first + LONGEST_HISTORY}."
        yield _problem(
            "history.last_year", f"the calibration period begins in {first}, and cannot end in {last}", remedy
        )
    for key in ("settings.start_year", "policy.start_year"):
        year = values.optional_integer(key)
        if year is not None and year < first:
            yield _problem(key, f"{year} is before the calibration period begins", f"Enter {first} or later.")


def _check_debut(values: Values) -> Iterator[Problem]:
    table = values.table("population.ever_active")
    for option, (younger, older) in zip(table.axes[0].options, table.array.tolist(), strict=True):
        if older < younger:
            fault = f"for {option.label} it falls with age, from {younger:g} to {older:g}"
            yield _problem("population.ever_active", fault, "Make the older share at least as large.")


def _problem(key: str, fault: str, remedy: str) -> Problem:
    return Problem(_INPUTS[key].place, fault, remedy, key)
