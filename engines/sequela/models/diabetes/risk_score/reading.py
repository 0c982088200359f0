"""Reads a user's file of people, keeping the rows that can be used and saying what is wrong with the others."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sequela.base.errors import in_a_command
from sequela.base.frozen import Array
from sequela.models.diabetes.equations import li_score
from sequela.models.diabetes.risk_score.factors import Flags, People, person_of
from sequela.models.diabetes.risk_score.mapping import fields_for
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.study.study import Study
from sequela.tabular import Account, Reading, Records, read_fields
from sequela.tabular.account import NO_COLUMN

MOST_PROBLEMS = 20


@dataclass(frozen=True, eq=False)
class PeopleFile:
    records: Records
    people: People
    """For every record, usable or not."""
    usable: Flags
    problems: Mapping[int, str]
    """By record, in order. A record is still usable if its problem is in a column that the score does not need."""
    account: Account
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
        text = f"of the {len(self.records):,} rows in {self.records.sheet.title}."
        if left_out:
            text += f" Left out for a missing or impossible value: {left_out:,}."
        if self.account.settled["prior_cvd"] == NO_COLUMN:
            text += " No column was read for earlier CHD or stroke, so nobody is taken to have had either."
        return text

    def fields(self) -> dict[str, object]:
        return {
            "rows": len(self.records),
            **self.account.fields(),
            "problems": [
                {"row": self.records.row_numbers[record], "left_out": not self.usable[record], "problem": problem}
                for record, problem in self.problems.items()
            ],
        }

    def page(self) -> Page:
        items = self.account.items()
        rows: list[list[Entry]] = [
            [str(self.records.row_numbers[record]), "Kept" if self.usable[record] else "Left out", problem]
            for record, problem in self.problems.items()
        ]
        columns = _text_columns(row="Row", result="Result", problem="Problem")
        if len(rows) > MOST_PROBLEMS:
            commonest = Counter((result, problem) for _, result, problem in rows).most_common(MOST_PROBLEMS)
            counted: list[list[Entry]] = [[f"{count:,}", *kind] for kind, count in commonest]
            title = f"The commonest problems, in {len(rows):,} rows"
            items.append(DataTable("common_problems", title, [Column("rows", "Rows", "text"), *columns[1:]], counted))
        if rows:
            items.append(DataTable("problems", "Rows with a problem", columns, rows, len(rows) > MOST_PROBLEMS))
        return Page("The file", items)


def _text_columns(**labels: str) -> list[Column]:
    return [Column(key, label, "text") for key, label in labels.items()]


def read_people(study: Study, path: Path | None, account: Account, with_follow_up: bool = False) -> PeopleFile:
    reading = read_fields(path, fields_for(person_of(study.values), with_follow_up), account)
    people = {key: levels.values for key, levels in reading.levels.items()}
    usable, faults = reading.complete.copy(), reading.faults()
    for key in ("cohort", "diabetes"):  # optional, but needed of everyone if the file has them
        for record in np.flatnonzero(np.isnan(people.get(key, []))).tolist():
            if record not in reading.levels[key].faults:
                faults[record].append(f"{reading.headings[key]}: it is missing")
            usable[record] = False
    for record in np.flatnonzero(people["hdl_cholesterol"] >= people["total_cholesterol"]).tolist():
        faults[record].append("HDL cholesterol is not below total cholesterol")
        usable[record] = False
    for record in np.flatnonzero(people["years_since_diagnosis"] >= people["age"]).tolist():
        faults[record].append("the years since diagnosis are not less than the age")
        people["years_since_diagnosis"][record] = np.nan
    _check_diabetes(reading)
    problems = {record: "; ".join(faults[record]) for record in sorted(faults)}
    reading.note_faults(faults, usable)
    written = {
        reading.headings[key]: each.as_written for key, each in reading.levels.items() if each.as_written is not None
    }
    return PeopleFile(reading.records, people, usable, problems, account, written)


def _check_diabetes(reading: Reading) -> None:
    """A column of 1 and 2 may be the type of diabetes."""
    drugs = reading["diabetes_drugs"][reading["diabetes"] == 0]
    is_guessed = not any(key.startswith("diabetes") and "drugs" not in key for key in reading.account.answers)
    if "diabetes_drugs" in reading.headings and is_guessed and 2 * np.sum(drugs == 1) > len(drugs) > 1:
        remedy = f"Choose its coding, or leave it out{in_a_command('--column diabetes=none')}."
        fault = "most of those whom it gives no diabetes take diabetes drugs"
        raise reading.account.refusal(fault, remedy, f'column "{reading.headings["diabetes"]}"')
