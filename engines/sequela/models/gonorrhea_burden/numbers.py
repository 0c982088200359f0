"""A study's numbers, either as they stand or as many draws at once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from sequela.errors import Problem
from sequela.frozen import Array
from sequela.parameters.schema import Schema
from sequela.parameters.table import Table
from sequela.parameters.values import Values

Amount = float | Array
"""An array's last two axes are the age group, and then race or whatever else the caller splits people by."""


@dataclass(frozen=True, eq=False)
class Numbers:
    values: Values
    drawn: Mapping[str, Array] = field(default_factory=dict)
    """By key, shaped (draws, 1, 1) or like the table after the first axis."""
    duration_percentiles: Array | None = None
    """Of chronic sequelae, shaped (draws,); None for their mean duration."""

    def __getitem__(self, key: str) -> Amount:
        if key in self.drawn:
            return self.drawn[key]
        value = self.values[key]
        return by_age(value) if isinstance(value, Table) else self.values.number(key)

    def cost(self, key: str) -> Amount:
        """In the study's price year."""
        index = self.values.table("costs.price_index")
        study_year, own_year = (self.values.integer(each) for each in ("settings.price_year", f"{key}.price_year"))
        bands = index.axes[0]
        return self[key] * float(index.array[bands.band_of(study_year)] / index.array[bands.band_of(own_year)])

    @property
    def is_dissertation(self) -> bool:
        return self.values.choice("settings.burden_inputs") == "dissertation"


def by_age(table: Table) -> Array:
    return np.reshape(table.array, (len(table.array), -1))


def price_year_keys(inputs: Schema) -> tuple[str, ...]:
    return ("settings.price_year", *(key for key, parameter in inputs.items() if parameter.price_year_of))


def price_problems(inputs: Schema, keys: tuple[str, ...], values: Values) -> Iterator[Problem]:
    years = values.table("costs.price_index").axes[0].starts
    for key in keys:
        if values[key] not in years:
            remedy = f"Use one of its years ({years[0]} to {years[-1]}), or add a row to costs.price_index."
            yield Problem(inputs[key].place, f"the medical care price index has no row for {values[key]}", remedy, key)
