"""The report's decision problem and methods."""

from collections import Counter
from itertools import compress

import numpy as np

from sequela.decision.declared import ANALYSES, BUDGET, PSA, REPORT
from sequela.documents.report import inputs
from sequela.documents.report.gathering import Gathered
from sequela.documents.report.headings import METHODS, PROBLEM
from sequela.documents.report.outline import APPENDIX, PAGE_POINTS, Item, Panels, Section, Spare, Text, exhibit, points
from sequela.documents.report.reading import counted, fields_of, in_a_sentence, items_of, own_pages, sentence
from sequela.results.figures import Diagram
from sequela.results.findings import DataTable
from sequela.results.wording import listed
from sequela.study.about import about
from sequela.study.study import Results

_METHODS = {
    "tornado": "Each uncertain input was moved alone to the ends of its 95% interval.",
    "one-way": "Chosen inputs were varied one at a time over a wider range.",
    "two-way": "Pairs of inputs were varied together, to map the best strategy.",
    "threshold": "Threshold analyses searched for the values at which the decision changes.",
    "prices": "Each treatment's price was solved for the point at which it stops being cost-effective.",
    "scenarios": "Scenarios with other assumptions were run in full.",
    "psa": "In the probabilistic sensitivity analysis, all uncertain inputs were drawn together "
    "{draws:,} times, with seed {seed}, and every strategy was run on each draw.",
    "voi": "The value of information was estimated from probabilistic draws, by regression.",
    "budget": "{budget}",
    "equity": "Net health benefit was found for each group, and weighed by Atkinson's measure of inequality.",
}
_MOST_PANEL_COLUMNS, _MOST_DIAGRAMS = 3, 3


def problem(results: Results) -> Section:
    study, settings = results.study, REPORT.settings_in(results.study)
    others = [name for name in study.strategy_names if name != study.comparator]
    text = f"This evaluation describes one strategy, {study.comparator}."
    if others:
        text = (
            f"This evaluation compares {counted(len(others), 'strategy', 'strategies')} with {study.comparator}: "
            f"{listed(others)}. A strategy is taken to be cost-effective if it has the highest net monetary benefit, "
            f"which is its health, valued at {study.terms.per_effect(results.willingness_to_pay)}, less its cost."
        )
    items: list[Item | Spare] = [text, *(Text(sentence(each), "Setting.") for each in [settings["setting"]] if each)]
    tables = [table for table in inputs.strategy_tables(study) if table.rows]
    items += [
        Spare([table], APPENDIX if place or points(table) > PAGE_POINTS else 8) for place, table in enumerate(tables)
    ]
    return Section(PROBLEM, items)


def author_notes(results: Results) -> Section:
    lines = filter(None, map(str.strip, results.study.author_notes.splitlines()))
    return Section("The author's notes", [Spare([Text(line)], 9) for line in lines], 2 if results.outcomes else 1)


def methods(gathered: Gathered) -> list[Section]:
    results, study = gathered.results, gathered.study
    title, own = study.model.title, own_pages(results, about(study).methods_pages)
    opening = f'The model is "{title}"' if study.definition is None else "The model was built for this study"
    words = [f"{opening}, and was run in Sequela {results.version}.", *about(study).structure, *items_of(own, str)]
    words += study.definition.notes.split() if study.definition else []
    tables = [Spare([table], APPENDIX) for table in items_of(own, DataTable)]
    structure: list[Item | Spare] = [" ".join(words), *_diagrams(results), *tables]
    parts = [Section(METHODS, []), Section("The model", structure, 2)]
    if results.outcomes:
        parts.append(Section("Perspective, costs and outcomes", _accounting(results), 2))
    parts.append(Section("Evidence", _evidence(results), 2))
    if kinds := {each.kind for each in gathered.findings}:
        facts = {**PSA.settings_in(study), "budget": fields_of(gathered.findings.get(BUDGET)).get("method")}
        text = " ".join(_METHODS[name].format(**facts) for name in ANALYSES if name in kinds)
        parts.append(Section("Analyses", [text], 2))
    return parts


def _diagrams(results: Results) -> list[Item | Spare]:
    study = results.study
    pages = about(study).diagrams or [page or tab for tab, own in study.inputs.layout.items() for page in own]
    drawn = [each for page in pages for each in study.model.figures(study.values_for(study.comparator), page)]
    by_title = {
        each.title: each for each in (*drawn, *items_of(results.findings, Diagram)) if isinstance(each, Diagram)
    }
    diagrams = [each for each in by_title.values() if each.nodes]
    if len(diagrams) > _MOST_DIAGRAMS and all(n.column < _MOST_PANEL_COLUMNS for d in diagrams for n in d.nodes):
        key = "Blue boxes are health states, yellow boxes are events, and gray boxes are deaths."
        return [Panels("The model's health states and transitions", diagrams), Text(key, style="Table Note")]
    return [
        Spare([each, *[Text(each.caption, style="Table Note")] * bool(each.caption)], 2 if place else 9)
        for place, each in enumerate(diagrams)
    ]


def _accounting(results: Results) -> list[Item | Spare]:
    study, outcome = results.study, results.outcomes[results.comparator]
    perspective = REPORT.settings_in(study)["perspective"] or " ".join(about(study).perspective)
    is_counted = np.any([each.cost_by_category for each in results.outcomes.values()], axis=0)
    categories = [in_a_sentence(column.label) for column in compress(outcome.costs.columns, is_counted)]
    first, *others = (in_a_sentence(column.label) for column in outcome.effects.columns)
    outcomes = f"Health is measured in {first}" + (f", and also in {listed(others)}." if others else ".")
    return [
        *[Text(sentence(perspective), "Perspective.")] * bool(perspective),
        outcomes + (f" Costs are counted in these categories: {listed(categories)}." if categories[1:] else ""),
        Spare([inputs.settings_table(study)], 7),
    ]


def _evidence(results: Results) -> list[Item | Spare]:
    study = results.study
    counts = Counter(inputs.statuses(study).values())
    kinds = {
        "published": "taken from publications",
        "derived": "derived from published figures",
        inputs.OWN: "entered for this study",
        "assumed": "assumed",
    }
    parts = [
        f"{counts[kind]} {'is' if counts[kind] == 1 else 'are'} {words}"
        for kind, words in kinds.items()
        if counts[kind]
    ]
    text = f"Of the {counts.total()} inputs in use, counting each table as one, {listed(parts)}." if parts else ""
    changed = inputs.changed_table(study)
    return [text, *[exhibit(changed, 6)] * bool(changed.rows and not study.definition)]
