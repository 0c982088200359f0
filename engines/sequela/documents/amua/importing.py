"""Makes a study of an Amua file, with Amua's own timing. What cannot be carried over is refused by its node."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

from sequela.base.errors import InputError, Problem, Problems
from sequela.base.files import FilePath
from sequela.base.frozen import FrozenMap
from sequela.documents.amua import file
from sequela.documents.amua.chains import Stop, sets_of, stop_of
from sequela.documents.amua.expressions import CannotCarryError, UnreadableError, parsed, squeezed
from sequela.documents.amua.names import Names
from sequela.documents.amua.outcomes import Outcomes, with_units
from sequela.parameters.text import folded
from sequela.parameters.values import Values
from sequela.study.building import new_study
from sequela.study.own import limits
from sequela.study.own.parts import Node, NodeKind, Number, Reward, When
from sequela.study.study import Study

_KINDS: dict[str, tuple[NodeKind, ...]] = {
    "tree": ("decision", "chance", "end"),
    "markov": ("decision", "markov", "state", "chance", "move"),
}
_DEAD = re.compile(r"\b(dead|death|deaths|died|dies?|deceased|fatal\w*|muert\w+|morte?)\b", re.IGNORECASE)
_REMEDY = "Change that in Amua and save it again, or build the model here."
_LONGEST_HORIZON_YEARS = 1000
_SETTINGS_OF_A_TREE = ("willingness_to_pay", "population_size")


def open_amua(path: FilePath) -> Study:
    try:
        return _Importer(file.read_root(path), Path(path).stem).study()
    except file.DamagedError as error:
        raise InputError(Problem(str(path), f"it is damaged: {error}", "Save it again in Amua.")) from None
    except RecursionError:
        raise InputError(Problem(str(path), "its expressions rest on one another too deeply", _REMEDY)) from None
    except InputError as error:
        named = (
            each if each.place == str(path) else replace(each, place=f"{Path(path).name}: {each.place}")
            for each in error.problems
        )
        raise InputError(*named) from None


class _Importer:
    def __init__(self, root: Element, stem: str) -> None:
        self._root, self._title = root, " ".join(file.text(root, "name").split()) or stem
        self._tag = "markov" if file.text(root, "type") == "1" else "tree"
        model = root.find(self._tag)
        if model is None or not model.findall("Node"):
            raise file.DamagedError("it has no nodes")
        self._model, self._elements = model, model.findall("Node")
        self._names, self._problems = Names(root), Problems()
        self._outcomes = Outcomes(root, model, self._names)
        self._places: dict[str, str] = {}
        self._nodes: dict[str, Node] = {}
        self._people = file.number(root, "cohortSize", 1)

    def study(self) -> Study:
        root, names = self._root, self._names
        for is_refused, fault in (
            (file.text(root, "simType") == "1", "it simulates individuals, not a cohort"),
            (file.flag(root, "simParamSets"), "it runs on calibrated sets of parameters"),
        ):
            if is_refused:
                self._problems.append(Problem(f'Node "{file.text(self._elements[0], "name")}"', fault, _REMEDY))
        self._read_nodes()
        with self._refusing("The discount rates"):
            rules, settings = self._outcomes.rules_and_settings()
        self._problems.raise_any()
        settings |= self._time(self._stops())
        self._problems.raise_any()
        names.convert_the_rest()
        scenarios = self._scenarios()
        names.remarks += [
            f'The constraint "{file.text(each, "name")}" was left out, so no draw is rejected for breaking it.'
            for each in root.findall("Constraint")
        ]
        if any(each.role == "cost" for each in rules):
            names.remarks.append(
                "An Amua file has no price year. Check the one under Settings, which labels the costs."
            )
        definition = replace(
            names.definition(),
            nodes=tuple(self._nodes.values()),
            outcomes=rules,
            notes="\n".join(dict.fromkeys([*self._outcomes.remarks, *names.remarks])),
            **self._outcomes.currency(),
        )
        if not definition.uses(clock := names.own("t")):
            definition = definition.without_named(clock)
        if self._tag == "tree":
            settings = {key: each for key, each in settings.items() if key in _SETTINGS_OF_A_TREE}
        study = new_study(self._title, with_units(definition, scenarios))
        study = study.with_values({f"settings.{key}": each for key, each in settings.items()})
        base = next((name for name in study.strategy_names if folded(name) == folded(self._outcomes.comparator)), None)
        changes = FrozenMap({name: study.inputs.standardized(each) for name, each in scenarios.items()})
        return replace(study, comparator=base or study.comparator, scenarios=changes)

    @contextmanager
    def _refusing(self, place: str) -> Iterator[None]:
        try:
            yield
        except CannotCarryError as error:
            self._problems.append(Problem(place, str(error), _REMEDY))

    def _read_nodes(self) -> None:
        waiting: list[tuple[int, str, list[str]]] = [(0, "", [])]
        while waiting:
            position, parent, above = waiting.pop()
            element, node_id = self._elements[position], f"n{position}"
            if node_id in self._places or len(above) >= limits.DEPTH:
                raise file.DamagedError("a node has two parents, or lies too deep")
            path = [*above, " ".join(file.text(element, "name").split())]
            self._places[node_id] = f'Node "{" › ".join(path[1:] or path)}"'
            with self._refusing(self._places[node_id]):
                self._nodes[node_id] = self._node(element, Node(node_id, self._kind(element), path[-1], parent))
            for child in reversed(file.texts(element, "childIndices")):
                if not child.isdecimal() or len(child) > 9 or int(child) >= len(self._elements):
                    raise file.DamagedError(f'the node "{path[-1]}" has a branch that is not in the file')
                waiting.append((int(child), node_id, path))

    def _kind(self, element: Element) -> NodeKind:
        kinds = {str(number): kind for number, kind in enumerate(_KINDS[self._tag])}
        if file.text(element, "type") not in kinds:
            raise file.DamagedError(f'the node "{file.text(element, "name")}" is of no known type')
        return kinds[file.text(element, "type")]

    def _node(self, element: Element, node: Node) -> Node:
        has_updates = file.flag(element, "hasVarUpdates") and squeezed(file.text(element, "varUpdates")).strip(";")
        if has_updates and node.kind != "markov":
            raise CannotCarryError("it updates a variable on a branch, which changes it for the whole cohort")
        probability, above = file.text(element, "prob"), self._nodes.get(node.parent)
        if above is None or above.kind == "decision":
            probability = ""
        amounts: list[tuple[str, When]] = [("cost", "cycle" if node.kind == "state" else "once")] * file.flag(
            element, "hasCost"
        )
        amounts += {"end": [("payoff", "once")], "state": [("rewards", "cycle")]}.get(node.kind, [])  # type: ignore[arg-type]
        if node.kind == "end" and amounts[1:]:
            del amounts[0]
            self._names.remarks.append(f'Amua does not count the cost on the end "{node.name}", so it was left out.')
        rewards = [
            Reward(outcome, formula, when)
            for tag, when in amounts
            for outcome, expression in zip(self._outcomes.names, file.texts(element, tag), strict=False)
            if (formula := self._names.formula(expression)) not in ("", "0")
        ]
        return replace(
            node,
            probability="rest" if squeezed(probability) in ("C", "c") else self._names.formula(probability),
            target=file.text(element, "transition") if node.kind == "move" else "",
            sets=sets_of(self._names, element) if node.kind == "markov" else "",
            rewards=tuple(rewards),
            notes=file.text(element, "notes"),
        )

    def _stops(self) -> dict[str, Stop]:
        """It also marks the dead, whom Amua does not know as such."""
        stops, most = {}, int(file.number(self._model, "maxCycles", 1000))
        whole = replace(self._names.definition([]), nodes=tuple(self._nodes.values()))
        for node in whole.nodes:
            if node.kind == "state" and _DEAD.search(node.name.replace("_", " ")):
                targets = {folded(each.target) for each in whole.below(node.id) if each.kind == "move"}
                self._nodes[node.id] = replace(node, is_dead=targets <= {folded(node.name)})
            elif node.kind == "markov":
                with self._refusing(self._places[node.id]):
                    element = self._elements[int(node.id[1:])]
                    stops[node.id] = stop_of(
                        self._names, element, list(whole.below(node.id)), max(most, 1), self._people
                    )
        return stops

    def _time(self, stops: dict[str, Stop]) -> dict[str, float | str]:
        """The settings. It gives each chain its weights, and its own cycles if the horizon cannot."""
        a_year = file.number(self._model, "cyclesPerYear", 1)
        if not 0.001 <= a_year <= 1000:
            raise file.DamagedError(f"it has {a_year:g} cycles a year")
        counts = [int(each.cycles) for each in stops.values() if each.cycles.isdecimal()]
        usual = max(counts, key=counts.count, default=0)
        usual *= usual / a_year <= _LONGEST_HORIZON_YEARS
        for node_id, stop in stops.items():
            ends = "OR(cycle = 1, cycle = last_cycle)" if stop.by_its_rule else "cycle = 1"
            weight = f"IF({ends}, 0.5, 1)" if file.flag(self._model, "halfCycleCorrection") else ""
            cycles = "" if stop.cycles == str(usual) else stop.cycles
            self._nodes[node_id] = replace(self._nodes[node_id], cycles=cycles, weight=weight)
            self._names.remarks += [stop.remark] * bool(stop.remark)
        settings: dict[str, float | str] = {
            "horizon_years": usual / a_year or 1,
            "population_size": max(self._people, 1),
        }
        return settings | ({"cycle_unit": "months"} if a_year == 12 else {"cycle_length": 1 / a_year})

    def _scenarios(self) -> dict[str, Values]:
        """Those that only give numbers to parameters."""
        found = {}
        for scenario in self._root.findall("Scenario"):
            name, changes = " ".join(file.text(scenario, "name").split()) or "Scenario", {}
            statements = list(filter(None, squeezed(file.text(scenario, "objectUpdates")).split(";")))
            for target, _, expression in (each.partition("=") for each in statements):
                key = self._names.own(target).lower()
                with suppress(CannotCarryError, UnreadableError):
                    if isinstance(self._names.items.get(key), Number) and not (tree := parsed(expression)).names():
                        changes[key] = self._names.constant(tree)
            if len(changes) == len(statements) and name not in found:
                found[name] = Values(changes)
                self._names.remarks.append("Scenarios keep their values of parameters, but not their own settings.")
            else:
                self._names.remarks.append(f'The scenario "{name}" was left out: it does more than give numbers.')
        return found
