"""A study of a user's own model: what keeps its inputs, strategies and definition in step."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, cast

from sequela.base.errors import InputError, Problem
from sequela.base.frozen import FrozenMap
from sequela.parameters.address import split_address
from sequela.parameters.resources import load_schema
from sequela.parameters.schema import Schema
from sequela.parameters.table import Table
from sequela.parameters.text import folded
from sequela.parameters.values import Value, Values
from sequela.study.model import model_package
from sequela.study.own import limits
from sequela.study.own.declaring import BEST, decisions, schema_of
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Node
from sequela.study.own.workings import Workings
from sequela.study.strategy import LONGEST_NAME, Strategy
from sequela.study.study import Study

FOLDER, FIRST_EXAMPLE, FIRST_STRATEGY = "own", "own-markov", "Usual care"


def new_study(title: str = "A new model", definition: Definition | None = None, example: str = FIRST_EXAMPLE) -> Study:
    """With the usual settings. If it starts with a decision, each branch is a strategy."""
    nothing = Definition()
    inputs, model = schema_of(nothing, load_schema(FOLDER)), model_package(FOLDER).model_of(nothing)
    blank = Study(
        title, example, model, inputs, inputs.defaults, (Strategy(FIRST_STRATEGY),), FIRST_STRATEGY, definition=nothing
    )
    return with_definition(blank, definition or nothing)


def definition_of(study: Study) -> Definition:
    if study.definition is None:
        raise InputError(Problem(study.model.title, "it is built in", "Start from a model of your own."))
    return study.definition


def with_definition(study: Study, definition: Definition, renamed: Mapping[str, str] | None = None) -> Study:
    """The study keeps its own value and distribution for an input, unless the input's declared one has changed.

    Changes to inputs that are gone are dropped. `renamed` gives new keys by old.
    """
    before = definition_of(study)
    inputs = schema_of(definition, load_schema(FOLDER))
    carrier = _Carrier(study, definition, inputs, renamed or {})
    was = {carrier.address(key): parameter for key, parameter in study.inputs.items()}
    kept = {key: value for key, value in study.values.items() if value != study.inputs[key].default}
    values = {key: value for key, value in carrier.changes(kept).items() if inputs[key].default == was[key].default}
    given = carrier.keyed(study.uncertainty)
    uncertainty = {key: each for key, each in given.items() if inputs[key].uncertainty == was[key].uncertainty}
    strategies, names = _strategies(study, before, definition, carrier)
    known = [strategy.name for strategy in strategies]
    return replace(
        study,
        definition=definition,
        model=model_package(FOLDER).model_of(definition),
        inputs=inputs,
        values=inputs.apply(inputs.defaults, values)[0],
        strategies=strategies,
        comparator=names[study.comparator] if names.get(study.comparator) in known else known[0],
        uncertainty=FrozenMap(uncertainty),
        own_uncertainty=_for_strategies(carrier.keyed(study.own_uncertainty), names),
        sources=FrozenMap(carrier.keyed(study.sources)),
        scenarios=FrozenMap(
            {name: Values(_for_strategies(carrier.changes(each), names)) for name, each in study.scenarios.items()}
        ),
        analyses=FrozenMap({name: carrier.settings(text) for name, text in study.analyses.items()}),
    )


def with_name_changed(study: Study, old: str, new: str) -> Study:
    """In every formula, strategy, scenario, distribution and analysis."""
    return with_definition(study, definition_of(study).renamed(old, new), {old.lower(): new.lower()})


def with_every_policy(study: Study) -> Study:
    """A strategy for each way of taking the tree's decisions, in place of the study's own."""
    definition = definition_of(study)
    known = decisions(definition)

    def policies(waiting: list[Node], taken: dict[str, str]) -> Iterator[dict[str, str]]:
        seen: set[str] = set()
        while waiting:
            node, *waiting = waiting
            if (decision := known.get(node.id)) and node.id not in taken:
                for option, branch in decision.branches.items():
                    yield from policies([branch, *waiting], {**taken, node.id: option})
                return
            if node.id not in taken and node.id not in seen:
                seen.add(node.id)
                part = definition.child_named("", node.target) if node.kind == "link" else None
                waiting = [*([part] if part else definition.children(node.id)), *waiting]
        yield taken

    strategies: list[Strategy] = []
    for taken in policies(list(definition.children("")[:1]), {}):
        if len(strategies) == limits.POLICIES or not taken:
            fault = f"they give over {limits.POLICIES} policies" if taken else "the model has none"
            raise InputError(Problem("Decisions", fault, "Add the strategies that you want one by one."))
        steps = [(known[node_id].node.title, known[node_id].branches[each].title) for node_id, each in taken.items()]
        name = "; ".join([steps[0][1], *(f"{where}: {what}" for where, what in steps[1:])])
        changes = Values({known[node_id].key: option for node_id, option in taken.items()})
        strategies.append(Strategy(_unused_name(name, strategies), changes))
    return replace(
        study,
        strategies=tuple(strategies),
        comparator=strategies[0].name,
        own_uncertainty=FrozenMap(),
        scenarios=FrozenMap({name: Values(_for_strategies(each, {})) for name, each in study.scenarios.items()}),
    )


def problems_of(study: Study) -> tuple[Problem, ...]:
    """Why it cannot run yet. An address is "node:ID", "name:NAME", "outcome:NAME", "model:FIELD" or an input's key."""
    problems: tuple[Problem, ...] = model_package(FOLDER).problems_of(study)
    return problems


