"""The colors of charts, so that a strategy looks the same in the window, the workbook and the report."""

from collections.abc import Iterable
from itertools import cycle

# Okabe and Ito's colors, then some of Paul Tol's. All stay distinct with each common kind of color blindness.
STRATEGY_COLORS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#999933", "#aa4499", "#8c6d4f")
# Tol's, for series that are not strategies, so that they are not taken for one.
SERIES_COLORS = ("#5566bb", "#ee8866", "#44aa99", "#ccbb44", "#aa3377", "#88ccee", "#228833", "#cc6677", "#999999")


def strategy_colors(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(dict.fromkeys(names), cycle(STRATEGY_COLORS), strict=False))
