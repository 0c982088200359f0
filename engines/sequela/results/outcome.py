"""What a model returns for one strategy. Every figure is per person at the start."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sequela.base.frozen import Array, Integers
from sequela.parameters.axes import Axis, Option


@dataclass(frozen=True, eq=False)
class Trace:
    """A family of yearly series."""

    title: str
    unit: str
    columns: tuple[Option, ...]
    array: Array
    """Shape (years, columns). Row 0 is the first year of a flow, and the start of a level or a running total."""
    is_running_total: bool = False

    def at_end(self) -> dict[str, float]:
        return {column.key: float(value) for column, value in zip(self.columns, self.array[-1], strict=True)}

    def __getitem__(self, key: str) -> Array:
        return self.array[:, [column.key for column in self.columns].index(key)]


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Totals for each cohort that has anyone in it, per person of that cohort."""

    axes: tuple[Axis, ...]
    positions: Integers
    """Shape (cohorts, axes)."""
    shares: Array
    totals: Mapping[str, Array]
    """With the keys of `Outcome.totals`."""


@dataclass(frozen=True)
class Measure:
    """A single figure that a model reports besides its totals."""

    key: str
    label: str
    value: float | None


@dataclass(frozen=True, eq=False)
class Outcome:
    costs: Trace
    """Undiscounted dollars in each year, by category."""
    effects: Trace
    """Undiscounted, in each year: `qalys`, then what is never discounted, such as `life_years`."""
    cost_discount: Array
    qaly_discount: Array
    """Each year's discount factor."""
    cohorts: Cohorts
    traces: Mapping[str, Trace] = field(default_factory=dict)
    """Levels and running totals, at the start of each year and at the end of the last."""

    @property
    def cost_by_category(self) -> Array:
        return self.cost_discount @ self.costs.array

    @property
    def cost(self) -> float:
        return float(self.cost_by_category.sum())

    @property
    def qalys(self) -> float:
        return float(self.qaly_discount @ self.effects["qalys"])

    @property
    def totals(self) -> dict[str, float]:
        others = {column.key: float(self.effects[column.key].sum()) for column in self.effects.columns[1:]}
        return {"cost": self.cost, "qalys": self.qalys, **others}
