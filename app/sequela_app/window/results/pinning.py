"""Sets any page of results beside the same page of a pinned result."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sequela.results.figures import Bars, Curves
from sequela.results.findings import Column, DataTable, Entry
from sequela_app.window.pages.findings_view import Item


def beside_pinned(items: Sequence[Item], pinned: Sequence[Item]) -> list[Item]:
    """Each table of numbers is followed by how it has changed, and each line or point has its pinned twin."""
    earlier = {(type(item), item.title): item for item in pinned if not isinstance(item, str)}
    shown: list[Item] = []
    for item in items:
        old = None if isinstance(item, str) else earlier.get((type(item), item.title))
        if isinstance(item, DataTable) and isinstance(old, DataTable):
            has_numbers = not all(_names_row(*each) for each in enumerate(item.columns))
            shown += [item, *[_changes(item, old)] * has_numbers]
        elif isinstance(item, Curves) and isinstance(old, Curves):
            shown.append(_with_twins(item, old))
        elif isinstance(item, Bars) and isinstance(old, Bars) and item.categories == old.categories:
            changes = _bar_changes(item, old)
            shown += [item, *[changes] * any(each.values.any() for each in changes.series)]
        else:
            shown.append(item)
    return shown


def _with_twins(figure: Curves, old: Curves) -> Curves:
    """Beside points, lines are only guides, such as a frontier, and get no twin."""
    has_curves = any(each.style == "line" and each.x is None for each in old.series)
    style = "points" if not has_curves and any(each.style == "points" for each in old.series) else "line"
    twins = (
        replace(
            each,
            label=f"{each.label} (pinned)",
            x=old.x if each.x is None else each.x,
            low=None,
            high=None,
            style="dashed" if style == "line" else "points",
            color_of=each.color_of or each.label,
        )
        for each in old.series
        if each.style == style
    )
    return replace(figure, series=(*figure.series, *twins))


def _bar_changes(figure: Bars, old: Bars) -> Bars:
    before = {each.label: each.values for each in old.series}
    series = tuple(
        replace(each, values=each.values - before.get(each.label, np.nan), low=None, high=None)
        for each in figure.series
    )
    return replace(figure, title=f"Change since pinning: {figure.title}", series=series, base=None)


def _names_row(position: int, column: Column) -> bool:
    return position == 0 or column.style in ("text", "plain")


def _by_row(table: DataTable) -> dict[object, dict[str, Entry]]:
    """Rows are known by their words and years, and then by their order."""
    seen: Counter[object] = Counter()
    rows: dict[object, dict[str, Entry]] = {}
    for row in table.rows:
        name = tuple(entry for position, entry in enumerate(row) if _names_row(position, table.columns[position]))
        seen[name] += 1
        rows[name, seen[name]] = {column.key: entry for column, entry in zip(table.columns, row, strict=True)}
    return rows


def _changes(table: DataTable, old: DataTable) -> DataTable:
    def change(position: int, column: Column, now: Entry, before: Entry) -> Entry:
        if _names_row(position, column):
            return now
        if isinstance(now, str) or isinstance(before, str):
            return "Same" if now == before else f"Was {column.text(before)}"
        return None if now is None or before is None else now - before

    earlier = _by_row(old)
    rows = [
        [change(at, each, row[each.key], earlier.get(name, {}).get(each.key)) for at, each in enumerate(table.columns)]
        for name, row in _by_row(table).items()
    ]
    return replace(table, key=f"{table.key}_change", title=f"Change since pinning: {table.title}", rows=rows)
