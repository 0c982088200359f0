"""Pages of tables and figures as plain data. The terminal, the window, workbooks and reports all show these."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Literal

from sequela.parameters.text import without_exponent
from sequela.results.figures import Figure

if TYPE_CHECKING:
    from pandas import DataFrame

Entry = float | str | None


def amount_text(amount: float, decimals: int, symbol: str) -> str:
    rounded = round(amount, decimals)
    return f"{'-' if rounded < 0 else ''}{symbol}{abs(rounded):,.{decimals}f}"


def dollars(amount: float, decimals: int = 0) -> str:
    """For a model that is always in dollars. Shared code uses the study's `terms`."""
    return amount_text(amount, decimals, "$")


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    """With its unit."""
    style: Literal["text", "number", "plain", "dollars", "percent"] = "number"
    """A percent holds fractions. Plain numbers, such as years, have no separators and no fixed decimals."""
    decimals: int = 0
    symbol: str = "$"
    """Of the currency, if the style is "dollars". `Terms.priced` sets it."""

    def text(self, entry: Entry) -> str:
        if isinstance(entry, str):
            return entry
        if entry is None or not math.isfinite(entry):
            return "–"
        match self.style:
            case "dollars":
                return amount_text(entry, self.decimals, self.symbol)
            case "percent":
                return f"{entry:z.{self.decimals}%}"
            case "number":
                return f"{entry:z,.{self.decimals}f}"
        return without_exponent(f"{entry:z.6g}")


@dataclass(frozen=True)
class DataTable:
    key: str
    """Its name in Python."""
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Entry]]
    """At full precision. Any entry may be words, as an ICER is where a ratio would mislead."""
    is_detail: bool = False
    """True for a long table, which the terminal and reports leave out unless asked."""

    def texts(self) -> list[list[str]]:
        return [[column.text(entry) for column, entry in zip(self.columns, row, strict=True)] for row in self.rows]

    def frame(self) -> DataFrame:
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=[column.key for column in self.columns])


def reworded(item: str | DataTable | Figure, reword: Callable[[str], str]) -> str | DataTable | Figure:
    """A paragraph, or the words in a table. A long table holds data, and stays as it is."""
    if isinstance(item, str):
        return reword(item)
    if isinstance(item, DataTable) and not item.is_detail:
        return replace(item, rows=[[reword(e) if isinstance(e, str) else e for e in row] for row in item.rows])
    return item


@dataclass(frozen=True)
class Page:
    title: str
    items: Sequence[str | DataTable | Figure]
    """In reading order. A string is a paragraph of plain text."""


@dataclass(frozen=True)
class Findings:
    pages: Sequence[Page] = ()
    fields: Mapping[str, object] = field(default_factory=dict)
    """What `--json` prints."""
    seed: int | None = None
    """None when nothing was drawn at random."""

    def reworded(self, reword: Callable[[str], str]) -> Findings:
        pages = [Page(page.title, [reworded(item, reword) for item in page.items]) for page in self.pages]
        return replace(self, pages=pages)

    def frames(self) -> dict[str, DataFrame]:
        return {item.key: item.frame() for page in self.pages for item in page.items if isinstance(item, DataTable)}
