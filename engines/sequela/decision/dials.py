"""A dial is one number that an analysis turns: an input, a table's cell, or a factor on a whole table.

A strategy that sets an input itself has a dial of its own, named `KEY@STRATEGY`. Strategies that set the same value
share one, until one of them is named or has its own distribution.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from sequela.base.errors import InputError, Problem
from sequela.parameters.address import AND_EQUALS, cell_address, find_cell, split_address, split_owner
from sequela.parameters.declaration import Kind, Parameter, Style, Unit
from sequela.parameters.table import Cell, Table
from sequela.parameters.values import Value
from sequela.study.strategy import resolved
from sequela.study.study import Study

NUMERIC = (Kind.NUMBER, Kind.INTEGER, Kind.TABLE)
LARGEST_FACTOR = 1000.0


class ImpossibleError(Exception):
    """Inputs that the model cannot take. The message has no values in it, so that like cases can be counted."""


@dataclass(frozen=True, eq=False)
class Dial:
    parameter: Parameter
    value: Value
    """The whole input, as its strategies have it."""
    strategies: tuple[int, ...]
    owners: tuple[str, ...] = ()
    """The strategies that set the value, in alphabetical order; none for the shared one."""
    cell: Cell | None = None
    scaled_cells: Mapping[int, NDArray[np.bool]] = field(default_factory=dict)
    """For each strategy whose table is partly its own and partly shared, the cells that this factor applies to."""
    keeps_total: bool = True
    """Whether the other shares in a row make room for this one."""

    @property
    def owner(self) -> str:
        return self.owners[0] if self.owners else ""

    @property
    def is_factor(self) -> bool:
        return isinstance(self.value, Table) and self.cell is None

    @property
    def name(self) -> str:
        address = self.parameter.key
        if isinstance(self.value, Table) and self.cell is not None:
            address = cell_address(address, self.value, self.cell)
        return f"{address}@{self.owner}" if self.owner else address

    @property
    def label(self) -> str:
        within = self.value.labels_of(self.cell) if isinstance(self.value, Table) and self.cell is not None else ()
        details = ", ".join((*within, *self.owners))
        return f"{self.parameter.label} ({details})" if details else self.parameter.label

    @property
    def base(self) -> float | None:
        """Where the study has it. None stands for a word, such as "lifetime"."""
        if isinstance(self.value, Table):
            return 1.0 if self.cell is None else float(self.value.array[self.cell])
        return float(self.value) if isinstance(self.value, int | float) else None

    @property
    def unit(self) -> Unit:
        own = self.parameter.unit
        if not self.is_factor:
            return own
        numbers = self.scaled_numbers
        room = [own.maximum / numbers.max()] if numbers.max() > 0 else []
        room += [own.minimum / numbers.min()] if numbers.min() < 0 else []
        lowest = own.minimum / numbers.min() if own.minimum > 0 else 0.0
        return Unit("factor on the table", Style.FRACTION, lowest, min([*room, LARGEST_FACTOR]))

    @property
    def scaled_numbers(self) -> NDArray[np.float64]:
        assert isinstance(self.value, Table)
        own_cells = self.scaled_cells.get(self.strategies[0]) if self.owner else None
        return self.value.array if own_cells is None else self.value.array[own_cells]


def dials_of(study: Study, address: str) -> list[Dial]:
    """The shared value's dial and then the strategies' own, leaving out any that no strategy uses."""
    parameter, labels = study.inputs.find(address), split_address(address)[1]
    shared = study.values[parameter.key]
    users = {
        position: values[parameter.key]
        for position, values in enumerate(map(study.values_for, study.strategy_names))
        if parameter.is_used(values)
    }
    cell = find_cell(parameter, shared, labels)[1] if labels else None
    by_value: dict[Value, list[int]] = {}
    for position, value in users.items():
        own = study.inputs.value_at(study.values_for(study.strategy_names[position]), address) if labels else value
        by_value.setdefault(own, []).append(position)
    sharing = by_value.pop(study.value(address), [])
    dials: list[Dial] = []
    still_shared: dict[int, NDArray[np.bool]] = {}
    for positions in by_value.values():
        value, owners = users[positions[0]], tuple(sorted(study.strategy_names[position] for position in positions))
        own_cell = find_cell(parameter, value, labels)[1] if labels else None
        changed = None if labels else _changed_cells(parameter, shared, value)
        own_cells = {} if changed is None else dict.fromkeys(positions, changed)
        dials.append(Dial(parameter, value, tuple(positions), owners, own_cell, own_cells))
        still_shared |= {position: ~cells for position, cells in own_cells.items()}
    if sharing or still_shared:
        dials.insert(0, Dial(parameter, shared, tuple(sorted([*sharing, *still_shared])), (), cell, still_shared))
    return dials


def _changed_cells(parameter: Parameter, shared: Value, own: Value) -> NDArray[np.bool] | None:
    """The cells that a strategy has set, if the rest of its table still follows the shared one."""
    if isinstance(shared, Table) and isinstance(own, Table) and shared.axes == own.axes and not parameter.adds_to_one:
        changed = np.not_equal(shared.array, own.array)
        return None if changed.all() else changed
    return None


def is_neutral(dial: Dial) -> bool:
    """A 0 or a ratio of 1 is no effect, and a share of 1 is everyone."""
    numbers = dial.scaled_numbers if dial.is_factor else dial.base
    return bool(np.all(numbers == 0) or (np.all(numbers == 1) and dial.parameter.unit.label in ("ratio", "share")))


def stands_for_no_effect(dial: Dial, siblings: list[Dial]) -> bool:
    """A shared 0, or a ratio of 1, that some strategy replaces is the absence of that strategy's effect."""
    neutral = 1 if dial.parameter.unit.label == "ratio" else 0
    numbers = dial.scaled_numbers if dial.is_factor else dial.base
    return not dial.owner and len(siblings) > 1 and bool(np.all(numbers == neutral))


