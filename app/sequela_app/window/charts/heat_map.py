"""A grid of colored cells."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from sequela.base.frozen import Array
from sequela.results.figures import HeatMap, Series
from sequela_app.window.charts.legend import Key
from sequela_app.window.charts.plotting import Plotting, round_step, short_number, span

STEPS_IN_LEGEND = 8


def draw_heat_map(figure: HeatMap, plotting: Plotting) -> None:
    known = np.isfinite(figure.values)
    values = np.where(known, figure.values, 0)
    if figure.categories:
        colors = plotting.series_colors([Series(name, figure.x) for name in figure.categories])
        pixels = np.array([QColor(color).getRgb() for color in colors], dtype=np.uint8)[values.astype(int)]
        plotting.keys += [Key(name, color, "s") for name, color in zip(figure.categories, colors, strict=True)]
    else:
        scale, (low, high) = pg.colormap.get("viridis"), span([figure.values], 0)
        pixels = scale.map((values - low) / (high - low), mode="byte")
        plotting.keys.append(Key(f"{figure.value_title}:", "transparent", "s"))
        step = round_step((high - low) / STEPS_IN_LEGEND)
        for level in step * np.arange(np.ceil(low / step), np.floor(high / step) + 1):
            color = scale.map((level - low) / (high - low), mode="qcolor").name()
            plotting.keys.append(Key(short_number(level), color, "s"))
    pixels[..., 3] = 255 * known
    (left, right), (bottom, top) = _edges(figure.x), _edges(figure.y)
    image = pg.ImageItem(pixels, axisOrder="col-major", levels=(0, 255))
    image.setRect(QRectF(left, bottom, right - left, top - bottom))
    plotting.add(image)
    plotting.plot.vb.setRange(xRange=sorted((left, right)), yRange=sorted((bottom, top)), padding=0)
    plotting.height = 340
    plotting.describe = partial(_describe, figure)


def _edges(centers: Array) -> tuple[float, float]:
    half = ((centers[-1] - centers[0]) / max(len(centers) - 1, 1) or 1) / 2
    return float(centers[0] - half), float(centers[-1] + half)


def _describe(figure: HeatMap, x: float, y: float) -> str:
    across, up = np.abs(figure.x - x).argmin(), np.abs(figure.y - y).argmin()
    value = figure.values[across, up]
    text = figure.categories[int(value)] if figure.categories and np.isfinite(value) else short_number(value)
    return (
        f"{figure.x_title}: {short_number(figure.x[across])}\n{figure.y_title}: {short_number(figure.y[up])}\n"
        f"{figure.value_title}: {text}"
    )
