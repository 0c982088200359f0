"""A study, with the entries that cannot go into it yet.

A study is always valid. So an entry that is wrong, or that will be right only once others are made (shares that must
add up to 1), is held beside it, and tried again with every later edit.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations

from sequela.base.errors import InputError, Problem
from sequela.parameters.address import split_address
from sequela.parameters.values import Value, Values
from sequela.study.strategy import Strategy
from sequela.study.study import Study
from sequela_app.window.state.estimates import typed_estimate, with_interval

Scope = str | None
"""A strategy's name, or None for the shared inputs."""
Place = tuple[Scope, str]
"""A scope and an address."""


def key_of(address: str) -> str:
    return split_address(address)[0]


@dataclass(frozen=True)
class Held:
    given: object
    problems: tuple[Problem, ...]

    @property
    def reasons(self) -> list[str]:
        return [reason(problem) for problem in self.problems]


@dataclass(frozen=True)
class Draft:
    study: Study
    held: Mapping[Place, Held] = field(default_factory=dict)

    @cached_property
    def changed_keys(self) -> dict[Scope, list[str]]:
        """The shared inputs that differ from their defaults, and the inputs that each strategy sets."""
        study = self.study
        own: dict[Scope, list[str]] = {
            each.name: list(dict.fromkeys(map(key_of, each.changes))) for each in study.strategies
        }
        return {None: [key for key, each in study.inputs.items() if study.values[key] != each.default], **own}

    def baseline(self, scope: Scope) -> Values:
        """What a change is measured from: the defaults for the shared inputs, and those for a strategy."""
        return self.study.inputs.defaults if scope is None else self.study.values

    def held_for(self, scope: Scope, key: str) -> dict[str, Held]:
        """By address."""
        return {address: each for (at, address), each in self.held.items() if at == scope and key_of(address) == key}

    def edited(self, scope: Scope, changes: Mapping[str, object]) -> "Draft":
        # A whole table replaces whatever was held for its cells.
        kept = {
            (at, address): each.given
            for (at, address), each in self.held.items()
            if at != scope or key_of(address) not in changes
        }
        return _settled(self.study, kept | {(scope, address): given for address, given in changes.items()})

    def reset(self, scope: Scope, keys: Sequence[str]) -> "Draft":
        """Back to the defaults, or to the shared values. A source goes with the last change that it spoke for."""
        draft = self.edited(scope, {key: self.baseline(scope)[key] for key in keys})
        study, changed = draft.study, {key for each in draft.changed_keys.values() for key in each}
        for key in {study.inputs[each].price_year_of or each for each in keys}:
            if changed.isdisjoint((key, study.inputs[key].price_year_key)):
                study = study.with_source(key, "")
        return Draft(study, draft.held)

    def with_study(self, study: Study, renamed: Mapping[Scope, Scope] | None = None) -> "Draft":
        """Entries stay held, unless their strategy is gone, or their input is gone or has another value."""
        entries: dict[Place, object] = {}
        for (old_scope, address), each in self.held.items():
            scope, key = (renamed or {}).get(old_scope, old_scope), key_of(address)
            is_there = scope in (None, *study.strategy_names) and study.inputs.get(key) == self.study.inputs[key]
            if is_there and study.value(key, scope) == self.study.value(key, old_scope):
                entries[scope, address] = each.given
        return _settled(study, entries)


def reason(problem: Problem) -> str:
    """Without its place, for showing beside the entry at fault."""
    fault = f'in "{problem.strategy}", {problem.fault}' if problem.strategy else problem.fault
    return f"{fault[:1].upper()}{fault[1:]}. {problem.remedy}"


def _settled(study: Study, entries: Mapping[Place, object]) -> Draft:
    """Put in as many of the entries as make a valid study. Those of one input go in together or not at all."""
    held: dict[Place, Held] = {}
    waiting: dict[Place, dict[Place, object]] = {}
    for (scope, address), given in entries.items():
        try:
            study.inputs.standardized({address: _value(study, address, given)})
        except InputError as error:
            held[scope, address] = Held(given, error.problems)
        else:
            waiting.setdefault((scope, key_of(address)), {})[scope, address] = given
    refusals: dict[Place, tuple[Problem, ...]] = {}
    while waiting:
        for inputs in _groupings(list(waiting)):
            try:
                study = _applied(study, {place: given for each in inputs for place, given in waiting[each].items()})
            except InputError as error:
                if len(inputs) == 1:
                    refusals[inputs[0]] = error.problems
            else:
                waiting = {each: group for each, group in waiting.items() if each not in inputs}
                break
        else:
            break
    for each, group in waiting.items():
        held |= {place: Held(given, refusals[each]) for place, given in group.items()}
    return Draft(study, held)


def _groupings(inputs: list[Place]) -> Iterator[tuple[Place, ...]]:
    for size in dict.fromkeys((len(inputs), 1, 2)):
        yield from combinations(inputs, size)


def _value(study: Study, address: str, given: object) -> object:
    """An entry, without any interval."""
    estimate = typed_estimate(study, address, given)
    return estimate.value if estimate else given


def _applied(study: Study, entries: Mapping[Place, object]) -> Study:
    def within(scope: Scope) -> dict[str, object]:
        return {address: _value(study, address, given) for (at, address), given in entries.items() if at == scope}

    values = study.inputs.apply(study.values, within(None))[0]
    strategies = tuple(_edited_strategy(study, values, each, within(each.name)) for each in study.strategies)
    study = replace(study, values=values, strategies=strategies)
    for (scope, address), given in entries.items():
        if estimate := typed_estimate(study, address, given):
            study = with_interval(study, address, scope, estimate)
    return study


def _edited_strategy(study: Study, shared: Values, strategy: Strategy, edits: Mapping[str, object]) -> Strategy:
    """An entry that equals the shared value is no change, so the strategy goes back to following that."""
    if not edits:
        return strategy
    kept = {address: value for address, value in strategy.changes.items() if key_of(address) not in edits}
    changes: dict[str, Value] = dict(study.inputs.apply(shared, {**kept, **edits})[1])
    for address in edits:
        is_cell_of_own_table = address != key_of(address) and key_of(address) in changes
        if not is_cell_of_own_table and changes[address] == study.inputs.value_at(study.values, address):
            del changes[address]
    return Strategy(strategy.name, Values(changes))
