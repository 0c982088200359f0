"""Reads a user's own survey estimates from a workbook or a CSV file."""

import re
from pathlib import Path

import numpy as np

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import FIRST_YEAR, OLDEST, STATES, YOUNGEST
from sequela.models.diabetes.trends.survey_columns import check_estimates, in_percent, survey_fields
from sequela.models.diabetes.trends.surveys import LATEST_YEAR, Surveys
from sequela.parameters.text import read_number, tidy
from sequela.results.wording import listed
from sequela.study.study import Study
from sequela.tabular import Account, people
from sequela.tabular.columns import keys_in
from sequela.tabular.reading import close, find_columns, unread_columns
from sequela.tabular.subsets import chosen_records
from sequela.tabular.vocabulary.codings import MISSING
from sequela.tabular.vocabulary.spans import age_span, year_span
from sequela.tabular.vocabulary.words import is_everyone, is_missing

MOST_ROWS = 2000
_MOST_PROBLEMS = 30
_LARGEST_SIZE = 10_000_000
# A standard error given as a proportion beside percentages implies a size 10,000 times too large.
_LARGEST_IMPLIED_SIZE = 500_000
_YOUNGEST_ADULT = 18
_ERRORS_IN_AN_INTERVAL = 3.92
_UNITS = {False: "proportions", True: "percentages"}
_GROUPS = ("years", "sex", "ages")
_TEMPLATE = [["Years", "Sex", "Age group", "Diagnosed", "Diagnosed SE", "Undiagnosed", "Undiagnosed SE"]]


def surveys_in(study: Study, path: Path | None, account: Account) -> Surveys:
    account.template = _TEMPLATE
    return _Reader(path, account).read()


