"""A cost-effectiveness comparison as live formulas on the yearly figures, each stored with the engine's number."""

from sequela.documents.workbook.writing.charts import CHART_ROWS, axis, marker, new_chart, other_colors
from sequela.documents.workbook.writing.document import (
    BOLD,
    EDITABLE,
    HEADER_ROW,
    QUIET,
    RIGHT,
    SUBTITLE,
    Formula,
    Style,
    cell,
)
from sequela.documents.workbook.writing.pages import Pages, titled_table
from sequela.documents.workbook.writing.yearly import Yearly
from sequela.results.colors import SERIES_COLORS, strategy_colors
from sequela.results.frontier import Increment, increment
from sequela.study.conclusion import basis
from sequela.study.study import Results
from sequela.study.tables import error_table, measures_table

_EFFECT: Style = {"num_format": "#,##0.0000", **RIGHT}
_NAME_WIDTH, _TEXT_COLUMNS = 38, 5
_WILLINGNESS_ROW = HEADER_ROW + 2
_FIRST_TOTAL_ROW = _WILLINGNESS_ROW + 3
_COST, _QALYS = 1, 2


class ComparisonSheets:
    def __init__(self, pages: Pages, results: Results, verdict: str) -> None:
        self._verdict, self._terms = verdict, results.study.terms
        self._money: Style = {"num_format": self._terms.excel_format(), **RIGHT}
        self._results, self._names = results, list(results.outcomes)
        self._summary = pages.tab("Summary", "Discounted totals and net benefit, at a willingness to pay that you set")
        self._incremental = pages.tab("Incremental", "Each strategy against the comparator, and along the frontier")
        self._costs = pages.tab("Costs by category", "Discounted costs per person")
        self._yearly = Yearly(pages.tab("Yearly", "The undiscounted figures behind the totals"), results)

    def write(self) -> None:
        self._yearly.write()
        self._write_summary()
        self._write_frontier(self._write_increments())
        self._write_costs()

    def _total(self, name: str, column: int) -> str:
        return self._summary.reference(_FIRST_TOTAL_ROW + self._names.index(name), column)

    def _write_summary(self) -> None:
        tab, results = self._summary, self._results
        effects = results.outcomes[results.study.comparator].effects.columns
        benefit, last_row = _QALYS + len(effects), _FIRST_TOTAL_ROW + len(self._names) - 1
        willingness = cell(_WILLINGNESS_ROW, 1, fixed=True)
        tab.widths([_NAME_WIDTH, *[17] * (len(effects) + 5)])
        tab.paragraph(HEADER_ROW, basis(results), _TEXT_COLUMNS)
        tab.put(_WILLINGNESS_ROW, 0, f"Willingness to pay per {self._terms.unit}", BOLD)
        tab.put(_WILLINGNESS_ROW, 1, results.willingness_to_pay, EDITABLE, self._money)
        tab.put(_WILLINGNESS_ROW, 2, "  Change it to see net benefit move. It is not imported.", QUIET)
        tab.sheet.data_validation(willingness, {"validate": "decimal", "criteria": ">=", "value": 0})
        tab.document.book.define_name("WillingnessToPay", f"='{tab.name}'!{willingness}")
        tab.headings(
            _FIRST_TOTAL_ROW - 1,
            ["Strategy", "Cost", *(each.label for each in effects), "Net monetary benefit", "Best"],
        )
        best = f"MAX({cell(_FIRST_TOTAL_ROW, benefit, fixed=True)}:{cell(last_row, benefit, fixed=True)})"
        for row, (name, outcome) in enumerate(results.outcomes.items(), _FIRST_TOTAL_ROW):
            tab.put(row, 0, name)
            tab.put(row, _COST, self._yearly.cost(name), self._money)
            for position in range(len(effects)):
                total = self._yearly.effect(name, position)
                tab.put(row, _QALYS + position, total, _EFFECT)
            net = f"={'-' * self._terms.is_minimized}{willingness}*{cell(row, _QALYS)}-{cell(row, _COST)}"
            tab.put(row, benefit, Formula(net, results.net_benefit(outcome.cost, outcome.qalys)), self._money)
            choice = f'=IF({best}-{cell(row, benefit)}<=1E-12*ABS({best}),"Best","–")'
            tab.put(row, benefit + 1, Formula(choice, "Best" if name in results.best else "–"), BOLD, RIGHT)
        row = last_row + 2
        for paragraph in (self._verdict, *(f"Note: {each.in_words}" for each in results.cautions)):
            tab.paragraph(row, paragraph, _TEXT_COLUMNS)
            row += 1
        tab.chart(row + 1, self._plane(), f"Incremental cost against {self._terms.gained_title}, for each strategy")
        row += CHART_ROWS + 2
        for table in (error_table(results), measures_table(results)):
            row = titled_table(tab, row, table) if table.rows else row

    def _write_increments(self) -> int:
        """Returns the row at which the next table can begin."""
        tab, results, comparator = self._incremental, self._results, self._results.study.comparator
        tab.widths([_NAME_WIDTH, 15, 15, 17, 24, 32])
        tab.put(HEADER_ROW, 0, f"Against {comparator}", SUBTITLE)
        tab.headings(
            HEADER_ROW + 1,
            ["Strategy", "Incremental cost", self._terms.gained_title, "ICER", "Verdict", "Incremental net benefit"],
        )
        for row, (name, gain) in enumerate(results.increments.items(), HEADER_ROW + 2):
            tab.put(row, 0, name)
            self._write_gain(row, name, comparator, gain)
            cost, effect = cell(row, _COST), cell(row, _QALYS)
            verdict = _by_quadrant(cost, effect, f'IF({cost}>0,"Costs more, gains more","Costs less, gains less")')
            tab.put(row, 4, "Comparator" if name == comparator else Formula(verdict, gain.verdict.capitalize()), RIGHT)
            net = f"={self._summary.reference(_WILLINGNESS_ROW, 1)}*{effect}-{cost}"
            tab.put(row, 5, Formula(net, results.net_benefit(gain.cost, gain.effect)), self._money)
        row = HEADER_ROW + 2 + len(self._names)
        lost = f"{self._terms.effect} {self._terms.lost}"
        tab.put(row, 0, f"Where a strategy costs less and gains less, its ICER is the saving per {lost}.", QUIET)
        return row + 2

    def _write_frontier(self, first_row: int) -> None:
        tab, outcomes = self._incremental, self._results.outcomes
        costs, qalys = [each.cost for each in outcomes.values()], [each.qalys for each in outcomes.values()]
        tab.put(first_row, 0, "Along the frontier, cheapest first", SUBTITLE)
        tab.headings(
            first_row + 1, ["Strategy", "Incremental cost", self._terms.gained_title, "ICER", "Status", "Compared with"]
        )
        order = sorted(range(len(costs)), key=lambda position: (costs[position], -qalys[position]))
        for row, position in enumerate(order, first_row + 2):
            name = self._names[position]
            standing = self._results.standings[name]
            tab.put(row, 0, name)
            tab.put(row, 4, standing.status.capitalize(), RIGHT)
            if standing.previous is not None:
                previous = self._names[standing.previous]
                self._write_gain(row, name, previous, increment(costs, qalys, position, standing.previous))
                tab.put(row, 5, previous, RIGHT)
        row = first_row + 2 + len(order)
        tab.put(
            row, 0, "The order and the statuses are Sequela's, and do not follow edits to the yearly figures.", QUIET
        )
        tab.chart(row + 2, self._benefit_chart(), "Incremental net benefit, for each strategy")

    def _write_gain(self, row: int, name: str, base: str, gain: Increment) -> None:
        tab = self._incremental
        for column, difference, style in ((_COST, gain.cost, self._money), (_QALYS, gain.effect, _EFFECT)):
            own, other = self._total(name, column), self._total(base, column)
            own, other = (other, own) if column == _QALYS and self._terms.is_minimized else (own, other)
            # Rounding in the last digits must not become a ratio.
            guarded = f"=IF(ABS({own}-{other})<=1E-12*ABS({other}),0,{own}-{other})"
            tab.put(
                row, column, Formula(f"={own}-{other}" if difference or name == base else guarded, difference), style
            )
        if name != base:
            ratio = _by_quadrant(cell(row, _COST), cell(row, _QALYS), f"{cell(row, _COST)}/{cell(row, _QALYS)}")
            tab.put(row, 3, Formula(ratio, gain.icer or gain.verdict.capitalize()), self._money)

    def _write_costs(self) -> None:
        tab, outcomes = self._costs, self._results.outcomes
        categories = outcomes[self._results.study.comparator].costs.columns
        tab.widths([_NAME_WIDTH, *[17] * len(outcomes)])
        tab.headings(HEADER_ROW, ["Category", *outcomes])
        tab.freeze(HEADER_ROW)
        chart = new_chart(tab.document, {"type": "bar", "subtype": "stacked"}, "Costs by category")
        total_row, colors = HEADER_ROW + len(categories) + 1, other_colors()
        for position, category in enumerate(categories):
            row = HEADER_ROW + 1 + position
            tab.put(row, 0, category.label)
            for column, name in enumerate(outcomes, 1):
                tab.put(row, column, self._yearly.cost(name, position), self._money)
            if position == 0 or any(outcome.cost_by_category[position] for outcome in outcomes.values()):
                names, values = ([tab.name, line, 1, line, len(outcomes)] for line in (HEADER_ROW, row))
                look = {"fill": {"color": next(colors)}, "gap": 50}
                chart.add_series({"name": [tab.name, row, 0], "categories": names, "values": values, **look})
        tab.put(total_row, 0, "Total", BOLD, {"top": 1})
        for column, outcome in enumerate(outcomes.values(), 1):
            total = Formula(f"=SUM({cell(HEADER_ROW + 1, column)}:{cell(total_row - 1, column)})", outcome.cost)
            tab.put(total_row, column, total, self._money, BOLD, {"top": 1})
        chart.set_x_axis(
            axis(
                f"Discounted {self._terms.currency} per person",
                num_format=self._terms.excel_format(),
                label_position="high",
            )
        )
        chart.set_y_axis(axis("", grid=False, reverse=True))
        chart.set_legend({"position": "bottom"})
        tab.chart(total_row + 2, chart, "Costs by category, for each strategy")

    def _plane(self) -> object:
        sheet = self._incremental.name
        chart = new_chart(self._summary.document, {"type": "scatter"}, "Cost-effectiveness plane")
        for row, color in enumerate(strategy_colors(self._names).values(), HEADER_ROW + 2):
            x, y = ([sheet, row, column, row, column] for column in (_QALYS, _COST))
            chart.add_series({"name": [sheet, row, 0], "categories": x, "values": y, "marker": marker(color, 10)})
        chart.set_x_axis(axis(f"{self._terms.gained_title} per person", num_format="General"))
        chart.set_y_axis(axis("Incremental cost per person", num_format=self._terms.excel_format()))
        return chart

    def _benefit_chart(self) -> object:
        tab, first = self._incremental, HEADER_ROW + 2
        chart = new_chart(tab.document, {"type": "bar"}, "Incremental net benefit, against the comparator")
        names, values = ([tab.name, first, column, first + len(self._names) - 1, column] for column in (0, 5))
        chart.add_series({"categories": names, "values": values, "fill": {"color": SERIES_COLORS[0]}, "gap": 50})
        chart.set_x_axis(
            axis(
                f"{self._terms.currency_title} per person", num_format=self._terms.excel_format(), label_position="high"
            )
        )
        chart.set_y_axis(axis("", grid=False, reverse=True))
        chart.set_legend({"none": True})
        return chart


def _by_quadrant(cost: str, effect: str, trade_off: str) -> str:
    """A formula that gives words where a ratio would mislead, as `Increment.verdict` does."""
    dominated = f'IF(AND({cost}>=0,{effect}<=0),"Dominated",{trade_off})'
    return f'=IF(AND({cost}=0,{effect}=0),"No difference",IF(AND({cost}<=0,{effect}>=0),"Dominant",{dominated}))'