def workings(study: Study, strategy: str | None = None) -> Workings:
    """Without a strategy, at the shared inputs."""
    found: Workings = model_package(FOLDER).workings_of(definition_of(study), study.values_for(strategy))
    return found


class _Carrier:
    """Takes what a study says about its inputs over to a changed definition."""

    def __init__(self, study: Study, definition: Definition, inputs: Schema, renamed: Mapping[str, str]) -> None:
        self._before, self._inputs, self._keys = study.inputs, inputs, dict(renamed)
        self._options: dict[tuple[str, Value], str] = {}
        after = decisions(definition)
        # Decisions and branches are followed by their ids, since their keys come from their names.
        for node_id, old in decisions(definition_of(study)).items():
            self._keys[old.key] = after[node_id].key if node_id in after else ""
            options = {branch.id: key for key, branch in after[node_id].branches.items()} if node_id in after else {}
            self._options |= {(old.key, key): options.get(branch.id, "") for key, branch in old.branches.items()}

    def address(self, old: str) -> str:
        key = _key(old)
        new, rest = self._keys.get(key, key), old[len(key) :]
        if rest.startswith("[") and (labels := self._new_labels(key, new)):
            cell, _, owner = rest[1:].partition("]")
            rest = (
                f"[{','.join(own.get(each, each) for own, each in zip(labels, cell.split(','), strict=False))}]{owner}"
            )
        return new + rest

    def _new_labels(self, old: str, new: str) -> list[dict[str, str]]:
        """For each axis of a table whose labels were changed in their places: the new keys, by the old."""
        before, after = (
            each[key].axes if key in each else () for each, key in ((self._before, old), (self._inputs, new))
        )
        if list(map(len, before)) != list(map(len, after)):
            return []
        pairs = zip(before, after, strict=True)
        return [
            {a: b for a, b in zip(was.keys, now.keys, strict=True) if a not in now.keys and b not in was.keys}
            for was, now in pairs
        ]

    def keyed(self, items: Mapping[str, Any]) -> dict[str, Any]:
        return {new: item for old, item in items.items() if _key(new := self.address(old)) in self._inputs}

    def changes(self, changes: Mapping[str, Value]) -> dict[str, Value]:
        """Without those that no longer fit, such as a cell of a row that is gone."""
        fitting: dict[str, Value] = {}
        for name, value in self.keyed({at: self._options.get((_key(at), v), v) for at, v in changes.items()}).items():
            address = name.partition("@")[0]
            is_relabeled = isinstance(value, Table) and any(self._new_labels(address, address))
            try:
                self._inputs.value_at(self._inputs.defaults, address)
                fitting |= self._inputs.standardized({name: cast("Table", value).array if is_relabeled else value})
            except InputError:
                # A number that is outside a new unit's range is the user's to mend, and must not vanish.
                if isinstance(value, float) and not split_address(address)[1] and not self._inputs[address].axes:
                    raise
        return fitting

    def settings(self, text: str) -> str:
        def carried(item: Any) -> Any:
            if isinstance(item, dict):
                return {name: carried(each) for name, each in item.items()}
            if isinstance(item, list):
                return list(map(carried, item))
            return self.address(item) if isinstance(item, str) and self._keys.get(_key(item)) else item

        settings = json.loads(text)
        return text if carried(settings) == settings else json.dumps(carried(settings))


def _key(address: str) -> str:
    return re.split(r"[\[@]", address)[0]


def _for_strategies(items: Mapping[str, Any], names: Mapping[str, str]) -> FrozenMap[Any]:
    """What is shared, and what belongs to strategies that remain, under their new names."""
    parts = ((*address.partition("@"), item) for address, item in items.items())
    return FrozenMap(
        (key + at + names.get(owner, ""), item) for key, at, owner, item in parts if not at or owner in names
    )


def _strategies(
    study: Study, before: Definition, after: Definition, carrier: _Carrier
) -> tuple[tuple[Strategy, ...], dict[str, str]]:
    """Strategies come, go and are renamed with the branches of a first decision. Also gives new names by old."""
    old, new = (decisions(each).get(each.start.id) if each.start else None for each in (before, after))
    strategies: list[Strategy] = []
    names: dict[str, str] = {}
    for strategy in study.strategies:
        name, changes = strategy.name, Values(carrier.changes(strategy.changes))
        branch = old.branches.get(str(strategy.changes.get(old.key, BEST))) if old else None
        if branch and branch.id not in after.by_id:
            continue
        if new and not (old and old.node.id == new.node.id) and not changes:
            continue
        if branch and name == branch.title != after.by_id[branch.id].title:
            name = _unused_name(after.by_id[branch.id].title, [*strategies, *study.strategies[len(names) + 1 :]])
        names[strategy.name] = name
        strategies.append(Strategy(name, changes))
    had = {branch.id for branch in old.branches.values()} if old and new and old.node.id == new.node.id else set()
    for option, branch in new.branches.items() if new else ():
        if new and branch.id not in had and all(each.changes.get(new.key) != option for each in strategies):
            strategies.append(Strategy(_unused_name(branch.title, strategies), Values({new.key: option})))
    return tuple(strategies) or (Strategy(FIRST_STRATEGY),), names


def _unused_name(name: str, others: list[Strategy]) -> str:
    stem, taken = " ".join(name.split())[: LONGEST_NAME - 6] or "Strategy", {folded(each.name) for each in others}
    candidates = (stem, *(f"{stem} ({number})" for number in range(2, len(others) + 3)))
    return next(each for each in candidates if folded(each) not in taken)
