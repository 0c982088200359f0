"""What a definition still lacks, whatever its inputs are. Each problem leads to its node or name."""

from collections import Counter
from collections.abc import Callable, Iterator
from graphlib import CycleError, TopologicalSorter

from sequela.base.errors import Problem, did_you_mean
from sequela.models.own.formulas.checking import check, check_names, check_sets
from sequela.parameters.text import folded
from sequela.study.own import limits
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, FAMILIES, NODE_KINDS, WHENS, Curve, Lookup, Node
from sequela.study.own.syntax import FormulaError, is_rest, names_in, parsed

_IN_TREE = ("decision", "chance", "end", "link", *COHORT_MODELS)
_IN_CYCLE = ("chance", "move", "link")


def node_problem(definition: Definition, node: Node, fault: str, remedy: str) -> Problem:
    return Problem(definition.place(node.id), fault, remedy, f"node:{node.id}")


def definition_problems(definition: Definition) -> tuple[Problem, ...]:
    problems = [*_Structure(definition).problems, *_formula_problems(definition), *_circles(definition)]
    if not any(each.role != "other" for each in definition.outcomes):
        remedy = "Choose the outcome by which strategies are compared."
        problems.append(Problem("Outcomes", "none is a cost or the effect", remedy, "model:outcomes"))
    return tuple(dict.fromkeys(problems))


def _formula_problems(definition: Definition) -> Iterator[Problem]:
    sound: set[object] = set()

    def faults(what: str, text: str, how: Callable[[Definition, str], None] = check) -> Iterator[tuple[str, str]]:
        try:
            if (text, how) not in sound:
                how(definition, text)
                sound.add((text, how))
        except FormulaError as error:
            yield f"in {what}, {error.args[0]}", error.args[1]

    for node in definition.nodes:
        is_chosen = not node.parent or definition.by_id[node.parent].kind == "decision"
        probability = "" if is_chosen or is_rest(node.probability) else node.probability
        texts = {"probability": probability, "delay": node.delay, "cycles": node.cycles, "weight": node.weight}
        found = [each for what, text in texts.items() if text.strip() for each in faults(f"its {what}", text)]
        found += faults("the values that it sets", node.sets, check_sets)
        found += [each for reward in node.rewards for each in faults(f"its {reward.outcome}", reward.amount)]
        yield from (node_problem(definition, node, *each) for each in found)
    for formula in definition.formulas:
        yield from (Problem(formula.name, *e, f"name:{formula.name}") for e in faults("its formula", formula.formula))
    for curve in definition.curves:
        found = list(faults("the curve", curve.name, _check_curve))
        yield from (Problem(curve.name, *each, f"name:{curve.name}") for each in found)
    for outcome in definition.outcomes:
        for each in faults("its discount rate", outcome.discount_rate or "0"):
            yield Problem(outcome.name, *each, f"outcome:{outcome.name}")
    for each in faults("its formula", definition.population_mortality or "0"):
        yield Problem("Population mortality", *each, "model:population_mortality")


def _check_curve(definition: Definition, name: str) -> None:
    curve = definition.named[name.lower()]
    assert isinstance(curve, Curve)
    if curve.family not in FAMILIES:
        raise FormulaError(f'"{curve.family}" is not a family', f"Choose from {', '.join(FAMILIES)}.")
    label, wanted = FAMILIES[curve.family]
    if len(curve.parameters) != len(wanted) or not all(map(str.strip, curve.parameters)):
        raise FormulaError(f"the family {label} needs its {' and '.join(wanted)}", "Enter each, in that order.")
    if curve.family in ("table", "curve"):
        check_names(definition, parsed(curve.parameters[0]), Lookup if curve.family == "table" else Curve)
    if bool(curve.tail) != bool(curve.tail_from):
        raise FormulaError("a tail needs both a curve and the time from which it holds", "Enter both, or neither.")
    if curve.tail:
        check_names(definition, parsed(curve.tail), Curve)
    if curve.floored and not definition.population_mortality:
        raise FormulaError("there is no population mortality to be its floor", "Enter that, or remove the floor.")
    for text in filter(None, (*curve.parameters * (curve.family != "table"), curve.hazard_ratio, curve.tail_from)):
        check(definition, text)


