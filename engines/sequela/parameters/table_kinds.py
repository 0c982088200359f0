"""What a table holds, and how far such a table is to be believed. Both the importer and the cautions go by these."""

import re
from enum import Enum, auto

from sequela.parameters.axes import Axis
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Table

YEARLY_GROWTH = (0.85, 1.3)
"""From one year to the next, a price index or a population stays within these ratios."""
ENOUGH_FOR_A_LEVEL, FAR = 5, 4
"""A life table is doubted if that many values are typically so many times higher or lower than ours."""
_LONG_AXIS = 13
"""With this many bands or more, an axis is a curve, in which a step would be a fault."""


class Quantity(Enum):
    ANNUAL_PROBABILITY = auto()
    HAZARD = auto()
    COUNT = auto()
    INDEX = auto()
    OTHER = auto()


def quantity_of(parameter: Parameter) -> Quantity:
    unit = parameter.unit
    if unit.label in ("people", "people or share", "infections") and unit.maximum >= 1e9:
        return Quantity.COUNT
    if unit.label == "index" and parameter.axes[0].single_years:
        return Quantity.INDEX
    kinds = {"probability a year": Quantity.ANNUAL_PROBABILITY, "events per person-year": Quantity.HAZARD}
    return kinds.get(unit.label, Quantity.OTHER)


def is_named_for_age(axis: Axis) -> bool:
    # A user's own look-up table says only in its label what its index is.
    name = axis.label.casefold() if axis.name == "index" and axis.is_banded else axis.name
    return "age" in re.split(r"[\W_]+", name)


def curves(table: Table) -> list[int]:
    """The positions of its long axes of ages or years."""
    return [
        at
        for at, axis in enumerate(table.axes)
        if (is_named_for_age(axis) or axis.single_years) and len(axis) >= _LONG_AXIS
    ]
