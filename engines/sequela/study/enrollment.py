"""What a budget needs to know of a model's people: who may still start a treatment, and how old they are."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from sequela.base.frozen import Array
from sequela.parameters.values import Value, Values
from sequela.results.outcome import Outcome


@dataclass(frozen=True)
class AgeGroup:
    changes: Mapping[str, Value]
    """They make the model follow this group alone."""
    shares: Array
    """For each age limit, the share of the whole population who start below it and whom this group stands for."""


def share_alive(outcome: Outcome) -> Array | None:
    """At the start of each year and the end of the last. None for a model that does not follow people until death."""
    occupancy = outcome.traces.get("occupancy")
    return occupancy["alive"] if occupancy and any(each.key == "alive" for each in occupancy.columns) else None


def _alive(outcome: Outcome) -> list[str]:
    return ["alive"]


def _as_at_first(values: Values, years_later: int) -> tuple[Values, float]:
    return values, 1.0


@dataclass(frozen=True)
class Enrollment:
    eligible_states: Callable[[Outcome], Sequence[str]] = _alive
    """The keys, in the occupancy, of the states in which people still have what the strategies are for."""
    age_groups: Callable[[Values, Array], Sequence[AgeGroup]] | None = None
    """Given the age limits, which may be infinite."""
    starting_later: Callable[[Values, int], tuple[Values, float]] = _as_at_first
    """For people who start some years on: values that judge any age limits by their age then, and the share of them
    whom the strategy is offered to."""
    share_treated: Callable[[Values, Outcome, Outcome], float] = lambda values, own, usual: 1.0
    """Of those it is offered to, where only a run shows who qualifies. The last outcome is the comparator's."""
    not_paid_for: tuple[str, ...] = ()
    """The keys of the categories of cost that fall on no payer, such as lost earnings."""
