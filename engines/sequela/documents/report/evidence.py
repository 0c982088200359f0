"""The report's results: the base case, its uncertainty, prices, budget and equity."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from sequela.decision import declared
from sequela.decision.dials import find_dial
from sequela.decision.keeping import full_title, varied
from sequela.decision.presenting import position_text
from sequela.documents.report.drivers import Swing, swings
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import RESULTS, UNCERTAINTY
from sequela.documents.report.outline import APPENDIX, Item, Section, Spare, Text, exhibit
from sequela.documents.report.reading import (
    amount,
    asides,
    counted,
    fields_of,
    in_a_sentence,
    items_of,
    leader_of,
    own_pages,
    statements,
    tables_of,
    without_repeats,
)
from sequela.results.columns import STRATEGY, decimals_for, money_column
from sequela.results.figures import Bars, Curves, Diagram, HeatMap, Series
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.frontier import Status
from sequela.results.wording import listed
from sequela.study.about import about
from sequela.study.study import Results
from sequela.study.tables import comparison_table, costs_table, error_table, measures_table, running_total_table
from sequela.study.trial import Row

_MOST_BARS = 8
_TRIAL_NOTE = "These are the ratios that the model gives. Any in brackets were entered as a treatment's effect."


def base_case(results: Results) -> list[Section]:
    if not results.outcomes:
        return [Section(RESULTS, []), *_own_pages(results)]
    totals = replace(comparison_table(results), title="Costs, health and net monetary benefit per person")
    comparison: list[Item | Spare] = [_frontier_text(results), totals]
    comparison += [Spare([errors], 9)] if (errors := error_table(results)).rows else []
    comparison += [Spare([_plane(results)], 7)] * (len(results.outcomes) > 1)
    costs = replace(costs_table(results), title="Discounted costs per person, by category")
    return [
        Section(RESULTS, []),
        Section("Cost-effectiveness", comparison, 2),
        Section("Costs", [*_cost_texts(results), *[Spare([costs], 6)] * bool(costs.rows)], 2),
        Section("Health outcomes", _health(results), 2),
        *_own_pages(results),
    ]


def _frontier_text(results: Results) -> str:
    terms, standings = results.study.terms, results.standings
    efficient = [name for name, each in standings.items() if each.status is Status.FRONTIER]
    efficient.sort(key=lambda name: results.outcomes[name].cost)
    parts = [f"{efficient[0]} costs least."] * (len(standings) > 1)
    for cheaper, name in pairwise(efficient):
        if icer := standings[name].icer:
            parts.append(f"Moving from {cheaper} to {name} buys more health at {terms.per_effect(icer)}.")
    for status, why in (
        (Status.DOMINATED, "another strategy gives at least as much health for no more money"),
        (Status.EXTENDEDLY_DOMINATED, "a mix of two others gives more health for the same money"),
    ):
        if names := [name for name, each in standings.items() if each.status is status]:
            parts.append(f"{listed(names)} {'is' if len(names) == 1 else 'are'} {status}: {why}.")
    return " ".join(parts)


def _plane(results: Results) -> Curves:
    gains, terms = results.increments, results.study.terms
    efficient = sorted(
        (gain.effect, gain.cost) for name, gain in gains.items() if results.standings[name].status is Status.FRONTIER
    )
    effects, costs = np.array(efficient).T
    points = (
        Series(name, np.array([gain.cost]), np.array([gain.effect]), style="points") for name, gain in gains.items()
    )
    series = (*points, Series("Efficiency frontier", costs, effects, style="dashed"))
    title = f"The cost-effectiveness plane, per person against {results.comparator}"
    return Curves(title, terms.gained_title, f"Incremental cost ({terms.currency})", effects, series)


def _cost_texts(results: Results) -> list[Spare]:
    base, terms, texts = results.outcomes[results.comparator], results.study.terms, []
    labels = [column.label for column in base.costs.columns]
    for name, outcome in results.outcomes.items():
        added = outcome.cost_by_category - base.cost_by_category
        up, down = int(added.argmax()), int(added.argmin())
        parts = [f'adds most under "{labels[up]}" ({amount(terms, added[up])} per person)'] * bool(added[up] > 0)
        parts += [f'saves most under "{labels[down]}" ({amount(terms, -added[down])})'] * bool(added[down] < 0)
        texts += [f"{name} {', and '.join(parts)}."] * bool(parts)
    return [Spare([" ".join(texts)], 8)] if texts else []


def _health(results: Results) -> list[Item | Spare]:
    traces, trial = results.outcomes[results.comparator].traces, results.trial
    ends = [running_total_table(results, key) for key, trace in traces.items() if trace.is_running_total]
    ends = [replace(table, title=f"{table.title}, by the end of the horizon") for table in ends]
    tables = [table for table in (*ends, measures_table(results)) if table.rows]
    items: list[Item | Spare] = [exhibit(table, APPENDIX if place else 5) for place, table in enumerate(tables)]
    if trial.longest_years and (rows := [row for row in trial.rows(trial.usual_years) if row.ratio is not None]):
        items.append(Spare([_as_a_trial(results, rows), Text(_TRIAL_NOTE, style="Table Note")], 5))
    return items


def _as_a_trial(results: Results, rows: list[Row]) -> DataTable:
    """The page of that name, with all the strategies in one table."""
    names = list(dict.fromkeys(row.strategy for row in rows))
    ratios = {
        (row.endpoint.label, row.strategy): f"{row.ratio:.2f}" + (f" ({row.entered:.2f})" if row.entered else "")
        for row in rows
    }
    rates = {row.endpoint.label: row.comparator_rate for row in rows}
    columns = [
        Column("event", "Event", "text"),
        Column("rate", f"{results.comparator}, per 1,000 person-years", decimals=decimals_for(rates.values(), 3, 2)),
        *(Column(name, f"Rate ratio: {name}") for name in names),
    ]
    entries: list[list[Entry]] = [
        [label, rate, *(ratios.get((label, n)) for n in names)] for label, rate in rates.items()
    ]
    title = f"Events as a trial of {counted(results.trial.usual_years, 'year')} would count them"
    return DataTable("trial", title, columns, entries)


def _own_pages(results: Results) -> list[Section]:
    """Of the model's own pages, those that it names. The results workbook has them all."""
    wanted = about(results.study).report_pages
    pages = own_pages(results, wanted).pages if wanted else results.findings.pages
    return [Section(page.title, _spares(page, 4 if place else 6), 2) for place, page in enumerate(pages)]


