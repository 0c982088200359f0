"""Where a model that runs may not mean what its author thinks."""

from collections.abc import Iterator

import numpy as np

from sequela.models.own.outcome import OwnOutcome
from sequela.parameters.text import folded
from sequela.parameters.values import Values
from sequela.results.caution import Caution, Rank
from sequela.results.columns import short
from sequela.results.wording import listed
from sequela.study.building import definition_of
from sequela.study.own.declaring import BEST, decisions
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Curve, Declared, Formula, Node
from sequela.study.own.syntax import names_in
from sequela.study.study import Study

_MOST_NAMED = 6
_OVERRUN = 1.01
_FOLLOW_THE_CYCLE = ("RATE_TO_PROB", "RESCALE_PROB", "COMPETING_PROB", "EVENT_PROB", "CYCLE_LENGTH")


def unused(definition: Definition) -> dict[str, str]:
    """In words, by an input's key or a like address: all that no path from the start uses."""
    reached = definition.reached_from(definition.start.id) if definition.start else set()
    uses: dict[str, set[str]] = {}
    for address, text in definition.all_formulas():
        uses.setdefault(address.lower() if address.startswith("name:") else address, set()).update(names_in(text))
    waiting = [f"node:{node_id}" for node_id in reached] + [at for at in uses if at.startswith(("outcome:", "model:"))]
    used: set[str] = set()
    while waiting:
        new = uses.get(waiting.pop(), set()) - used
        used |= new
        waiting += [f"name:{name}" for name in new]
    found = {
        key: (item.label or item.name) if isinstance(item, Declared) else item.name
        for key, item in definition.named.items()
        if key not in used
    }
    found |= {f"node:{top.id}": f'The part "{top.title}"' for top in definition.children("") if top.id not in reached}
    earned = {folded(reward.outcome) for node_id in reached for reward in definition.by_id[node_id].rewards}
    idle = (each.name for each in definition.outcomes if folded(each.name) not in earned)
    return found | {f"outcome:{name}": f"The outcome {name}" for name in idle}


def definition_cautions(definition: Definition) -> Iterator[Caution]:
    yield from (Caution(line.strip(), rank=Rank.IGNORED) for line in definition.notes.splitlines() if line.strip())
    if idle := unused(definition):
        names = [name.replace("The ", "the ", 1) if ":" in key else name for key, name in idle.items()]
        shown = names[:_MOST_NAMED] + [f"{len(names) - _MOST_NAMED} more"] * (len(names) > _MOST_NAMED)
        first = next((key for key in idle if isinstance(definition.named.get(key), Declared)), "")
        yield Caution(f"Nothing in the model uses {listed(shown)}.", first, rank=Rank.IGNORED)
    for node in definition.nodes:
        recurring = [each.outcome for each in node.rewards if each.when in ("year", "cycle") and each.amount != "0"]
        # Years of life lost are rightly counted among the dead.
        wrong = [name for name in recurring if not ((rule := definition.outcome_named(name)) and rule.minimized)]
        if node.is_dead and wrong:
            text = f"{node.title} earns {wrong[0]} in every cycle, although its people are dead."
            yield Caution(f"{text} For an amount at death, count it on entry.", rank=Rank.ANSWER)
    roles = {each.role for each in definition.outcomes}
    if definition.effect and "cost" not in roles:
        text = f"No outcome is a cost, so the best strategy is simply the best on {definition.effect.name}."
        yield Caution(f"{text} To weigh it against a cost, give an outcome that role.")
    elif "effect" not in roles:
        yield Caution("No outcome is the effect, so the best strategy is simply the least costly.")


