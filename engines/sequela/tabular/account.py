"""The account of one reading of a user's file: what was asked and answered, what became what, and what was not used."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.parameters.axes import Option, find_option
from sequela.parameters.text import folded
from sequela.results.findings import Column, DataTable, Findings, Page
from sequela.results.wording import listed
from sequela.tabular.book import Book
from sequela.tabular.sheet import Sheet

NO_COLUMN, AUTOMATIC = "(none)", "auto"
NOT_IN_FILE, DETECT = Option(NO_COLUMN, "Not in the file"), Option(AUTOMATIC, "Detect it")
UNIT, ROWS, CODE = ".unit", ".rows", ":"
"""A field's other questions have these after its key. After CODE comes the entry whose meaning is asked."""
_MOST_LISTED, _MOST_RUNS = 40, 12
_ALWAYS_ALLOWED = ("sheet", "bring_in", "price_years")
"""A script may give these whether or not a particular file raises the question."""


@dataclass(frozen=True)
class Question:
    """A choice about a user's file, such as which column holds age."""

    key: str
    label: str
    options: tuple[Option, ...]
    suggestion: str
    """An option's key; empty if nothing fits and the user must choose."""

    @property
    def field(self) -> str:
        """The key of the question that it belongs with, which may be its own."""
        return self.key.partition(CODE)[0].removesuffix(UNIT)


@dataclass(frozen=True)
class Use:
    key: str
    label: str
    column: str
    """Its heading, or the key of what stands in for one."""
    read_as: str


@dataclass(eq=False)
class Account:
    """A reader fills it in as it goes, so that it also shows how far a refused file got."""

    answers: Mapping[str, str] = field(default_factory=dict)
    """By question. One that is left out takes its suggestion."""
    questions: dict[str, Question] = field(default_factory=dict)
    settled: dict[str, str] = field(default_factory=dict)
    uses: dict[str, Use] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """What was left out, converted or assumed, a sentence each."""
    sheet: Sheet | None = None
    template: Sequence[Sequence[object]] = ()
    """The rows of an empty file of this kind."""
    opened: dict[str, Book] = field(default_factory=dict)
    """What has been read from disk, by path. A preview hands it on to the next account."""
    checks_answers: bool = True
    """False in the window, where one correction may make an earlier one idle."""

    def ask(self, key: str, label: str, options: Iterable[Option], suggestion: str = "") -> str:
        """The key of the option that the user chose, or else the suggestion."""
        question = self.questions[key] = Question(key, label, tuple(options), suggestion)
        given = next((answer for each, answer in self.answers.items() if folded(each) == folded(key)), "")
        self.settled[key] = self._option(question, self.answers.get(key) or given) if given else suggestion
        return self.settled[key]

    def is_answered(self, key: str) -> bool:
        return any(answer and folded(each) == folded(key) for each, answer in self.answers.items())

    def use(self, key: str, label: str, column: str, read_as: str) -> None:
        self.uses[key] = Use(key, label, column, read_as)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def note_rows(self, what: str, rows: Iterable[int]) -> None:
        """Such as "Left out, as totals: rows 4, 9-12"."""
        if numbers := sorted(set(rows)):
            self.note(f"{what}: row{'s' * (len(numbers) > 1)} {runs_text(numbers)}.")

    def note_columns(self, unread: Iterable[str]) -> None:
        if headings := list(dict.fromkeys(unread)):
            rest = [f"{len(headings) - 2 * _MOST_LISTED:,} more"] * (len(headings) > 2 * _MOST_LISTED)
            self.note(f"These columns were not read: {listed([*headings[: 2 * _MOST_LISTED], *rest])}.")

    def check_answers(self) -> None:
        """Once everything has been asked, an answer to no question is a mistake."""
        asked = {folded(key) for key in (*self.questions, *_ALWAYS_ALLOWED)}
        if self.checks_answers:
            Problems(self._unasked(key) for key in self.answers if folded(key) not in asked).raise_any()

    def refusal(self, fault: str, remedy: str, within: str = "") -> InputError:
        place = ", ".join(filter(None, (self.sheet.title if self.sheet else "Your file", within)))
        return InputError(Problem(place, fault, remedy))

    def table(self) -> DataTable:
        labels = {"field": "Field", "column": "Column", "read_as": "Read as"}
        rows = [[use.label, use.column, use.read_as] for use in self.uses.values()]
        return DataTable("columns", "How the file was read", [Column(*each, "text") for each in labels.items()], rows)

    def items(self) -> list[str | DataTable]:
        """For a page of findings."""
        return [*([self.table()] if self.uses else []), *self.notes]

    def added_to(self, findings: Findings, with_notes: bool = True) -> Findings:
        """As their last page, and in their JSON. They are unchanged if no file was read."""
        if self.sheet is None:
            return findings
        pages = [*findings.pages, Page("The file", self.items() if with_notes else [self.table()])]
        return replace(findings, pages=pages, fields={**findings.fields, **self.fields()})

    def fields(self) -> dict[str, object]:
        """For JSON."""
        columns = {use.key: {"column": use.column, "read_as": use.read_as} for use in self.uses.values()}
        return {"columns": columns, "file_notes": list(self.notes)}

    def _option(self, question: Question, answer: str) -> str:
        # A stand-in may be written without its brackets, which a shell would take for its own.
        for spelling in (answer, f"({answer})"):
            if (position := find_option(question.options, spelling)) is not None:
                return question.options[position].key
        keys = [re.sub(r"^\((.*)\)$", r"\1", option.key) for option in question.options]
        remedy = f"{did_you_mean(answer, keys)}Use one of: {', '.join(keys[:_MOST_LISTED])}."
        raise self.refusal(f'there is no "{answer}"', remedy, question.label)

    def _unasked(self, key: str) -> Problem:
        name, is_code, entry = key.partition(CODE)
        if is_code:
            return Problem(name, f'no column of categories for it holds "{entry}"', "Check the field and its codes.")
        ending = next((each for each in (UNIT, ROWS) if key.endswith(each)), "")
        name = key.removesuffix(ending)
        known = [each.removesuffix(ending) for each in self.questions if CODE not in each and each.endswith(ending)]
        known = [each for each in known if not each.endswith((UNIT, ROWS))]
        what = {"": "field of that name", UNIT: "field of that name with a choice of units", ROWS: "such column"}
        remedy = f"{did_you_mean(name, known)}Use one of: {', '.join(known)}." if known else "Leave it out."
        return Problem(name, f"there is no {what[ending]}", remedy)


def runs_text(numbers: Sequence[int]) -> str:
    """Of numbers in order, such as "3, 5, 9-12"."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    rest = sum(last - first + 1 for first, last in runs[_MOST_RUNS:])
    shown = ", ".join(f"{first}" if first == last else f"{first}-{last}" for first, last in runs[:_MOST_RUNS])
    return f"{shown} and {rest:,} more" if rest else shown
