"""What a user has entered: the changes from a study's example, or from one study to another."""

import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol, Self

from sequela.parameters.address import owned
from sequela.parameters.declaration import Parameter
from sequela.parameters.plain import plain_value
from sequela.parameters.resources import read_toml
from sequela.parameters.schema import Schema, differences
from sequela.parameters.values import Value, Values
from sequela.results.caution import Correction
from sequela.results.strategy_comparison import StrategyComparison
from sequela.results.wording import listed
from sequela.study.model import Model
from sequela.study.strategy import Strategy

MOST_NAMED = 3


class Examined(Protocol):
    """A study. It holds its cautions, so its own type cannot be named here."""

    @property
    def example(self) -> str: ...
    @property
    def model(self) -> Model[Any]: ...
    @property
    def inputs(self) -> Schema: ...
    @property
    def values(self) -> Values: ...
    @property
    def strategies(self) -> tuple[Strategy, ...]: ...
    @property
    def example_strategies(self) -> tuple[Strategy, ...]: ...
    @property
    def comparator(self) -> str: ...
    @property
    def sources(self) -> Mapping[str, str]: ...
    @property
    def scenarios(self) -> Mapping[str, Mapping[str, Value]]: ...
    @property
    def calibrated_keys(self) -> frozenset[str]: ...
    @property
    def has_older_defaults(self) -> bool: ...
    def values_for(self, strategy: str | None) -> Values: ...
    def with_values(self, changes: Mapping[str, object]) -> Self: ...
    def run(self) -> StrategyComparison: ...


@dataclass(frozen=True)
class Entry:
    parameter: Parameter
    strategy: str | None
    """None for the shared inputs."""
    before: Value
    """The whole input, as it would be without this entry."""

    @property
    def key(self) -> str:
        return self.parameter.key

    @property
    def name(self) -> str:
        return owned(self.key, self.strategy)


@dataclass(frozen=True)
class Finding:
    """How an entry fails to act."""

    fault: str
    """What follows the inputs' names. Words in braces, such as {is}, are made to agree with their number."""
    reason: str
    """Why, and the remedy."""
    correction: Correction | None = None


def places(study: Examined, keys: Sequence[str]) -> str:
    """The first few inputs by name."""
    named = keys if len(keys) <= MOST_NAMED + 1 else keys[:MOST_NAMED]
    others = [f"{len(keys) - len(named)} more inputs"] * (len(named) < len(keys))
    return listed([*(study.inputs[key].place for key in named), *others])


def entries_of(study: Examined) -> list[Entry]:
    """The shared values that are no defaults, and the strategies' own that the example does not set."""
    # An edit keeps the other values themselves, so most are passed over without a comparison.
    values, defaults = study.values, study.inputs.defaults
    changed = (key for key in defaults if values[key] is not defaults[key] and is_changed(study, key))
    entries = [Entry(study.inputs[key], None, defaults[key]) for key in changed]
    given = {strategy.name: strategy for strategy in study.example_strategies}
    for strategy in study.strategies:
        example = given.get(strategy.name, Strategy(strategy.name))
        entries += [
            Entry(study.inputs[key], strategy.name, study.values[key])
            for key in own_keys(study, strategy)
            if strategy.changes_to(key) != example.changes_to(key)
        ]
    return entries


def entries_between(old: Examined, new: Examined) -> list[Entry]:
    """What a scenario or an import has entered."""
    entries = [
        Entry(each, None, old.values[key])
        for key, each in new.inputs.items()
        if key in old.values and old.values[key] != new.values[key]
    ]
    earlier = {strategy.name: strategy for strategy in old.strategies}
    for strategy in new.strategies:
        was, values = earlier.get(strategy.name), new.values_for(strategy.name)
        for key in (key for key in new.inputs if key in strategy.keys and key in old.values):
            before = old.values_for(strategy.name)[key] if was and key in was.keys else new.values[key]
            if before != values[key]:
                entries.append(Entry(new.inputs[key], strategy.name, before))
    return entries


def own_keys(study: Examined, strategy: Strategy) -> list[str]:
    """The inputs in which it differs from the shared ones, in the order in which they are shown."""
    values = study.values_for(strategy.name)
    keys = [key for key in strategy.keys if values[key] != study.values[key]]
    return sorted(keys, key=list(study.inputs).index)


def reached_by(study: Examined, entry: Entry) -> Iterator[str]:
    """The strategies that take the entry's value and use it, the comparator first."""
    for strategy in sorted(study.strategies, key=lambda each: each.name != study.comparator):
        takes_it = strategy.name == entry.strategy if entry.strategy else not overrides(study, strategy, entry)
        if takes_it and entry.parameter.is_used(study.values_for(strategy.name)):
            yield strategy.name


def overrides(study: Examined, strategy: Strategy, entry: Entry) -> bool:
    """Whether it sets the whole of a shared input itself, or every cell that the entry changes."""
    own = strategy.changes_to(entry.key)
    if not own or entry.key in own:
        return bool(own)
    changed = differences(Values({entry.key: entry.before}), Values({entry.key: study.values[entry.key]}))
    return set(changed) <= set(own)


def is_changed(study: Examined, key: str) -> bool:
    """Whether the shared value is the author's. A saved study also holds the defaults of the release that made it."""
    parameter, value = study.inputs[key], study.values[key]
    if value == parameter.default or not study.has_older_defaults:
        return value != parameter.default
    is_as_added = parameter.earlier is not None and value == parameter.earlier.value
    return not is_as_added and fingerprint(key, value) not in _released_defaults(study.example)


def fingerprint(key: str, value: Value) -> str:
    return f"{zlib.crc32(json.dumps([key, plain_value(value)]).encode()):08x}"


@cache
def _released_defaults(example: str) -> frozenset[str]:
    return frozenset(read_toml("released_defaults.toml").get(example, "").split())
