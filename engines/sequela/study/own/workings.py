"""What an editor can ask of one strategy of a user's own model. `building.workings` gives it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from sequela.base.frozen import Array


@dataclass(frozen=True)
class Name:
    """Something that can be typed in a formula."""

    text: str
    kind: Literal["number", "share", "table", "formula", "curve", "clock", "function"]
    help: str


@dataclass(frozen=True)
class Reading:
    """A formula's value."""

    text: str
    """Such as "0.15", "0.002 in cycle 1, to 0.41 in cycle 75", or what is wrong."""
    number: float | None = None
    """In the first cycle. None if it has no value."""


@dataclass(frozen=True)
class NodeValue:
    probability: float
    """Given its parent. For a decision's branch, 1 if it is taken and 0 if not."""
    reach: float
    """The share of everyone who come to it."""
    totals: Mapping[str, float]
    """By outcome: what a person who comes to it can expect, discounted to the start."""


class Workings(Protocol):
    """None of these raises for a model that is unfinished."""

    def names(self) -> Sequence[Name]: ...

    def value(self, formula: str, node_id: str = "") -> Reading:
        """As it would be for a node's rewards, with the clocks and the values that are set there."""

    def probability(self, node_id: str) -> Reading:
        """Its own, with "rest" worked out."""

    def by_cycle(self, formula: str, node_id: str) -> Array:
        """Its value in each cycle at a node, for people new to their state. NaN where it has none; empty if wrong."""

    def trace(self, model_id: str) -> Array | None:
        """A Markov model's shares by time and state, from its starting shares, and unchecked."""

    def node_values(self) -> Mapping[str, NodeValue]:
        """By id, for the tree's nodes and the cohort models that they enter; a reused one has its first use."""

    def matrix(self, model_id: str, cycle: int = 1, state_cycle: int = 1) -> Array | None:
        """A Markov model's probabilities from state to state, through any chance nodes, and unchecked."""
