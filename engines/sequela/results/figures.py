"""Pictures as plain data, so that a model can describe them without knowing who draws them."""

from dataclasses import dataclass
from typing import Literal

from sequela.frozen import Array


@dataclass(frozen=True)
class Node:
    key: str
    label: str
    column: float
    row: float
    """Its place on a grid with one node to a cell; rows run down."""
    kind: Literal["state", "event", "death"] = "state"
    note: str = ""


@dataclass(frozen=True)
class Arrow:
    start: str
    end: str
    label: str


@dataclass(frozen=True)
class Diagram:
    title: str
    caption: str
    nodes: tuple[Node, ...]
    arrows: tuple[Arrow, ...]


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    values: Array


@dataclass(frozen=True, eq=False)
class Curves:
    title: str
    x_title: str
    y_title: str
    x: Array
    series: tuple[Series, ...]


@dataclass(frozen=True, eq=False)
class Bars:
    title: str
    category_title: str
    value_title: str
    categories: tuple[str, ...]
    series: tuple[Series, ...]
    stacked: bool = False


Figure = Diagram | Curves | Bars