def _circles(definition: Definition) -> Iterator[Problem]:
    uses = {each.name.lower(): names_in(each.formula) for each in definition.formulas}
    for curve in definition.curves:
        texts = (*curve.parameters, curve.hazard_ratio, curve.tail, curve.tail_from)
        uses[curve.name.lower()] = names_in(" + ".join((*texts, definition.population_mortality * curve.floored)))
    lengths: dict[str, int] = {}
    try:
        for name in TopologicalSorter(uses).static_order():
            lengths[name] = 1 + max((lengths[each] for each in uses.get(name, ())), default=0)
    except CycleError as error:
        circle = error.args[1][::-1]
        yield Problem(
            circle[0], f"it depends on itself: {' → '.join(circle)}", "Break the circle.", f"name:{circle[0]}"
        )
    if name := next((name for name, length in lengths.items() if length > limits.CHAIN_OF_NAMES), ""):
        fault = f"it rests on a chain of over {limits.CHAIN_OF_NAMES} names"
        yield Problem(name, fault, "Combine some of them.", f"name:{name}")


class _Structure:
    """Walks from the start, and through each part once for each model that uses it."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self.problems: list[Problem] = []
        self._sizes: dict[tuple[str, str], tuple[int, int]] = {}
        self._open: list[str] = []
        start = definition.start
        if start is None:
            self.problems.append(Problem("The model", "it has no nodes", "Add the node where people start.", "model:"))
            return
        size, depth = self._part(start, None, 1)
        if size > limits.NODES_WITH_SUBTREES or depth > limits.DEPTH:
            fault = f"with its subtrees, it has over {limits.NODES_WITH_SUBTREES:,} nodes or is {limits.DEPTH} deep"
            self._note(start, fault, "Use a Markov model for what repeats.")
        self._repeats("")

    def _note(self, node: Node, fault: str, remedy: str) -> None:
        self.problems.append(node_problem(self._definition, node, fault, remedy))

    def _part(self, top: Node, model: Node | None, depth: int) -> tuple[int, int]:
        key = top.id, model.id if model else ""
        if key not in self._sizes:
            self._open.append(top.id)
            self._sizes[key] = self._walk(top, model, depth)
            self._open.pop()
        return self._sizes[key]

    def _walk(self, node: Node, model: Node | None, depth: int) -> tuple[int, int]:
        """Gives the number of nodes from here on, and how deep they go."""
        if depth > limits.DEPTH:
            return 1, depth
        children = self._definition.children(node.id)
        is_in_model = model is not None and node.parent == model.id
        allowed = ("state",) if is_in_model else _IN_CYCLE if model else _IN_TREE
        if node.kind not in allowed:
            kinds = ", ".join(NODE_KINDS[kind].lower() for kind in allowed)  # type: ignore[index]
            self._note(
                node, f"a node of the kind {NODE_KINDS[node.kind]} cannot stand here", f"Make it one of: {kinds}."
            )
            return 1, 1
        self._rewards(node, model)
        if model and node.delay.strip():
            self._note(node, "it has a delay, but is within a cycle", "Remove the delay.")
        if children and (node.kind in ("end", "link", "move") or (model and model.kind == "survival")):
            self._note(node, "nothing can follow it, but it has branches", "Remove them, or change its kind.")
            return 1, 1
        if node.kind == "link":
            size, height = self._link(node, model, depth)
            return size + 1, height + 1
        if node.kind == "move" and model:
            self._state_named(node, model, node.target)
        elif node.kind in COHORT_MODELS:
            self._states(model := node)
        elif node.kind in ("decision", "chance") and not children:
            self._note(
                node, "it has no branches", f"Add some, or make it {'a transition' if model else 'a terminal node'}."
            )
        elif node.kind != "decision":
            self._probabilities(node)
        below = [self._walk(child, model, depth + 1) for child in children]
        return 1 + sum(size for size, _ in below), 1 + max((height for _, height in below), default=0)

    def _link(self, node: Node, model: Node | None, depth: int) -> tuple[int, int]:
        part = self._definition.child_named("", node.target)
        if part is None:
            known = [each.name for each in self._definition.children("")[1:]]
            fault = f'there is no subtree or model named "{node.target}"' if node.target else "it leads nowhere"
            self._note(node, fault, f"{did_you_mean(node.target, known)}Choose the subtree or model that it leads to.")
        elif part.id in self._open:
            self._note(node, f'it leads back into "{part.title}"', "Use a Markov model for what repeats.")
        else:
            if node.state and part.kind == "markov":
                self._state_named(node, part, node.state)
            elif node.state:
                self._note(node, "it names a starting state, but leads to no Markov model", "Remove the state.")
            elif part.kind == "markov":
                self._starting_shares(part)
            return self._part(part, model, depth + 1)
        return 0, 0

    def _state_named(self, node: Node, model: Node, name: str) -> None:
        if self._definition.child_named(model.id, name) is None:
            known = [each.name for each in self._definition.children(model.id)]
            fault = f'"{model.title}" has no state named "{name}"' if name.strip() else "it leads to no state"
            self._note(node, fault, f"{did_you_mean(name, known)}Choose one of its states.")

    def _states(self, model: Node) -> None:
        states = self._definition.children(model.id)
        self._repeats(model.id)
        if len(states) < (1 if model.kind == "markov" else 2):
            self._note(model, "it has too few states", "Add its states.")
        elif len(states) > limits.STATES:
            self._note(model, f"it has over {limits.STATES:,} states", "Use state_time in place of tunnel states.")
        elif model.kind == "survival":
            for state in states[:-1]:
                if not state.probability.strip() or is_rest(state.probability):
                    self._note(state, "it has no curve", "Name the curve of those in this state or an earlier one.")
            if states[-1].probability.strip() and not is_rest(states[-1].probability):
                self._note(states[-1], "it is the last state, but has a curve", "Add a state for the dead after it.")
        elif model.parent or model is self._definition.start:
            self._starting_shares(model)

    def _starting_shares(self, model: Node) -> None:
        states = self._definition.children(model.id)
        if states and not any(state.probability.strip() for state in states):
            self._note(model, "nobody starts in any state", "Give a state a starting share, such as 1.")
        self._one_rest(model)

    def _probabilities(self, node: Node) -> None:
        children = self._definition.children(node.id)
        for child in children if len(children) > 1 else ():
            if not child.probability.strip():
                self._note(child, "it has no probability", 'Enter a number, a formula, or "rest".')
        self._one_rest(node)

    def _one_rest(self, node: Node) -> None:
        for child in [child for child in self._definition.children(node.id) if is_rest(child.probability)][1:]:
            self._note(child, "another branch also takes the rest", "Give all but one their own probabilities.")

    def _repeats(self, parent: str) -> None:
        nodes = self._definition.children(parent)
        counts = Counter(folded(node.name) for node in nodes)
        for node in nodes:
            if (parent and not node.name.strip()) or (node.name.strip() and counts[folded(node.name)] > 1):
                self._note(node, "it has no name of its own", "Give it a name that no other here has.")

    def _rewards(self, node: Node, model: Node | None) -> None:
        allowed = ["once"]
        if node.kind in COHORT_MODELS:
            allowed += ["start", "year", "cycle"]
        elif node.kind == "state" and model:
            states, is_markov = self._definition.children(model.id), model.kind == "markov"
            # Curves do not tell how many enter or leave a state in the middle.
            allowed = ["year", "cycle", "start"]
            allowed += ["entry"] * (is_markov or node is states[-1]) + ["exit"] * (is_markov or node is states[0])
        for reward in node.rewards:
            if self._definition.outcome_named(reward.outcome) is None:
                hint = did_you_mean(reward.outcome, [each.name for each in self._definition.outcomes])
                self._note(node, f'there is no outcome named "{reward.outcome}"', f"{hint}Add it, or choose another.")
            if reward.when not in allowed:
                choices = "; ".join(words.lower() for when, words in WHENS.items() if when in allowed)
                fault = f"its {reward.outcome} cannot be counted {WHENS[reward.when].lower()} here"
                self._note(node, fault, f"Count it in one of these ways: {choices}.")