def _spares(page: Page, worth: int) -> list[Item | Spare]:
    """Its words stay. Its tables and figures are worth less the later they come."""
    shown = [each for each in page.items if not isinstance(each, Diagram)]
    shown = [each for each in shown if not (isinstance(each, DataTable) and (each.is_detail or not each.rows))]
    exhibits = [each for each in shown if not isinstance(each, str)]
    places = {id(each): place for place, each in enumerate(exhibits)}
    return [each if isinstance(each, str) else exhibit(each, max(worth - places[id(each)], 0)) for each in shown]


def uncertainty(gathered: Gathered) -> list[Section]:
    parts = [
        Section("The inputs that matter most", _tornado(gathered), 2),
        Section("Thresholds and ranges", _sweeps(gathered), 2),
    ]
    if findings := gathered.findings.get(declared.SCENARIOS):
        tables = [exhibit(table, APPENDIX if place else 6) for place, table in enumerate(tables_of(findings))]
        unrun = [each for each in asides(findings) if "cannot be run" in each]
        cautions = [Spare([each], APPENDIX) for each in without_repeats(asides(findings)) if each not in unrun]
        parts.append(
            Section(declared.SCENARIOS.title, [" ".join([*statements(findings), *unrun]), *tables, *cautions], 2)
        )
    if findings := gathered.findings.get(declared.PSA):
        parts.append(Section(declared.PSA.title, _probabilistic(gathered.results, findings), 2))
    if findings := gathered.findings.get(declared.VALUE_OF_INFORMATION):
        parts.append(Section(declared.VALUE_OF_INFORMATION.title, _information(findings), 2))
    return [Section(UNCERTAINTY, []), *parts]


