"""Moves each cost from its own price year to the study's, by the medical care price index."""

from collections.abc import Iterator

from sequela.base.errors import Problem
from sequela.parameters.schema import Schema
from sequela.parameters.values import Values


class PriceIndex:
    def __init__(self, values: Values) -> None:
        table = values.table("costs.price_index")
        self._values = values
        self._index: dict[int, float] = dict(zip(table.axes[0].starts, table.array.tolist(), strict=True))
        self._study_index = self._index[values.integer("settings.price_year")]

    def inflation(self, key: str) -> float:
        return self._study_index / self._index[self._values.integer(f"{key}.price_year")]


def price_year_keys(inputs: Schema) -> tuple[str, ...]:
    return ("settings.price_year", *(key for key, parameter in inputs.items() if parameter.price_year_of))


def price_problems(inputs: Schema, keys: tuple[str, ...], values: Values) -> Iterator[Problem]:
    years = values.table("costs.price_index").axes[0].starts
    known = set(years)
    for key in keys:
        if values[key] not in known:
            remedy = f"Use one of its years ({years[0]} to {years[-1]}), or add a row to it under Costs, Inflation."
            yield Problem(inputs[key].place, f"the medical care price index has no row for {values[key]}", remedy, key)
