"""Short ways of writing definitions."""

from dataclasses import replace

from sequela.parameters.values import Values
from sequela.study.building import new_study
from sequela.study.own.definition import Definition
from sequela.study.own.parts import Formula, Node, Number, Reward
from sequela.study.strategy import Strategy


def node(kind, name, probability="", *parts, **fields):
    """`parts` are its rewards and its children."""
    rewards = tuple(each for each in parts if isinstance(each, Reward))
    own = Node("", kind, name, probability=str(probability), rewards=rewards, **fields)
    return own, [each for each in parts if not isinstance(each, Reward)]


def move(target, probability="rest", *rewards):
    return node("move", "", probability, *rewards, target=target)


def rewards(when="once", **amounts):
    return [Reward(name.replace("_", " "), str(amount), when) for name, amount in amounts.items()]


def numbers(unit="number", **values):
    return tuple(Number(name, float(value), unit) for name, value in values.items())


def formulas(**texts):
    return tuple(Formula(name, text) for name, text in texts.items())


DEAD = node("state", "Dead", is_dead=True)


def defined(*tops, **tables):
    nodes = []

    def add(own, children, parent):
        nodes.append(replace(own, id=(node_id := str(len(nodes) + 1)), parent=parent))
        for child in children:
            add(*child, node_id)

    for top in tops:
        add(*top, "")
    return Definition(tuple(nodes), **tables)


def study_of(definition, strategies=None, **settings):
    study = new_study("A test", definition).with_values({f"settings.{key}": each for key, each in settings.items()})
    if strategies:
        listed = tuple(Strategy(name, Values(changes)) for name, changes in strategies.items())
        return replace(study, strategies=listed, comparator=listed[0].name)
    return study


def totals(study):
    """By strategy, and then by outcome."""
    return {name: outcome.named_totals for name, outcome in study.run().outcomes.items()}