class _Reader:
    def __init__(self, path: Path | None, account: Account) -> None:
        self._account, self._fields, self._problems = account, survey_fields(account), Problems()
        self._records, self._chosen = find_columns(path, self._fields, account)
        check_estimates(account, self._chosen)
        self._in_percent = in_percent(self._records, account, self._chosen)
        self._texts = {key: self._records.texts(heading) for key, heading in self._chosen.items()}
        self._numbers = {
            key: self._records.parsed(heading, in_percent=is_percent)
            for state, is_percent in self._in_percent.items()
            for key, heading in self._chosen.items()
            if key.startswith(state)
        }
        self._sexes: dict[int, str] = {}
        self._from_limits: list[int] = []

    def read(self) -> Surveys:
        account, records = self._account, self._records
        self._account_for_columns()
        groups = list(zip(*(self._texts[key] for key in _GROUPS), strict=True))
        chosen = chosen_records(account, unread_columns(records, self._chosen), groups, "diagnosed")
        if len(chosen) > MOST_ROWS:
            remedy = f"Give at most {MOST_ROWS:,} estimates for groups, not a row for each person."
            raise account.refusal(f"it has {len(chosen):,} rows", remedy)
        totals = [record for record in chosen if any(map(is_everyone, groups[record]))]
        self._sexes = keys_in(records, account, people.SEX, self._chosen["sex"], sorted(set(chosen) - set(totals)))
        rows = {record: row for record, sex in self._sexes.items() if sex != MISSING and (row := self._row(record))}
        if len(self._problems) > _MOST_PROBLEMS:
            fault = f"it has {len(self._problems) - _MOST_PROBLEMS:,} more faults"
            self._problems[_MOST_PROBLEMS:] = account.refusal(fault, "Check the columns chosen.").problems
        self._problems.raise_any()
        kept = {record: row for record, row in rows.items() if any(row[-2:])}
        if not kept:
            raise account.refusal("it has no estimate", "Give them by sex and age group.")
        table: Array = np.array(list(kept.values()))
        table[:, 3] = np.maximum(table[:, 3], YOUNGEST)
        account.notes.insert(0, self._summary(table))
        self._note(totals, "Left out, as totals")
        self._note([record for record in self._sexes if record not in rows], "Left out, with no sex")
        self._note([record for record in rows if record not in kept], "Left out, with no estimate")
        for position, state in enumerate(STATES, -len(STATES)):
            blank = [record for record, row in kept.items() if state in self._chosen and not row[position]]
            self._note(blank, f"Without an estimate of {state} diabetes")
        young = [record for record, row in kept.items() if row[3] < YOUNGEST]
        self._note(young, f"Taken to begin at age {YOUNGEST}, as the model does")
        self._note(
            self._from_limits, f"The standard error is the distance between the limits over {_ERRORS_IN_AN_INTERVAL}"
        )
        close(account, records, self._fields, self._chosen)
        return Surveys(table)

    def _account_for_columns(self) -> None:
        for field in (each for each in self._fields if each.key in self._chosen):
            state = field.key.partition("_")[0]
            read_as = {"ages": "age groups"}.get(field.key, "years")
            if state in STATES:
                read_as = "people" if field.key.endswith("_size") else _UNITS[self._in_percent[state]]
            self._account.use(field.key, field.label, self._chosen[field.key], read_as)

    def _summary(self, table: Array) -> str:
        units = listed([f"{state} in {_UNITS[each]}" for state, each in self._in_percent.items()])
        sizes = table[:, -len(STATES) :]
        return (
            f"{len(table):,} rows were read from {self._records.sheet.title}, with {units}. Their effective sample "
            f"sizes run from {sizes[sizes > 0].min():,.0f} to {sizes.max():,.0f}."
        )

    def _note(self, records: list[int], what: str) -> None:
        self._account.note_rows(what, (self._records.row_numbers[record] for record in records))

    def _row(self, record: int) -> list[float]:
        """Empty if it has a fault."""
        row: list[float] = []
        estimates, before = [], len(self._problems)
        for read in (self._sex, self._years, self._ages):
            with self._problems.catching():
                row += read(record)
        for state in STATES:
            with self._problems.catching():
                estimates.append(self._estimate(record, state))
        if len(self._problems) > before:
            return []
        shares, sizes = zip(*estimates, strict=True)
        if sum(shares) > 1:
            fault = "and undiagnosed diabetes add up to more than everyone"
            self._problems += self._fault(record, "diagnosed", fault, "Give each as a share of all adults.").problems
        return [*row, *shares, *sizes]

    def _sex(self, record: int) -> tuple[int, ...]:
        if not self._sexes[record]:
            raise self._fault(record, "sex", "is not a sex that the model has", "Write male or female.")
        return (int(self._sexes[record] == "female"),)

    def _years(self, record: int) -> tuple[int, ...]:
        first, last = self._period(record, "years")
        if "last_year" in self._chosen and self._texts["last_year"][record]:
            last = self._period(record, "last_year")[1]
        if last < first:
            raise self._fault(record, "years", f"ends in {last}, before it begins", "Write the earlier year first.")
        if not FIRST_YEAR <= last <= LATEST_YEAR:
            raise self._fault(record, "years", "is outside the model", f"It runs from {FIRST_YEAR} to {LATEST_YEAR}.")
        return first, last

    def _period(self, record: int, key: str) -> tuple[int, int]:
        if not (period := year_span(self._texts[key][record])):
            raise self._fault(record, key, "is not a year or a run of years", "Write it as 2015 or 2015-2016.")
        return period

    def _ages(self, record: int) -> tuple[int, ...]:
        if not (span := age_span(self._texts["ages"][record])):
            raise self._fault(record, "ages", "is not an age group", "Write it as 35-49 or 65+.")
        youngest, oldest = span.first, OLDEST if span.last is None else min(span.last, OLDEST)
        if youngest < _YOUNGEST_ADULT or oldest < max(youngest, YOUNGEST):
            remedy = f"Give ages from {YOUNGEST} to {OLDEST}, the younger first."
            raise self._fault(record, "ages", "is outside the model's ages", remedy)
        return youngest, oldest

    def _estimate(self, record: int, state: str) -> tuple[float, float]:
        """A prevalence and its effective sample size; zeros if there is none."""
        share, size, error = (self._number(record, f"{state}{suffix}") for suffix in ("", "_size", "_se"))
        if np.isnan(share):
            return 0, 0
        scale = 100 if self._in_percent[state] else 1
        share, error = share / scale, error / scale
        if not 0 <= share <= 1:
            remedy = f"The column is read as {_UNITS[self._in_percent[state]]}, which run from 0 to {scale}."
            raise self._fault(record, state, "is out of range", remedy)
        if not np.isnan(size):
            if not (size == 0 or 1 <= size <= _LARGEST_SIZE):
                remedy = f"Enter 1 to {_LARGEST_SIZE:,}, or 0 to leave the estimate out."
                raise self._fault(record, f"{state}_size", "is not a sample size", remedy)
            return share, size
        source = f"{state}_se"
        if np.isnan(error) and (limits := self._limits(record, state)):
            source, error = state, (limits[1] - limits[0]) / scale / _ERRORS_IN_AN_INTERVAL
            self._from_limits.append(record)
        if np.isnan(error):
            raise self._fault(
                record, state, "has no effective sample size, standard error or limits", "Add one of them."
            )
        if not (0 < error < 1 and error**2 <= share * (1 - share) <= _LARGEST_IMPLIED_SIZE * error**2):
            remedy = (
                f"Give it in the prevalence's unit, which is {_UNITS[self._in_percent[state]]}. For an estimate of "
                "zero, or one from a register, give an effective sample size."
            )
            raise self._fault(record, source, "implies no plausible sample size", remedy)
        return share, share * (1 - share) / error**2

    def _limits(self, record: int, state: str) -> tuple[float, float] | None:
        low, high = (self._number(record, f"{state}_{end}") for end in ("low", "high"))
        key = f"{state}_interval"
        if key in self._texts and np.isnan(low) and not is_missing(text := self._texts[key][record]):
            ends = [read_number(end) for end in re.split(r" ?(?:-|to|;|, ) ?", tidy(text).strip("()[]"))]
            if len(ends) != 2 or None in ends:
                raise self._fault(record, key, "is not two limits", "Write them as 2.5-3.4.")
            low, high = (float(end.digits) for end in ends if end)
        if np.isnan(low + high):
            return None
        if not low <= self._number(record, state) <= high:
            raise self._fault(record, state, f"is not within its limits, {low:g} and {high:g}", "Check their columns.")
        return low, high

    def _number(self, record: int, key: str) -> float:
        if key not in self._numbers:
            return np.nan
        numbers, faults = self._numbers[key]
        if fault := faults.get(record):
            raise InputError(Problem(self._records.place(record, self._chosen[key]), fault.fault, fault.remedy))
        return float(numbers[record])

    def _fault(self, record: int, key: str, fault: str, remedy: str) -> InputError:
        text = self._texts[key][record][:60]
        shown = f'"{text}"' if text else "an empty cell"
        return InputError(Problem(self._records.place(record, self._chosen[key]), f"{shown} {fault}", remedy))
