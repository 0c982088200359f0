"""The one declaration of an input, from which its editor, cells, validation and reference entry come."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from sequela.parameters.axes import Axis, Option
from sequela.parameters.table import Table
from sequela.parameters.text import number_text
from sequela.parameters.uncertainty import Uncertainty
from sequela.parameters.values import Value


class Kind(StrEnum):
    NUMBER = "number"
    INTEGER = "integer"
    FLAG = "flag"
    CHOICE = "choice"
    SELECTION = "selection"
    """One or more of the options."""
    TABLE = "table"


class Style(StrEnum):
    """How a unit's numbers are typed."""

    PLAIN = "plain"
    FRACTION = "fraction"
    """3% means 0.03."""
    PERCENT = "percent"
    """The unit is itself a percentage, as HbA1c's is: 7% means 7."""
    MONEY = "money"


@dataclass(frozen=True)
class Unit:
    label: str
    style: Style
    minimum: float
    maximum: float
    symbol: str = "$"
    """Of the currency, if it is money."""


@dataclass(frozen=True)
class Condition:
    key: str
    among: tuple[Value, ...]
    negated: bool = False

    def holds(self, values: Mapping[str, Value]) -> bool:
        return (values[self.key] in self.among) != self.negated


@dataclass(frozen=True)
class Earlier:
    """What an input stood at before it was declared."""

    value: Value


@dataclass(frozen=True)
class Parameter:
    key: str
    label: str
    """Understood without its group's title, since it also labels bars in a tornado and lines in an error."""
    help: str
    tab: str
    page: str
    """A page within the tab; empty if the tab has just one."""
    group: str
    kind: Kind
    unit: Unit
    """Also holds the allowed range."""
    default: Value
    source: str
    status: str
    """Published, derived or assumed. Like the source, it describes the default."""
    options: tuple[Option, ...] = ()
    none_means: str = ""
    """The word for no value, such as "lifetime", if the input may have none."""
    row_axes: int = 1
    """How many of a table's axes run down the page; the others run across."""
    adds_to_one: bool = False
    """Whether the table holds shares along its last axis."""
    price_year_key: str = ""
    """For a cost, the input that holds the year of its dollars."""
    price_year_of: str = ""
    """For a price year, the cost that it belongs to, and is shown beside."""
    shared_only: bool = False
    """True for a setting of the comparison itself, which no single strategy can change."""
    is_common: bool = False
    """True if it describes the disease or the method, so that a strategy which changes it alone is cautioned."""
    moves_health: bool = False
    """True if whoever changes it expects health to change, and is cautioned if only costs do."""
    is_rule: bool = False
    """True if it says who is treated, or when. That is decided and not estimated, so it needs no distribution."""
    used_when: tuple[tuple[Condition, ...], ...] = ()
    """The input has an effect only if at least one condition holds in each of these sets."""
    uncertainty: Uncertainty | None = None
    usual_range: tuple[float, float] | None = None
    """For a tornado or a one-way analysis, in place of its distribution's interval."""
    earlier: Earlier | None = None
    """For an input that was added after a release: the value that leaves older studies' results as they were."""

    @property
    def axes(self) -> tuple[Axis, ...]:
        """The default's axes. A study's own table may have other bands."""
        return self.default.axes if isinstance(self.default, Table) else ()

    @property
    def place(self) -> str:
        return f"{self.label} ({self.key})"

    def is_used(self, values: Mapping[str, Value]) -> bool:
        return all(any(condition.holds(values) for condition in either) for either in self.used_when)

    def text(self, value: Value, *, labels: bool = False) -> str:
        """A value as a user would type it; with `labels`, options appear by label instead of by key."""
        names = {option.key: option.label if labels else option.key for option in self.options}
        match value:
            case None:
                return self.none_means
            case bool():
                return "yes" if value else "no"
            case str():
                return names[value]
            case tuple():
                return (", " if labels else ",").join(names[key] for key in value)
            case Table():
                return "table by " + ", ".join(axis.label.lower() for axis in value.axes)
        return number_text(value)
