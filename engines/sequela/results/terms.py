"""The currency and the effect that a study's results are stated in."""

from dataclasses import dataclass, replace
from typing import TypeVar

from sequela.base.frozen import Array
from sequela.results.findings import DataTable, Findings, amount_text

Item = TypeVar("Item")
Health = TypeVar("Health", float, Array)


@dataclass(frozen=True)
class Terms:
    """Arithmetic never needs these, since `Outcome.qalys` is always the effect with more being better.

    An effect that is minimized is held negated. So a difference in it is an amount averted, and is shown as it is.
    Only a total needs `level`.
    """

    symbol: str = "$"
    currency: str = "dollars"
    effect: str = "QALY"
    effects: str = "QALYs"
    """Both as they are written within a sentence."""
    is_minimized: bool = False

    def money(self, amount: float, decimals: int = 0) -> str:
        return amount_text(amount, decimals, self.symbol)

    @property
    def unit(self) -> str:
        """What one pays for, such as "QALY" or "DALY averted"."""
        return f"{self.effect}{' averted' * self.is_minimized}"

    def per_effect(self, amount: float) -> str:
        """Such as "$50,000 per QALY"."""
        return f"{self.money(amount)} per {self.unit}"

    def level(self, health: Health) -> Health:
        """A total of the effect, as its user counts it."""
        return 0.0 - health if self.is_minimized else health

    @property
    def currency_title(self) -> str:
        return _capitalized(self.currency)

    @property
    def effects_title(self) -> str:
        return _capitalized(self.effects)

    @property
    def gained(self) -> str:
        return "averted" if self.is_minimized else "gained"

    @property
    def lost(self) -> str:
        return "added" if self.is_minimized else "lost"

    @property
    def gained_title(self) -> str:
        """Such as "QALYs gained" or "DALYs averted"."""
        return f"{self.effects_title} {self.gained}"

    def excel_format(self, digits: str = "#,##0") -> str:
        return f"${digits}" if self.symbol == "$" else f'"{self.symbol}"{digits}'

    def priced(self, item: Item) -> Item:
        """A table, or all those of some findings, with this currency in its columns of money. Others are unchanged."""
        if isinstance(item, DataTable):
            return replace(item, columns=[replace(column, symbol=self.symbol) for column in item.columns])
        if isinstance(item, Findings):
            pages = [replace(page, items=[self.priced(each) for each in page.items]) for page in item.pages]
            return replace(item, pages=pages)
        return item


DOLLARS_AND_QALYS = Terms()


def _capitalized(words: str) -> str:
    return words[:1].upper() + words[1:]
