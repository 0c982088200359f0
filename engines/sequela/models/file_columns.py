"""Which sheet and column of a user's file hold each thing that a job needs, and in what unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.parameters.axes import Option, find_option
from sequela.study.jobs import Question, Request
from sequela.tabular import Records, read_records
from sequela.tabular.book import read_heads

NO_COLUMN, AUTOMATIC = "(none)", "auto"
NOT_IN_FILE, DETECT = Option(NO_COLUMN, "Not in the file"), Option(AUTOMATIC, "Detect it")
_UNIT_ENDING = re.compile(r"(in)?(mgdl|mmoll?|mmolmol|mmhg|kgm2?|mlmin(173m2)?|years|yrs|months|days|pct|percent|yn)?")
_MOST_LISTED = 40


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    headings: Sequence[str]
    """What its column is usually called, the likeliest first."""
    stand_ins: tuple[Option, ...] = ()
    """What may be chosen in place of a column, with keys in brackets. `NO_COLUMN` among them makes it optional."""
    units: tuple[Option, ...] = ()
    """If there is a choice. The first is `AUTOMATIC`."""
    unit_word: str = "unit"


@dataclass(frozen=True, eq=False)
class FileColumns:
    records: Records
    headings: Mapping[str, str]
    """By field: its column's heading, or the key of a stand-in."""
    units: Mapping[str, str]
    """By field: the unit that was chosen, or `AUTOMATIC`."""


def squeezed(text: str) -> str:
    """Only its letters and digits, so that "HDL-C (mg/dL)" and "hdl_c_mg_dl" are alike."""
    return re.sub(r"[\W_²]", "", text.casefold().replace("m²", "m2"))


def file_questions(path: Path, fields: Sequence[Field]) -> list[Question]:
    records = _records(path, fields)
    sheets = [sheet.name for sheet in read_heads(path).sheets if sheet.rows] if records.sheet.name else []
    of_sheet = Question("sheet", "Sheet", tuple(Option(name, name) for name in sheets), records.sheet.name)
    return [*([of_sheet] if len(sheets) > 1 else []), *_questions(records, fields)]


def read_columns(request: Request, fields: Sequence[Field]) -> FileColumns:
    """Each question about the request's file takes the answer that was given, or else its suggestion."""
    if request.file is None:
        raise InputError(Problem("Your file", "none is chosen", "Choose an .xlsx or a .csv file."))
    records = _records(request.file, fields, request.answers.get("sheet") or None)
    questions = {question.key: question for question in _questions(records, fields)}
    answers: dict[str, str] = {}
    problems = Problems(_unasked(key, fields) for key in request.answers if key not in (*questions, "sheet"))
    for key, question in questions.items():
        with problems.catching():
            answers[key] = _settled(records, question, request.answers.get(key) or question.suggestion)
    problems.raise_any()
    used: dict[str, Field] = {}
    for field in fields:
        heading = answers[field.key]
        if heading in records.header and used.setdefault(heading, field) is not field:
            fault = f'"{heading}" is chosen for both "{used[heading].label}" and "{field.label}"'
            problems.append(Problem(records.sheet.title, fault, "Choose another column for one of them."))
    problems.raise_any()
    units = {field.key: answers.get(f"{field.key}.unit", AUTOMATIC) for field in fields}
    return FileColumns(records, {field.key: answers[field.key] for field in fields}, units)


def _records(path: Path, fields: Sequence[Field], sheet: str | None = None) -> Records:
    return read_records(path, sheet, [heading for field in fields for heading in field.headings])


def _questions(records: Records, fields: Sequence[Field]) -> Iterator[Question]:
    columns = tuple(Option(heading, heading) for heading in dict.fromkeys(records.header))
    for field in fields:
        yield Question(field.key, field.label, columns + field.stand_ins, _suggestion(field, records.header))
        if field.units:
            yield Question(f"{field.key}.unit", f"{field.label}: {field.unit_word}", field.units, AUTOMATIC)


def _suggestion(field: Field, header: Sequence[str]) -> str:
    """Only a usual name will do: a near one, such as "non-HDL cholesterol", may be something else."""
    plain = [(squeezed(heading), heading) for heading in header]
    for usual in map(squeezed, field.headings):
        found = [each for each in plain if each[0].startswith(usual) and _UNIT_ENDING.fullmatch(each[0], len(usual))]
        if found:
            # The bare name comes first, since "event days" beside "event" is the time to it.
            return min(found, key=lambda each: each[0] != usual)[1]
    return NO_COLUMN if any(option.key == NO_COLUMN for option in field.stand_ins) else ""


def _settled(records: Records, question: Question, answer: str) -> str:
    if not answer:
        remedy = f"Choose its column (in a command, --column {question.key}=HEADING)."
        raise InputError(Problem(records.sheet.title, f'no heading is known for "{question.label}"', remedy))
    # A stand-in may be written without its brackets, which a shell would take for its own.
    for spelling in (answer, f"({answer})"):
        if (position := find_option(question.options, spelling)) is not None:
            return question.options[position].key
    keys = [option.key if option.key in records.header else option.key.strip("()") for option in question.options]
    remedy = f"{did_you_mean(answer, keys)}Use one of: {', '.join(keys[:_MOST_LISTED])}."
    raise InputError(Problem(f"{records.sheet.title}, {question.label}", f'there is no "{answer}"', remedy))


def _unasked(key: str, fields: Sequence[Field]) -> Problem:
    name = key.removesuffix(".unit")
    known = [field.key for field in fields if name == key or field.units]
    fault = f"there is no field of that name{'' if name == key else ' with a choice of units'}"
    return Problem(name, fault, f"{did_you_mean(name, known)}Use one of: {', '.join(known)}.")