def _tornado(gathered: Gathered) -> list[Item | Spare]:
    if (findings := gathered.findings.get(declared.TORNADO)) is None:
        return []
    results, found = gathered.results, swings(gathered)
    benefits = {name: results.net_benefit(gain.cost, gain.effect) for name, gain in results.increments.items()}
    best = leader_of(results)
    rival = max((name for name in benefits if name != best), key=benefits.__getitem__)
    reversing = sum(each.lead(each.worst_end(best), best)[0] < 0 for each in found)
    can = f"{counted(reversing, 'input')} can{' each' * (reversing > 1)}" if reversing else "no input can"
    items: list[Item | Spare] = [f"Moved alone across its range, {can} make another strategy better value than {best}."]
    pairs = [(name, results.comparator) for name in (best, rival) if name != results.comparator]
    # Calibrated inputs can be set only against the comparator.
    if len(pairs) == 2 and all(each.name for each in found):
        pairs.insert(0, (best, rival))
    for place, (name, against) in enumerate(pairs[:2]):
        chart = _tornado_chart(results, found, name, against, benefits[name] - benefits[against])
        if chart.categories:
            key = f"To the right of zero, {name} is better value than {against}. Each input's range is in brackets."
            items.append(Spare([chart, Text(key, style="Table Note")], 2 if place else 9))
    tables = [table for table in tables_of(findings) if table.key.startswith("tornado_")]
    return [*items, *(Spare([table], APPENDIX) for table in tables)]


def _tornado_chart(results: Results, found: list[Swing], name: str, against: str, base: float) -> Bars:
    def ends(swing: Swing) -> list[float]:
        return [each.get(name, np.nan) - each.get(against, np.nan) for each in swing.benefits]

    def width(swing: Swing) -> float:
        return float(np.ptp(np.nan_to_num([base, *ends(swing)], nan=base)))

    def label(swing: Swing) -> str:
        if swing.name is None:
            return f"{swing.label} [95% of draws]"
        dial = find_dial(results.study, swing.name)
        return f"{swing.label} [{' to '.join(position_text(dial, each or 0, 3) for each in swing.positions)}]"

    shown = sorted(filter(width, found), key=width, reverse=True)[:_MOST_BARS]
    series = tuple(map(Series, ("Low value", "High value"), np.array([ends(each) for each in shown]).T))
    unit = f"Incremental net benefit ({results.study.terms.currency} per person)"
    title = f"Tornado diagram: {name} against {against}"
    return Bars(title, "", unit, tuple(map(label, shown)), series, horizontal=True, base=base)


def _sweeps(gathered: Gathered) -> list[Item | Spare]:
    items: list[Item | Spare] = []
    for analysis, findings in gathered.of_kind(declared.THRESHOLD, declared.ONE_WAY, declared.TWO_WAY).items():
        title = full_title(gathered.study, analysis)
        figures: list[Curves | HeatMap] = [*items_of(findings, HeatMap), *items_of(findings, Curves)]
        words = " ".join(statements(findings))
        if len(labels := varied(gathered.study, analysis)) == 1:
            words = words.replace(labels[0], "it")
        # The title says whose value it is, so the notes on who keeps theirs are left out.
        notes = [each for each in asides(findings) if "stays as it is for" not in each]
        text = Text(" ".join([words, *notes]).replace(f". {labels[0]} was", ". It was"), f"{title}.")
        items += [Spare([text], 8), *(Spare([replace(figure, title=title)], 3) for figure in figures[:1])]
    return items


