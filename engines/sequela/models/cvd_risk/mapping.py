"""Which column of a user's file holds each factor, and in what unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from sequela.errors import Problem, Problems, did_you_mean
from sequela.models.cvd_risk.factors import (
    FACTORS,
    FOLLOW_UP_FACTORS,
    OTHER_FACTORS,
    SCORE_FACTORS,
    Factor,
    Unit,
)
from sequela.parameters.axes import Option, find_option
from sequela.study.jobs import Question
from sequela.tabular import Records, read_records
from sequela.tabular.book import read_book

NO_COLUMN, AS_IN_STUDY, AUTOMATIC = "(none)", "(study)", "auto"
ABSENT_MEANS_NO = ("prior_cvd", "atrial_fibrillation", "lvh")
REQUIRED = (*(factor.key for factor in SCORE_FACTORS), "time", "event")
SEX_CODES: dict[str, tuple[str, dict[float, int]]] = {
    "female=1": ("1 is female, 0 is male", {1: 1, 0: 0}),
    "male=1": ("1 is male, 0 is female", {1: 0, 0: 1}),
    "female=2": ("1 is male, 2 is female", {1: 0, 2: 1}),
    "male=2": ("1 is female, 2 is male", {1: 1, 2: 0}),
}
_UNIT_ENDING = re.compile(r"(in)?(mgdl|mmoll|mmolmol|mmhg|kgm2?|mlmin(173m2)?|years|yrs|months|days|pct|percent|yn)?")


def factors_for(with_follow_up: bool) -> tuple[Factor, ...]:
    return (*(FOLLOW_UP_FACTORS if with_follow_up else ()), *SCORE_FACTORS, *OTHER_FACTORS)


def open_records(path: Path, factors: Sequence[Factor], sheet: str | None = None) -> Records:
    return read_records(path, sheet, [heading for factor in factors for heading in factor.headings.split(", ")])


def squeezed(text: str) -> str:
    """Only its letters and digits, so that "HDL-C (mg/dL)" and "hdl_c_mg_dl" are alike."""
    return re.sub(r"[\W_²]", "", text.casefold().replace("m²", "m2"))


def named_unit(factor: Factor, heading: str) -> Unit | None:
    text = squeezed(heading.replace("%", "percent")).replace("yrs", "years").replace("pct", "percent")
    return next((unit for unit in factor.units if squeezed(unit.label.replace("%", "percent")) in text), None)


def _suggested_column(factor: Factor, header: Sequence[str]) -> str:
    """Only a usual name will do: a near one, such as "non-HDL cholesterol", may be something else."""
    for usual in map(squeezed, factor.headings.split(", ")):
        for heading in header:
            if squeezed(heading).startswith(usual) and _UNIT_ENDING.fullmatch(squeezed(heading)[len(usual) :]):
                return heading
    return "" if factor.key in REQUIRED else NO_COLUMN


def file_questions(path: Path, with_follow_up: bool) -> list[Question]:
    factors = factors_for(with_follow_up)
    records = open_records(path, factors)
    sheets = [sheet.name for sheet in read_book(path).sheets if sheet.rows] if records.sheet.name else []
    of_sheet = Question("sheet", "Sheet", tuple(Option(name, name) for name in sheets), records.sheet.name)
    return [*([of_sheet] if len(sheets) > 1 else []), *_questions(records, factors)]


def _questions(records: Records, factors: Sequence[Factor]) -> Iterator[Question]:
    columns = tuple(Option(heading, heading) for heading in dict.fromkeys(records.header))
    for factor in factors:
        options = columns
        if factor.key not in REQUIRED:
            meaning = ": no for everyone" if factor.key in ABSENT_MEANS_NO else ""
            options += (Option(NO_COLUMN, f"Not in the file{meaning}"),)
        if factor.key in FACTORS:
            options += (Option(AS_IN_STUDY, "Everyone as on the Person tab"),)
        yield Question(factor.key, factor.label, options, _suggested_column(factor, records.header))
        if len(factor.units) > 1:
            units = (Option(AUTOMATIC, "Detect it"), *(Option(unit.label, unit.label) for unit in factor.units))
            yield Question(f"{factor.key}.unit", f"{factor.label}: unit", units, AUTOMATIC)
        elif factor.key == "sex":
            codes = (
                Option(AUTOMATIC, "Words, or as headed"),
                *(Option(key, label) for key, (label, _) in SEX_CODES.items()),
            )
            yield Question("sex.unit", "Sex: coding", codes, AUTOMATIC)


def settled_answers(records: Records, factors: Sequence[Factor], given: Mapping[str, str]) -> dict[str, str]:
    """An option's key for every question, from those given or else the suggestion."""
    questions = {question.key: question for question in _questions(records, factors)}
    answers, problems = {}, Problems()
    for key in given:
        if key not in (*questions, "sheet"):
            is_unit = key.endswith(".unit")
            known = [each.removesuffix(".unit") for each in questions if each.endswith(".unit") == is_unit]
            name, kind = key.removesuffix(".unit"), "with a choice of units" if is_unit else "of that name"
            remedy = f"{did_you_mean(name, known)}Use one of: {', '.join(known)}."
            problems.append(Problem(name, f"there is no factor {kind}", remedy))
    for key, question in questions.items():
        answer = given.get(key) or question.suggestion
        position, keys = (
            find_option(question.options, answer) if answer else None,
            [option.key for option in question.options],
        )
        if position is not None:
            answers[key] = keys[position]
        elif f"({answer})" in keys:
            # A shell would take the brackets for its own.
            answers[key] = f"({answer})"
        elif answer:
            remedy = f"{did_you_mean(answer, keys)}Use one of: {', '.join(keys[:40])}."
            problems.append(Problem(f"{records.sheet.title}, {question.label}", f'there is no "{answer}"', remedy))
        else:
            remedy = f"Choose its column (in a command, --column {key}=HEADING)."
            problems.append(Problem(records.sheet.title, f'no heading is known for "{question.label}"', remedy))
    problems.raise_any()
    used: dict[str, Factor] = {}
    for factor in factors:
        heading = answers[factor.key]
        if heading not in (NO_COLUMN, AS_IN_STUDY) and used.setdefault(heading, factor) is not factor:
            fault = f'"{heading}" is chosen for both "{used[heading].label}" and "{factor.label}"'
            problems.append(Problem(records.sheet.title, fault, "Choose another column for one of them."))
    problems.raise_any()
    return answers
