"""Sets any page of results beside the same page of a pinned result."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sequela.results.figures import Bars, Curves
from sequela.results.findings import DataTable
from sequela.results.table_changes import changes_table, has_amounts
from sequela_app.window.pages.findings_view import Item


def beside_pinned(items: Sequence[Item], pinned: Sequence[Item]) -> list[Item]:
    """Each table of numbers is followed by how it has changed, and each line or point has its pinned twin."""
    earlier = {(type(item), item.title): item for item in pinned if not isinstance(item, str)}
    shown: list[Item] = []
    for item in items:
        old = None if isinstance(item, str) else earlier.get((type(item), item.title))
        if isinstance(item, DataTable) and isinstance(old, DataTable):
            shown += [item, *[changes_table(item, old, "Change since pinning")] * has_amounts(item)]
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
