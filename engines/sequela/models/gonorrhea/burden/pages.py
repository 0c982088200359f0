"""The burden model's results, as pages."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace

import numpy as np

from sequela.models.gonorrhea.burden.estimates import Estimate, Estimator, People, Quantity, ratio
from sequela.models.gonorrhea.burden.population import GROUPS
from sequela.models.gonorrhea.burden.tree import PARTS, SEQUELAE
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page, dollars
from sequela.study.study import Study

MEASURES = {"qalys_lost": "QALYs lost", "cost": "Cost"}
_GROUP, _AGE, _RACE = Column("group", "Group", "text"), Column("age", "Age", "text"), Column("race", "Race", "text")
_BY_RACE = {"women": "women", "msw": "MSW"}
_COST_KINDS: dict[str, tuple[str, ...]] = {
    "Diagnosis": ("diagnosis",),
    "Treatment of infection": ("treatment", "side_effects"),
    "Treatment of sequelae": SEQUELAE,
}


def findings(study: Study, outcomes: object = None) -> Findings:
    pages = _Pages(Estimator(study))
    has_intervals = pages.values.integer("intervals.draws") > 0
    return Findings(
        [pages.per_infection(), pages.population(), pages.composition(), pages.disparities()],
        pages.fields(),
        pages.values.integer("intervals.seed") if has_intervals else None,
    )


class _Pages:
    def __init__(self, estimate: Estimator) -> None:
        self._estimate, self.values = estimate, estimate.values
        self._ages, self._races = (
            tuple(option.label for option in axis.options) for axis in self.values.table("infections.women").axes
        )
        self._by_age = [People(group, age) for group in GROUPS for age in (0, 1, None)]
        self._strata = [
            People(group, age, race) for group in _BY_RACE for race in range(len(self._races)) for age in (0, 1, None)
        ]

    def fields(self) -> dict[str, object]:
        def figures(people: People, quantity_of: str) -> dict[str, object]:
            return _fields({name: self._estimate(getattr(people, quantity_of)(name)) for name in MEASURES})

        sections = {"per_infection": "per_infection", "totals": "total", "per_1000": "per_thousand"}
        races = self.values.table("infections.women").axes[1].keys
        return {
            "price_year": self.values["settings.price_year"],
            **{key: {group: figures(People(group), of) for group in GROUPS} for key, of in sections.items()},
            "per_infection_by_race": {
                group: {race: figures(People(group, None, at), "per_infection") for at, race in enumerate(races)}
                for group in _BY_RACE
            },
        }

    def per_infection(self) -> Page:
        table = self._by_people("per_infection", "Per infection", self._by_age, "per_infection", qaly_decimals=4)
        charts = [
            self._bars(f"{label} per infection", name, tuple(GROUPS.values()), self._by_age_group(name))
            for name, label in MEASURES.items()
        ]
        all_ages = [each for each in self._strata if each.age is None]
        by_race = self._by_people("per_infection_by_race", "Per infection, by race", all_ages, "per_infection", 4)
        note = (
            "Per infection, the races differ only in the ages at which they are infected and in the share treated "
            "without symptoms. Their risks of PID are taken to be the same. MSM are not split by race."
        )
        return Page(
            "Per infection", [self._headline(), self._basis(), *self._estimate.notes, table, *charts, by_race, note]
        )

    def population(self) -> Page:
        totals = self._by_people("totals", "In the population", self._by_age, "total", qaly_decimals=0)
        rates = self._by_people("per_1000", "Per 1,000 people", self._by_age, "per_thousand", qaly_decimals=3)
        by_race = [
            self._by_people("totals_by_race", "In the population, by race", self._strata, "total", qaly_decimals=1),
            self._by_people(
                "per_1000_by_race", "Per 1,000 people, by race", self._strata, "per_thousand", qaly_decimals=4
            ),
        ]
        charts = [
            self._bars(f"{label} in {who}", name, self._races, self._by_race(group, "total", name))
            for group, who in _BY_RACE.items()
            for name, label in MEASURES.items()
        ]
        return Page("Population", [totals, rates, *charts, *(replace(each, is_detail=True) for each in by_race)])

    def composition(self) -> Page:
        by_part: dict[str, tuple[str, ...]] = {label: (key,) for key, label in PARTS.items()}
        splits = [
            ("qalys_by_sequela", "QALYs lost, by sequela", "qalys_by_part", "qalys_lost", by_part),
            ("costs_by_sequela", "Costs, by sequela", "costs_by_part", "cost", by_part),
            ("costs_by_kind", "Costs, by kind", "costs_by_part", "cost", _COST_KINDS),
        ]
        return Page("Composition", [item for split in splits for item in self._split(*split)])

    def disparities(self) -> Page:
        pairs = [
            (f"{label} {who}", f"{self._races[0]} {who}", People(group, None, race), People(group, None, 0))
            for group, who in _BY_RACE.items()
            for race, label in enumerate(self._races)
            if race
        ]
        pairs += [("MSM", "MSW", People("msm"), People("msw"))]
        pairs += [("MSM", f"{self._races[0]} MSW", People("msm"), People("msw", None, 0))]
        rows: list[list[Entry]] = [
            [name, against, *self._entries(ratio(one.per_thousand(key), other.per_thousand(key)) for key in MEASURES)]
            for name, against, one, other in pairs
        ]
        columns = [_GROUP, Column("against", "Against", "text")]
        for name, label in MEASURES.items():
            columns += _with_interval(Column(f"{name}_ratio", f"{label} ratio", decimals=2))
        charts = [
            self._bars(f"{label} per 1,000 {who}", name, self._races, self._by_race(group, "per_thousand", name))
            for group, who in _BY_RACE.items()
            for name, label in MEASURES.items()
        ]
        note = "Each ratio is of the burden per 1,000 people aged 15-39. It comes almost wholly from their infections."
        table = DataTable("disparities", "Ratios of burden per person", columns, rows)
        return Page("Disparities", [note, table, *charts])

    def _headline(self) -> str:
        infections, qalys, cost = (
            {group: self._estimate(People(group).total(name)).value or 0.0 for group in GROUPS}
            for name in ("infections", *MEASURES)
        )
        all_infections, all_qalys = sum(infections.values()), sum(qalys.values())
        text = (
            f"A year's {all_infections:,.0f} infections cost {all_qalys:,.0f} QALYs and {dollars(sum(cost.values()))} "
            "over the lives of those infected."
        )
        if all_qalys > 0:
            text += f" Women have {infections['women'] / all_infections:.0%} of the infections, and bear "
            text += f"{qalys['women'] / all_qalys:.0%} of the loss of health."
        return text

    def _basis(self) -> str:
        draws, rate = self.values.integer("intervals.draws"), self.values.number("settings.discount_outcomes")
        return (
            f"Lifetime losses, in {self.values['settings.price_year']} dollars, with QALYs discounted at "
            f"{100 * rate:g}% a year to the time of infection. MSW are men who have sex with women only, and MSM men "
            "who have sex with men." + f" Low and high bound the central 95% of {draws:,} draws." * (draws > 0)
        )

    def _entries(self, quantities: Iterable[Quantity]) -> list[Entry]:
        return [entry for quantity in quantities for entry in astuple(self._estimate(quantity))]

    def _by_people(self, key: str, title: str, people: Sequence[People], of: str, qaly_decimals: int) -> DataTable:
        has_race, has_infections = people[0].race is not None, of != "per_infection"
        columns = [_GROUP, *[_RACE] * has_race, _AGE]
        columns += [Column("infections", "Infections", decimals=int(of != "total"))] * has_infections
        columns += _with_interval(Column("qalys_lost", "QALYs lost", decimals=qaly_decimals))
        columns += _with_interval(Column("cost", "Cost", "dollars"))
        rows: list[list[Entry]] = [
            [
                GROUPS[each.group],
                *([] if each.race is None else [self._races[each.race]]),
                "All" if each.age is None else self._ages[each.age],
                *[self._estimate.value(getattr(each, of)("infections")) for _ in range(has_infections)],
                *self._entries(getattr(each, of)(name) for name in MEASURES),
            ]
            for each in people
        ]
        return DataTable(key, title, columns, rows)

    def _by_age_group(self, name: str) -> list[list[Quantity]]:
        return [[People(group, age).per_infection(name) for group in GROUPS] for age in (0, 1)]

    def _by_race(self, group: str, of: str, name: str) -> list[list[Quantity]]:
        return [[getattr(People(group, age, race), of)(name) for race in range(len(self._races))] for age in (0, 1)]

    def _bars(self, title: str, name: str, categories: tuple[str, ...], by_age: list[list[Quantity]]) -> Bars:
        series = []
        for age, quantities in zip(self._ages, by_age, strict=True):
            value, low, high = np.array([astuple(self._estimate(each)) for each in quantities], dtype=np.float64).T
            limits = {"low": low, "high": high} if np.isfinite(low).all() else {}
            series.append(Series(f"Ages {age}", np.nan_to_num(value), **limits))
        unit = "QALYs" if name == "qalys_lost" else "Dollars"
        return Bars(title, "", unit, categories, tuple(series), horizontal=categories == self._races)

    def _split(
        self, key: str, title: str, field: str, whole: str, parts: dict[str, tuple[str, ...]]
    ) -> tuple[DataTable, Bars]:
        def amount(group: str, keys: tuple[str, ...]) -> Quantity:
            return lambda given: sum((getattr(given[group], field).get(each, 0) for each in keys), np.zeros(1))

        rows: list[list[Entry]] = []
        shares: dict[str, list[float]] = {}
        for place, group in enumerate(GROUPS):
            for label, keys in parts.items():
                if size := float(amount(group, keys)(self._estimate.central)[0]):
                    share = self._estimate(ratio(amount(group, keys), People(group).total(whole)))
                    rows.append([GROUPS[group], label, size, *astuple(share)])
                    shares.setdefault(label, [0.0] * len(GROUPS))[place] = 100 * (share.value or 0)
        size_column = Column(whole, MEASURES[whole], "dollars" if whole == "cost" else "number")
        share_columns = _with_interval(Column("share", "Share", "percent", 1))
        table = DataTable(key, title, [_GROUP, Column("part", "Part", "text"), size_column, *share_columns], rows)
        series = tuple(Series(label, np.array(each)) for label, each in shares.items())
        return table, Bars(title, "", "Share (%)", tuple(GROUPS.values()), series, stacked=True, horizontal=True)


def _with_interval(column: Column) -> list[Column]:
    return [column, *(replace(column, key=f"{column.key}_{end}", label=end.capitalize()) for end in ("low", "high"))]


def _fields(estimates: dict[str, Estimate]) -> dict[str, object]:
    intervals = {
        f"{name}_interval": None if each.low is None else [each.low, each.high] for name, each in estimates.items()
    }
    return {**{name: each.value for name, each in estimates.items()}, **intervals}
