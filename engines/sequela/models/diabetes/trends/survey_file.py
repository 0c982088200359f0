"""Reads a user's own survey estimates from a workbook or a CSV file."""

import re

import numpy as np

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import FIRST_YEAR, OLDEST, STATES, YOUNGEST
from sequela.models.diabetes.trends.survey_columns import FIELDS, in_percent, present_headings
from sequela.models.diabetes.trends.surveys import LATEST_YEAR, Surveys
from sequela.models.file_columns import FileColumns, read_columns
from sequela.parameters.text import folded
from sequela.results.wording import listed
from sequela.study.jobs import Request

MOST_ROWS = 2000
_MOST_PROBLEMS = 30
_LARGEST_SIZE = 10_000_000
# A standard error given as a proportion beside percentages implies a size 10,000 times too large.
_LARGEST_IMPLIED_SIZE = 500_000
_YOUNGEST_ADULT = 18
_SEXES = dict.fromkeys(("male", "males", "men", "man", "m"), 0)
_SEXES |= dict.fromkeys(("female", "females", "women", "woman", "f", "w"), 1)
_UNITS = {False: "proportions", True: "percentages"}
_TOTALS = ("all", "both", "total", "overall", "all ages", "all adults", "both sexes")
_YEARS = re.compile(r"(\d{4})(?:\.0+)?(?:(?:-|/| to )(\d{4}|\d\d))?", re.ASCII)
_AGES = re.compile(r"(\d\d)(?:\.0+)?(?:(?:-| to )(\d{2,3})|(\+| (?:and|or) (?:over|older)))?", re.ASCII)


def read_surveys(request: Request) -> tuple[Surveys, list[str]]:
    """The estimates in its file, and what the user should know about how they were read."""
    file = read_columns(request, FIELDS)
    if len(file.records) > MOST_ROWS:
        remedy = f"Give at most {MOST_ROWS:,} estimates for groups, not a row for each person."
        raise InputError(Problem(file.records.sheet.title, f"it has {len(file.records):,} rows", remedy))
    return _Reader(file).read()


class _Reader:
    def __init__(self, file: FileColumns) -> None:
        self._records, self._chosen, self._problems = file.records, present_headings(file), Problems()
        self._in_percent = in_percent(file, self._chosen)
        self._texts = {key: self._records.texts(heading) for key, heading in self._chosen.items()}
        self._numbers = {
            key: self._records.parsed(heading, in_percent=is_percent)
            for state, is_percent in self._in_percent.items()
            for key, heading in self._chosen.items()
            if key.startswith(state)
        }

    def read(self) -> tuple[Surveys, list[str]]:
        rows, totals = {}, []
        for record in range(len(self._records)):
            if any(folded(self._texts[key][record]) in _TOTALS for key in ("years", "sex", "ages")):
                totals.append(record)
            elif row := self._row(record):
                rows[record] = row
        if len(self._problems) > _MOST_PROBLEMS:
            fault = f"it has {len(self._problems) - _MOST_PROBLEMS:,} more faults"
            self._problems[_MOST_PROBLEMS:] = [Problem(self._records.sheet.title, fault, "Check the columns chosen.")]
        self._problems.raise_any()
        kept = {record: row for record, row in rows.items() if any(row[-2:])}
        if not kept:
            raise InputError(
                Problem(self._records.sheet.title, "it has no estimate", "Give them by sex and age group.")
            )
        table: Array = np.array(list(kept.values()))
        young = [record for record, row in kept.items() if row[3] < YOUNGEST]
        table[:, 3] = np.maximum(table[:, 3], YOUNGEST)
        units = listed([f"{state} in {_UNITS[each]}" for state, each in self._in_percent.items()])
        notes = [f"{len(kept):,} rows were read from {self._records.sheet.title}, with {units}."]
        sizes = table[:, -len(STATES) :]
        notes[0] += f" Their effective sample sizes run from {sizes[sizes > 0].min():,.0f} to {sizes.max():,.0f}."
        notes += [*self._about(totals, "Left out, as totals"), *self._records.notes]
        notes += self._about([record for record in rows if record not in kept], "Left out, with no estimate")
        for position, state in enumerate(STATES, -len(STATES)):
            blank = [record for record, row in kept.items() if state in self._chosen and not row[position]]
            notes += self._about(blank, f"Without an estimate of {state} diabetes")
        notes += self._about(young, f"Taken to begin at age {YOUNGEST}, as the model does")
        return Surveys(table), notes

    def _about(self, records: list[int], what: str) -> list[str]:
        rows = ", ".join(str(self._records.row_numbers[record]) for record in records[:10])
        more = f" and {len(records) - 10:,} more" if len(records) > 10 else ""
        return [f"{what}: row{'s' * (len(records) > 1)} {rows}{more}."] if records else []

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
        if (sex := _SEXES.get(folded(self._texts["sex"][record]))) is None:
            raise self._fault(record, "sex", "is not a sex that the model has", "Write male or female.")
        return (sex,)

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
        if not (match := _YEARS.fullmatch(folded(self._texts[key][record]))):
            raise self._fault(record, key, "is not a year or a run of years", "Write it as 2015 or 2015-2016.")
        first, end = int(match[1]), match[2] or match[1]
        if len(end) == 4:
            return first, int(end)
        # Only a period that crosses a century, as 1999-00 does, ends on lower digits.
        return first, first // 100 * 100 + int(end) + 100 * (first % 100 - int(end) > 50)

    def _ages(self, record: int) -> tuple[int, ...]:
        text = re.sub(r"\b(ages?|aged|years?|yrs?)\b", "", folded(self._texts["ages"][record]))
        if not (match := _AGES.fullmatch(folded(re.sub(r"^ ?(?:≥|>=) ?(\d+)", r"\1+", text)))):
            raise self._fault(record, "ages", "is not an age group", "Write it as 35-49 or 65+.")
        youngest, oldest = int(match[1]), OLDEST if match[3] else min(int(match[2] or match[1]), OLDEST)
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
        if np.isnan(error):
            raise self._fault(record, state, "has no effective sample size or standard error", "Add one of them.")
        if not (0 < error < 1 and error**2 <= share * (1 - share) <= _LARGEST_IMPLIED_SIZE * error**2):
            remedy = (
                f"Give it in the prevalence's unit, which is {_UNITS[self._in_percent[state]]}. For an estimate of "
                "zero, or one from a register, give an effective sample size."
            )
            raise self._fault(record, f"{state}_se", "implies no plausible sample size", remedy)
        return share, share * (1 - share) / error**2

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