def idle_reason(definition: Definition, key: str) -> str:
    """Why an input that was changed may move nothing, and the remedy."""
    if key.startswith("decision."):
        return ""
    if key == "settings.price_year":
        return "It only labels the results. Convert the costs yourself, or in a formula."
    if key == "settings.start_age":
        return "No formula uses age. For risks that follow it, read a life table with LOOKUP(table, age)."
    if key.startswith("settings."):
        timeless = "No time passes in the tree. Give a branch a delay."
        return "Nothing in this model follows it." if definition.has_time else timeless
    if key in unused(definition):
        return "No formula uses it. Name it in a probability or a reward."
    return "The formulas that use it lie on branches that are not taken, or cancel it out. Check where it is used."


def untaken_branches(study: Study) -> list[Caution]:
    """Those of a first decision, each of which is meant to be a strategy."""
    definition = definition_of(study)
    first = decisions(definition).get(definition.start.id) if definition.start else None
    taken = {study.values_for(name)[first.key] for name in study.strategy_names} if first else {BEST}
    left = [branch.title for key, branch in first.branches.items() if key not in taken] if first else []
    text = (
        f"No strategy takes the branch {listed(left)}, so it is not compared. Add a strategy that does." if left else ""
    )
    return [Caution(text, rank=Rank.IGNORED)] if left and BEST not in taken else []


def run_cautions(definition: Definition, values: Values, outcome: OwnOutcome) -> Iterator[Caution]:
    known = decisions(definition)
    for visit, _, reach in outcome.visit.walk() if known else ():
        if reach and (decision := known.get(visit.node.id)) and values[decision.key] == BEST:
            taken = next(branch.node.title for chance, branch in visit.branches if np.any(chance))
            yield Caution(
                f'At the decision "{visit.node.title}", the best branch is taken, now {taken}. Analyses choose again '
                "in every run, as if its inputs were known by then, which favors the strategy. To avoid that, choose "
                "the branch, or make each policy a strategy.",
                decision.key,
            )
    horizon = values.number("settings.horizon_years")
    for course, _ in outcome.courses:
        states = definition.children(course.model.id)
        for position, where in course.capped.items():
            first, last = course.edges[np.flatnonzero(where[:, 0])[[0, -1]]]
            yield Caution(
                f"The curve of {states[position].name} lies above that of {states[position + 1].name} from "
                f"{short(first, 3)} to {short(last, 3)} years, and is held down to it, so nobody is in "
                f"{states[position + 1].name} then. Check {states[position].probability} and "
                f"{states[position + 1].probability}.",
                rank=Rank.ANSWER,
            )
        if not course.model.cycles and course.edges[-1] > horizon * _OVERRUN:
            text = f"Cycles are whole, so the model runs for {short(course.edges[-1])} years, not {short(horizon)}."
            yield Caution(text, "settings.horizon_years", rank=Rank.IGNORED)


def cycle_caution(definition: Definition) -> Iterator[Caution]:
    """For a study whose cycles are not years."""
    following = {name.lower() for name, item in definition.named.items() if _follows(definition, name, set())}
    moves = [node for node in definition.nodes if _is_fixed_chance(definition, node, following)]
    if moves:
        yield Caution(
            f'The probability of "{definition.place(moves[0].id)}" is the same whatever the cycle\'s length, so it '
            "must be one for a single cycle. For a rate or a yearly probability, use RATE_TO_PROB or RESCALE_PROB.",
            "settings.cycle_length",
        )


def _text_follows(text: str) -> bool:
    return any(word in text.upper() for word in _FOLLOW_THE_CYCLE)


def _follows(definition: Definition, name: str, seen: set[str]) -> bool:
    item = definition.named.get(name)
    if name in seen or not isinstance(item, Formula):
        return isinstance(item, Curve)
    seen.add(name)
    return _text_follows(item.formula) or any(_follows(definition, each, seen) for each in names_in(item.formula))


def _is_fixed_chance(definition: Definition, node: Node, following: set[str]) -> bool:
    """Only a state's own branches are judged, since a later one may be a share of those to whom an event befalls."""
    parent = definition.by_id.get(node.parent)
    names = names_in(node.probability) - {"rest"}
    return bool(parent and parent.kind == "state" and names and not names & following) and not _text_follows(
        node.probability
    )
