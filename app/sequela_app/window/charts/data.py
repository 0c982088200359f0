"""The numbers behind a figure, as a table to copy."""

from collections.abc import Sequence

import numpy as np

from sequela.results.figures import Bars, Curves, Diagram, Figure, HeatMap, Series
from sequela.results.findings import Column, DataTable, Entry


def figure_table(figure: Figure) -> DataTable:
    rows: list[Sequence[Entry]]
    match figure:
        case Diagram():
            names = {node.key: node.label for node in figure.nodes}
            headings = ["From", "To", "Value"]
            rows = [[names[arrow.start], names[arrow.end], arrow.label] for arrow in figure.arrows]
        case Bars():
            headings, rows = _side_by_side(figure.category_title, figure.categories, figure.series)
        case Curves() if all(series.x is None for series in figure.series):
            headings, rows = _side_by_side(figure.x_title, figure.x.tolist(), figure.series)
        case Curves():
            headings, rows = _one_below_another(figure)
        case HeatMap():
            headings = [figure.x_title, figure.y_title, figure.value_title]
            rows = [
                [
                    float(figure.x[across]),
                    float(figure.y[up]),
                    figure.categories[int(value)] if figure.categories else value,
                ]
                for (across, up), value in np.ndenumerate(figure.values)
                if np.isfinite(value)
            ]
    return DataTable("figure", figure.title, [Column(heading, heading) for heading in headings], rows)


def _side_by_side(
    title: str, places: Sequence[Entry], all_series: Sequence[Series]
) -> tuple[list[str], list[Sequence[Entry]]]:
    headings, columns = [title], [places]
    for series in all_series:
        for suffix, numbers in (("", series.values), (", low", series.low), (", high", series.high)):
            if numbers is not None:
                headings.append(series.label + suffix)
                columns.append(list(numbers))
    return headings, list(zip(*columns, strict=True))


def _one_below_another(figure: Curves) -> tuple[list[str], list[Sequence[Entry]]]:
    has_intervals = any(series.low is not None for series in figure.series)
    rows: list[Sequence[Entry]] = []
    for series in figure.series:
        blank = np.full(len(series.values), np.nan)
        limits = [blank if limit is None else limit for limit in (series.low, series.high)] * has_intervals
        points = zip(figure.x if series.x is None else series.x, series.values, *limits, strict=True)
        rows += [[series.label or series.color_of, *point] for point in points]
    return ["Series", figure.x_title, figure.y_title, *["Low", "High"] * has_intervals], rows
