"""The sheet of yearly costs and effects, and the formulas that add it up."""

from itertools import accumulate

from sequela.documents.workbook.writing.document import HEADER_ROW, QUIET, Formula, Style, Tab, cell
from sequela.study.study import Results
from sequela.study.tables import shown_totals

_COST_FACTOR, _QALY_FACTOR, _FIRST_EFFECT = 2, 3, 4
_FRACTION: Style = {"num_format": "0.000000"}


class Yearly:
    def __init__(self, tab: Tab, results: Results) -> None:
        self._tab, self._outcomes, self._terms = tab, results.outcomes, results.study.terms
        self._sample = results.outcomes[results.study.comparator]
        self._total_cost = _FIRST_EFFECT + len(self._sample.effects.columns)
        lengths = (len(outcome.cost_discount) for outcome in self._outcomes.values())
        self._first_rows = dict(zip(self._outcomes, accumulate(lengths, initial=HEADER_ROW + 1), strict=False))

    def write(self) -> None:
        tab, effects, costs = self._tab, self._sample.effects.columns, self._sample.costs.columns
        headings = ["Strategy", "Year", "Discount factor, costs", f"Discount factor, {self._terms.effects}"]
        headings += [*(each.label for each in effects), "Total cost", *(each.label for each in costs)]
        averages = " Each factor is the average of the year's cycles." * bool(self._sample.named_totals)
        tab.put(HEADER_ROW - 1, 0, f"Per person at the start, undiscounted. The first year is 0.{averages}", QUIET)
        tab.widths([34, 7, *[15] * (len(headings) - 2)])
        tab.headings(HEADER_ROW, headings)
        tab.freeze(HEADER_ROW, 2)
        for name, outcome in self._outcomes.items():
            for year, amounts in enumerate(outcome.costs.array):
                row, total = self._first_rows[name] + year, self._total_cost
                tab.put_row(row, 0, [name, year])
                factors = [outcome.cost_discount[year], outcome.qaly_discount[year]]
                tab.put_row(row, _COST_FACTOR, [*factors, *outcome.effects.array[year]], _FRACTION)
                added = Formula(f"=SUM({cell(row, total + 1)}:{cell(row, total + len(costs))})", float(amounts.sum()))
                tab.put_row(row, total, [added, *amounts], {"num_format": self._terms.excel_format("#,##0.00")})

    def cost(self, name: str, category: int | None = None) -> Formula | float:
        """A strategy's discounted cost, in all or in one category."""
        outcome, column = self._outcomes[name], self._total_cost + (0 if category is None else category + 1)
        total = outcome.cost if category is None else float(outcome.cost_by_category[category])
        return self._total(f"=SUMPRODUCT({self._range(name, _COST_FACTOR)},{self._range(name, column)})", total)

    def effect(self, name: str, position: int) -> Formula | float:
        """Only the first effect, QALYs, is discounted."""
        years = self._range(name, _FIRST_EFFECT + position)
        total = shown_totals(self._outcomes[name], self._terms)[self._sample.effects.columns[position].key]
        discounted = f"=SUMPRODUCT({self._range(name, _QALY_FACTOR)},{years})"
        return self._total(f"=SUM({years})" if position else discounted, total)

    def _total(self, formula: str, total: float) -> Formula | float:
        """A user's own model discounts cycle by cycle, which no formula on its years could repeat."""
        return total if self._sample.named_totals else Formula(formula, total)

    def _range(self, name: str, column: int) -> str:
        first = self._first_rows[name]
        last = first + len(self._outcomes[name].cost_discount) - 1
        return f"{self._tab.reference(first, column)}:{cell(last, column)}"
