"""What a model returns for one strategy. Every figure is per person at the start."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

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

    @property
    def is_share(self) -> bool:
        """Shares are shown as percentages."""
        return self.unit.startswith("share")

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
    of_pieces: Integers | None = None
    """The cohort of each row of `Outcome.deviations`."""

    def in_group(self, by: str, group: str) -> NDArray[np.bool]:
        place = [axis.name for axis in self.axes].index(by)
        return np.asarray(self.positions[:, place] == self.axes[place].keys.index(group))

    def group_totals(self, by: str, group: str) -> dict[str, float]:
        """Per person of the group; empty if nobody is in it."""
        shares = self.shares * self.in_group(by, group)
        return {key: float(shares @ each / shares.sum()) for key, each in self.totals.items() if shares.any()}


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
    named_totals: Mapping[str, float] = field(default_factory=dict, kw_only=True)
    """Of a user's own model: each outcome as it defines it. Its totals are then not simple sums of the years."""
    deviations: NDArray[np.floating] | None = None
    """Only if people were drawn at random: shape (pieces, totals). The squares add up to each total's variance.

    Strategies share their people and their random numbers, so the same holds of two strategies' differences.
    """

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

    def monte_carlo_error(
        self, against: "Outcome | None" = None, within: tuple[str, str] | None = None
    ) -> dict[str, float] | None:
        """The standard error of each total, or of its difference from another strategy's; perhaps in a subgroup."""
        if self.deviations is None:
            return None
        deviations = self._deviations_from(against)
        if within:
            members = self.cohorts.in_group(*within)
            deviations = deviations[members[self.cohorts.of_pieces]] / self.cohorts.shares[members].sum()
            deviations = deviations - deviations.mean(axis=0) if len(deviations) > 1 else deviations
        errors = np.sqrt(np.einsum("ij,ij->j", deviations, deviations, dtype=np.float64))
        return dict(zip(self.totals, errors.tolist(), strict=True))

    def net_benefit_error(self, against: "Outcome", willingness_to_pay: float) -> float:
        """The standard error of the difference; 0 if nothing was drawn."""
        if self.deviations is None:
            return 0.0
        cost, qalys = self._deviations_from(against).T[:2]
        return float(np.sqrt(np.square(willingness_to_pay * qalys - cost).sum(dtype=np.float64)))

    def _deviations_from(self, other: "Outcome | None") -> NDArray[np.floating]:
        assert self.deviations is not None
        return self.deviations if other is None or other.deviations is None else self.deviations - other.deviations
