"""A cost and its price year are entered apart, so one is easily changed without the other."""

from collections.abc import Iterator, Sequence

import numpy as np

from sequela.parameters.address import cell_address, owned
from sequela.parameters.table import Cell, Table
from sequela.parameters.values import Value
from sequela.results.caution import Caution, Correction, Rank
from sequela.study.cautions.entries import Entry, Examined, reached_by

NOTABLE_INFLATION = 0.1


def price_year_cautions(study: Examined, entries: Sequence[Entry]) -> Iterator[Caution]:
    if not isinstance(study.values.get("costs.price_index"), Table):
        return
    entered = {entry.name: entry for entry in entries}
    for entry in entries:
        if (key := entry.parameter.price_year_key) and any(reached_by(study, entry)):
            if year := entered.get(owned(key, entry.strategy)):
                yield from _of_mixed_years(study, entry, year)
            elif key not in entered:
                yield from _of_an_old_year(study, entry, key)


def _of_an_old_year(study: Examined, entry: Entry, year_key: str) -> Iterator[Caution]:
    """Today's price, typed over a default of long ago, would be inflated a second time."""
    values = study.values_for(entry.strategy)
    old, now, amount = values.integer(year_key), values.integer("settings.price_year"), values[entry.key]
    ratio = _inflation(study, old, now)
    if ratio > 1 + NOTABLE_INFLATION and np.any(amount.array if isinstance(amount, Table) else amount):
        text = (
            f'"{entry.parameter.label}" is taken to be in {old} dollars, and so is raised by {ratio - 1:.0%} to those '
            f"of {now}. If you entered it in another year's dollars, set the year beside it."
        )
        changes = {owned(year_key, entry.strategy): now, **_converted(entry, amount, ratio)}
        correction = Correction(f"What I entered is in {now} dollars", changes)
        yield Caution(text, entry.key, entry.strategy or "", Rank.METHOD, correction)


def _of_mixed_years(study: Examined, entry: Entry, year: Entry) -> Iterator[Caution]:
    """A table has one year, so a new one also falls on the cells that were left as they were."""
    values = study.values_for(entry.strategy)
    assert isinstance(year.before, int)
    old, new, amount = year.before, values.integer(year.key), values[entry.key]
    ratio = _inflation(study, old, new)
    if abs(ratio - 1) > NOTABLE_INFLATION and (changes := _converted(entry, amount, ratio)):
        text = (
            f'"{entry.parameter.label}" is now taken to be in {new} dollars, but still has {len(changes)} of its '
            f"values from {old}. A new price year converts nothing. Enter those values too, or have them converted."
        )
        correction = Correction(f"Convert them to {new} dollars", changes)
        yield Caution(text, entry.key, entry.strategy or "", Rank.ANSWER, correction)


def _inflation(study: Examined, first: int, second: int) -> float:
    index = study.values.table("costs.price_index")
    levels: dict[int, float] = dict(zip(index.axes[0].starts, index.array.tolist(), strict=True))
    return levels[second] / levels[first] if {first, second} <= levels.keys() else 1.0


def _converted(entry: Entry, amount: Value, ratio: float) -> dict[str, float]:
    """The cells of a table that the entry leaves as they were, in the other year's dollars."""
    if not (isinstance(amount, Table) and isinstance(entry.before, Table) and amount.axes == entry.before.axes):
        return {}
    kept: list[Cell] = [cell for cell in amount.cells() if amount.array[cell] == entry.before.array[cell] != 0]
    return {
        owned(cell_address(entry.key, amount, cell), entry.strategy): round(float(amount.array[cell]) * ratio, 2)
        for cell in kept
    }
