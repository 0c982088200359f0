"""A study's numbers, either as they stand or as many draws at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sequela.base.frozen import Array
from sequela.models.price_index import PriceIndex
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
    notes: tuple[str, ...] = ()
    """Cautions about the draws."""

    def __getitem__(self, key: str) -> Amount:
        if key in self.drawn:
            return self.drawn[key]
        value = self.values[key]
        return by_age(value) if isinstance(value, Table) else self.values.number(key)

    def cost(self, key: str) -> Amount:
        """In the study's price year."""
        return self[key] * self._prices.inflation(key)

    @cached_property
    def _prices(self) -> PriceIndex:
        return PriceIndex(self.values)

    @property
    def is_dissertation(self) -> bool:
        return self.values.choice("settings.burden_inputs") == "dissertation"


def by_age(table: Table) -> Array:
    return np.reshape(table.array, (len(table.array), -1))
