"""The survey estimates that a study is fitted to."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sequela.base.errors import InputError, Problem, in_a_command
from sequela.base.frozen import Array, Integers
from sequela.models.diabetes.trends.dimensions import FIRST_YEAR, GROUP_EDGES, OLDEST, SEXES, STATES, YOUNGEST
from sequela.parameters.values import Values
from sequela.study.dataset import Dataset

if TYPE_CHECKING:
    from sequela.study.study import Study

OWN_SURVEYS = "own_surveys"
LAST_PUBLISHED_YEAR = 2016
EARLIEST_LAST_YEAR, LATEST_YEAR = 2002, 2039
COLUMNS = ("sex", "first_year", "last_year", "youngest", "oldest", *STATES, *(f"{state}_size" for state in STATES))


@dataclass(frozen=True, eq=False)
class Surveys:
    """A row for each period, sex and age group. An estimate whose effective sample size is zero is absent."""

    rows: Array

    @property
    def sexes(self) -> Integers:
        return self.rows[:, 0].astype(np.int64)

    @property
    def years(self) -> Integers:
        """The first and the last of each."""
        return self.rows[:, 1:3].astype(np.int64)

    @property
    def ages(self) -> Integers:
        return self.rows[:, 3:5].astype(np.int64)

    @property
    def prevalence(self) -> Array:
        """Shape (rows, states), as are the sizes."""
        return self.rows[:, 5:7]

    @property
    def sizes(self) -> Array:
        return self.rows[:, 7:9]

    @property
    def last_year(self) -> int:
        return int(self.years.max())

    def overlapping(self) -> Surveys:
        """The rows that estimate a state for some of the same people in the same year as an earlier row."""
        clash = (self.sexes[:, None] == self.sexes) & ((self.sizes > 0) @ (self.sizes > 0).T)
        for first, last in (self.years.T, self.ages.T):
            clash &= (first[:, None] <= last) & (first <= last[:, None])
        return self.where(np.asarray(np.tril(clash, -1).any(axis=1)))

    def where(self, wanted: NDArray[np.bool_]) -> Surveys:
        return Surveys(self.rows[wanted])

    def of_sex(self, sex: int) -> Surveys:
        return self.where(self.sexes == sex)


def surveys_of(study: Study) -> Surveys:
    source = study.values.choice("surveys.source")
    parts = [] if source == "own" else [_nhanes(study.values)]
    if source != "nhanes":
        parts.append(_own(study.datasets.get(OWN_SURVEYS)))
    surveys = Surveys(np.vstack(parts))
    surveys = surveys.where(np.asarray(surveys.sizes.any(axis=1)))
    for sex, people in enumerate(("men", "women")):
        if len(np.unique(surveys.of_sex(sex).years, axis=0)) < 2:
            fault = f"those for {people} cover fewer than two periods"
            raise InputError(Problem("Survey estimates", fault, "A trend needs at least two for each sex."))
    if surveys.last_year < EARLIEST_LAST_YEAR:
        remedy = f"Add an estimate for {EARLIEST_LAST_YEAR} or later."
        raise InputError(Problem("Survey estimates", f"they end in {surveys.last_year}", remedy))
    return surveys


def age_label(youngest: int, oldest: int) -> str:
    return f"{youngest}+" if oldest == OLDEST else period_label(youngest, oldest)


def period_label(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def _nhanes(values: Values) -> Array:
    tables = [values.table(f"surveys.{column}") for column in COLUMNS[5:]]
    rows = []
    for cycle, sex, group in tables[0].cells():
        first, last = map(int, tables[0].axes[0].keys[cycle].split("-"))
        if last <= LAST_PUBLISHED_YEAR or values.flag("surveys.later_cycles"):
            numbers = [table.array[cycle, sex, group] for table in tables]
            rows.append([sex, first, last, GROUP_EDGES[group], GROUP_EDGES[group + 1] - 1, *numbers])
    return np.array(rows)


def _own(dataset: Dataset | None) -> Array:
    place = "Survey estimates to fit (surveys.source)"
    command = in_a_command("sequela fit STUDY --surveys FILE")
    remedy = f"Choose NHANES, or bring in a file with Fit your own surveys{command}."
    if dataset is None:
        raise InputError(Problem(place, "this study has no estimates of your own", remedy, "surveys.source"))
    if dataset.columns != COLUMNS or not _is_sound(Surveys(dataset.array)):
        raise InputError(Problem(place, "the estimates saved in this study are damaged", remedy, "surveys.source"))
    return dataset.array


def _is_sound(surveys: Surveys) -> bool:
    """A saved study can be edited by hand, and the kernel does not check its bounds."""
    (first, last), (youngest, oldest) = surveys.years.T, surveys.ages.T
    return bool(
        np.isin(surveys.sexes, range(len(SEXES))).all()
        and ((first <= last) & (last >= FIRST_YEAR) & (last <= LATEST_YEAR)).all()
        and ((youngest >= YOUNGEST) & (youngest <= oldest) & (oldest <= OLDEST)).all()
        and ((surveys.prevalence >= 0) & (surveys.prevalence <= 1) & (surveys.sizes >= 0)).all()
    )
