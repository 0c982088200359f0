"""Tables of which an import replaced only a part, the cliffs that a part can leave, and unlikely life tables."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from sequela.parameters.table import Table
from sequela.parameters.table_kinds import ENOUGH_FOR_A_LEVEL, FAR, YEARLY_GROWTH, Quantity, curves, quantity_of
from sequela.results.caution import Caution, Rank
from sequela.study.cautions.entries import Examined

STILL_DEFAULT = "Still the default:"
"""In an input's source, what follows says which part."""


def partial_tables(study: Examined) -> Iterator[Caution]:
    for key, source in study.sources.items():
        parameter, rest = study.inputs[key], source.partition(STILL_DEFAULT)[2].strip()
        if rest and any(
            study.values_for(each)[key] != parameter.default
            for each in (None, *(each.name for each in study.strategies))
        ):
            text = (
                f'"{parameter.label}" is only partly your own. {STILL_DEFAULT} {rest} Import the rest if you have it.'
            )
            yield Caution(text, key, rank=Rank.METHOD)


def cliffs(study: Examined) -> Iterator[Caution]:
    """However the years came in: pasted, typed, or imported and kept as they were."""
    for key, parameter in study.inputs.items():
        is_series = parameter.axes and parameter.axes[0].single_years
        if is_series and quantity_of(parameter) in (Quantity.INDEX, Quantity.COUNT):
            table = study.values.table(key)
            totals = zip(table.axes[0].starts, table.array.reshape(len(table.array), -1).sum(axis=1), strict=True)
            for (year, total), (later, next_total) in pairwise(totals):
                if total and not YEARLY_GROWTH[0] <= (next_total / total) ** (1 / (later - year)) <= YEARLY_GROWTH[1]:
                    change = f"{'falls' if next_total < total else 'rises'} by {abs(next_total / total - 1):,.0%}"
                    text = (
                        f'"{parameter.label}" {change} from {year} to {later}, so its years may come from different '
                        "series. Import your years from a file, which links the others to them."
                    )
                    yield Caution(text, key, rank=Rank.ANSWER)
                    break


def far_life_tables(study: Examined) -> Iterator[Caution]:
    """Only the cells that were changed are compared, since a file may be for one sex."""
    for key, parameter in study.inputs.items():
        table, ours = study.values[key], parameter.default
        if not (isinstance(table, Table) and isinstance(ours, Table)) or table == ours:
            continue
        if quantity_of(parameter) is not Quantity.ANNUAL_PROBABILITY or not curves(ours):
            continue
        usual = (ours if table.axes == ours.axes else ours.with_bands(table.axes[0].starts)).array
        changed = (table.array != usual) & (usual > 0)
        if changed.sum() < ENOUGH_FOR_A_LEVEL or not parameter.is_used(study.values):
            continue
        ratio = float(np.median(table.array[changed] / usual[changed]))
        if not 1 / FAR <= ratio <= FAR:
            text = (
                f'"{parameter.label}" is typically {ratio:.2g} times the default, so it may be in another unit, or not '
                "cover every cause of death that the default does. Check its unit, causes and people."
            )
            yield Caution(text, key, rank=Rank.ANSWER)
