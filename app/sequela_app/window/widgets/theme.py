"""Colors, fonts and icons, in light and dark."""

import sys
from dataclasses import asdict, dataclass
from functools import cache
from importlib.resources import files
from itertools import product
from pathlib import Path
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFontDatabase, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

ICONS = Path(str(files("sequela_resources") / "icons"))


@dataclass(frozen=True)
class Colors:
    canvas: str = "#f2f4f7"
    surface: str = "#ffffff"
    stripe: str = "#f7f9fb"
    line: str = "#e1e5eb"
    outline: str = "#c5ccd6"
    text: str = "#1b2430"
    muted: str = "#5a6676"
    faint: str = "#8b95a3"
    accent: str = "#14619f"
    on_accent: str = "#ffffff"
    tint: str = "#e6f0fa"
    selection: str = "#cfe3f6"
    changed: str = "#fff1c7"
    caution: str = "#fdf1d3"
    fault: str = "#fde6e4"
    danger: str = "#b3261e"


LIGHT = Colors()
DARK = Colors(
    canvas="#161a20",
    surface="#20262e",
    stripe="#252c35",
    line="#323a45",
    outline="#4a5564",
    text="#e6eaf0",
    muted="#a3aebd",
    faint="#778291",
    accent="#6db3f2",
    on_accent="#0e1a26",
    tint="#233649",
    selection="#2c4a68",
    changed="#51441b",
    caution="#41371a",
    fault="#4c2624",
    danger="#ff9d94",
)


class _Theme(QObject):
    changed = Signal()
    colors = LIGHT


theme = _Theme()


def apply_theme(choice: str) -> None:
    """`choice` is light, dark or system."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() is Qt.ColorScheme.Dark
    colors = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
    if application.styleSheet() and colors is theme.colors:
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
    theme.colors = colors
    application.setPalette(_palette(colors))
    sheet = Template(Path(__file__).with_suffix(".qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(colors), icons=ICONS.as_posix()))
    choose_font(application)  # A new style sheet brings back the system's fonts for tables and menus.
    theme.changed.emit()


def choose_font(application: QApplication) -> None:
    font = application.font()
    # The fallback on a bare Linux desktop is too wide for a small screen.
    if font.family() in ("DejaVu Sans", "Sans Serif") and QFontDatabase.hasFamily("Liberation Sans"):
        font.setFamily("Liberation Sans")
    if sys.platform != "darwin":
        font.setPointSizeF(max(font.pointSizeF(), 9.75))
    application.setFont(font)
    # Windows gives these fonts of their own, which would not match what their text is measured in.
    for kind in ("QAbstractItemView", "QHeaderView", "QMenu", "QMenuBar"):
        application.setFont(font, kind)  # type: ignore[arg-type]


def _palette(colors: Colors) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colors.surface), QColor(colors.canvas))
    for color, roles in (
        (colors.text, (role.WindowText, role.Text, role.ButtonText, role.HighlightedText, role.ToolTipText)),
        (colors.surface, (role.Base, role.ToolTipBase)),
        (colors.stripe, (role.AlternateBase,)),
        (colors.selection, (role.Highlight,)),
        (colors.accent, (role.Link, role.LinkVisited, role.Accent)),
        (colors.faint, (role.PlaceholderText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(color))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colors.faint))
    return palette


@cache
def icon(name: str) -> QIcon:
    """Qt's own disabled look is lighter, which stands out more on a dark ground. This one is fainter."""
    made, drawing = QIcon(), QSvgRenderer(str(ICONS / f"{name}.svg"))
    for size, (mode, opacity) in product((16, 32, 128), ((QIcon.Mode.Normal, 1), (QIcon.Mode.Disabled, 0.35))):
        picture = QPixmap(size, size)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setOpacity(opacity)
            drawing.render(painter)
        made.addPixmap(picture, mode)
    return made


@cache
def dot(color: str) -> QIcon:
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(color))
        painter.drawEllipse(8, 8, 32, 32)
    made = QIcon(picture)
    made.addPixmap(picture, QIcon.Mode.Selected)
    return made
