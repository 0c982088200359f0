"""Each new mix against the current one, in words, tables and charts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sequela.base.frozen import Array
from sequela.base.progress import Progress
from sequela.decision.budget.assumptions import assumptions, cautions, method
from sequela.decision.budget.courses import Courses
from sequela.decision.budget.plan import NEW_MIX, Plan
from sequela.decision.budget.projection import Mix, Spending, spending
from sequela.decision.cases import require_comparison
from sequela.decision.settings import Settings
from sequela.decision.workers import Workers
from sequela.parameters.axes import Option
from sequela.results.columns import STRATEGY, money_column
from sequela.results.figures import Bars, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.wording import listed
from sequela.study.study import Study

MONTHS, NAMED_OFFSETS = 12, 3
# Sums over many people leave a trace of rounding where nothing differs.
_NOTHING = 1e-12


def budget_impact(study: Study, settings: Settings, progress: Progress, workers: Workers) -> Findings:
    require_comparison(study)
    plan = Plan(study, settings, progress, workers)
    courses = Courses(plan, progress)
    current = spending(courses.groups, plan.joining, plan.current)
    impacts = [
        _Impact(name, plan, courses, mix, current, spending(courses.groups, plan.joining, mix))
        for name, mix in plan.new_mixes.items()
    ]
    years = _year_labels(plan)
    series = tuple(Series(each.name, each.added) for each in impacts)
    overview: list[str | DataTable | Bars] = [
        *(each.headline for each in impacts),
        assumptions(plan, courses),
        *cautions(plan, courses),
        Bars("Budget impact in each year", "", f"Added spending ({study.terms.currency})", years, series),
        _overview(impacts, years),
    ]
    fields = {
        "comparator": study.comparator,
        "uptake": plan.uptake.tolist(),
        "first_year": plan.first_year,
        "current_mix": {name: float(shares[0]) for name, shares in plan.with_comparator(plan.current).items()},
        "method": method(courses),
        "strategies": [each.fields() for each in impacts],
    }
    return study.terms.priced(Findings([Page("Budget impact", overview), *(each.page() for each in impacts)], fields))


def _year_labels(plan: Plan) -> tuple[str, ...]:
    first = plan.first_year
    return tuple(f"Year {year + 1}" + (f" ({first + year})" if first else "") for year in range(plan.years))


def _year_columns(plan: Plan, like: Column) -> list[Column]:
    return [replace(like, key=f"year_{year}", label=label) for year, label in enumerate(_year_labels(plan), 1)]


@dataclass(frozen=True, eq=False)
class _Impact:
    name: str
    plan: Plan
    courses: Courses
    mix: Mix
    current: Spending
    new: Spending

    @cached_property
    def _by_category(self) -> Array:
        change = self.new.costs - self.current.costs
        return np.where(np.abs(change) > _NOTHING * np.abs(self.current.costs), change, 0)

    @property
    def added(self) -> Array:
        return np.asarray(self._by_category.sum(axis=1))

    @cached_property
    def _categories(self) -> list[tuple[Option, Array]]:
        """Those that change, from the greatest added cost to the greatest saving."""
        pairs = zip(self.courses.categories, self._by_category.T, strict=True)
        return sorted((pair for pair in pairs if pair[1].any()), key=lambda pair: -pair[1].sum())

    @property
    def _offsets(self) -> list[tuple[Option, Array]]:
        """The savings in care, the greatest first. Rebates are not among them."""
        rebates = self.courses.categories[-1]
        return [pair for pair in reversed(self._categories) if pair[1].sum() < 0 and pair[0] is not rebates]

    @property
    def _covered(self) -> Array:
        """People in the model's population at the start of each year, under the current mix."""
        return np.asarray(self.plan.joining + np.concatenate([[0], self.current.remaining[:-1]]))

    def per_member_month(self, amount: float, years: int = 1) -> float | None:
        members = self.plan.settings["members"]
        return None if members is None else float(amount / (members * years * MONTHS))

    @property
    def headline(self) -> str:
        total, years, first = float(self.added.sum()), self.plan.years, self.plan.first_year
        period = f"over {years} year{'s' * (years > 1)}"
        if first:
            period += f" ({first} to {first + years - 1})" if years > 1 else f" ({first})"
        monthly = ""
        if (pmpm := self.per_member_month(abs(total), years)) is not None:
            monthly = f", or {self._money(pmpm)} per member per month"
        elif self._covered.any():
            monthly = f", or {self._money(abs(total) / self._covered.sum() / MONTHS)} a month for each eligible person"
        subject = "The new mix" if self.name == NEW_MIX else self.name
        return f"{subject} {'adds' if total >= 0 else 'saves'} {self._money(abs(total))} {period}{monthly}."

    def _money(self, amount: float) -> str:
        return self.plan.study.terms.money(amount, money_column("", "", [amount]).decimals)

    def page(self) -> Page:
        tables = [self._yearly_table(), self._category_table()]
        is_plain = self.name != NEW_MIX and not any(shares.any() for shares in self.plan.current.values())
        tables += [] if is_plain else [self._mix_table()]
        return Page(self.name, [self.headline + self._offsets_text(), *tables])

    def _offsets_text(self) -> str:
        if not self._offsets:
            return ""
        saved = -sum(amounts.sum() for _, amounts in self._offsets)
        named = [f"{category.label} ({self._money(-each.sum())})" for category, each in self._offsets[:NAMED_OFFSETS]]
        return f" That is after cost offsets of {self._money(saved)}, led by {listed(named)}."

    def fields(self) -> dict[str, object]:
        total = float(self.added.sum())
        return {
            "name": self.name,
            "total": total,
            "years": self._years(),
            "headline": self.headline,
            "pmpm": self.per_member_month(total, self.plan.years),
            "offsets": float(sum(-amounts.sum() for _, amounts in self._offsets)),
            "categories": {category.key: amounts.tolist() for category, amounts in self._categories},
            "mix": {name: shares.tolist() for name, shares in self.plan.with_comparator(self.mix).items()},
        }

    def _years(self) -> list[dict[str, float | None]]:
        starting = sum(np.maximum(self.new.starting[name] - self.current.starting[name], 0) for name in self.mix)
        first, follows_people = self.plan.first_year, self.courses.follows_people
        return [
            {
                "year": year + 1,
                "calendar_year": first and first + year,
                "starting": float(np.asarray(starting)[year]),
                "alive_without": float(self.current.remaining[year]) if follows_people else None,
                "alive_with": float(self.new.remaining[year]) if follows_people else None,
                "cost_without": float(self.current.yearly[year]),
                "cost_with": float(self.current.yearly[year] + added),
                "impact": added,
                "pmpm": self.per_member_month(added),
            }
            for year, added in enumerate(self.added.tolist())
        ]

    def _yearly_table(self) -> DataTable:
        years = self._years()
        columns = [
            Column("year", "Year", "plain"),
            Column("calendar_year", "Calendar year", "plain"),
            Column("starting", "People starting"),
            Column("alive_without", "Covered at year-end, current mix", decimals=1),
            Column("alive_with", "Covered at year-end, new mix", decimals=1),
            Column("cost_without", "Spending, current mix", "dollars"),
            Column("cost_with", "Spending, new mix", "dollars"),
            Column("impact", "Budget impact", "dollars"),
            money_column("pmpm", "Per member per month", [year["pmpm"] or 0 for year in years]),
        ]
        columns = [column for column in columns if years[0][column.key] is not None]
        rows = [[year[column.key] for column in columns] for year in years]
        return DataTable(f"budget_{self.name}", f"{self.name}, year by year", columns, rows)

    def _category_table(self) -> DataTable:
        rows: list[list[Entry]] = [[category.label, *amounts, amounts.sum()] for category, amounts in self._categories]
        years = _year_columns(self.plan, Column("", "", "dollars"))
        columns = [Column("category", "Category", "text"), *years, Column("total", "Total", "dollars")]
        return DataTable(f"budget_categories_{self.name}", f"{self.name}: added costs and offsets", columns, rows)

    def _mix_table(self) -> DataTable:
        current, new = map(self.plan.with_comparator, (self.plan.current, self.mix))
        share = Column("current", "Current mix", "percent", 1)
        columns = [STRATEGY, share, *_year_columns(self.plan, share)]
        rows: list[list[Entry]] = [[name, current[name][0], *shares] for name, shares in new.items()]
        return DataTable(f"budget_mix_{self.name}", f"{self.name}: share on each treatment", columns, rows)


def _overview(impacts: list[_Impact], years: tuple[str, ...]) -> DataTable:
    columns = [Column("year", "Year", "text"), *(Column(each.name, each.name, "dollars") for each in impacts)]
    amounts = [[*each.added, each.added.sum()] for each in impacts]
    return DataTable("budget", "Budget impact", columns, list(zip([*years, "Total"], *amounts, strict=True)))
