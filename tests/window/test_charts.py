from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from sequela.results.colors import SERIES_COLORS, strategy_colors
from sequela.results.figures import Arrow, Bars, Curves, Diagram, HeatMap, Mark, Node, Series
from sequela_app.window.charts.card import FigureCard
from sequela_app.window.charts.data import figure_table
from sequela_app.window.charts.export import png_bytes, svg_bytes
from sequela_app.window.widgets.theme import LIGHT, apply_theme

COLORS = strategy_colors(["Usual", "<New>"])
NEW = COLORS["<New>"]
X, Y = np.array([0.0, 1, 2]), np.array([10.0, 30, 20])
CLOUD = np.random.default_rng(1).normal(size=(2, 5000))
FIGURES = [
    (Curves("Lines", "Year", "Cost", X, (Series("<New>", Y, low=Y - 5, high=Y + 5),), (Mark("{Now}", x=1),)), NEW),
    (
        Curves(
            "Cloud",
            "A",
            "B",
            X,
            (Series("<New>", *CLOUD, style="cloud"), Series("", Y / 9, style="points", color_of="<New>")),
        ),
        NEW,
    ),
    (Bars("Stack", "Age", "Share", ("a", "b", "c"), (Series("Usual", Y), Series("<New>", -Y)), stacked=True), NEW),
    (
        Bars(
            "Tornado",
            "Input",
            "ICER",
            ("a", "b", "c"),
            (Series("Low", Y), Series("High", 2 * Y)),
            horizontal=True,
            base=5,
        ),
        SERIES_COLORS[0],
    ),
    (HeatMap("Best", "A", "B", "Strategy", X, X[:2], np.array([[0, 1], [0, 0], [np.nan, 0]]), tuple(COLORS)), NEW),
    (HeatMap("Level", "A", "B", "Cost", X, X, np.outer(X, Y)), "#440154"),
    (
        Diagram("Path", "", (Node("a", "Well", 0, 0), Node("b", "Dead", 1, 1, "death")), (Arrow("a", "b", "2%"),)),
        LIGHT.tint,
    ),
]


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1) & 0xFFFFFF


def shown(qtbot, figure):
    card = FigureCard()
    qtbot.addWidget(card)
    card.show_item(figure, COLORS)
    card.resize(600, 400)
    card.show()
    card.grab()
    return card


@pytest.mark.parametrize(("figure", "color"), FIGURES, ids=[figure.title for figure, _ in FIGURES])
def test_png_and_svg_show_the_same_picture(figure, color):
    apply_theme("light")
    png, svg = QImage.fromData(png_bytes(figure, COLORS)), svg_bytes(figure, COLORS)
    assert figure.title in "".join(ElementTree.fromstring(svg).itertext())
    assert b"vector-effect" not in svg, "Office would draw such a line as thick as its axes are stretched"
    redrawn = QImage(png.size(), QImage.Format.Format_RGB32)
    with QPainter(redrawn) as painter:
        QSvgRenderer(svg).render(painter)
    # The legend, which has the color too, is left out.
    in_png, in_svg = (np.argwhere(pixels(each)[:-100] == int(color[1:], 16)) for each in (png, redrawn))
    assert len(in_png) > 100
    for edge in (np.min, np.max):
        assert edge(in_svg, axis=0) == pytest.approx(edge(in_png, axis=0), abs=6)


def test_hovering_gives_the_values(qtbot):
    lines, _, stack, _, best, *_ = (shown(qtbot, figure) for figure, _ in FIGURES)
    assert lines.drawing.describe(0.9, 0) == "Year: 1\n<New>: 30 (25 to 35)"
    assert stack.drawing.describe(2.2, 0) == "c\nUsual: 20\n<New>: -20"
    assert best.drawing.describe(0.1, 0.8) == "A: 0\nB: 1\nStrategy: <New>"


def test_the_data_and_the_picture_are_copied(qtbot):
    card = shown(qtbot, FIGURES[0][0])
    menu = card.options.menu()
    menu.aboutToShow.emit()
    picture, data = menu.actions()[:2]
    data.trigger()
    assert QApplication.clipboard().text().splitlines()[:2] == ["Year\t<New>\t<New>, low\t<New>, high", "0\t10\t5\t15"]
    picture.trigger()
    assert (pixels(QApplication.clipboard().image()) == int(NEW[1:], 16)).any()
    assert len(figure_table(FIGURES[1][0]).rows) == 5003, "every point of a cloud, though fewer are drawn"


def test_figures_with_nothing_to_show_still_have_axes(qtbot):
    blank = np.full(3, np.nan)
    for figure in (
        Curves("None", "x", "y", X, ()),
        Curves("Blank", "x", "y", X, (Series("a", blank), Series("b", blank, style="points"))),
        Bars("Blank", "x", "y", ("a", "b", "c"), (Series("a", blank),)),
        Bars("None", "x", "y", (), ()),
        HeatMap("Flat", "x", "y", "z", X[:1], X, np.ones((1, 3))),
    ):
        card = shown(qtbot, figure)
        assert np.isfinite(card.drawing.plot.vb.viewRange()).all()
