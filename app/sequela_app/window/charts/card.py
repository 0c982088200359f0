"""A figure under its title, with a menu that copies or saves it."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtGui import QContextMenuEvent, QImage
from PySide6.QtWidgets import QApplication, QFrame, QMenu

from sequela.base.errors import InputError
from sequela.base.files import write_atomically
from sequela.results.figures import Diagram, Figure
from sequela_app.window.charts.data import figure_table
from sequela_app.window.charts.drawing import Drawing
from sequela_app.window.charts.export import new_drawing, png_bytes, svg_bytes
from sequela_app.window.widgets import dialogs
from sequela_app.window.widgets.clipboard import copy_table
from sequela_app.window.widgets.controls import label, menu_button
from sequela_app.window.widgets.layouts import column, discard, row
from sequela_app.window.widgets.theme import theme


class FigureCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.figure: Figure = Diagram("", "", (), ())
        self.drawing: Drawing | None = None
        self._strategies: Mapping[str, str] = {}
        self._title, self._caption = label(role="heading"), label(role="muted")
        self.options = menu_button("Chart options", self._fill_menu)
        self._column = column(row(self._title, self.options, grow=0), self._caption, spacing=2, margins=(12, 6, 12, 8))
        self.setLayout(self._column)
        theme.changed.connect(self.draw)

    def show_item(self, figure: Figure, strategies: Mapping[str, str]) -> None:
        self.take(figure, strategies)
        self.draw()

    def take(self, figure: Figure, strategies: Mapping[str, str]) -> None:
        """The quick half of showing it. `draw` must follow."""
        if self.drawing is not None and isinstance(figure, Diagram) != isinstance(self.figure, Diagram):
            discard(self.drawing)
            self.drawing = None
        self.figure, self._strategies = figure, strategies
        self._title.setText(figure.title)
        self._caption.setText(figure.caption if isinstance(figure, Diagram) else "")
        self._caption.setVisible(bool(self._caption.text()))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.options.menu().popup(event.globalPos())

    def draw(self) -> None:
        if self.drawing is None:
            self.drawing = new_drawing(self.figure)
            self._column.insertWidget(1, self.drawing)
            self.drawing.show()  # Until then, the layout leaves no room for it.
        self.drawing.setAccessibleName(self.figure.title)
        self.drawing.draw(self.figure, self._strategies, theme.colors)

    def exported(self, kind: str) -> bytes:
        """At the width that it has on the screen, and so with the same ticks and line breaks."""
        width = (self.drawing or self).width()
        return (png_bytes if kind == "PNG" else svg_bytes)(self.figure, self._strategies, width)

    def _fill_menu(self, menu: QMenu) -> None:
        menu.addAction("Copy picture", self._copy_picture)
        menu.addAction("Copy data", lambda: copy_table(figure_table(self.figure)))
        menu.addSeparator()
        for kind in ("PNG", "SVG"):
            menu.addAction(f"Save as {kind}…", partial(self._save, kind))

    def _copy_picture(self) -> None:
        QApplication.clipboard().setImage(QImage.fromData(self.exported("PNG")))

    def _save(self, kind: str) -> None:
        name = f"{self.figure.title}.{kind.lower()}"
        if path := dialogs.file_to_save(self, "Save the chart", f"{kind} picture", name):
            try:
                write_atomically(path, self.exported(kind))
            except InputError as error:
                dialogs.show_error(self, error, "The chart was not saved")
