"""What becomes of the rest of a price index, a curve or a population, when a file covers only part of it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sequela.base.frozen import Array
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table
from sequela.parameters.table_kinds import YEARLY_GROWTH, curves
from sequela.tabular.account import Account
from sequela.tabular.tables import joins
from sequela.tabular.tables.entries import Entry
from sequela.tabular.tables.joins import KEEP, LINK, NOBODY, Mask, Splice

# The most by which a file may differ from the study's table where they meet, as a ratio.
_INDEX_STEP, _LONE_INDEX_STEP, _YEARLY_COUNT_STEP, _STEP = 1.02, 1.05, 1.1, 2.0


def _steepest(splice: Splice, position: int) -> tuple[float, str]:
    """The ratio at the worst join along an axis, and the cliff in words."""
    ratios = splice.ratios_at_edges(position)
    if not ratios:
        return 1, "the file meets the study's table"
    at = max(ratios, key=lambda at: _size(ratios[at]))
    axis = splice.old.axes[position]
    return ratios[at], joins.cliff_text(ratios[at], f"{'in' if axis.single_years else 'at age'} {axis.keys[at]}")


def _size(ratio: float) -> float:
    return max(ratio, 1 / max(ratio, 1e-12))


def _settled(
    splice: Splice, position: int, choices: tuple[str, ...], suggestion: str, cliff: str, account: Account
) -> tuple[str, Array]:
    choice = joins.ask_about_rest(account, choices, suggestion, cliff, joins.part_text(splice.old, ~splice.covered))
    return choice, splice.linked(position) if choice == LINK else splice.new * (choice == KEEP)


def join_index(splice: Splice, current: Table, account: Account) -> tuple[str, Array]:
    years = splice.old.axes[0].starts
    is_ours = np.isin(years, current.axes[0].starts)

    def check_growth(index: Array, pairs: Mask, remedy: str) -> None:
        for (year, later), (level, next_level), is_checked in zip(pairwise(years), pairwise(index), pairs, strict=True):
            if is_checked and not YEARLY_GROWTH[0] <= (next_level / level) ** (1 / (later - year)) <= YEARLY_GROWTH[1]:
                change = f"{'fall' if next_level < level else 'rise'} by {abs(next_level / level - 1):.0%}"
                raise account.refusal(f"prices would {change} from {year} to {later}", remedy)

    covered = splice.covered
    check_growth(splice.new, covered[1:] & covered[:-1], "Give the index itself, on one base, and not its change.")
    choice, index, shared = KEEP, splice.new, covered & is_ours
    if shared.any() and not covered.all():
        overlap = replace(
            splice,
            covered=shared
            | (covered & ~np.cumsum(shared).astype(bool))
            | (covered & ~np.cumsum(shared[::-1])[::-1].astype(bool)),
        )
        ratio, cliff = _steepest(overlap, 0)
        is_series = covered.sum() > 1
        suggestion = (
            KEEP if _size(ratio) <= (_INDEX_STEP if is_series else _LONE_INDEX_STEP) else LINK * bool(is_series)
        )
        choice, index = _settled(splice, 0, (KEEP, LINK), suggestion, cliff, account)
    if not shared.any():
        first, last = current.axes[0].starts[0], current.axes[0].starts[-1]
        remedy = f"It may be on another base. Include a year from {first} to {last}, so that the two can be linked."
        at_join = covered[1:] != covered[:-1]
        check_growth(index, at_join, remedy)
    return choice, index


def join_curve(splice: Splice, current: Table, entries: Sequence[Entry], account: Account) -> tuple[str, Array]:
    """A few rows are an edit, and make whatever step the user likes."""
    long = [at for at in curves(current) if splice.ratios_at_edges(at)]
    if not long or len(entries) < 5:
        return KEEP, splice.new
    position = max(long, key=lambda at: _size(_steepest(splice, at)[0]))
    ratio, cliff = _steepest(splice, position)
    return _settled(splice, position, (KEEP, LINK), KEEP * (_size(ratio) <= _STEP), cliff, account)


def join_counts(splice: Splice, parameter: Parameter, entries: Sequence[Entry], account: Account) -> tuple[str, Array]:
    covered, axes = splice.covered, splice.old.axes
    if covered.all() or not splice.old.array[~covered].any():
        return KEEP if covered.all() else NOBODY, splice.new
    total = float(splice.new[covered].sum())
    ratio = total / max(float(splice.old.array[covered].sum()), 1e-300)
    cliff, suggestion = joins.cliff_text(ratio, "where they overlap"), KEEP * (_size(ratio) <= _STEP)
    if parameter.unit.label == "people or share":
        is_edit = all(len(each.labels) == len(axes) for each in entries) and abs(total - 1) > 0.03
        suggestion = suggestion * is_edit or NOBODY
    elif axes[0].single_years and covered[covered.any(axis=tuple(range(1, len(axes))))].mean() >= 0.25:
        suggestion = KEEP if _size(ratio) <= _YEARLY_COUNT_STEP else LINK
    choices = (KEEP, LINK) if axes[0].single_years else (KEEP, LINK, NOBODY)
    choice, numbers = _settled(splice, 0, choices, suggestion, cliff, account)
    if choice == LINK:
        numbers = np.where(covered.any(axis=0) & axes[0].single_years, numbers, splice.old.array * ratio)
    return choice, numbers
