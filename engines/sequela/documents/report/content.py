"""What the report says, as sections of plain data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress, takewhile

import numpy as np

from sequela.decision.declared import ANALYSES, PSA, REPORT
from sequela.decision.uncertain import uncertain_inputs
from sequela.documents.report import inputs
from sequela.documents.report.cheers import checklist
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import (
    ASSUMED,
    CHANGED,
    DISCUSSION,
    METHODS,
    PUBLISHED,
    QUESTION,
    RESULTS,
    SPREADS,
    SUMMARY,
    to_write,
)
from sequela.results.figures import Curves, Diagram, Figure, Series
from sequela.results.findings import DataTable, Findings, dollars
from sequela.results.frontier import Status
from sequela.results.wording import listed
from sequela.study.conclusion import basis, conclusion
from sequela.study.study import Results
from sequela.study.tables import comparison_table, detail_tables

Item = str | DataTable | Figure
_OPEN_WITH_AN_OVERVIEW = ("one-way", "scenarios", "psa", "voi", "budget")
_METHODS = {
    "tornado": "Each uncertain input was moved alone to the ends of its 95% interval.",
    "one-way": "One input was varied over a range.",
    "two-way": "Two inputs were varied together, to map the best strategy.",
    "threshold": "One input was searched for the values at which the decision changes.",
    "prices": "The highest price worth paying was found for each treatment.",
    "scenarios": "Named scenarios were run in full.",
    "psa": "All uncertain inputs were drawn together {draws:,} times, with seed {seed}. A draw served all strategies.",
    "voi": "The value of information was estimated from those draws, with the EVSI by matching moments.",
    "budget": "Budget impact was projected from undiscounted yearly costs, with entrants on their own clocks.",
    "equity": "Net health benefit was found for each group, and weighed by Atkinson's equally distributed equivalent.",
}


@dataclass(frozen=True)
class Section:
    title: str
    items: Sequence[Item]
    level: int = 1


def sections(results: Results, gathered: Gathered) -> list[Section]:
    study = results.study
    settings = REPORT.settings_in(study)
    notes = [f"Note: {note}" for note in (*results.notes, *gathered.left_out.values())]
    own = _pages(results.findings)
    if not results.outcomes:
        given = [f"{key.title()}. {settings[key]}" for key in ("setting", "perspective", "funding") if settings[key]]
        methods: list[Item] = [_model(results), *given, inputs.choices_table(study)]
        question = settings["question"] or to_write("the question that this study answers")
        return [
            Section(QUESTION, [question]),
            Section(METHODS, methods),
            Section(RESULTS, notes),
            *own,
            *_inputs(results),
        ]
    question = settings["question"] or _question(results)
    tables = [comparison_table(results), *detail_tables(results, everything=True)]
    parts = [
        Section(SUMMARY, _summary(results, gathered, question)),
        Section(
            QUESTION, [question, to_write("the background, and why the answer matters"), inputs.strategies_table(study)]
        ),
        Section(METHODS, _methods(results, gathered)),
        Section(
            RESULTS, [f"{conclusion(results)} {basis(results)}", *notes, *tables[:2], _plane(results), *tables[2:]]
        ),
        *own,
    ]
    for analysis, findings in gathered.findings.items():
        pages, name = _pages(findings), analysis.kind
        first = Section(
            ANALYSES[name].title, pages[0].items if len(pages) == 1 or name in _OPEN_WITH_AN_OVERVIEW else []
        )
        parts += [first, *pages[bool(first.items) :]]
    discussion = [
        to_write("what the findings mean, their limits, how far they generalize, and what they imply for policy"),
        f"Funding. {settings['funding'] or to_write('who funded the study, and their part in it')}",
        f"Conflicts of interest. {to_write('any conflicts of interest')}",
    ]
    parts += [Section(DISCUSSION, discussion), *_inputs(results), *_distributions(results, gathered)]
    introduction = (
        "The reporting standard for economic evaluations (Husereau et al. 2022). What is highlighted is yours to write."
    )
    return [*parts, Section("CHEERS 2022 checklist", [introduction, checklist(results, gathered)])]


def _pages(findings: Findings) -> list[Section]:
    """Without the long tables, which the results workbook has."""
    kept = [
        Section(page.title, [item for item in page.items if not _is_left_out(item)], level=2) for page in findings.pages
    ]
    return [section for section in kept if section.items]


def _is_left_out(item: Item) -> bool:
    return isinstance(item, Diagram) or (isinstance(item, DataTable) and (item.is_detail or not item.rows))


def _question(results: Results) -> str:
    study = results.study
    others = [name for name in study.strategy_names if name != study.comparator]
    worth = f"if a QALY is worth {dollars(results.willingness_to_pay)}"
    if len(others) < 2:
        return (
            f"Is {others[0]} good value against {study.comparator}, {worth}?"
            if others
            else f"What does {study.comparator} cost and achieve?"
        )
    return f"Which is the best value, {worth}: {study.comparator}, or one of {listed(others)}?"


def _summary(results: Results, gathered: Gathered, question: str) -> list[Item]:
    items: list[Item] = [
        f"Question. {question}",
        f"Methods. A cost-effectiveness analysis with this model: {results.study.model.title}. {basis(results)}",
        f"Results. {conclusion(results)}",
    ]
    for name, label in (("psa", "Uncertainty"), ("scenarios", "Scenarios"), ("threshold", "Threshold")):
        if ANALYSES[name] in gathered.findings:
            opening = map(str, takewhile(_is_a_finding, gathered.findings[ANALYSES[name]].pages[0].items))
            items.append(f"{label}. {' '.join(opening)}")
    return items


def _is_a_finding(item: Item) -> bool:
    return isinstance(item, str) and not item.startswith("Note: ")


def _model(results: Results) -> str:
    return (
        f"Model. {results.study.model.title}, as implemented in Sequela {results.version}, whose manual gives its "
        "structure, equations and validation."
    )


def _methods(results: Results, gathered: Gathered) -> list[Item]:
    study = results.study
    settings, outcome = REPORT.settings_in(study), results.outcomes[study.comparator]
    ran = {each.kind for each in gathered.findings}
    analyses = " ".join(_METHODS[name].format(**PSA.settings_in(study)) for name in ANALYSES if name in ran)
    is_counted = np.any([each.cost_by_category for each in results.outcomes.values()], axis=0)
    counted = [column.label for column in compress(outcome.costs.columns, is_counted)]
    return [
        _model(results),
        f"Setting. {settings['setting'] or to_write('where the decision applies')}",
        f"Perspective. {settings['perspective'] or to_write('whose costs count, and why')}",
        f"Horizon and discounting. {basis(results)}",
        f"Outcomes. {listed([column.label for column in outcome.effects.columns])}. Net benefit is QALYs at "
        f"{dollars(results.willingness_to_pay)} each, less costs. An ICER is the added cost for each QALY gained.",
        f"Costs. In US dollars, in these categories: {'; '.join(counted) or 'none'}.",
        *([f"Further analyses. {analyses}"] if analyses else []),
        inputs.choices_table(study),
    ]


def _plane(results: Results) -> Curves:
    gains = results.increments
    efficient = sorted(
        (gain.effect, gain.cost) for name, gain in gains.items() if results.standings[name].status is Status.FRONTIER
    )
    effects, costs = np.array(efficient).T
    points = (
        Series(name, np.array([gain.cost]), np.array([gain.effect]), style="points") for name, gain in gains.items()
    )
    series = (*points, Series("Frontier", costs, effects, style="dashed"))
    return Curves(
        f"Costs and QALYs against {results.study.comparator}", "QALYs gained", "Added cost (dollars)", effects, series
    )


def _inputs(results: Results) -> list[Section]:
    study = results.study
    changed = inputs.changed_table(study, to_write("source"))
    set_by_strategies = inputs.strategy_values_table(study, to_write("source"))
    assumed, published = (inputs.defaults_table(study, assumed) for assumed in (True, False))
    explanation = "These inputs are in use, and are neither published nor derived from published figures."
    shared: Item = changed if changed.rows else "Every shared input has its default value."
    return [
        Section(CHANGED, [shared, set_by_strategies] if set_by_strategies.rows else [shared]),
        Section(ASSUMED, [explanation, assumed] if assumed.rows else ["None of the defaults in use is assumed."]),
        Section(PUBLISHED, [published] if published.rows else ["None of the defaults in use is published or derived."]),
    ]


def _distributions(results: Results, gathered: Gathered) -> list[Section]:
    if not gathered.uses_distributions:
        return []
    table = uncertain_inputs(results.study).table()
    # To fit on the page, the keys are left out and the status goes with the source.
    label, _, *middle, _, last = table.columns
    rows = [
        [name, *numbers, f"{source} ({status})" if source else status]
        for name, _, *numbers, status, source in table.rows
    ]
    return [Section(SPREADS, [replace(table, columns=[label, *middle, last], rows=rows)])]