def alone(study: Study, dial: Dial, strategy: str) -> Dial:
    """The dial for just one of its strategies."""
    return replace(dial, strategies=(study.strategy_names.index(strategy),), owners=(strategy,))


def without(study: Study, dial: Dial, strategy: str) -> Dial:
    """The dial for the rest of its strategies, of which there may be none."""
    strategies = tuple(each for each in dial.strategies if study.strategy_names[each] != strategy)
    return replace(dial, strategies=strategies, owners=tuple(each for each in dial.owners if each != strategy))


def dial_used_by(study: Study, dials: list[Dial], strategy: str) -> Dial | None:
    """Its own, if it has set some cells of a table and follows the shared one in the others."""
    return next((dial for dial in reversed(dials) if study.strategy_names.index(strategy) in dial.strategies), None)


def find_dial(study: Study, name: str) -> Dial:
    with_equals = name.endswith(AND_EQUALS) and split_owner(name)[1] not in study.strategy_names
    address, owner = resolved(name.removesuffix(AND_EQUALS) if with_equals else name, study.strategy_names)
    parameter = study.inputs.find(address)

    def refusal(fault: str, remedy: str) -> InputError:
        return InputError(Problem(parameter.place, fault, remedy, address))

    if parameter.kind not in NUMERIC:
        raise refusal("it is not a number", "Compare its options as scenarios or strategies.")
    dials = dials_of(study, address)
    if not dials:
        raise refusal("no strategy uses it, so varying it would change nothing", "Choose another input.")
    if parameter.adds_to_one and dials[0].is_factor:
        raise refusal("its shares must add up to 1", f"Name one share, such as {share_dials(dials[0])[0].name}.")
    if owner:
        if (using := dial_used_by(study, dials, owner)) is None:
            raise refusal(f'"{owner}" does not use it', "Name another strategy, or none.")
        return using if with_equals and using.owner else alone(study, using, owner)
    meant = [dial for dial in dials if not stands_for_no_effect(dial, dials)]
    if meant[0].owner and len(meant) > 1:
        raise refusal("the strategies set it differently", f"Name one of: {'; '.join(dial.name for dial in meant)}.")
    return meant[0]


def share_dials(whole: Dial) -> list[Dial]:
    """One for each cell of a table of shares that can vary, the largest first."""
    table = whole.value
    assert isinstance(table, Table)
    cells = [cell for cell in table.cells() if 0 < table.array[cell] < 1] or [next(table.cells())]
    return [replace(whole, cell=cell) for cell in sorted(cells, key=lambda cell: -table.array[cell])]


def all_dials(study: Study, apart: bool = True) -> list[Dial]:
    """Everything that can be varied, with each table as one factor and each table of shares by its cells.

    Unless `apart`, strategies that set the same value have one dial.
    """
    dials = []
    for key, parameter in study.inputs.items():
        if parameter.kind in NUMERIC and not parameter.price_year_of and key != "settings.population_size":
            siblings = dials_of(study, key)
            for dial in siblings:
                if not stands_for_no_effect(dial, siblings):
                    for each in [alone(study, dial, owner) for owner in dial.owners if apart] or [dial]:
                        dials += share_dials(each) if parameter.adds_to_one else [each]
    return dials
