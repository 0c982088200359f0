"""Pictures as plain data, so that a model can describe them without knowing who draws them."""

from dataclasses import dataclass
from typing import Literal

from sequela.base.frozen import Array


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
    x: Array | None = None
    """Its own positions, in place of the figure's."""
    low: Array | None = None
    high: Array | None = None
    """An interval: a band about a line, or error bars on points and bars."""
    style: Literal["line", "dashed", "points", "cloud"] = "line"
    """For Curves. A cloud is many small, faint points."""
    color_of: str = ""
    """A strategy's name, or another series' label, whose color it takes. A label that names a strategy does too."""


@dataclass(frozen=True)
class Mark:
    """A labelled reference line, at one of `x` and `y`."""

    label: str
    x: float | None = None
    y: float | None = None


@dataclass(frozen=True, eq=False)
class Curves:
    """Lines and points on two numeric axes. Axis titles include their units."""

    title: str
    x_title: str
    y_title: str
    x: Array
    series: tuple[Series, ...]
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True, eq=False)
class Bars:
    title: str
    category_title: str
    value_title: str
    categories: tuple[str, ...]
    series: tuple[Series, ...]
    stacked: bool = False
    horizontal: bool = False
    base: float | None = None
    """If given, the series share each category's row and grow from this value, as in a tornado."""
    starts: Array | None = None
    """If given, each category has a value in one series alone, whose bar grows from here, as in a waterfall."""


@dataclass(frozen=True, eq=False)
class HeatMap:
    title: str
    x_title: str
    y_title: str
    value_title: str
    x: Array
    y: Array
    """The cells' centers, evenly spaced."""
    values: Array
    """Shape (x, y). NaN is left blank."""
    categories: tuple[str, ...] = ()
    """If given, the values are positions in this list, such as the best strategy's."""


Figure = Diagram | Curves | Bars | HeatMap
