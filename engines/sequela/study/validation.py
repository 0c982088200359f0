"""Recomputes every comparison with a publication that needs no outside data."""

from collections import Counter
from collections.abc import Sequence
from itertools import count

from sequela.base.progress import Progress
from sequela.results.comparison import Comparison, Evidence
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.study.examples import example_models

AGREES, MISSES, NO_TOLERANCE = "Agrees", "MISSES", "For comparison"
# What is listed apart: its heading, and why it is no check.
_APART = {
    Evidence.INFERRED: ("Inferred", "a method or setting was chosen after these results had been seen"),
    Evidence.FITTED: ("Fitted", "the model was fitted to these figures, or its inputs were worked back from them"),
    Evidence.RESTATED: ("Restated", "these figures are inputs in another form, or follow from other rows"),
    Evidence.RECALLED: ("Recalled", "these figures were not seen in their sources, and are not scored"),
}
_SUMMARY_COLUMNS = (
    Column("model", "Model", "text"),
    Column("agree", "Checks that agree"),
    Column("miss", "Checks that miss"),
    Column("no_tolerance", NO_TOLERANCE),
    *(Column(evidence.value, heading) for evidence, (heading, _) in _APART.items()),
)
_COLUMNS = (
    Column("quantity", "Quantity", "text"),
    Column("ours", "Sequela", "text"),
    Column("theirs", "Reference", "text"),
    Column("allowed", "Tolerance", "text"),
    Column("result", "Result", "text"),
    Column("note", "Note", "text"),
)


def validation_findings(progress: Progress) -> Findings:
    models, pages, records = example_models(), [], []
    by_model: dict[str, Sequence[Comparison]] = {}
    for position, model in enumerate(models):
        progress.stop_if_cancelled()
        progress.report(position / len(models), model.title)
        if comparisons := model.comparisons():
            by_model[model.title] = comparisons
            pages.append(Page(model.title, [*model.validation_items(comparisons), *_items(model.name, comparisons)]))
            records += [_record(model.name, comparison) for comparison in comparisons]
    agree, miss, unscored, *apart = _counts([each for comparisons in by_model.values() for each in comparisons])
    summary = (
        f"Of {agree + miss} independent checks, {agree} agree and {miss} miss. In these, nothing was taken from the "
        "published figure or chosen with it in view. Those against a worked example or another model's result show "
        "that the arithmetic is the same, and not that it predicts what happens to people. "
        f"Another {unscored} comparisons have no tolerance, because their inputs or data differ from ours: there, "
        "expect the same direction and a similar size."
    )
    not_counted = (
        f"A further {sum(apart)} are no independent checks, whether they match or not. They are not counted above, "
        "and each model's page lists them apart, with the reason."
    )
    rows: list[list[Entry]] = [[title, *_counts(comparisons)] for title, comparisons in by_model.items()]
    table = DataTable("summary", "Comparisons by model", _SUMMARY_COLUMNS, rows)
    fields = {"comparisons": records, "independent_checks": {"agree": agree, "miss": miss}}
    return Findings([Page("Summary", [summary, not_counted, table]), *pages], fields)


def _counts(comparisons: Sequence[Comparison]) -> list[int]:
    """In the order of the summary's columns."""
    checks = Counter(each.agrees for each in comparisons if each.evidence is Evidence.INDEPENDENT)
    kinds = Counter(each.evidence for each in comparisons)
    return [checks[True], checks[False], checks[None], *(kinds[evidence] for evidence in _APART)]


def _items(model: str, comparisons: Sequence[Comparison]) -> list[str | DataTable]:
    """The independent comparisons, and then each other kind. A source has a table, followed by its reasons."""
    items: list[str | DataTable] = []
    numbers = count(1)
    for evidence in Evidence:
        of_kind, prefix = [each for each in comparisons if each.evidence is evidence], ""
        if of_kind and evidence in _APART:
            heading, why = _APART[evidence]
            prefix = f"{heading}, not counted. "
            items.append(f'The tables headed "{heading}" are no independent checks: {why}.')
        for source in dict.fromkeys(each.source for each in of_kind):
            group = [each for each in of_kind if each.source == source]
            reasons = dict.fromkeys(each.reason for each in group if each.reason)
            notes = {reason: str(note) for note, reason in enumerate(reasons, 1)}
            rows = [_row(comparison, notes.get(comparison.reason, "")) for comparison in group]
            items.append(DataTable(f"{model}_{next(numbers)}", prefix + source, _COLUMNS, rows))
            items += [f"Note {note}: {reason}" for reason, note in notes.items()]
    return items


def _row(comparison: Comparison, note: str) -> list[Entry]:
    allowed = " to ".join(map(_rounded, comparison.allowed or ()))
    match = AGREES if comparison.evidence is Evidence.INDEPENDENT else "Matches"
    result = {True: match, False: MISSES, None: NO_TOLERANCE}[comparison.agrees]
    return [comparison.quantity, _rounded(comparison.ours), _rounded(comparison.theirs), allowed, result, note]


def _rounded(number: float) -> str:
    if abs(number) >= 10_000:
        return f"{number:,.0f}"
    return f"{number:z,.{5 if abs(number) >= 1000 else 4}g}"


def _record(model: str, comparison: Comparison) -> dict[str, object]:
    return {
        "model": model,
        "source": comparison.source,
        "quantity": comparison.quantity,
        "ours": float(comparison.ours),
        "theirs": float(comparison.theirs),
        "allowed": comparison.allowed and [float(limit) for limit in comparison.allowed],
        "agrees": comparison.agrees,
        "reason": comparison.reason,
        "evidence": comparison.evidence.value,
    }
