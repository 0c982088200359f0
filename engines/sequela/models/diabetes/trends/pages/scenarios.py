"""The projections: each of the study's strategies is a scenario."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from sequela.base.frozen import Array
from sequela.models.diabetes.trends.dimensions import AGE_GROUPS, BOTH_SEXES, FIRST_YEAR, SEX_LABELS
from sequela.models.diabetes.trends.measures import MEASURES, crude_measures, estimate
from sequela.models.diabetes.trends.pages.common import (
    AGES_COLUMN,
    SEX_COLUMN,
    YEAR_COLUMN,
    Item,
    View,
    band,
    interval_columns,
    interval_text,
)
from sequela.models.diabetes.trends.projection import (
    all_adults,
    description,
    projected_counts,
    projected_years,
    rate_factors,
)
from sequela.models.diabetes.trends.setup import RATES
from sequela.results.figures import Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Page
from sequela.results.wording import listed

if TYPE_CHECKING:
    from sequela.study.study import Study

# Each quantity's label, the number that it is multiplied by in a table, and its decimals there.
_QUANTITIES = {
    "people_with_diabetes": ("People with diabetes", 1, 0),
    "people_undiagnosed": ("People undiagnosed", 1, 0),
    "people_diagnosed": ("People diagnosed", 1, 0),
    "new_cases": ("New cases in the year", 1, 0),
    "new_diagnoses": ("New diagnoses in the year", 1, 0),
    **{each.key: (f"{each.label} per {each.per:,}", each.per, each.decimals) for each in MEASURES},
    "adults": ("Adults", 1, 0),
}
_SCALES = np.array([[scale] for _, scale, _ in _QUANTITIES.values()])
_CHARTED = ("people_with_diabetes", "all_diabetes", "people_undiagnosed", "new_cases")
_SCENARIO = Column("scenario", "Scenario", "text")
_DIAGNOSIS_CAUTION = (
    "The model gives diagnosis no benefit. Its mortality ratios are observed ones, mostly higher after diagnosis, so "
    "faster diagnosis can lower the number alive with diabetes. That is no evidence about screening."
)


class Projections:
    def __init__(self, study: Study, view: View) -> None:
        self._study, self._view, self._last_year = study, view, view.fit.setup.last_year
        self._years = projected_years(study.values, self._last_year)
        self._counts = {name: projected_counts(view.fit, study.values_for(name)) for name in study.strategy_names}
        self._draws = {name: _quantities(all_adults(counts)) for name, counts in self._counts.items()}
        self._estimates = {name: estimate(draws) for name, draws in self._draws.items()}

    def page(self) -> Page:
        study, end = self._study, self._years[-1]
        base = self._estimates[study.comparator]
        unit, word = _people_unit(base[0, -1, 0])
        people = interval_text(base[0, -1] / unit, unit=f" {word}".rstrip())
        headline = (
            f'Under "{study.comparator}", {people} adults have diabetes in {end}, against '
            f"{f'{base[0, 0, 0] / unit:,.1f} {word}'.rstrip()} in {self._last_year}.{self._gaps(unit, word)} "
            "The intervals hold the fit's uncertainty, and none about how rates, mortality or the population will "
            "really change."
        )
        values = [study.values_for(name) for name in study.strategy_names]
        rows = [[name, description(each, self._last_year)] for name, each in zip(self._counts, values, strict=True)]
        items: list[Item] = [headline, self._chart(_CHARTED[0])]
        items.append(DataTable("scenarios", "Scenarios", [_SCENARIO, Column("changes", "Changes", "text")], rows))
        items += [*self._cautions(), self._growth(), self._end_table(), *self._difference_tables()]
        if any((rate_factors(each, self._last_year)[:, :, 1] != 1).any() for each in values):
            items.append(_DIAGNOSIS_CAUTION)
        items += [*map(self._chart, _CHARTED[1:]), self._yearly_table(), self._group_table()]
        return Page("Projection", items)

    def fields(self) -> list[dict[str, object]]:
        return [
            {"name": name, "year": year, **dict(zip(_QUANTITIES, means, strict=True))}
            for name, estimates in self._estimates.items()
            for year, means in zip(self._years, estimates[:, :, 0].T.tolist(), strict=True)
        ]

    def _gaps(self, unit: float, word: str) -> str:
        """Of the scenarios that change incidence. What diagnosis alone does needs its caution beside it."""
        study, said = self._study, []
        incidence = {name: rate_factors(study.values_for(name), self._last_year)[:, :, 0] for name in self._counts}
        for name, own in self._estimates.items():
            gap = (own[0, -1, 0] - self._estimates[study.comparator][0, -1, 0]) / unit
            if round(gap, 1) and (incidence[name] != incidence[study.comparator]).any():
                people = f"{abs(gap):,.1f} {word}".rstrip()
                said.append(f'{people} {"more" if gap > 0 else "fewer"} under "{name}"')
        return f" There are {listed(said)}." if said else ""

    def _growth(self) -> str:
        """Much of a rise in people with diabetes may be a rise in people."""
        first, *_, last = self._estimates[self._study.comparator][list(_QUANTITIES).index("adults"), :, 0]
        years = "-".join(str(self._study.values.integer(f"projection.growth_{end}")) for end in ("from", "to"))
        text = (
            f"The number of adults changes by {last / first - 1:+.0%} from {self._last_year} to {self._years[-1]}, as "
            f"it would if each cohort gained and lost people as the residents of {years} did."
        )
        if self._study.values["population.residents"] != self._study.inputs.defaults["population.residents"]:
            text += " If those years were linked to the nation's, this is the nation's migration and not your own."
        return text

    def _cautions(self) -> Iterator[str]:
        """Where the projection is not what the inputs asked for."""
        end, last_rates = self._years[-1], self._view.history.surfaces[:, -1:]
        if self._study.values.integer("projection.end_year") != end:
            yield f"The surveys end in {self._last_year}, so the projection runs to {end}."
        for name in self._counts:
            values = self._study.values_for(name)
            is_change = any(values.number(f"projection.{rate}_change") for rate in RATES)
            if is_change and values.integer("projection.start_year") > end:
                yield f'The change in "{name}" begins after {end}, so it has no effect here.'
            if (last_rates * rate_factors(values, self._last_year) > 1).any():
                yield (
                    f'In "{name}", a rate would pass everyone in a year at some ages. It is held there, so the change '
                    "is smaller than the one entered."
                )

    def _chart(self, key: str) -> Curves:
        view, position, (label, scale, _) = self._view, list(_QUANTITIES).index(key), _QUANTITIES[key]

        def estimates(counts: Array) -> Array:
            return scale * estimate(_quantities(all_adults(counts, view.sex))[position])

        past = estimates(view.history.counts[:, view.first_year - FIRST_YEAR :])
        unit, word = _people_unit(past[-1, 0]) if scale == 1 else (1, "")
        past_years = np.arange(view.first_year, self._last_year + 1, dtype=np.float64)
        series: list[Series] = [band("Fitted", past / unit, past_years)]
        # The comparator is drawn last, so that a scenario that changes nothing does not hide it.
        # It alone has a band: the others' would cover it, and say little about the differences.
        comparator = self._study.comparator
        series += [
            Series(name, estimates(each)[:, 0] / unit) for name, each in self._counts.items() if name != comparator
        ]
        series.append(band(comparator, estimates(self._counts[comparator]) / unit))
        axis_title = f"{word.capitalize()}s of people" if word else "People" if scale == 1 else "Per 100 adults"
        years, mark = np.array(self._years, dtype=np.float64), Mark("Last survey", x=self._last_year)
        return Curves(f"{label}, {view.people}", "Year", axis_title, years, tuple(series), (mark,))

    def _end_table(self) -> DataTable:
        keys = ("people_with_diabetes", "all_diabetes")
        columns = [_SCENARIO, *interval_columns(keys[0], "People", 0), *interval_columns(keys[1], "Per 100 adults", 1)]
        positions = [list(_QUANTITIES).index(key) for key in keys]
        rows = [
            [name, *(estimates[:, -1] * _SCALES)[positions].ravel().tolist()]
            for name, estimates in self._estimates.items()
        ]
        return DataTable("projection", f"Adults with diabetes in {self._years[-1]}", columns, rows)

    def _difference_tables(self) -> list[DataTable]:
        """Each draw is compared with itself, so a difference is far more certain than either of its terms."""
        comparator, first, end = self._study.comparator, self._years[1], self._years[-1]
        rows: list[list[Entry]] = []
        for name, draws in self._draws.items():
            if not np.array_equal(draws, self._draws[comparator]):
                change = dict(zip(_QUANTITIES, draws - self._draws[comparator], strict=True))
                differences = {
                    f"People with diabetes in {end}": change["people_with_diabetes"][-1],
                    f"People undiagnosed in {end}": change["people_undiagnosed"][-1],
                    f"New cases over {first}-{end}": change["new_cases"][1:].sum(axis=0),
                    f"New diagnoses over {first}-{end}": change["new_diagnoses"][1:].sum(axis=0),
                }
                rows += [[name, label, *estimate(each).tolist()] for label, each in differences.items()]
        columns = [_SCENARIO, Column("quantity", "Quantity", "text"), *interval_columns("difference", "Difference", 0)]
        return [DataTable("projection_differences", f'Against "{comparator}"', columns, rows)] if rows else []

    def _yearly_table(self) -> DataTable:
        rows = [
            [name, year, *(estimates[:, position] * _SCALES).ravel().tolist()]
            for name, estimates in self._estimates.items()
            for position, year in enumerate(self._years)
        ]
        columns = [_SCENARIO, YEAR_COLUMN, *_quantity_columns()]
        return DataTable("projection_yearly", "Projections by year", columns, rows, is_detail=True)

    def _group_table(self) -> DataTable:
        rows = []
        for name, counts in self._counts.items():
            estimates = estimate(_quantities(counts[:, -1]))
            rows += [
                [name, SEX_LABELS[sex], ages, *(estimates[:, sex, group] * _SCALES).ravel().tolist()]
                for sex in (BOTH_SEXES, 0, 1)
                for group, ages in enumerate((*AGE_GROUPS, "All ages"))
            ]
        columns, title = [_SCENARIO, SEX_COLUMN, AGES_COLUMN], f"Projections for {self._years[-1]} by sex and age"
        return DataTable("projection_groups", title, [*columns, *_quantity_columns()], rows, is_detail=True)


def _quantities(counts: Array) -> Array:
    """In the order of `_QUANTITIES`, in place of the counts on the first axis."""
    people, undiagnosed, diagnosed, onsets, diagnoses = counts
    numbers = [undiagnosed + diagnosed, undiagnosed, diagnosed, onsets, diagnoses]
    return np.stack([*numbers, *crude_measures(counts), people])


def _quantity_columns() -> list[Column]:
    return [each for key, (label, _, places) in _QUANTITIES.items() for each in interval_columns(key, label, places)]


def _people_unit(people: float) -> tuple[float, str]:
    return (1e6, "million") if people >= 1e6 else (1e3, "thousand") if people >= 1e4 else (1, "")
