"""The report's first page, from which a decision can be made."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sequela.decision.declared import BUDGET, PRICES, PSA, REPORT
from sequela.documents.report.drivers import drivers, what_holds
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import BRIEF, to_write
from sequela.documents.report.inputs import population_text
from sequela.documents.report.outline import (
    PAGE_POINTS,
    WIDTH_INCHES,
    Item,
    Section,
    Spare,
    Text,
    fitted,
    lines,
    points,
)
from sequela.documents.report.reading import (
    CAUTION,
    amount,
    asides,
    chances_of,
    counted,
    fields_of,
    in_a_sentence,
    items_of,
    leader_of,
    own_pages,
    sentences,
    share,
    statements,
    tables_of,
)
from sequela.results.caution import Caution, Rank
from sequela.results.columns import STRATEGY, decimals_for, icer_entry, money_column, short
from sequela.results.figures import Bars, Curves
from sequela.results.findings import Column, DataTable, Entry, Findings
from sequela.results.frontier import Status
from sequela.results.wording import listed, standing_text
from sequela.study.about import about
from sequela.study.conclusion import basis, conclusion, lead_of
from sequela.study.study import Results

TITLE_POINTS = 17
_POPULATION = "settings.population_size"
_MOST_NAMED, _FEWEST_SHOWN, _MOST_THINGS = 3, 3, 3


def brief(gathered: Gathered) -> Section:
    """If it would not fit on a page, it gives up its least parts, and then the strategies that matter least."""
    results, study = gathered.results, gathered.study
    room = PAGE_POINTS - 1.2 * TITLE_POINTS * lines(study.title, WIDTH_INCHES, 1.2 * TITLE_POINTS) - 12

    def fit(items: list[Item | Spare]) -> list[Item]:
        return fitted([Section("", items)], room / PAGE_POINTS)[0][0].contents

    if not results.outcomes:
        return Section(BRIEF, fit(_without_strategies(gathered)))
    ranked, shown = _by_importance(results), len(results.outcomes)
    things = _things(gathered) if len(study.strategies) > 1 else []
    while True:
        items = fit(_items(gathered, [name for name in study.strategy_names if name in ranked[:shown]], things))
        if shown <= _FEWEST_SHOWN or sum(map(points, items)) <= room:
            return Section(BRIEF, items)
        shown -= 1


def _by_importance(results: Results) -> list[str]:
    lead = lead_of(results)
    runner_up = lead.rival if lead else ""  # The answer may name it, even if it is off the frontier.

    def rank(name: str) -> tuple[bool, bool, bool, bool, float]:
        gain, is_efficient = results.increments[name], results.standings[name].status is Status.FRONTIER
        benefit = results.net_benefit(gain.cost, gain.effect)
        return name == results.comparator, name in results.best, name == runner_up, is_efficient, benefit

    return sorted(results.outcomes, key=rank, reverse=True)


def _part(lead: str, text: str) -> Text:
    return Text(text, lead, "Brief")


def _items(gathered: Gathered, names: list[str], things: list[Text]) -> list[Item | Spare]:
    results, study = gathered.results, gathered.study
    hidden = len(study.strategies) - len(names)
    note = basis(results) + f" The main text has {counted(hidden, 'more strategy', 'more strategies')}." * bool(hidden)
    items: list[Item | Spare] = [
        _part("The question.", REPORT.settings_in(study)["question"] or _question(results)),
        _part("Who it is about.", population_text(results)),
        Text(_answer(gathered), "The answer.", "Answer"),
    ]
    if len(study.strategies) < 2:
        return [*items, _table(results, names), Text(note, style="Table Note"), *_limitation(gathered)]
    return [
        *items,
        Text(_certainty(gathered), "How sure it is.", "Answer"),
        *_cautions(results),
        _table(results, names),
        Text(note, style="Table Note"),
        Spare([Text(_glossary(results), style="Table Note")], 1),
        *_prices(gathered, names),
        *_budget(gathered, names),
        *things,
        *_limitation(gathered),
    ]


def _things(gathered: Gathered) -> list[Text]:
    """Only what would change the answer is listed. If that is little, it says what else was tried."""
    things = [Text(text, lead, "List Number") for lead, text in drivers(gathered)[:_MOST_THINGS]]
    if not things:
        return [_part("What could change the answer.", f"Nothing that was tried changes it. {what_holds(gathered)}")]
    heading = _part(f"{counted(len(things), 'thing').capitalize()} that could change the answer", "")
    if len(things) == _MOST_THINGS:
        return [heading, *things]
    return [heading, *things, _part("", f"Nothing else that was tried changes it. {what_holds(gathered)}".strip())]


def _question(results: Results) -> str:
    study = results.study
    others = [name for name in study.strategy_names if name != study.comparator]
    worth = f"if the budget holder will pay up to {study.terms.per_effect(results.willingness_to_pay)}"
    if not others:
        return f"What does {study.comparator} cost and achieve?"
    if len(others) == 1:
        return f"Is {others[0]} good value compared with {study.comparator}, {worth}?"
    if len(others) > _MOST_NAMED:
        return f"Which of {counted(len(others), 'alternative')} to {study.comparator} is the best value, {worth}?"
    return f"Which is the best value, {', '.join(others)} or {study.comparator}, {worth}?"


def _answer(gathered: Gathered) -> str:
    results, terms = gathered.results, gathered.study.terms
    if len(results.outcomes) > 1:
        return conclusion(results, chances_of(gathered))
    outcome = results.outcomes[results.comparator]
    health = f"{short(terms.level(outcome.qalys))} {terms.effects}"
    return f"It costs {amount(terms, outcome.cost)} per person, with {health}. No other strategy was compared with it."


def _certainty(gathered: Gathered) -> str:
    chances, best = chances_of(gathered), leader_of(gathered.results)
    if not chances:
        return "That was not assessed: this report has no probabilistic sensitivity analysis."
    fields = fields_of(gathered.findings[PSA])
    rivals = sorted((name for name in chances if name != best and chances[name] >= 0.01), key=lambda n: -chances[n])
    others = [f"{name} in {share(chances[name])}" for name in rivals[:_MOST_NAMED]]
    own = f"{best} is best in {share(chances[best])} of {fields['draws'] - fields['impossible_draws']:,} draws"
    text = f"When all the uncertain inputs are varied at once, {listed([own, *others])}."
    if best not in fields["best"]:
        text += f" On average over the draws, {listed(fields['best'])} is ahead, so the evidence does not settle it."
    is_overstated = any(asides(gathered.findings[PSA], CAUTION))
    return text + " It is less sure than that, for reasons given under Limitations." * is_overstated


def _cautions(results: Results) -> list[Item]:
    grave = [each.fault for each in results.cautions if each.rank is Rank.ANSWER]
    more = f" Limitations lists {counted(len(grave) - 1, 'more such caution')}." * (len(grave) > 1)
    return [Text(grave[0] + more, "Caution.", "Answer")] if grave else []


def _table(results: Results, names: list[str]) -> DataTable:
    terms, gains = results.study.terms, results.increments
    decimals = decimals_for([gain.effect for gain in gains.values()], 3, fewest=2)
    has_rivals = len(gains) > 2
    columns = [
        STRATEGY,
        money_column("cost", "Cost", [outcome.cost for outcome in results.outcomes.values()]),
        Column("qalys", terms.effects_title, decimals=decimals),
        money_column("incremental_cost", "Incremental cost", [gain.cost for gain in gains.values()]),
        Column("incremental_qalys", terms.gained_title, decimals=decimals),
        Column("icer", f"ICER against {results.comparator}" if has_rivals else "ICER", "dollars"),
        *[Column("frontier", "ICER against the next best", "dollars")] * has_rivals,
    ]
    rows: list[list[Entry]] = []
    for name in sorted(names, key=lambda name: results.outcomes[name].cost):
        outcome, gain, standing = results.outcomes[name], gains[name], results.standings[name]
        against: list[Entry] = (
            [None] * 3 if name == results.comparator else [gain.cost, gain.effect, icer_entry(gain, terms)]
        )
        on_frontier = [standing.icer or standing_text(standing, terms)] * has_rivals
        rows.append([name, outcome.cost, terms.level(outcome.qalys), *against, *on_frontier])
    return DataTable("brief", "", columns, rows)


def _glossary(results: Results) -> str:
    terms = results.study.terms
    text = "A QALY is a year of life in full health. " * (terms.effect == "QALY")
    text += f"The ICER is the added cost for each {terms.effect} {terms.gained}."
    if any(each.status is not Status.FRONTIER for each in results.standings.values()):
        text += " A strategy is dominated if another beats it on cost and health, and extendedly if a mix of two does."
    return text


def _prices(gathered: Gathered, names: list[str]) -> list[Item]:
    if (findings := gathered.findings.get(PRICES)) is None:
        return []
    lead, tables = "The price at which each is worth it.", tables_of(findings, "price_summary")
    wanted = [each for each in fields_of(findings)["strategies"] if each["name"] in names]
    unpriced = [each["summary"] for each in wanted if not each["input"]]
    if len(unpriced) == len(wanted):
        return [_part(lead, " ".join(unpriced))]
    table = replace(tables[0], title="", rows=[row for row in tables[0].rows if row[0] in names])
    if len(labels := {str(row[1]) for row in table.rows}) == 1:
        unpriced.insert(0, f"These are values of the {in_a_sentence(labels.pop())}.")
        columns, rows = table.columns, table.rows
        table = replace(table, columns=[columns[0], *columns[2:]], rows=[[row[0], *row[2:]] for row in rows])
    return [_part(lead, " ".join(unpriced)), table]


def _budget(gathered: Gathered, names: list[str]) -> list[Item]:
    if (findings := gathered.findings.get(BUDGET)) is None:
        return []
    study, fields = gathered.study, fields_of(findings)
    entries = [
        each for each in fields["strategies"] if each["name"] in names or each["name"] not in study.strategy_names
    ]

    def total(entry: Mapping[str, Any]) -> str:
        monthly = "" if entry["pmpm"] is None else f" ({amount(study.terms, abs(entry['pmpm']))} per member per month)"
        return f"{'adds' if entry['total'] >= 0 else 'saves'} {amount(study.terms, abs(entry['total']))}{monthly}"

    is_a_mix = entries[0]["name"] not in study.strategy_names
    totals = [f"{'the new mix of treatments' if is_a_mix else each['name']} {total(each)}" for each in entries]
    covered = sentences(statements(findings)[len(fields["strategies"])])[0]
    uptake = " to ".join(dict.fromkeys(share(fields["uptake"][year]) for year in (0, -1)))
    words = [f"Over {counted(len(entries[0]['years']), 'year')}, {listed(totals)}.", covered]
    size, settings = study.inputs[_POPULATION], BUDGET.settings_in(study)
    if size.status == "assumed" and study.values[_POPULATION] == size.default and f"{size.default:,.0f}" in covered:
        words += ["The number of people is a placeholder."] * (settings["population"] is None)
    words += [f"The uptake assumed is {uptake}."] * (not is_a_mix)
    return [_part("The budget.", " ".join(words))]


def _limitation(gathered: Gathered) -> list[Text]:
    texts = gathered.limitations or about(gathered.study).limitations
    return [_part("The main limitation.", text) for text in texts[:1]]


def _without_strategies(gathered: Gathered) -> list[Item | Spare]:
    results = gathered.results
    study, findings = results.study, results.findings
    question = REPORT.settings_in(study)["question"] or " ".join(about(study).question)
    pages = own_pages(results, about(study).report_pages).pages or findings.pages[:1]
    # A model's warnings stand at the top of each of its pages, above what the page finds.
    warnings = fields_of(findings).get("warnings", [])
    leads = (next((each for each in page.items if each not in warnings), None) for page in pages)
    answer = " ".join(each for each in leads if isinstance(each, str))
    first = Findings(pages[:1])
    charts: list[Item] = [*items_of(first, Curves), *items_of(first, Bars)]
    exhibits = [*tables_of(first)[:1], *charts[:1]]
    return [
        _part("The question.", question or to_write("the question that this study answers")),
        _part("Who it is about.", population_text(results)),
        Text(answer, "The answer.", "Answer"),
        *_cautions(results),
        *(Text(Caution(each).fault, "Caution.", "Answer") for each in warnings[:_MOST_THINGS]),
        *(Spare([each], 1) for each in exhibits),
        *_limitation(gathered),
    ]
