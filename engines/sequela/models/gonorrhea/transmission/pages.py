"""The screening model's own results: population totals, the epidemic over time, disparities and the fit."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from sequela.base.frozen import Array
from sequela.models.gonorrhea.transmission import strata
from sequela.models.gonorrhea.transmission.epidemic import kernel_inputs, solve
from sequela.models.gonorrhea.transmission.fitting.entered_targets import entered_targets
from sequela.models.gonorrhea.transmission.fitting.fit import fit_items, fit_sentence, fits_well
from sequela.models.gonorrhea.transmission.fitting.predictions import Predictions, outside_history
from sequela.models.gonorrhea.transmission.fitting.saved_targets import targets_of
from sequela.models.gonorrhea.transmission.fitting.target_file import targets_table
from sequela.models.gonorrhea.transmission.fitting.targets import PER_PEOPLE
from sequela.models.gonorrhea.transmission.kernel.layout import INFECTED_YEARS, INFECTIONS, REPORTED, TESTS
from sequela.models.gonorrhea.transmission.measures import averted
from sequela.models.gonorrhea.transmission.outcome import ScreeningOutcome, simulate
from sequela.results.figures import Bars, Curves, Mark, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.outcome import Outcome
from sequela.study.study import Study

_STRATEGY = Column("strategy", "Strategy", "text")
_RATES = {
    INFECTIONS: Column("incidence", "Infections per 100,000"),
    INFECTED_YEARS: Column("prevalence", "Infected per 100,000"),
    REPORTED: Column("reported_rate", "Reported cases per 100,000"),
    TESTS: Column("tests", "Tests per 100,000"),
}
_WHO = [Column("group", "Group", "text"), Column("age", "Age", "text"), Column("race", "Race", "text")]
_GROUPS = {"all": "All", "women": "Women", "men": "Men", "msw": "MSW", "msm": "MSM"}
_RACES = {option.key: option.label for option in strata.RACE_AXIS.categories}
_AGES = ("all", *strata.AGE_AXIS.keys)


def findings(study: Study, outcomes: Mapping[str, Outcome]) -> Findings:
    pages = _Pages(study, {name: each for name, each in outcomes.items() if isinstance(each, ScreeningOutcome)})
    fit, warnings = pages.fit()
    totals, against_none = pages.totals(), pages.against_no_screening()
    first = Page("Infections averted", [*warnings, pages.basis(), totals, against_none, pages.averted_by_group()])
    by_strategy = [
        {column.key: entry for table, row in rows for column, entry in zip(table.columns, row, strict=True)}
        for rows in zip(*([(table, row) for row in table.rows] for table in (totals, against_none)), strict=True)
    ]
    return Findings([first, pages.epidemic(), pages.disparities(), fit], {"population": by_strategy})


class _Pages:
    def __init__(self, study: Study, outcomes: Mapping[str, ScreeningOutcome]) -> None:
        self._study, self._outcomes, self._base = study, outcomes, outcomes[study.comparator]
        self._values = study.values_for(study.comparator)
        self._people = self._values.number("settings.population_size")
        self._population = strata.population_shares(self._values)
        self._years = self._values.integer("history.first_year") + np.arange(len(self._base.flows), dtype=np.float64)
        counted = self._years[self._base.counted]
        self._span = f"{counted[0]:.0f}-{counted[-1]:.0f}"

    def basis(self) -> str:
        return (
            f"Totals for {self._people:,.0f} people aged 15-39 over {self._span}, with the lifetime consequences of "
            "every infection acquired in those years. Costs and QALYs are discounted; infections and tests are not."
        )

    def totals(self) -> DataTable:
        columns = [
            _STRATEGY,
            Column("infections", "Infections"),
            Column("reported_cases", "Reported cases"),
            Column("tests", "Screening tests"),
            Column("qalys_lost", "QALYs lost"),
            Column("cost", "Cost", "dollars"),
        ]
        rows: list[list[Entry]] = []
        for name, each in self._outcomes.items():
            per_person = [*map(each.total, (INFECTIONS, REPORTED, TESTS)), float(each.qalys_lost.sum()), each.cost]
            rows.append([name, *(self._people * number for number in per_person)])
        return DataTable("population", f"In the population, {self._span}", columns, rows)

    def against_no_screening(self) -> DataTable:
        none = simulate(self._values.updated({"policy.rule": "none", "policy.start_year": None}))
        columns = [
            _STRATEGY,
            Column("infections_averted", "Infections averted"),
            Column("share_averted", "Share averted", "percent", 1),
            Column("number_needed_to_screen", "Number needed to screen"),
        ]
        rows: list[list[Entry]] = []
        for name, outcome in self._outcomes.items():
            infections, share, needed = averted(outcome, none)
            rows.append([name, self._people * infections, share, needed])
        return DataTable("averted", "Against no screening at all", columns, rows)

    def averted_by_group(self) -> Bars:
        groups = [(group, age) for group in strata.GROUP_AXIS.keys for age in strata.AGE_AXIS.keys]
        members = np.array([strata.members(self._values, *each) for each in groups])
        base = members @ self._base.flows[self._base.counted, INFECTIONS].sum(axis=0)
        series = tuple(
            Series(name, self._people * (base - members @ each.flows[each.counted, INFECTIONS].sum(axis=0)) / 1000)
            for name, each in self._outcomes.items()
            if each is not self._base
        )
        labels = tuple(f"{_GROUPS[group]} {age}" for group, age in groups)
        return Bars(f"Infections averted against {self._study.comparator}", "", "Thousands", labels, series)

    def epidemic(self) -> Page:
        charts = [
            self._curves(f"{title}, {who}", _RATES[quantity].label, self._rates(quantity, group))
            for title, quantity, group, who in (
                ("Incidence", INFECTIONS, "all", "everyone"),
                ("Incidence", INFECTIONS, "women", "women"),
                ("Incidence", INFECTIONS, "msw", "MSW"),
                ("Incidence", INFECTIONS, "msm", "MSM"),
                ("Prevalence", INFECTED_YEARS, "all", "everyone"),
                ("Reported cases", REPORTED, "all", "everyone"),
                ("Screening", TESTS, "all", "everyone"),
            )
        ]
        return Page("Epidemic", [*charts, self._yearly()])

    def disparities(self) -> Page:
        last = self._base.counted.stop - 1
        compared = [*((label, {"race": race}) for race, label in _RACES.items()), ("MSM", {"group": "msm"})]
        rows: list[list[Entry]] = []
        ratios = {label: [self._ratios(each, **who) for each in (INFECTIONS, REPORTED)] for label, who in compared}
        for place, name in enumerate(self._outcomes):
            for label, who in compared:
                members = strata.members(self._values, **who)
                lost = PER_PEOPLE * (self._outcomes[name].qalys_lost @ members) / (self._population @ members)
                rows.append([name, label, *(_entry(each[place, last]) for each in ratios[label]), float(lost)])
        columns = [
            _STRATEGY,
            Column("people", "People", "text"),
            Column("incidence_ratio", f"Incidence ratio, {self._years[last]:.0f}", decimals=2),
            Column("reported_ratio", f"Reported rate ratio, {self._years[last]:.0f}", decimals=2),
            Column("qalys_lost", f"QALYs lost per 100,000, {self._span}"),
        ]
        charts = [
            self._curves(f"Incidence ratio, {label} against everyone", "Ratio", ratios[label][0])
            for label in ("Black", "Hispanic", "MSM")
        ]
        note = "Each ratio is against the rate of everyone aged 15-39. MSM are spread over the races by their size."
        return Page("Disparities", [note, DataTable("disparities", "Disparities", columns, rows), *charts])

    def fit(self) -> tuple[Page, list[str]]:
        """The page, and a warning for the first page if the fit is poor."""
        targets, values = targets_of(self._study), self._values.updated({"policy.rule": "current"})
        if outside := outside_history(values, targets):
            warning = f"The inputs cannot be checked against their targets: {outside[0].fault}. Calibrate again."
            return Page("Fit", [warning, targets_table(targets)]), [warning]
        fitted = [*targets, *entered_targets(values)]
        predictions, inputs = Predictions(values, fitted), kernel_inputs(values)
        predicted = predictions.of(inputs, solve(inputs, predictions.years))
        sentence = fit_sentence(fitted, predicted)
        warnings = [] if fits_well(fitted, predicted) else [f"These inputs fit poorly. {sentence} Calibrate again."]
        return Page("Fit", [*fit_items(fitted, predicted), targets_table(targets)]), warnings

    def _rates(self, quantity: int, group: str = "all", age: str = "all", race: str = "all") -> Array:
        """Shape (strategies, years)."""
        members = strata.members(self._values, group, age, race)
        flows = np.array([each.flows[:, quantity] @ members for each in self._outcomes.values()])
        return np.asarray(PER_PEOPLE * flows / (self._population @ members))

    def _ratios(self, quantity: int, group: str = "all", race: str = "all") -> Array:
        return _divided(self._rates(quantity, group, race=race), self._rates(quantity))

    def _curves(self, title: str, unit: str, by_strategy: Array) -> Curves:
        last_year = self._values.integer("history.last_year")
        marks = (Mark("Projection", x=last_year + 0.5),) if self._years[-1] > last_year else ()
        series = tuple(Series(name, each) for name, each in zip(self._outcomes, by_strategy, strict=True))
        return Curves(title, "Year", unit, self._years, series, marks)

    def _yearly(self) -> DataTable:
        """The ratios are against all races in the same group and age, as in the appendix."""
        rows: list[list[Entry]] = []
        for group, age in product(_GROUPS, _AGES):
            overall = np.array([self._rates(quantity, group, age) for quantity in _RATES])
            for race in ("all", *(() if group == "msm" else _RACES)):
                rates = np.array([self._rates(quantity, group, age, race) for quantity in _RATES])
                fewer = rates[0, list(self._outcomes).index(self._study.comparator)] - rates[0]
                years = np.broadcast_to(self._years, fewer.shape)
                numbers = np.array([years, *rates, fewer, *_divided(rates, overall)[[0, 2]]]).transpose(1, 2, 0)
                who = _GROUPS[group], age.capitalize(), _RACES.get(race, "All")
                entries = numbers.astype(object)
                entries[np.isnan(numbers)] = None
                for name, by_year in zip(self._outcomes, entries.tolist(), strict=True):
                    rows += [[name, *who, *each] for each in by_year]
        columns = [
            *(_STRATEGY, *_WHO, Column("year", "Year", "plain"), *_RATES.values()),
            Column("averted", "Infections averted per 100,000"),
            Column("incidence_ratio", "Incidence ratio to all races", decimals=2),
            Column("reported_ratio", "Reported ratio to all races", decimals=2),
        ]
        return DataTable("by_year_and_group", "By year and group", columns, rows, is_detail=True)


def _divided(top: Array, bottom: Array) -> Array:
    return np.asarray(top / np.where(bottom > 0, bottom, np.nan))


def _entry(number: float) -> float | None:
    return None if np.isnan(number) else float(number)
