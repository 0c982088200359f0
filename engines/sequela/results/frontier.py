"""Which strategies are worth their cost: the efficient frontier, and each strategy against a comparator."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

# Differences smaller than this share of the values are rounding, and must not become a ratio.
_ROUNDING = 1e-12
ERRORS_FOR_A_DIFFERENCE = 2
"""A simulated difference within this many standard errors could be chance."""


class Status(StrEnum):
    FRONTIER = "frontier"
    DOMINATED = "dominated"
    EXTENDEDLY_DOMINATED = "extendedly dominated"
    UNCLEAR = "within Monte Carlo error"
    """It seems dominated, but only by a difference that could be chance."""


class Verdict(StrEnum):
    """Where a strategy lies on the plane, seen from the comparator."""

    SAME = "no difference"
    DOMINANT = "dominant"
    DOMINATED = "dominated"
    COSTS_MORE = "costs more, gains more"
    SAVES = "costs less, gains less"
    UNCLEAR = "within Monte Carlo error"
    """The difference in cost or in health could be chance."""


@dataclass(frozen=True)
class Increment:
    cost: float
    effect: float
    cost_error: float = 0.0
    effect_error: float = 0.0
    """Monte Carlo standard errors; 0 for a model that draws nothing."""

    @property
    def cost_is_unclear(self) -> bool:
        return could_be_chance(self.cost, self.cost_error)

    @property
    def effect_is_unclear(self) -> bool:
        return could_be_chance(self.effect, self.effect_error)

    @property
    def verdict(self) -> Verdict:
        if self.cost == self.effect == 0:
            return Verdict.SAME
        if self.cost_is_unclear or self.effect_is_unclear:
            return Verdict.UNCLEAR
        if self.cost <= 0 <= self.effect:
            return Verdict.DOMINANT
        if self.effect <= 0 <= self.cost:
            return Verdict.DOMINATED
        return Verdict.COSTS_MORE if self.cost > 0 else Verdict.SAVES

    @property
    def icer(self) -> float | None:
        """None where a ratio would mislead, so it is never negative."""
        return self.cost / self.effect if self.verdict in (Verdict.COSTS_MORE, Verdict.SAVES) else None


@dataclass(frozen=True)
class Standing:
    status: Status
    previous: int | None = None
    """The next cheaper strategy on the frontier, against which the ICER is taken."""
    icer: float | None = None


def could_be_chance(difference: float, error: float) -> bool:
    return abs(difference) < ERRORS_FOR_A_DIFFERENCE * error


def difference(value: float, base: float) -> float:
    return 0.0 if abs(value - base) <= _ROUNDING * max(abs(value), abs(base)) else float(value - base)


def increment(costs: Sequence[float], effects: Sequence[float], strategy: int, base: int) -> Increment:
    return Increment(difference(costs[strategy], costs[base]), difference(effects[strategy], effects[base]))


def frontier(costs: Sequence[float], effects: Sequence[float]) -> list[Standing]:
    """Each strategy's standing, in the order given. Strategies that tie share one standing."""
    everyone = range(len(costs))

    def verdict(strategy: int, base: int) -> Verdict:
        return increment(costs, effects, strategy, base).verdict

    def slope(strategy: int, base: int) -> float:
        return (costs[strategy] - costs[base]) / (effects[strategy] - effects[base])

    twin = [next(other for other in everyone if verdict(one, other) is Verdict.SAME) for one in everyone]
    standings = {
        one: Standing(Status.DOMINATED)
        for one in set(twin)
        if any(verdict(one, other) is Verdict.DOMINATED for other in everyone)
    }
    hull: list[int] = []
    for one in sorted(set(twin) - set(standings), key=lambda strategy: costs[strategy]):
        while len(hull) > 1 and difference(slope(hull[-1], hull[-2]), slope(one, hull[-1])) > 0:
            standings[hull.pop()] = Standing(Status.EXTENDEDLY_DOMINATED)
        previous = hull[-1] if hull else None
        standings[one] = Standing(Status.FRONTIER, previous, None if previous is None else slope(one, previous))
        hull.append(one)
    return [standings[one] for one in twin]


def best_strategies(costs: Sequence[float], effects: Sequence[float], willingness_to_pay: float) -> list[int]:
    """The strategies with the highest net monetary benefit; more than one if they tie."""
    return highest([willingness_to_pay * effect - cost for cost, effect in zip(costs, effects, strict=True)])


def highest(benefits: Sequence[float]) -> list[int]:
    return [strategy for strategy, benefit in enumerate(benefits) if difference(benefit, max(benefits)) == 0]
