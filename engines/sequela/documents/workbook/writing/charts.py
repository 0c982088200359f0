"""Native Excel charts of figures, drawn from their numbers on a sheet of chart data."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range_formula

from sequela.base.frozen import Array
from sequela.documents.workbook.writing.document import (
    BOLD,
    CHART_PIXELS,
    HEADER_ROW,
    HEADING,
    ROW_PIXELS,
    Document,
    Tab,
)
from sequela.results.colors import SERIES_COLORS, STRATEGY_COLORS, strategy_colors
from sequela.results.figures import Bars, Curves, Mark, Series

CHART_ROWS = 21
_MOST_SERIES = 255
_UNSEEN = "Distance from zero"
Range = list[object]
"""A sheet's name, then the top, left, bottom and right."""


def new_chart(document: Document, kind: dict[str, str], title: str, rows: int = CHART_ROWS) -> Any:
    chart = document.book.add_chart(kind)
    chart.set_title({"name": _literal(title), "name_font": {"size": 12}})
    chart.set_size({"width": CHART_PIXELS, "height": (rows - 1) * ROW_PIXELS})
    chart.set_legend({"position": "right"})
    chart.set_chartarea({"border": {"color": "#D9D9D9"}})
    return chart


def axis(title: str, *, grid: bool = True, **options: object) -> dict[str, object]:
    return {
        "name": _literal(title),
        "name_font": {"bold": False},
        "label_position": "low",
        "major_gridlines": {"visible": grid, "line": {"color": "#E8E8E8"}},
        "line": {"color": "#8C8C8C"},
        **options,
    }


def marker(color: str, size: int = 8) -> dict[str, object]:
    return {"type": "circle", "size": size, "fill": {"color": color}, "border": {"none": True}}


def other_colors() -> Iterator[str]:
    """For series that are not strategies, which can be many."""
    return cycle(SERIES_COLORS + STRATEGY_COLORS)


def _literal(title: str) -> str:
    """XlsxWriter takes a title such as Sheet!A1 for a reference."""
    return title.replace("!", "!\u200b")


def chart_rows(figure: Curves | Bars) -> int:
    is_tall = isinstance(figure, Bars) and figure.horizontal
    return max(CHART_ROWS, round(1.6 * len(figure.series[0].values)) + 6) if is_tall else CHART_ROWS


