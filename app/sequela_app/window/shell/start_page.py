"""The first page: work to recover, the examples by question, and recent files."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from sequela.parameters.resources import read_toml
from sequela.study.examples import Example, examples
from sequela_app.window.files.recovery import Orphan
from sequela_app.window.widgets.controls import Banner, Tile, button, label
from sequela_app.window.widgets.layouts import clear, column, framed, row, scrolling
from sequela_app.window.widgets.markup import tip
from sequela_app.window.widgets.theme import icon

WIDEST, SIDE_WIDTH, TILES_ACROSS = 1280, 250, 3


def by_question() -> dict[str, list[Example]]:
    left = {example.name: example for example in examples()}
    questions = read_toml("questions.toml")
    groups = {question: [left.pop(name) for name in names if name in left] for question, names in questions.items()}
    return {question: group for question, group in {**groups, "Other examples": [*left.values()]}.items() if group}


class StartPage(QWidget):
    chosen = Signal(str)
    """With an example's name or a file's path."""
    recovery_wanted = Signal(object)
    blank_wanted = Signal()

    def __init__(self, open_file: Callable[[], object], show_help: Callable[[], object], back: Callable[[], object]):
        super().__init__()
        logo = QLabel()
        logo.setPixmap(icon("sequela").pixmap(52, 52))
        purpose = label("Disease burden and cost-effectiveness. Start from the example nearest your question.", "muted")
        self.back = button("Back to the open study", back, icon_name="back")
        masthead = row(logo, column(label("Sequela", "display"), purpose, spacing=0), self.back, spacing=14, grow=1)
        groups = column(spacing=6)
        for question, answers in by_question().items():
            groups.addWidget(label(question, "title"))
            groups.addLayout(self._tiles(answers))
        self._orphans, self._recent = column(), column(spacing=0)
        opening = button("Open a study or workbook…", open_file, "primary")
        dropping = label("Or drop a file on this window.", "muted")
        manual = button("Read the tutorial and manual", show_help, "link")
        blank = button("Start a blank model", self.blank_wanted.emit, icon_name="add")
        yours = column(label("Your studies", "title"), blank, opening, dropping, self._recent, manual, None, spacing=10)
        side = framed(yours)
        side.setFixedWidth(SIDE_WIDTH)
        body = row(column(groups, None), side, spacing=28, grow=0)
        content = framed(column(masthead, self._orphans, body, spacing=16, margins=(32, 16, 32, 16), grow=2))
        content.setMaximumWidth(WIDEST)
        self.setLayout(column(scrolling(framed(row(content)), "Start page")))

    def _tiles(self, offered: Sequence[Example]) -> QGridLayout:
        tiles = QGridLayout()
        tiles.setSpacing(10)
        tiles.setContentsMargins(0, 0, 0, 8)
        for position, example in enumerate(offered):
            tile = Tile(example.title, example.description, partial(self.chosen.emit, example.name))
            tiles.addWidget(tile, *divmod(position, TILES_ACROSS))
            tiles.setColumnStretch(position % TILES_ACROSS, 1)
        return tiles

    def refresh(self, recent: Sequence[Path], orphans: Sequence[Orphan], has_study: bool) -> None:
        self.back.setVisible(has_study)
        clear(self._recent)
        for path in recent:
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, SIDE_WIDTH - 40)
            link = button(name, partial(self.chosen.emit, str(path)), "link", "open")
            link.setToolTip(tip(str(path)))
            self._recent.addWidget(link)
        clear(self._orphans)
        for orphan in orphans:
            self._orphans.addWidget(banner := self._offer(orphan))
            banner.say(f"Sequela did not close properly. There is unsaved work on {orphan.description}.")

    def _offer(self, orphan: Orphan) -> Banner:
        def discard() -> None:
            orphan.discard()
            banner.hide()

        recover = button("Recover", partial(self.recovery_wanted.emit, orphan), "primary")
        banner = Banner("caution", recover, button("Discard", discard))
        return banner
