"""All of a model's declared inputs, and the one way of changing their values."""

import re
from collections.abc import Mapping
from functools import cached_property

from sequela.base.errors import InputError, Problem, Problems, did_you_mean, in_a_command
from sequela.base.frozen import FrozenMap
from sequela.parameters.address import cell_address, find_cell, owned, split_address, split_owner
from sequela.parameters.declaration import Parameter
from sequela.parameters.table import Cell, Table
from sequela.parameters.validation import check_shares, checked, checked_cell, checked_number
from sequela.parameters.values import Value, Values

_KEY_IN_BRACKETS = re.compile(r" \(([a-z_][\w.]*)(\[[^\]]*\])?(@[^()]*(\([^()]*\))?)?\)")


class Schema(FrozenMap[Parameter]):
    """Declarations by key, in the order in which they are shown."""

    @cached_property
    def defaults(self) -> Values:
        return Values({key: parameter.default for key, parameter in self.items()})

    @cached_property
    def earlier_values(self) -> Values:
        """Of the inputs that were added after a release: what a study that was saved without them takes."""
        return Values({key: parameter.earlier.value for key, parameter in self.items() if parameter.earlier})

    @cached_property
    def layout(self) -> dict[str, dict[str, dict[str, list[Parameter]]]]:
        """Inputs by tab, page and group. Price years are left out: each is shown beside its cost."""
        tabs: dict[str, dict[str, dict[str, list[Parameter]]]] = {}
        for parameter in self.values():
            if not parameter.price_year_of:
                groups = tabs.setdefault(parameter.tab, {}).setdefault(parameter.page, {})
                groups.setdefault(parameter.group, []).append(parameter)
        return tabs

    def find(self, address: str) -> Parameter:
        key = split_address(address)[0]
        if key.lower() not in self:
            remedy = f"{did_you_mean(key, self)}Look it up among the inputs{in_a_command('sequela list STUDY')}."
            raise InputError(Problem(key or '""', "there is no such input", remedy, address))
        return self[key.lower()]

    def described(self, name: str) -> tuple[Parameter, str]:
        """The input that a scenario's change names, and its label with any cell and strategy."""
        address, owner = split_owner(name)
        parameter = self.find(address)
        cell = list(split_address(address)[1])
        for place, (axis, key) in enumerate(zip(parameter.axes, cell, strict=False)):
            # A study may have bands of its own, whose keys are their labels.
            if (position := axis.find(key)) is not None:
                cell[place] = axis.options[position].label
        details = ", ".join(filter(None, (*cell, owner)))
        return parameter, parameter.label + f" ({details})" * bool(details)

    def without_keys(self, text: str) -> str:
        """A message gives an input's key after its label, which only a command's user needs."""

        def kept(found: re.Match[str]) -> str:
            # A user's own number may be named like any word in brackets.
            is_key = found[1] in self and ("." in found[1] or self[found[1]].label in text[: found.start()])
            return "" if is_key else found[0]

        return _KEY_IN_BRACKETS.sub(kept, text)

    def value_at(self, values: Values, address: str) -> Value:
        parameter, labels = self.find(address), split_address(address)[1]
        if not labels:
            return values[parameter.key]
        table, cell = find_cell(parameter, values[parameter.key], labels)
        return float(table.array[cell])

    def apply(self, values: Values, changes: Mapping[str, object]) -> tuple[Values, Values]:
        """The values after the changes, and the changes themselves, validated and spelled the standard way.

        Whole inputs are set before single cells, and shares are added up only at the end.
        """
        if not changes:
            return values, Values()
        changed: dict[str, Value] = {}
        standard: dict[str, Value] = {}
        cells: dict[str, dict[Cell, float]] = {}
        problems = Problems()
        for address in sorted(changes, key=lambda address: "[" in str(address)):
            with problems.catching():
                parameter, labels = self.find(str(address)), split_address(str(address))[1]
                key = parameter.key
                if labels:
                    table, cell = find_cell(parameter, changed.get(key, values[key]), labels)
                    number = checked_cell(parameter, table, cell, changes[address])
                    changed[key] = table
                    cells.setdefault(key, {})[cell] = standard[cell_address(key, table, cell)] = number
                else:
                    changed[key] = standard[key] = checked(parameter, changes[address], values[key])
        faulty = {split_address(problem.address)[0] for problem in problems}
        for key, value in changed.items():
            if isinstance(value, Table) and key not in faulty:
                table = changed[key] = value.with_cells(cells[key]) if key in cells else value
                if self[key].adds_to_one:
                    with problems.catching():
                        check_shares(self[key], table)
        problems.raise_any()
        return values.updated(changed), Values(standard)

    def standardized(self, changes: Mapping[str, object]) -> Values:
        """Changes validated as far as they can be without the values that they will be applied to."""
        standard: dict[str, Value] = {}
        problems = Problems()
        for name, given in changes.items():
            with problems.catching():
                address, owner = split_owner(name)
                parameter, labels = self.find(address), split_address(address)[1]
                if labels:
                    standard[owned(f"{parameter.key}[{','.join(labels)}]", owner)] = checked_number(parameter, given)
                else:
                    standard[owned(parameter.key, owner)] = checked(parameter, given)
        problems.raise_any()
        return Values(standard)


def differences(before: Values, after: Values) -> Values:
    """The smallest changes that turn one set of values into the other: single cells, unless the bands differ."""
    changes: dict[str, Value] = {}
    for key, new in after.items():
        old = before[key]
        if old == new:
            continue
        if isinstance(old, Table) and isinstance(new, Table) and old.axes == new.axes:
            for cell in new.cells():
                if old.array[cell] != new.array[cell]:
                    changes[cell_address(key, new, cell)] = float(new.array[cell])
        else:
            changes[key] = new
    return Values(changes)
