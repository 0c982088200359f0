"""Recomputes every comparison with a publication that needs no outside data."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from sequela.base.progress import Progress
from sequela.results.comparison import Comparison
from sequela.results.findings import Column, DataTable, Entry, Findings, Page
from sequela.study.examples import example_models

AGREES, MISSES, NO_TOLERANCE = "Agrees", "MISSES", "For comparison"
_COLUMNS = (
    Column("quantity", "Quantity", "text"),
    Column("ours", "Ours", "text"),
    Column("theirs", "Theirs", "text"),
    Column("allowed", "Tolerance", "text"),
    Column("result", "Result", "text"),
    Column("note", "Note", "text"),
)


def validation_findings(progress: Progress) -> Findings:
    models, pages, records = example_models(), [], []
    for position, model in enumerate(models):
        progress.stop_if_cancelled()
        progress.report(position / len(models), model.title)
        if comparisons := model.comparisons():
            pages.append(Page(model.title, _items(model.name, comparisons)))
            records += [_record(model.name, comparison) for comparison in comparisons]
    counts = Counter(record["agrees"] for record in records)
    summary = (
        f"Of {counts[True] + counts[False]} comparisons with a tolerance, {counts[True]} agree and {counts[False]} "
        f"miss. Another {counts[None]} have none, because their inputs or data differ from ours: there, expect the "
        "same direction and a similar size. No input's value was tuned to meet a published figure. Where a method "
        "that a publication leaves unstated was inferred from its results, a note says so."
    )
    return Findings([Page("Summary", [summary]), *pages], {"comparisons": records})


def _items(model: str, comparisons: Sequence[Comparison]) -> list[str | DataTable]:
    """A table for each source, followed by its reasons, each of which is given once."""
    items: list[str | DataTable] = []
    for number, (source, of_source) in enumerate(groupby(comparisons, lambda comparison: comparison.source)):
        group = list(of_source)
        notes = {reason: str(note) for note, reason in enumerate(dict.fromkeys(c.reason for c in group if c.reason), 1)}
        rows = [_row(comparison, notes.get(comparison.reason, "")) for comparison in group]
        items.append(DataTable(f"{model}_{number + 1}", source, _COLUMNS, rows))
        items += [f"Note {note}: {reason}" for reason, note in notes.items()]
    return items


def _row(comparison: Comparison, note: str) -> list[Entry]:
    allowed = " to ".join(map(_rounded, comparison.allowed or ()))
    result = {True: AGREES, False: MISSES, None: NO_TOLERANCE}[comparison.agrees]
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
    }
