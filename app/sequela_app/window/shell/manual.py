"""The manual, offline: the Markdown pages of docs/ with their pictures and links."""

import re
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QImage, QTextCharFormat, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QLineEdit, QTextBrowser, QWidget

from sequela_app.window.widgets.controls import page_list, tool_button
from sequela_app.window.widgets.layouts import column, fit_to_screen, framed, row
from sequela_app.window.widgets.theme import ICONS, icon, theme

TUTORIAL, BUILDING, FIRST_PAGE = "tutorial.md", "building.md", "window.md"


def manual_folder() -> Path:
    """In a wheel the pages lie among the resources, and in a checkout at its top."""
    installed = ICONS.parent / "docs"
    return installed if installed.is_dir() else ICONS.parents[2] / "docs"


def picture_path(address: QUrl) -> Path:
    """On Windows the path of a file's address begins /C:/, which is no file's path."""
    return manual_folder() / (address.toLocalFile() if address.isLocalFile() else address.path())


def _title(page: Path) -> str:
    return page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


class _Reader(QTextBrowser):
    def loadResource(self, kind: int, address: QUrl | str) -> Any:
        """Pictures are scaled to fit."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, address)
        picture = QImage(str(picture_path(QUrl(address))))
        ratio = self.devicePixelRatioF()
        room = int((self.viewport().width() - 70) * ratio)
        if picture.width() > room:
            picture = picture.scaledToWidth(room, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture

    def dress(self) -> None:
        """Qt's Markdown has cramped headings and tables, and no anchors."""
        document = self.document()
        document.setDocumentMargin(24)
        editing = QTextCursor(document)
        editing.beginEditBlock()
        block = document.begin()
        while block.isValid():
            if block.blockFormat().headingLevel():
                spacing, anchor, cursor = block.blockFormat(), QTextCharFormat(), QTextCursor(block)
                spacing.setTopMargin(20)
                spacing.setBottomMargin(8)
                anchor.setAnchor(True)
                anchor.setAnchorNames([_anchor(block.text())])
                cursor.setBlockFormat(spacing)
                cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
                cursor.mergeCharFormat(anchor)
            block = block.next()
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setCellPadding(5)
                style.setBorderCollapse(True)
                style.setBorderStyle(style.BorderStyle.BorderStyle_Solid)
                style.setBorder(1)
                style.setTopMargin(8)
                style.setBottomMargin(8)
                style.setBorderBrush(QColor(theme.colors.outline))
                table.setFormat(style)
        editing.endEditBlock()


class HelpWindow(QWidget):
    """It has no parent, or it would always cover the window in which its steps are to be followed."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowIcon(icon("sequela"))
        self.setWindowTitle("Sequela manual")
        fit_to_screen(self, 1060, 680)
        self._files = sorted(
            manual_folder().glob("*.md"),
            key=lambda page: (*(page.name != first for first in (TUTORIAL, BUILDING, FIRST_PAGE)), _title(page)),
        )
        self.contents, self.reader, self._find = page_list("Pages of the manual"), _Reader(), QLineEdit()
        self.contents.addItems([_title(page) for page in self._files])
        self.contents.currentRowChanged.connect(lambda position: self.show_page(self._files[position].name))
        self.reader.setAccessibleName("Manual")
        self.reader.setOpenLinks(False)
        self.reader.anchorClicked.connect(self._follow)
        self.reader.sourceChanged.connect(self._arrive)
        self._find.setAccessibleName("Find on this page")
        self._find.setPlaceholderText("Find on this page")
        self._find.returnPressed.connect(self._find_next)
        tools = row(tool_button("back", "Back", self.reader.backward), self._find, spacing=2, margins=(6, 8, 0, 0))
        side = framed(column(tools, self.contents, spacing=0, margins=(0, 0, 8, 0)))
        side.setFixedWidth(240)
        self.setLayout(row(side, self.reader, spacing=0))

    def bring_up(self, first_page: str) -> None:
        """If it is open already, the reader keeps their place."""
        was_open = self.isVisible()
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()
        if not was_open:
            self.show_page(first_page)

    def show_page(self, name: str) -> None:
        self._follow(QUrl.fromLocalFile(manual_folder() / name))

    def _follow(self, link: QUrl) -> None:
        address = self.reader.source().resolved(link)
        if not address.isLocalFile():
            QDesktopServices.openUrl(address)
        elif address.fileName().endswith(".md") and Path(address.toLocalFile()).is_file():
            self.reader.setSource(address, QTextDocument.ResourceType.MarkdownResource)

    def _arrive(self, address: QUrl) -> None:
        self.reader.dress()
        if address.hasFragment():
            self.reader.scrollToAnchor(address.fragment())
        names = [page.name for page in self._files]
        if address.fileName() in names:
            self.contents.blockSignals(True)
            self.contents.setCurrentRow(names.index(address.fileName()))
            self.contents.blockSignals(False)

    def _find_next(self) -> None:
        if not self.reader.find(self._find.text()):
            self.reader.moveCursor(QTextCursor.MoveOperation.Start)
            self.reader.find(self._find.text())
