"""The columns that a file of survey estimates may have, and whether they hold percentages."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from sequela.base.errors import InputError, Problem, Problems
from sequela.models.diabetes.trends.dimensions import STATES
from sequela.models.file_columns import AUTOMATIC, DETECT, NO_COLUMN, NOT_IN_FILE, Field, FileColumns, file_questions
from sequela.parameters.axes import Option
from sequela.study.jobs import Question
from sequela.study.study import Study

_UNITS = (DETECT, Option("proportion", "Proportions, as in 0.11"), Option("percent", "Percentages, as in 11"))


def _estimate_fields(state: str) -> Iterator[Field]:
    def field(suffix: str, label: str, headings: str, units: tuple[Option, ...] = ()) -> Field:
        return Field(state + suffix, label, headings.replace("*", state).split(", "), (NOT_IN_FILE,), units)

    yield field("", f"{state.capitalize()} diabetes", "*, * diabetes, * prevalence, prevalence *, percent *", _UNITS)
    yield field(
        "_size", f"Effective sample size, {state}", "* size, * n eff, * effective sample size, * effective size"
    )
    yield field("_se", f"Or its standard error, {state}", "* se, * standard error, se *")


FIELDS = (
    Field(
        "years",
        "Years, or the first year",
        ("years", "cycle", "period", "year", "first year", "year start", "start year"),
    ),
    Field("last_year", "Last year, if it has its own column", ("last year", "year end", "end year"), (NOT_IN_FILE,)),
    Field("sex", "Sex", ("sex", "gender")),
    Field("ages", "Age group", ("ages", "age group", "age", "age band")),
    *(field for state in STATES for field in _estimate_fields(state)),
)


def present_headings(file: FileColumns) -> dict[str, str]:
    """Of the fields that the file has. Each prevalence must come with its precision."""
    chosen = {key: heading for key, heading in file.headings.items() if heading != NO_COLUMN}
    problems, place = Problems(), file.records.sheet.title
    if not any(state in chosen for state in STATES):
        remedy = 'Head a column "diagnosed" or "undiagnosed", or choose one (in a command, --column diagnosed=HEADING).'
        raise InputError(Problem(place, "it has no column of prevalence", remedy))
    for state in STATES:
        is_weighted = f"{state}_size" in chosen or f"{state}_se" in chosen
        if state in chosen and not is_weighted:
            remedy = f"Add or choose a column of effective sample sizes ({state}_size) or standard errors ({state}_se)."
            problems.append(Problem(place, f"nothing says how precise {state} diabetes is", remedy))
        if is_weighted and state not in chosen:
            remedy = f"Choose its column (in a command, --column {state}=HEADING)."
            problems.append(Problem(place, f"it gives the precision of {state} diabetes, but no prevalence", remedy))
    problems.raise_any()
    return chosen


def in_percent(file: FileColumns, headings: Mapping[str, str]) -> dict[str, bool]:
    """For each state that the file has, whether its prevalences and standard errors are percentages."""
    numbers = {state: file.records.parsed(headings[state], in_percent=True)[0] for state in STATES if state in headings}
    # By the majority, so that one mistyped number is refused instead of rescaling all the others.
    units = {
        state: "percent" if np.sum(each > 1) > np.sum(each > 0) / 2 else "proportion" for state, each in numbers.items()
    }
    units |= {state: file.units[state] for state in units if file.units[state] != AUTOMATIC}
    for state, each in numbers.items():
        if file.units[state] == AUTOMATIC and "percent" in units.values() and np.any(each > 0):
            if not np.any(each > 1):
                place = f'{file.records.sheet.title}, column "{headings[state]}"'
                fault = "the other prevalences are percentages, but none of these is over 1"
                remedy = f"Choose its unit (in a command, --unit {state}=percent or --unit {state}=proportion)."
                raise InputError(Problem(place, fault, remedy))
            units[state] = "percent"
    return {state: unit == "percent" for state, unit in units.items()}


def survey_questions(study: Study, path: Path) -> list[Question]:
    return file_questions(path, FIELDS)
