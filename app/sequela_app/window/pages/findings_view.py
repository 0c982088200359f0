"""Shows any `Findings`: a tab for each page, and on it paragraphs, tables and figures."""

import time
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QScrollArea, QWidget

from sequela.results.colors import strategy_colors
from sequela.results.figures import Diagram, Figure
from sequela.results.findings import DataTable, Findings
from sequela_app.window.charts.card import FigureCard
from sequela_app.window.widgets.controls import Label, label, set_tabs, tab_bar
from sequela_app.window.widgets.data_table import TableCard
from sequela_app.window.widgets.layouts import column, discard, framed, keep_room_for_scroll_bar
from sequela_app.window.widgets.tab_strip import TabStrip
from sequela_app.window.widgets.theme import theme

Item = str | DataTable | Figure
DRAWING_SECONDS = 0.01


class _Paragraph(Label):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setContentsMargins(2, 0, 2, 0)

    def show_item(self, text: str, strategies: Mapping[str, str]) -> None:
        # A word joiner, since a line that ends in the minus sign makes a loss read as a gain.
        self.setText(text.replace("-$", "-\u2060$"))


class _Veil(QWidget):
    """Fades whatever lies under it."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        color = QColor(theme.colors.canvas)
        color.setAlphaF(0.6)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), color)


class PageView(QScrollArea):
    """It reuses its widgets, so that new numbers appear quickly and the page stays where it was scrolled to."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Results")
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        keep_room_for_scroll_bar(self)
        self.items: Sequence[Item] = ()
        self.cards: list[Any] = []
        self._column = column(None, spacing=10, margins=(12, 10, 2, 12))
        self.setWidget(framed(self._column))
        self._veil = _Veil(self)
        self._undrawn: list[FigureCard] = []
        self._drawing = QTimer(self, singleShot=True, interval=8)
        self._drawing.timeout.connect(self._draw_some)

    def show_items(self, items: Sequence[Item], strategies: Sequence[str] = ()) -> None:
        start = time.monotonic()
        self.items, colors = items, strategy_colors(strategies)
        spare, self.cards = self.cards, []
        for position, item in enumerate(items):
            kind = _Paragraph if isinstance(item, str) else TableCard if isinstance(item, DataTable) else FigureCard
            card: Any = next((each for each in spare if isinstance(each, kind)), None)
            if card is None:
                card = kind()
            else:
                spare.remove(card)
            if self._column.indexOf(card) != position:
                self._column.removeWidget(card)
                self._column.insertWidget(position, card)
            (card.take if kind is FigureCard else card.show_item)(item, colors)
            self.cards.append(card)
        for card in spare:
            self._column.removeWidget(card)
            discard(card)
        # Those in view come first.
        figures = [card for card in self.cards if isinstance(card, FigureCard)]
        self._undrawn = sorted(figures, key=lambda card: card.visibleRegion().isEmpty())
        if self._undrawn and (self._undrawn[0].drawing is None or time.monotonic() - start > DRAWING_SECONDS):
            self._drawing.start()  # Making the page has already taken its turn.
        else:
            self._draw_some()

    def _draw_some(self) -> None:
        """A page of many charts is drawn a few at a time, so that the window keeps answering."""
        deadline = time.monotonic() + DRAWING_SECONDS
        while self._undrawn and time.monotonic() < deadline:
            card = self._undrawn.pop(0)
            card.draw()
            if isinstance(card.figure, Diagram):
                self._make_room(card)
        if self._undrawn:
            self._drawing.start()

    def _make_room(self, card: FigureCard) -> None:
        """A diagram's height is fixed. Qt would take several turns to grow the page, and paint it over its caption."""
        for widget in filter(None, (card, self.widget(), self)):
            QApplication.sendEvent(widget, QEvent(QEvent.Type.LayoutRequest))

    @property
    def is_drawing(self) -> bool:
        return bool(self._undrawn)

    @property
    def is_stale(self) -> bool:
        return not self._veil.isHidden()

    def set_stale(self, stale: bool) -> None:
        self._veil.setVisible(stale)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._veil.resize(self.size())


class FindingsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.findings = Findings()
        self._strategies: Sequence[str] = ()
        self.tabs, self.page = tab_bar("Pages of results"), PageView()
        self.placeholder = label(role="muted")
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.placeholder.setMargin(40)
        self._tab_strip = framed(column(TabStrip(self.tabs)), "tabs")
        self.setLayout(column(self._tab_strip, self.page, self.placeholder, spacing=0))
        self.tabs.currentChanged.connect(self._turn_page)
        self.show_findings(self.findings)

    def show_findings(self, findings: Findings, strategies: Sequence[str] = ()) -> None:
        """`strategies` are the study's names, in order, which decides their colors."""
        titles = [page.title for page in findings.pages]
        if titles and titles[0] not in (page.title for page in self.findings.pages):
            set_tabs(self.tabs, [])  # A new first page, such as a finished job's verdict, must be seen.
        self.findings, self._strategies = findings, strategies
        set_tabs(self.tabs, titles)
        self._tab_strip.setVisible(len(findings.pages) > 1)
        self.page.setVisible(bool(findings.pages))
        self.placeholder.setVisible(not findings.pages)
        self.page.show_items(findings.pages[self.tabs.currentIndex()].items if findings.pages else (), strategies)

    def set_stale(self, stale: bool) -> None:
        self.page.set_stale(stale)

    def _turn_page(self) -> None:
        self.show_findings(self.findings, self._strategies)
        self.page.verticalScrollBar().setValue(0)
