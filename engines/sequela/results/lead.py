"""By how much the best strategy leads the next, and whether that is too little to call it the winner."""

from dataclasses import dataclass

from sequela.results.columns import money_column
from sequela.results.frontier import could_be_chance
from sequela.results.terms import Terms

CLOSE_SHARE = 0.05
"""A lead is close if so small a change in what either strategy adds, in cost or in health, would undo it."""
CLEAR_CHANCE = 0.6
"""It is also close if the leader is best in a smaller share of the draws."""


@dataclass(frozen=True)
class Lead:
    leader: str
    rival: str
    amount: float
    """In net monetary benefit per person."""
    stake: float
    """The largest cost, or value of health, that either of the two adds against the comparator."""
    error: float = 0.0
    """The Monte Carlo standard error of the amount."""
    chance: float | None = None
    """The share of draws in which the leader is best, if inputs were drawn."""

    @property
    def is_close(self) -> bool:
        return bool(self._doubts(Terms()))

    @property
    def contenders(self) -> list[str]:
        """The two, if it is close."""
        return [self.leader, self.rival] * self.is_close

    def close_call(self, terms: Terms) -> str:
        """To follow the willingness to pay; empty if the lead is clear."""
        if not (doubts := self._doubts(terms)):
            return ""
        return (
            f"it is a close call between {self.leader} and {self.rival}. {self.leader} leads by "
            f"{_money(terms, self.amount)} of net benefit per person, but {', and '.join(doubts)}."
        )

    def _doubts(self, terms: Terms) -> list[str]:
        doubts = []
        if self.chance is not None and self.chance < CLEAR_CHANCE:
            doubts.append(f"is best in only {self.chance:.0%} of the draws")
        if could_be_chance(self.amount, self.error):
            doubts.append(f"that may be chance: its Monte Carlo error is {_money(terms, self.error)}")
        # Draws say how much the costs and effects may change, and so take the place of the rule of thumb.
        if self.chance is None and self.amount < CLOSE_SHARE * self.stake:
            share = self.amount / self.stake
            size = "less than 1%" if share < 0.01 else f"{share:.0%}"
            doubts.append(f"a change of {size} in the added cost or health would reverse that")
        return doubts


def _money(terms: Terms, amount: float) -> str:
    return terms.money(amount, money_column("", "", [amount]).decimals)
