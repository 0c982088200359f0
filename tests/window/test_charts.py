import shutil
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from sequela.results.colors import SERIES_COLORS, strategy_colors
from sequela.results.figures import Arrow, Bars, Curves, Diagram, HeatMap, Mark, Node, Series
from sequela_app.window.charts.card import FigureCard
from sequela_app.window.charts.data import figure_table
from sequela_app.window.charts.export import MARGIN, PNG_SCALE, png_bytes, svg_bytes
from sequela_app.window.widgets.theme import LIGHT, apply_theme

COLORS = strategy_colors(["Usual", "<New>"])
NEW = COLORS["<New>"]
X, Y = np.array([0.0, 1, 2]), np.array([10.0, 30, 20])
CLOUD = np.random.default_rng(1).normal(size=(2, 5000))
FIGURES = [
    (
        Curves(
            "Lines",
            "Year",
            "Cost",
            X,
            (Series("<New>", Y, low=Y - 5, high=Y + 5), Series("Usual", Y - 3, style="points")),
            (Mark("{Now}", x=1),),
        ),
        NEW,
    ),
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
        Bars(
            "Waterfall",
            "",
            "Gain",
            ("a", "b", "c"),
            (Series("<New>", np.array([5.0, -8, -3])),),
            starts=np.array([0.0, 5, 0]),
        ),
        NEW,
    ),
    (
        Diagram("Path", "", (Node("a", "Well", 0, 0), Node("b", "Dead", 1, 1, "death")), (Arrow("a", "b", "2%"),)),
        LIGHT.tint,
    ),
]


LONG = (
    "Hazard ratio with the intervention: hospitalization for heart failure (GLP-1 receptor agonist, " + "W" * 45 + ")"
)
WORDY = [
    Curves(
        LONG, LONG, LONG, X * 1e5, (Series(LONG, Y * 1e4),), (Mark(LONG, x=2e5), Mark("Now", x=2e5), Mark("At", y=3e5))
    ),
    Bars(LONG, "Input", LONG, (LONG, "b", LONG), (Series(LONG, Y * 1e-7), Series("b", -Y * 1e-7)), base=0),
    Bars("", LONG, LONG, ("Year 1 (2027)", "Year 2 (2028)", "Year 3 (2029)"), (Series(LONG, Y * 1e9),)),
    HeatMap(LONG, LONG, LONG, "", X, X, np.eye(3), (LONG, "b")),
]


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1) & 0xFFFFFF


@pytest.fixture(autouse=True)
def light(qapp):
    apply_theme("light")


def shown(qtbot, figure, width=600):
    card = FigureCard()
    qtbot.addWidget(card)
    card.show_item(figure, COLORS)
    card.setFixedWidth(width)
    card.show()
    card.grab()
    return card


def coarse(image, size):
    """Colors in blocks of a few pixels, in which two renderers' letters and edges agree."""
    small = image.scaled(size, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation)
    return (pixels(small)[..., None] >> np.array([0, 8, 16]) & 0xFF).astype(int)


@pytest.mark.parametrize(("figure", "color"), FIGURES, ids=[figure.title for figure, _ in FIGURES])
def test_the_png_is_the_screen(qtbot, figure, color):
    card = shown(qtbot, figure)
    screen, png = card.drawing.grab().toImage(), QImage.fromData(card.exported("PNG"))
    bottom = png.height() // PNG_SCALE - MARGIN
    body = png.copy(*(PNG_SCALE * each for each in (MARGIN, bottom - screen.height(), screen.width(), screen.height())))
    assert (pixels(body) == int(color[1:], 16)).sum() > 100
    assert np.abs(coarse(screen, screen.size() / 8) - coarse(body, screen.size() / 8)).max() < 30


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="needs librsvg, a renderer that is not Qt's")
@pytest.mark.parametrize("figure", [figure for figure, _ in FIGURES], ids=lambda figure: figure.title)
def test_another_renderer_draws_the_svg_as_the_png(figure):
    png, svg = QImage.fromData(png_bytes(figure, COLORS)), svg_bytes(figure, COLORS)
    assert figure.title in "".join(ElementTree.fromstring(svg).itertext())
    assert b"non-scaling-stroke" not in svg and b"clip-path" not in svg, (
        "Office ignores the one and misplaces the other"
    )
    size = ["-w", str(png.width()), "-h", str(png.height())]
    redrawn = QImage.fromData(
        subprocess.run(["rsvg-convert", *size], input=svg, capture_output=True, check=True).stdout
    )
    blocks = png.size() / (8 * PNG_SCALE)
    assert np.abs(coarse(png, blocks) - coarse(redrawn, blocks)).max() < 30
    grid = [(pixels(each) == int(LIGHT.line[1:], 16)).sum() for each in (png, redrawn)]
    assert grid[1] == pytest.approx(grid[0], rel=0.05, abs=300)


@pytest.mark.parametrize("width", [330, 600, 1100])
@pytest.mark.parametrize("figure", WORDY, ids=lambda figure: type(figure).__name__)
def test_every_label_is_whole_within_the_chart_and_clear_of_the_others(qtbot, figure, width):
    picture = shown(qtbot, figure, width).drawing.picture
    texts = [text for text in picture.texts if text.lines]
    written = ["".join(text.lines).replace(" ", "") for text in texts]
    assert written.count(LONG.replace(" ", "")) >= 3
    for text in texts:
        assert QRectF(-0.01, -0.01, picture.width + 0.02, picture.height).contains(text.box), text
    for one, other in combinations(texts, 2):
        assert not one.box.intersects(other.box), (one, other)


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
    assert QApplication.clipboard().text().splitlines()[:2] == [
        "Year\t<New>\t<New>, low\t<New>, high\tUsual",
        "0\t10\t5\t15\t7",
    ]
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
        assert np.isfinite([card.drawing.picture.scales.x_range, card.drawing.picture.scales.y_range]).all()
