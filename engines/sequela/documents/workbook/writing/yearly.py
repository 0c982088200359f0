"""The sheet of yearly costs and effects, and the formulas that add it up."""

from itertools import accumulate

from sequela.documents.workbook.writing.document import HEADER_ROW, QUIET, Formula, Style, Tab, cell
from sequela.study.study import Results

_COST_FACTOR, _QALY_FACTOR, _FIRST_EFFECT = 2, 3, 4
_DOLLARS: Style = {"num_format": "$#,##0.00"}
_FRACTION: Style = {"num_format": "0.000000"}


class Yearly:
    def __init__(self, tab: Tab, results: Results) -> None:
        self._tab, self._outcomes = tab, results.outcomes
        self._sample = results.outcomes[results.study.comparator]
        self._total_cost = _FIRST_EFFECT + len(self._sample.effects.columns)
        lengths = (len(outcome.cost_discount) for outcome in self._outcomes.values())
        self._first_rows = dict(zip(self._outcomes, accumulate(lengths, initial=HEADER_ROW + 1), strict=False))

    def write(self) -> None:
        tab, effects, costs = self._tab, self._sample.effects.columns, self._sample.costs.columns
        headings = ["Strategy", "Year", "Discount factor, costs", "Discount factor, QALYs"]
        headings += [*(each.label for each in effects), "Total cost", *(each.label for each in costs)]
        tab.put(HEADER_ROW - 1, 0, "Per person at the start, undiscounted. The first year is 0.", QUIET)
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
                tab.put_row(row, total, [added, *amounts], _DOLLARS)

    def cost(self, name: str, category: int | None = None) -> str:
        """The formula for a strategy's discounted cost, in all or in one category."""
        column = self._total_cost + (0 if category is None else category + 1)
        return f"=SUMPRODUCT({self._range(name, _COST_FACTOR)},{self._range(name, column)})"

    def effect(self, name: str, position: int) -> str:
        """Only the first effect, QALYs, is discounted."""
        years = self._range(name, _FIRST_EFFECT + position)
        return f"=SUM({years})" if position else f"=SUMPRODUCT({self._range(name, _QALY_FACTOR)},{years})"

    def _range(self, name: str, column: int) -> str:
        first = self._first_rows[name]
        last = first + len(self._outcomes[name].cost_discount) - 1
        return f"{self._tab.reference(first, column)}:{cell(last, column)}"
