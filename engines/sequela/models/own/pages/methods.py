"""The model in words and tables, so that a reader could build it again."""

from collections.abc import Iterator

from sequela.models.own.pages.diagrams import diagrams
from sequela.parameters.text import number_text
from sequela.results.findings import Column, DataTable, Page
from sequela.results.wording import listed
from sequela.study.own.definition import Definition
from sequela.study.own.parts import COHORT_MODELS, FAMILIES, NODE_KINDS, WHENS, Curve, Node, OutcomeRule
from sequela.study.study import Study

_COUNTED = {
    "trapezoid": "the mean of each cycle's first and last occupancy (the trapezoid)",
    "start": "the occupancy at each cycle's start",
    "end": "the occupancy at each cycle's end",
}
_DISCOUNTED = {
    "counted": "Each occupancy is discounted at its own time, and a transition at the end of its cycle",
    "start": "A cycle's rewards are discounted from its start",
    "middle": "A cycle's rewards are discounted from its middle",
    "end": "A cycle's rewards are discounted from its end",
}


def texts(*labels: str) -> list[Column]:
    return [Column(label.lower().replace(" ", "_"), label, "text") for label in labels]


def model_page(study: Study, definition: Definition) -> Page:
    nodes = [node for top in definition.children("") for node in definition.below(top.id)]
    rows = [[definition.place(node.id), NODE_KINDS[node.kind], node.probability, _details(node)] for node in nodes]
    named = [[each.name, each.formula] for each in definition.formulas]
    named += [[each.name, _curve_text(each)] for each in definition.curves]
    named += [["Population mortality", definition.population_mortality]] * bool(definition.population_mortality)
    tables = [
        DataTable("structure", "Nodes", texts("Node", "Kind", "Probability", "Rewards and more"), rows, is_detail=True),
        DataTable("formulas", "Named formulas and curves", texts("Name", "Formula"), named, is_detail=True),
    ]
    return Page("Model", [*_conventions(study, definition), *diagrams(definition), *(t for t in tables if t.rows)])


def _conventions(study: Study, definition: Definition) -> Iterator[str]:
    models = [node for node in definition.nodes if node.kind in COHORT_MODELS]
    if not models:
        return
    length, unit = study.values.number("settings.cycle_length"), study.values.choice("settings.cycle_unit")
    alike: dict[str, list[OutcomeRule]] = {}
    for each in definition.outcomes:
        alike.setdefault(f"{_COUNTED[each.counting]}. {_DISCOUNTED[each.discounted_at]}.", []).append(each)
    sentences = [f"A cycle lasts {number_text(length)} {unit.removesuffix('s') if length == 1 else unit}."]
    sentences += [f"For {listed([each.name for each in rules])}, time counts by {how}" for how, rules in alike.items()]
    if weights := list(dict.fromkeys(model.weight for model in models if model.weight)):
        sentences.append(f"Each cycle's rewards, with its one-off rewards, are multiplied by {listed(weights)}.")
    else:
        sentences.append("One-off rewards count in full.")
    yield " ".join(sentences)


def _details(node: Node) -> str:
    facts = {
        "Leads to": node.target,
        "Starts in": node.state,
        "After years": node.delay,
        "Sets": node.sets,
        "Cycles": node.cycles,
        "Weight": node.weight,
    }
    parts = [f"{label}: {text}" for label, text in facts.items() if text]
    for reward in node.rewards:
        when = "" if reward.when == "once" else f" {WHENS[reward.when].lower()}"
        parts.append(f"{reward.outcome}{when}{', not discounted' * (not reward.discounted)}: {reward.amount}")
    return ". ".join(["Dead"] * node.is_dead + parts)


def _curve_text(curve: Curve) -> str:
    label, names = FAMILIES[curve.family]
    parts = [f"{label}, in {curve.time_unit}", *map(" = ".join, zip(names, curve.parameters, strict=True))]
    parts += [f"{curve.tail} from {curve.tail_from}"] * bool(curve.tail)
    parts += [f"hazard ratio = {curve.hazard_ratio}"] * bool(curve.hazard_ratio)
    return "; ".join(parts + ["never below population mortality"] * curve.floored)