class Charts:
    def __init__(self, data: Tab, strategies: Sequence[str]) -> None:
        self._data, self._document, self._strategies = data, data.document, list(strategies)
        self._next_column = 0
        data.freeze(HEADER_ROW, 0)

    def place(self, tab: Tab, row: int, figure: Curves | Bars) -> None:
        self._data.put(HEADER_ROW - 1, self._next_column, figure.title, BOLD)
        if isinstance(figure, Bars) and figure.starts is not None:
            figure = _floated(figure, figure.starts)
        chart = self._curves(figure) if isinstance(figure, Curves) else self._bars(figure)
        self._next_column += 1
        tab.chart(row, chart, figure.title)

    def _column(self, heading: str, entries: Sequence[object] | Array) -> tuple[Range, Range]:
        """Writes a column of data, and gives the ranges of its heading and its entries."""
        tab, column = self._data, self._next_column
        self._next_column += 1
        tab.sheet.set_column(column, column, 18)
        tab.put(HEADER_ROW, column, heading or "Value", HEADING)
        for row, entry in enumerate(entries, HEADER_ROW + 1):
            tab.put(row, column, entry)
        return [tab.name, HEADER_ROW, column], [tab.name, HEADER_ROW + 1, column, HEADER_ROW + len(entries), column]

    def _colors(self, series: Sequence[Series]) -> list[str]:
        names = [each.color_of or each.label for each in series]
        others = dict.fromkeys(name for name in names if name not in self._strategies)
        colors = dict(zip(others, other_colors(), strict=False)) | strategy_colors(self._strategies)
        return [colors[name] for name in names]

    def _curves(self, figure: Curves) -> Any:
        chart = new_chart(self._document, {"type": "scatter", "subtype": "straight"}, figure.title)
        drawn = [each for each in figure.series if len(each.values)]
        shared_x = self._column(figure.x_title, figure.x)[1] if any(each.x is None for each in drawn) else None
        plots: list[tuple[dict[str, object], bool]] = []
        for series, color in zip(drawn, self._colors(drawn), strict=True):
            x = shared_x if series.x is None else self._column(f"{series.label}: {figure.x_title}", series.x)[1]
            name, values = self._column(series.label, series.values)
            plot: dict[str, object] = {"name": name, "categories": x, "values": values, **_look(series, color)}
            plots.append((plot, bool(series.label)))
            limits = self._limits(series)
            if series.style in ("line", "dashed"):
                line = {"color": color, "width": 0.75, "dash_type": "round_dot"}
                plots += [({"name": end, "categories": x, "values": at, "line": line}, False) for end, at in limits]
            elif limits:
                plot["y_error_bars"] = self._error_bars(series, color)
        xs = np.concatenate([figure.x if each.x is None else each.x for each in drawn])
        ys = np.concatenate([part for each in drawn for part in (each.values, each.low, each.high) if part is not None])
        xs, ys = xs[np.isfinite(xs)], ys[np.isfinite(ys)]
        plots += [(self._mark(mark, xs, ys), bool(mark.label)) for mark in figure.marks]
        for plot, _ in plots[:_MOST_SERIES]:
            chart.add_series(plot)
        unlisted = [position for position, (_, is_listed) in enumerate(plots) if not is_listed]
        chart.set_legend({"none": len(plots) - len(unlisted) < 2, "position": "right", "delete_series": unlisted})
        is_span = xs.min() < xs.max() and not figure.marks and all(each.style in ("line", "dashed") for each in drawn)
        span = {"min": xs.min(), "max": xs.max()} if is_span and not (xs % 1).any() else {}
        chart.set_x_axis(axis(figure.x_title, num_format=_axis_format(xs), **span))
        chart.set_y_axis(axis(figure.y_title, num_format=_axis_format(ys)))
        return chart

    def _limits(self, series: Series) -> list[tuple[Range, Range]]:
        limits = {"low": series.low, "high": series.high}
        return [self._column(f"{series.label}: {end}", each) for end, each in limits.items() if each is not None]

    def _error_bars(self, series: Series, color: str) -> dict[str, object]:
        """Their lengths are in cells, since LibreOffice leaves out error bars that are given as a list."""
        bars: dict[str, object] = {"type": "custom", "line": {"color": color}}
        for side, word, limit in (("plus", "above", series.high), ("minus", "below", series.low)):
            gaps = np.abs((series.values if limit is None else limit) - series.values)
            lengths = np.where(np.isfinite(gaps), gaps, 0).tolist()
            bars[f"{side}_values"] = f"={xl_range_formula(*self._column(f'{series.label}: {word}', lengths)[1])}"
            bars[f"{side}_data"] = lengths
        return bars

    def _mark(self, mark: Mark, xs: Array, ys: Array) -> dict[str, object]:
        x = [xs.min(), xs.max()] if mark.x is None else [mark.x] * 2
        y = [ys.min(), ys.max()] if mark.y is None else [mark.y] * 2
        categories, (name, values) = self._column(f"{mark.label}: x", x)[1], self._column(mark.label, y)
        line = {"color": "#595959", "width": 1, "dash_type": "dash"}
        return {"name": name, "categories": categories, "values": values, "line": line}

    def _bars(self, figure: Bars) -> Any:
        kind = {"type": "bar" if figure.horizontal else "column", **({"subtype": "stacked"} if figure.stacked else {})}
        chart = new_chart(self._document, kind, figure.title, chart_rows(figure))
        categories = self._column(figure.category_title or "Category", figure.categories)[1]
        for series, color in list(zip(figure.series, self._colors(figure.series), strict=True))[:_MOST_SERIES]:
            name, values = self._column(series.label, series.values)
            plot = {"name": name, "categories": categories, "values": values, "fill": {"color": color}, "gap": 50}
            if series.label == _UNSEEN:
                plot["fill"] = {"none": True}
            if self._limits(series):
                plot["x_error_bars" if figure.horizontal else "y_error_bars"] = self._error_bars(series, "#404040")
            chart.add_series(plot if figure.base is None else {**plot, "overlap": 100})
        labels = [series.label for series in figure.series]
        unlisted = [place for place, label in enumerate(labels) if label == _UNSEEN or label in labels[:place]]
        position = "bottom" if figure.horizontal else "right"
        chart.set_legend({"none": len(labels) < 2, "position": position, "delete_series": unlisted})
        numbers = np.concatenate([series.values for series in figure.series])
        origin: dict[str, Any] = {} if figure.base is None else {"crossing": figure.base}
        if figure.base is None and np.nanmin(numbers) >= 0:
            origin = {"min": 0}
        value_axis = axis(figure.value_title, num_format=_axis_format(numbers[np.isfinite(numbers)]), **origin)
        category_axis = axis(figure.category_title, grid=False, reverse=figure.horizontal, interval_unit=1)
        if figure.horizontal:
            value_axis["label_position"] = "high"
        chart.set_x_axis(value_axis if figure.horizontal else category_axis)
        chart.set_y_axis(category_axis if figure.horizontal else value_axis)
        return chart


def _floated(waterfall: Bars, starts: Array) -> Bars:
    """Excel stacks bars from zero. So each stands on one that is unseen, and is split where it crosses zero."""
    ends = starts + np.nansum([series.values for series in waterfall.series], axis=0)
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    gap = np.clip(0, low, high)
    parts = [
        replace(series, values=np.where(np.isfinite(series.values), edge - gap, np.nan))
        for edge in (high, low)
        for series in waterfall.series
    ]
    return replace(waterfall, series=(Series(_UNSEEN, gap, color_of=parts[0].label), *parts), stacked=True, starts=None)


def _look(series: Series, color: str) -> dict[str, object]:
    if series.style in ("points", "cloud"):
        return {"line": {"none": True}, "marker": marker(color, 8 if series.style == "points" else 2)}
    return {"line": {"color": color, "width": 2, "dash_type": "dash" if series.style == "dashed" else "solid"}}


def _axis_format(numbers: Array) -> str:
    """Years have no separator."""
    return "#,##0" if np.abs(numbers).max(initial=0) >= 3000 else "General"
