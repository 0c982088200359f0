"""Reads a user's file of people, keeping the rows that can be used and saying what is wrong with the others."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.frozen import Array
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.risk_score.cells import Levels, read_column
from sequela.models.diabetes.risk_score.factors import Factor, Flags, People, person_of
from sequela.models.diabetes.risk_score.mapping import ABSENT_MEANS_NO, AS_IN_STUDY, REQUIRED, factors_for, fields_for
from sequela.models.file_columns import NO_COLUMN, FileColumns, read_columns
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.study.jobs import Request
from sequela.tabular import Records

FIRST_PROBLEMS = 20


@dataclass(frozen=True, eq=False)
class PeopleFile:
    records: Records
    people: People
    """For every record, usable or not."""
    usable: Flags
    problems: Mapping[int, str]
    """By record, in order. A record is still usable if its problem is in a column that the score does not need."""
    columns: Sequence[tuple[Factor, str, str]]
    """Each factor's heading, and how it was read."""
    measurements: Mapping[str, Array]
    """By heading, as the file has them."""

    @property
    def out_of_age_range(self) -> Flags:
        youngest, oldest = li_score.AGES
        return (self.people["age"] < youngest) | (self.people["age"] >= oldest + 1)

    @property
    def summary(self) -> str:
        """It ends the sentence that a job begins."""
        left_out = len(self.records) - int(self.usable.sum())
        text = " ".join([f"of the {len(self.records):,} rows in {self.records.sheet.title}.", *self.records.notes])
        return f"{text} Left out for a missing or impossible value: {left_out:,}." if left_out else text

    def fields(self) -> dict[str, object]:
        return {
            "rows": len(self.records),
            "columns": {factor.key: {"column": heading, "read_as": how} for factor, heading, how in self.columns},
            "problems": [
                {"row": self.records.row_numbers[record], "left_out": not self.usable[record], "problem": problem}
                for record, problem in self.problems.items()
            ],
        }

    def page(self) -> Page:
        items: list[str | DataTable] = []
        rows: list[list[Entry]] = [
            [str(self.records.row_numbers[record]), "Kept" if self.usable[record] else "Left out", problem]
            for record, problem in self.problems.items()
        ]
        columns = _text_columns(row="Row", result="Result", problem="Problem")
        if len(rows) > FIRST_PROBLEMS:
            title = f"The first {FIRST_PROBLEMS} of {len(rows):,} rows with a problem"
            items.append(DataTable("first_problems", title, columns, rows[:FIRST_PROBLEMS]))
        if rows:
            items.append(DataTable("problems", "Rows with a problem", columns, rows, len(rows) > FIRST_PROBLEMS))
        columns = _text_columns(field="Field", column="Column", read_as="Read as")
        rows = [[factor.label, heading, how] for factor, heading, how in self.columns]
        return Page("The file", [*items, DataTable("columns", "How the file was read", columns, rows)])


def _text_columns(**labels: str) -> list[Column]:
    return [Column(key, label, "text") for key, label in labels.items()]


def read_people(request: Request, with_follow_up: bool) -> PeopleFile:
    file, person = read_columns(request, fields_for(with_follow_up)), person_of(request.study.values)
    records = file.records
    people, measurements, columns, refusals = {}, {}, [], Problems()
    faults: dict[int, list[str]] = defaultdict(list)
    usable = np.ones(len(records), np.bool)
    for factor in factors_for(with_follow_up):
        heading = file.headings[factor.key]
        with refusals.catching():
            column = _levels(file, factor, person)
            people[factor.key] = column.levels
            columns.append((factor, heading, column.reading))
            if column.as_written is not None:
                measurements[heading] = column.as_written
            at_fault = list(column.faults)
            if factor.key in REQUIRED or (factor.key == "cohort" and heading != NO_COLUMN):
                usable &= np.isfinite(column.levels)
                at_fault = np.flatnonzero(np.isnan(column.levels)).tolist()
            for record in at_fault:
                faults[record].append(f"{heading}: {column.faults.get(record, 'it is missing')}")
    refusals.raise_any()
    for record in np.flatnonzero(people["hdl_cholesterol"] >= people["total_cholesterol"]).tolist():
        faults[record].append("HDL cholesterol is not below total cholesterol")
        usable[record] = False
    for record in np.flatnonzero(people["years_since_diagnosis"] >= people["age"]).tolist():
        faults[record].append("the years since diagnosis are not less than the age")
        people["years_since_diagnosis"][record] = np.nan
    problems = {record: "; ".join(faults[record]) for record in sorted(faults)}
    if not usable.any():
        fault = f"none of its rows can be used; in row {records.row_numbers[0]}, {problems[0]}"
        raise InputError(Problem(records.sheet.title, fault, "Check the columns and their units."))
    return PeopleFile(records, people, usable, problems, columns, measurements)


def _levels(file: FileColumns, factor: Factor, person: People) -> Levels:
    def everyone(level: Array | float, reading: str) -> Levels:
        return Levels(np.full(len(file.records), level), {}, reading)

    heading = file.headings[factor.key]
    if heading == AS_IN_STUDY:
        return everyone(person[factor.key], "everyone as on the Person tab")
    if heading != NO_COLUMN:
        return read_column(file.records, factor, heading, file.units[factor.key])
    if factor.key == "cohort":
        return everyone(0.0, "one cohort")
    if factor.key in ABSENT_MEANS_NO:
        return everyone(0.0, "no for everyone")
    return everyone(np.nan, "unknown, so equations that need it are left out")
