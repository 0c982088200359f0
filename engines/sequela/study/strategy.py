"""A strategy: a name, and changes to a study's shared inputs."""

import json
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar, cast

from sequela.base.errors import InputError, Problem, Problems, did_you_mean
from sequela.base.frozen import FrozenMap
from sequela.parameters.address import owned, split_address, split_owner
from sequela.parameters.text import folded
from sequela.parameters.values import Value, Values
from sequela.results.caution import Caution

LONGEST_NAME = 100
AS_SHARED = object()
"""As the value of `KEY@STRATEGY`, it has the strategy follow the shared input again."""
Item = TypeVar("Item")


@dataclass(frozen=True)
class Strategy:
    name: str
    changes: Values = field(default_factory=Values)
    """By address. A table's other cells keep following the shared inputs."""

    @cached_property
    def keys(self) -> frozenset[str]:
        """The inputs that it sets, in whole or in part."""
        return frozenset(split_address(address)[0] for address in self.changes)

    def changes_to(self, key: str) -> dict[str, Value]:
        """Those that set an input or its cells."""
        if key not in self.keys:
            return {}
        return {address: value for address, value in self.changes.items() if split_address(address)[0] == key}

    def edited(self, edits: Mapping[str, object]) -> "Strategy":
        """With further changes, which a study validates. A whole input replaces any of its cells that were set."""
        replaced = {folded(address) for address in edits}
        kept = {
            address: value
            for address, value in self.changes.items()
            if replaced.isdisjoint((folded(address), folded(split_address(address)[0])))
        }
        new = {address: cast("Value", value) for address, value in edits.items() if value is not AS_SHARED}
        return Strategy(self.name, Values(kept | new))

    def placed(self, caution: Caution) -> Caution:
        """A model's caution about this strategy's values, leading to the place that holds each of them."""
        if caution.correction:
            changes = {
                owned(address, self.name if self.keys & {caution.key, split_address(address)[0]} else None): value
                for address, value in caution.correction.changes.items()
            }
            caution = replace(caution, correction=replace(caution.correction, changes=changes))
        return replace(caution, strategy=self.name) if caution.key in self.keys else caution


def no_such_strategy(name: str, names: Sequence[str]) -> Problem:
    remedy = f"{did_you_mean(name, names)}Use one of: {'; '.join(names)}."
    return Problem("Strategies", f'none is named "{name}"', remedy)


def resolved(name: str, names: Sequence[str]) -> tuple[str, str | None]:
    """The address in `KEY` or `KEY@STRATEGY`, and any strategy as the study spells it."""
    address, owner = split_owner(name)
    if owner is None or owner in names:
        return address, owner
    for each in names:
        if folded(each) == folded(owner):
            return address, each
    raise InputError(replace(no_such_strategy(owner, names), place=name, address=address))


def by_owner(changes: Mapping[str, object], names: Sequence[str]) -> dict[str | None, dict[str, object]]:
    """Changes by address, for each strategy and under None for the shared inputs."""
    sorted_out: dict[str | None, dict[str, object]] = {owner: {} for owner in (None, *names)}
    problems = Problems()
    for name, value in changes.items():
        with problems.catching():
            address, owner = resolved(str(name), names)
            sorted_out[owner][address] = value
    problems.raise_any()
    return sorted_out


def handed_over(entries: Mapping[str, Item], old: str, new: str | None) -> FrozenMap[Item]:
    """With one strategy's entries under another name, or without them if there is none."""
    kept = {}
    for name, entry in entries.items():
        address, owner = split_owner(name)
        if owner is None or folded(owner) != folded(old):
            kept[name] = entry
        elif new is not None:
            kept[owned(address, new)] = entry
    return FrozenMap(kept)


def settings_handed_over(saved: str, old: str, new: str | None) -> str:
    """An analysis's settings, in which a mapping, such as a budget's mix, is by strategy."""

    def renamed(by_strategy: dict[str, object]) -> dict[str, object]:
        entries = ((new if folded(name) == folded(old) else name, each) for name, each in by_strategy.items())
        return {name: each for name, each in entries if name is not None}

    settings = json.loads(saved)
    changed = {key: renamed(each) if isinstance(each, dict) else each for key, each in settings.items()}
    return saved if changed == settings else json.dumps(changed)


def naming_problems(names: Sequence[str]) -> list[Problem]:
    if not names:
        return [Problem("Strategies", "there are none", "Keep at least one.")]
    problems, seen = [], set()
    for name in names:
        printable = name.isprintable() or not any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name)
        if not folded(name) or len(name) > LONGEST_NAME or not printable:
            remedy = f"Give it a name on one line, of 1 to {LONGEST_NAME} characters."
            problems.append(Problem("Strategies", f"{name[: LONGEST_NAME + 1]!r} cannot be a name", remedy))
        elif folded(name) in seen:
            problems.append(Problem("Strategies", f'two are named "{name}"', "Give each its own name."))
        seen.add(folded(name))
    return problems
