"""The pages and the JSON of a comparison."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sequela.base.progress import Progress
from sequela.decision.comparing import chance
from sequela.decision.comparing.differences import Difference, counterparts, input_differences, other_differences
from sequela.decision.comparing.steps import Walk
from sequela.decision.comparing.waterfall import FIRST, SECOND, Waterfall
from sequela.parameters.declaration import Parameter
from sequela.parameters.plain import plain_values
from sequela.parameters.table import Table
from sequela.parameters.values import Value, Values
from sequela.results.columns import STRATEGY, icer_entry, short
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.results.frontier import could_be_chance
from sequela.results.table_changes import changes_table, has_amounts
from sequela.study.conclusion import conclusion
from sequela.study.study import Results, Study
from sequela.study.tables import comparison_table, incremental_table, shown_totals

MOST_CELLS_LISTED = 6
_PRICE_YEAR = "settings.price_year"
_UNCLEAR = "Within Monte Carlo error"


def compare_studies(first: Study, second: Study, progress: Progress) -> Findings:
    results = first.run(), second.run()
    differences, others = input_differences(first, second), list(other_differences(first, second))
    has_outcomes = all(each.outcomes for each in results)
    is_comparable = has_outcomes and first.terms == second.terms
    waterfalls = []
    if is_comparable:
        walk = Walk(*results, differences, progress)
        waterfalls = [Waterfall(walk, name, second.terms) for name in walk.names if walk.steps]
    words = [*_introduction(results), _count(first, second, differences), *others, *_cautions(results)]
    tables = list(_side_by_side(*results) if is_comparable else _own_tables(*results))
    pages = [Page("Comparison", [*words, *_inputs_table(differences), *tables]), *(each.page() for each in waterfalls)]
    fields = {
        "first": _study_fields(results[0]),
        "second": _study_fields(results[1]),
        "inputs": [
            {
                "key": address,
                "label": _label(each.parameter, labels),
                "strategy": each.strategy,
                **plain_values(Values({"first": before, "second": after})),
            }
            for each in differences
            for address, labels, before, after in each.cells()
        ],
        "other_differences": others,
        "results": list(_result_fields(*results)) if is_comparable else [],
        "waterfall": [each.fields() for each in waterfalls],
    }
    findings = Findings(pages, fields)
    return second.terms.priced(findings) if is_comparable else findings


def _introduction(results: Sequence[Results]) -> Iterator[str]:
    for which, each in zip((FIRST, SECOND), results, strict=True):
        notes = f" Its author's notes: {each.study.author_notes}" * bool(each.study.author_notes)
        yield f'{which}: "{each.study.title}".{f" {conclusion(each)}" if each.outcomes else ""}{notes}'


def _count(first: Study, second: Study, differences: Sequence[Difference]) -> str:
    if first.model.name != second.model.name:
        return "Their inputs cannot be compared, since they use different models."
    count = len({each.parameter.key for each in differences})
    return f"{count} inputs differ." if count > 1 else "One input differs." if count else "No input differs."


def _cautions(results: Sequence[Results]) -> Iterator[str]:
    first, second = (each.study for each in results)
    years = [each.values.get(_PRICE_YEAR) for each in (first, second)]
    if first.terms != second.terms:
        yield "Note: they have different currencies or effects, so their results are not subtracted."
    elif all(years) and years[0] != years[1]:
        yield f"Note: the first study is in {years[0]} prices and the second in {years[1]} prices."


def _label(parameter: Parameter, labels: tuple[str, ...]) -> str:
    if labels and parameter.axes[0].is_banded:
        labels = (f"{parameter.axes[0].label.lower()}: {labels[0]}", *labels[1:])
    return parameter.label + f" ({', '.join(labels)})" * bool(labels)


def _texts(parameter: Parameter, *values: Value) -> list[str]:
    """With as few digits as tell them apart."""
    for digits in (6, 12, 17):
        texts = [
            short(each, digits) if isinstance(each, float) else parameter.text(each, labels=True) for each in values
        ]
        if len(set(texts)) == len(texts):
            break
    return texts


def _inputs_table(differences: Sequence[Difference]) -> Iterator[DataTable]:
    rows: list[list[Entry]] = []
    for each in differences:
        whose, cells = each.strategy or "Shared", each.cells()
        if len(cells) > MOST_CELLS_LISTED and isinstance(each.first, Table) and isinstance(each.second, Table):
            spans = (f"{short(table.array.min())} to {short(table.array.max())}" for table in (each.first, each.second))
            rows.append([f"{each.parameter.label} ({len(cells):,} cells differ)", whose, *spans])
        else:
            rows += [
                [_label(each.parameter, labels), whose, *_texts(each.parameter, *pair)] for _, labels, *pair in cells
            ]
    columns = [
        Column("input", "Input", "text"),
        STRATEGY,
        Column("first", FIRST, "text"),
        Column("second", SECOND, "text"),
    ]
    if rows:
        yield DataTable("inputs", "Inputs that differ", columns, rows)


def _paired(first: Results, second: Results) -> list[tuple[str | None, str | None]]:
    pairs = counterparts(first.study, second.study)
    alone = [(name, None) for name in first.outcomes if name not in pairs.values()]
    return [*((pairs.get(name), name) for name in second.outcomes), *alone]


def _figures(results: Results, name: str | None) -> dict[str, Entry]:
    if name is None:
        return {}
    outcome, gain = results.outcomes[name], results.increments[name]
    against: dict[str, Entry] = {
        "incremental_cost": gain.cost,
        "incremental_qalys": gain.effect,
        "icer": icer_entry(gain, results.study.terms),
        "incremental_net_monetary_benefit": results.net_benefit(gain.cost, gain.effect),
    }
    totals = shown_totals(outcome, results.study.terms)
    return {**totals, **(against if name != results.comparator else {})}


def _change(first: Entry, second: Entry) -> float | None:
    return second - first if isinstance(first, float) and isinstance(second, float) else None


def _deviations(results: Results, name: str) -> chance.Deviations:
    outcome, base = results.outcomes[name], results.outcomes[results.comparator]
    gain = chance.of_gain(outcome, base, results.increments[name], results.willingness_to_pay)
    return {**chance.of_totals(outcome), **gain}


def _errors(first: Results, second: Results, earlier: str | None, name: str | None) -> dict[str, float]:
    return chance.errors_of_change(_deviations(first, earlier), _deviations(second, name)) if earlier and name else {}


def _result_fields(first: Results, second: Results) -> Iterator[dict[str, object]]:
    for earlier, name in _paired(first, second):
        before, after = _figures(first, earlier), _figures(second, name)
        changes = {key: _change(before[key], after[key]) for key in after if key in before}
        errors = {
            key: each for key, each in _errors(first, second, earlier, name).items() if changes.get(key) is not None
        }
        sides = {"name": name or earlier, "first": before or None, "second": after or None, "change": changes or None}
        yield {**sides, **({"monte_carlo_error": errors} if errors else {})}


def _side_by_side(first: Results, second: Results) -> Iterator[DataTable]:
    """A row mixes money and health, so its figures are given as words, each in its usual form."""
    columns = {
        column.key: replace(column, symbol=second.study.terms.symbol)
        for table in (comparison_table(first), comparison_table(second), incremental_table(second))
        for column in table.columns
    }
    rows: list[list[Entry]] = []
    for earlier, name in _paired(first, second):
        before, after = _figures(first, earlier), _figures(second, name)
        errors = _errors(first, second, earlier, name)
        for key in filter(columns.__contains__, {**before, **after}):
            change = _change(before.get(key), after.get(key))
            is_unclear = change is not None and could_be_chance(change, errors.get(key, 0))
            entries = before.get(key), after.get(key), _UNCLEAR if is_unclear else change
            rows.append([name or earlier, columns[key].label, *map(columns[key].text, entries)])
    headings = [Column("first", FIRST), Column("second", SECOND), Column("change", "Change")]
    yield DataTable("results", "Results per person", [STRATEGY, Column("result", "Result", "text"), *headings], rows)


def _own_tables(first: Results, second: Results) -> Iterator[DataTable]:
    """Each study's totals, and the changes in whichever of a model's own tables both have."""
    for which, results in ((FIRST, first), (SECOND, second)):
        if results.outcomes:
            totals = comparison_table(results)
            yield replace(totals, key=which.lower().replace(" ", "_"), title=which)
    if first.study.model.name == second.study.model.name:
        earlier, later = (
            {item.key: item for page in each.findings.pages for item in page.items if isinstance(item, DataTable)}
            for each in (first, second)
        )
        for key, table in later.items():
            if key in earlier and has_amounts(table) and table.texts() != earlier[key].texts():
                yield changes_table(table, earlier[key], "Change from the first study")


def _study_fields(results: Results) -> dict[str, object]:
    study = results.study
    return {
        "title": study.title,
        "model": study.model.name,
        "input_hash": study.input_hash,
        "author_notes": study.author_notes,
        "study_notes": study.notes,
        "comparator": study.comparator,
        "best": results.best if results.outcomes else None,
        "findings": None if results.outcomes else results.findings.fields,
    }
