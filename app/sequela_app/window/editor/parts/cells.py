"""What a grid's cells show, and how they can be changed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QColor

from sequela.base.errors import InputError, Problem
from sequela.parameters.text import folded
from sequela_app.window.widgets.data_table import ALIGNMENT, DISPLAY, LEFT, RIGHT, Index, Role
from sequela_app.window.widgets.markup import tip
from sequela_app.window.widgets.theme import theme

BACKGROUND, FOREGROUND, TOOLTIP = map(int, (Role.BackgroundRole, Role.ForegroundRole, Role.ToolTipRole))
ABOVE_A_NOTE = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop


@dataclass(frozen=True)
class Cell:
    text: str = ""
    typed: str | None = None
    """What editing starts from, and what is copied. None if it cannot be typed in."""
    options: Mapping[Any, str] | None = None
    """Labels by key. What is entered is a key."""
    formula_at: str | None = None
    """For a formula: the id of the node whose clocks and values it sees, or ""."""
    tone: Literal["", "faint", "heading", "changed", "fault"] = ""
    is_number: bool = False
    help: str = ""
    note: str = ""
    """A second, fainter line."""


def text_cell(text: str, prompt: str = "", help_text: str = "") -> Cell:
    return Cell(text or prompt, text, tone="" if text else "faint", help=help_text or text)


def choice_cell(options: Mapping[Any, str], key: object, help_text: str = "") -> Cell:
    return Cell(f"{options.get(key, '')}  ▾", options.get(key, ""), options, help=help_text)


class Cells(QAbstractTableModel):
    def __init__(self, parent: QObject, cell_at: Callable[[int, int], Cell]) -> None:
        super().__init__(parent)
        self._cell_at = cell_at
        self.across: Sequence[str] = ()
        self.down: Sequence[str] = ()
        self._known: dict[tuple[int, int], Cell] = {}

    def lay_out(self, down: Sequence[str], across: Sequence[str]) -> None:
        """Without a reset, which would lose the current cell and whatever is being typed in it."""
        self._known, top = {}, QModelIndex()
        before = {Qt.Orientation.Vertical: self.down, Qt.Orientation.Horizontal: self.across}
        for name, new, kind in (("down", down, "Rows"), ("across", across, "Columns")):
            few, many = sorted((len(getattr(self, name)), len(new)))
            change = "Insert" if len(new) > few else "Remove"
            if few < many:
                getattr(self, f"begin{change}{kind}")(top, few, many - 1)
            setattr(self, name, new)
            if few < many:
                getattr(self, f"end{change}{kind}")()
        self._known = {}
        for way, headings in ((Qt.Orientation.Vertical, down), (Qt.Orientation.Horizontal, across)):
            if headings and headings != before[way]:
                self.headerDataChanged.emit(way, 0, len(headings) - 1)

    def cell(self, index: Index) -> Cell:
        place = index.row(), index.column()
        if place not in self._known:
            self._known[place] = self._cell_at(*place) if self.hasIndex(*place) else Cell()
        return self._known[place]

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.down)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.across)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, ALIGNMENT, FOREGROUND, BACKGROUND, TOOLTIP):
            return None
        cell, colors = self.cell(index), theme.colors
        if role == DISPLAY:
            return cell.text
        if role == ALIGNMENT:
            return ABOVE_A_NOTE if cell.note else RIGHT if cell.is_number else LEFT
        if role == FOREGROUND:
            return QColor(colors.faint) if cell.tone == "faint" else None
        if role == BACKGROUND:
            fills = {"heading": colors.tint, "changed": colors.changed, "fault": colors.fault}
            return QColor(fills[cell.tone]) if cell.tone in fills else None
        return tip(cell.help)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        headings = self.across if orientation is Qt.Orientation.Horizontal else self.down
        if role in (DISPLAY, TOOLTIP) and section < len(headings):
            return headings[section] if role == DISPLAY else tip(headings[section])
        return None


def chosen_option(options: Mapping[Any, str], text: str, place: str) -> Any:
    """The key of one that was picked from a menu, or pasted by its label."""
    for key, label in options.items():
        if folded(text) in (folded(key), folded(label)):
            return key
    raise InputError(Problem(place, f'"{text}" is not a choice', f"Choose from: {'; '.join(options.values())}."))
