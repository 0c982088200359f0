"""The columns that a file of survey estimates may have, and whether they hold percentages."""

from collections.abc import Iterator, Mapping

import numpy as np

from sequela.base.errors import Problems, in_a_command
from sequela.models.diabetes.trends.dimensions import STATES
from sequela.parameters.axes import Option
from sequela.tabular import Account, Field, Records
from sequela.tabular.account import AUTOMATIC, DETECT, UNIT
from sequela.tabular.vocabulary.spans import age_group, year_span
from sequela.tabular.vocabulary.units import units_named
from sequela.tabular.vocabulary.words import sex_of

_UNITS = (DETECT, Option("proportion", "Proportions, as in 0.11"), Option("percent", "Percentages, as in 11"))
_LIMIT = "@ limit, @, @ ci, @ 95 ci, 95 @, 95 ci @, 95 @ limit, ci @, @ bound, @ confidence limit"
_PRECISION = {
    "_size": ("Effective sample size", "size, n eff, effective sample size, effective size"),
    "_se": ("Or its standard error", "se, standard error, std err"),
    "_low": ("Or its lower 95% limit", f"{_LIMIT.replace('@', 'lower')}, {_LIMIT.replace('@', 'low')}, lcl, lci, ll"),
    "_high": (
        "And its upper 95% limit",
        f"{_LIMIT.replace('@', 'upper')}, {_LIMIT.replace('@', 'high')}, ucl, uci, ul",
    ),
    "_interval": ("Or both limits together", "95 ci, ci, 95 confidence interval, confidence interval"),
}
_GROUPS = (
    Field(
        "years",
        "Years, or the first year",
        "years, cycle, period, year, first year, year start, start year, survey years",
        across=year_span,
    ),
    Field("last_year", "Last year, if it has its own column", "last year, year end, end year").optional(),
    Field("sex", "Sex", "sex, gender", across=sex_of),
    Field("ages", "Age group", "ages, age group, age, age band", across=age_group),
)


def survey_fields(account: Account) -> list[Field]:
    """A heading that names neither state, such as "Lower limit", is for diagnosed diabetes if the file may have it."""
    unnamed = "undiagnosed" if "undiagnosed" in account.answers and "diagnosed" not in account.answers else "diagnosed"
    return [*_GROUPS, *(field.optional() for state in STATES for field in _estimate_fields(state, state == unnamed))]


def _estimate_fields(state: str, takes_unnamed: bool) -> Iterator[Field]:
    headings = "*, * diabetes, * prevalence, prevalence *, percent *".replace("*", state)
    yield Field(state, f"{state.capitalize()} diabetes", headings)
    for suffix, (label, names) in _PRECISION.items():
        forms = [f"{state} {{}}", f"{{}} {state}", *["{}"] * takes_unnamed]
        headings = ", ".join(form.format(name) for form in forms for name in names.split(", "))
        yield Field(state + suffix, f"{label}, {state}", headings)


def check_estimates(account: Account, headings: Mapping[str, str]) -> None:
    """Each prevalence must come with its precision."""
    if not any(state in headings for state in STATES):
        remedy = (
            f'Head a column "diagnosed" or "undiagnosed", or choose one{in_a_command("--column diagnosed=HEADING")}.'
        )
        raise account.refusal("it has no column of prevalence", remedy)
    problems = Problems()
    for state in STATES:
        given = {suffix for suffix in _PRECISION if state + suffix in headings}
        if state in headings and not (given - {"_low", "_high"} or {"_low", "_high"} <= given):
            command = in_a_command(f"--column {state}_se=HEADING, or {state}_size, or {state}_low and {state}_high")
            remedy = f"Add or choose effective sample sizes, standard errors or 95% limits{command}."
            problems += account.refusal(f"nothing says how precise {state} diabetes is", remedy).problems
        if given and state not in headings:
            remedy = f"Choose its column{in_a_command(f'--column {state}=HEADING')}."
            problems += account.refusal(
                f"it gives the precision of {state} diabetes, but no prevalence", remedy
            ).problems
    problems.raise_any()


def in_percent(records: Records, account: Account, headings: Mapping[str, str]) -> dict[str, bool]:
    """For each state that the file has, whether its prevalences and standard errors are percentages."""
    numbers = {state: records.parsed(headings[state], in_percent=True)[0] for state in STATES if state in headings}
    chosen = {state: account.ask(state + UNIT, "Unit", _UNITS, AUTOMATIC) for state in numbers}
    # By the majority, so that one mistyped number is refused instead of rescaling all the others.
    are_large = {state: np.sum(each > 1) > np.sum(each > 0) / 2 for state, each in numbers.items()}
    units = {state: "percent" if is_large else "proportion" for state, is_large in are_large.items()}
    units |= {state: unit for state, unit in chosen.items() if unit != AUTOMATIC}
    for state, each in numbers.items():
        seems_percent = "percent" in units.values() or "%" in units_named(headings[state])
        if chosen[state] == AUTOMATIC and seems_percent and np.any(each > 0):
            if not np.any(each > 1):
                fault = "its heading or the other prevalences suggest percentages, but none of these is over 1"
                remedy = f"Choose its unit{in_a_command(f'--unit {state}=percent or --unit {state}=proportion')}."
                raise account.refusal(fault, remedy, f'column "{headings[state]}"')
            units[state] = "percent"
    return {state: unit == "percent" for state, unit in units.items()}
