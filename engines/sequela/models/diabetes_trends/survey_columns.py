"""Which of a user's columns holds what, and in which unit."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from sequela.errors import Problem, Problems, did_you_mean
from sequela.models.diabetes_trends.dimensions import STATES
from sequela.parameters.axes import Option, find_option
from sequela.parameters.text import folded
from sequela.study.jobs import Question
from sequela.tabular import Records, read_records

ABSENT = "none"
_UNITS = (Option("proportion", "Proportions, as in 0.11"), Option("percent", "Percentages, as in 11"))
_REQUIRED = ("years", "sex", "ages")
_WORDINGS = {
    "": ("Prevalence of {} diabetes", ("{}", "{} diabetes", "{} prevalence", "prevalence {}")),
    "_size": ("Effective sample size, {}", ("{} size", "{} n eff", "{} effective sample size", "{} effective size")),
    "_se": ("Or its standard error, {}", ("{} se", "{} standard error", "se {}")),
}
# Each field's label, and the headings that suggest it, best first.
_FIELDS: dict[str, tuple[str, tuple[str, ...]]] = {
    "years": (
        "Years, or the first year",
        ("years", "cycle", "period", "year", "first year", "year start", "start year"),
    ),
    "last_year": ("Last year, if it has its own column", ("last year", "year end", "end year")),
    "sex": ("Sex", ("sex", "gender")),
    "ages": ("Age group", ("ages", "age group", "age", "age band")),
    **{
        f"{state}{suffix}": (label.format(state), tuple(heading.format(state) for heading in headings))
        for state in STATES
        for suffix, (label, headings) in _WORDINGS.items()
    },
}


def survey_records(path: Path) -> Records:
    return read_records(path, expected=[heading for _, headings in _FIELDS.values() for heading in headings])


def questions(records: Records) -> list[Question]:
    columns = tuple(Option(heading, heading) for heading in dict.fromkeys(records.header))
    asked = []
    for key, (label, _) in _FIELDS.items():
        suggestion = _suggested_column(records, key)
        if key in _REQUIRED:
            asked.append(Question(key, label, columns, suggestion))
        else:
            asked.append(Question(key, label, (Option(ABSENT, "Not in the file"), *columns), suggestion or ABSENT))
    unit = _suggested_unit(records, [_suggested_column(records, state) for state in STATES])
    return [*asked, Question("unit", "Prevalences and standard errors are", _UNITS, unit)]


def choices(records: Records, answers: Mapping[str, str]) -> dict[str, str]:
    """The heading of each field that the file has, and its unit."""
    asked, problems, chosen = {question.key: question for question in questions(records)}, Problems(), {}
    for key in answers.keys() - asked.keys():
        problems.append(Problem(key, "there is no such field", f"{did_you_mean(key, asked)}Use {', '.join(asked)}."))
    for key, question in asked.items():
        answer, known = answers.get(key, question.suggestion), [option.key for option in question.options]
        if (position := find_option(question.options, answer) if answer else None) is None:
            fault = f'"{answer}" cannot be chosen for {key}' if answer else f"no column is headed {key}"
            remedy = f"Choose one of {', '.join(known[:30])}; in a terminal, with --column {key}=CHOICE."
            problems.append(Problem(records.sheet.title, fault, remedy))
        elif known[position] != ABSENT:
            chosen[key] = known[position]
    problems.raise_any()
    if "unit" not in answers:
        chosen["unit"] = _suggested_unit(records, [chosen.get(state, "") for state in STATES])
    _check_choices(records, chosen)
    return chosen


def _check_choices(records: Records, chosen: Mapping[str, str]) -> None:
    problems, place = Problems(), records.sheet.title
    if not any(state in chosen for state in STATES):
        remedy = 'Head a column "diagnosed" or "undiagnosed", or choose one; in a terminal, with --column.'
        problems.append(Problem(place, "it has no column of prevalence", remedy))
    for state in STATES:
        is_weighted = f"{state}_size" in chosen or f"{state}_se" in chosen
        if state in chosen and not is_weighted:
            remedy = f"Add or choose a column of effective sample sizes ({state}_size) or standard errors ({state}_se)."
            problems.append(Problem(place, f"nothing says how precise {state} diabetes is", remedy))
        if is_weighted and state not in chosen:
            remedy = f"Choose the column of {state} diabetes; in a terminal, with --column {state}=HEADING."
            problems.append(Problem(place, f"it gives the precision of {state} diabetes, but no prevalence", remedy))
    headings = [heading for key, heading in chosen.items() if key not in ("unit", "last_year")]
    for heading in dict.fromkeys(heading for heading in headings if headings.count(heading) > 1):
        problems.append(Problem(place, f'"{heading}" is chosen for two things', "Choose each column once."))
    problems.raise_any()


def _suggested_column(records: Records, key: str) -> str:
    plain = {folded(re.sub(r"\(%\)|[%(),.-]|percent", " ", each, flags=re.I)): each for each in records.header}
    return next((plain[heading] for heading in _FIELDS[key][1] if heading in plain), "")


def _suggested_unit(records: Records, headings: list[str]) -> str:
    """By the majority, so that one mistyped number is refused instead of rescaling all the others."""
    numbers = np.concatenate([[], *(records.parsed(heading)[0] for heading in headings if heading)])
    return "percent" if (numbers > 1).sum() > (numbers > 0).sum() / 2 else "proportion"