def _probabilistic(results: Results, findings: Findings) -> list[Item | Spare]:
    fields, terms = fields_of(findings), results.study.terms
    others = [each for each in fields["strategies"] if each["name"] != results.comparator]
    spreads = [
        [each["against_comparator"][key] for key in ("cost", "qalys", "net_monetary_benefit")] for each in others
    ]
    money = replace(money_column("", "", [own[0]["mean"] for own in spreads]), symbol=terms.symbol)
    effect = Column("", "", decimals=decimals_for([own[1]["mean"] for own in spreads], 3, fewest=2))
    intervals = {
        each["name"]: [
            "{}\n({} to {})".format(*(column.text(spread[part]) for part in ("mean", "low", "high")))
            for column, spread in zip((money, effect, money), own, strict=True)
        ]
        for each, own in zip(others, spreads, strict=True)
    }
    rows: list[list[Entry]] = [
        [each["name"], *intervals.get(each["name"], [None] * 3), each["probability_best"]]
        for each in fields["strategies"]
    ]
    headings = ("Incremental cost", terms.gained_title, "Incremental net benefit")
    columns = [
        STRATEGY,
        *(Column(each, each) for each in headings),
        Column("best", "Probability cost-effective", "percent", 1),
    ]
    table = DataTable("psa", f"Means and 95% intervals of the draws, against {results.comparator}", columns, rows)
    scatter, acceptability, *_ = items_of(findings, Curves)
    acceptability = replace(
        acceptability,
        title="Cost-effectiveness acceptability curves",
        series=tuple(each for each in acceptability.series if each.label in results.outcomes),
    )
    # The brief has the verdict of the draws, so the analysis's own opening is left out.
    precision = [f"On average over the draws, {text}" for text in statements(findings, 1)]
    words = [" ".join([*statements(findings)[1:], *precision])]
    scatter = replace(scatter, title=f"The draws on the cost-effectiveness plane, against {results.comparator}")
    return [*words, Spare([table], 9), Spare([acceptability], 8), Spare([scatter], 4)]


def _information(findings: Findings) -> list[Item | Spare]:
    words, tables = statements(findings), tables_of(findings, "evppi_inputs", "evsi")
    for table in tables_of(findings, "evppi_inputs"):
        label, worth = table.texts()[0][:2]
        words.append(f"The input most worth more research is {in_a_sentence(label)}, at up to {worth} per person.")
    return [" ".join(words), *(Spare([table], APPENDIX) for table in tables)]


def consequences(gathered: Gathered) -> list[Section]:
    parts = []
    if findings := gathered.findings.get(declared.PRICES):
        text = "A treatment's threshold price is the price at which it ties with its rival for net benefit. "
        exhibits = [
            Spare([table], 7 - place) for place, table in enumerate(tables_of(findings, "prices", "best_prices"))
        ]
        words = text + " ".join(asides(findings)) if exhibits else " ".join(statements(findings))
        parts.append(Section(declared.PRICES.title, [words, *exhibits]))
    if findings := gathered.findings.get(declared.BUDGET):
        first, *others = findings.pages
        count = len(fields_of(findings)["strategies"])
        # Each strategy's own page opens with its total and its offsets.
        totals = " ".join(text for page in range(len(others)) for text in statements(findings, page + 1)[:1])
        items: list[Item | Spare] = [totals, " ".join([*statements(findings)[count:], *asides(findings)])]
        items += [Spare([each], 7) for each in tables_of(Findings([first]))]
        items += [Spare([each], 3) for each in items_of(Findings([first]), Bars)]
        items += [Spare([each], APPENDIX) for each in tables_of(Findings(others))]
        parts.append(Section(declared.BUDGET.title, items))
    if findings := gathered.findings.get(declared.EQUITY):
        groups = range(len(fields_of(findings)["dimensions"]))
        # Each in full, since "It widens it" may be as true of the next kind of group.
        items = [text for page in groups for text in statements(findings, page)[:1]]
        items += [Spare([chart], 1) for chart in items_of(findings, Bars)[:1]]
        items += [Spare([each], APPENDIX) for each in tables_of(findings) if each.key.startswith("equity_")]
        parts.append(Section(declared.EQUITY.title, items))
    return parts
