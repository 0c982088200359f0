"""Takes the pictures in docs/images by working the window through the tutorial's steps.

Run `python -m docs.screenshot` after a change to the window's look or to the patient-level model. It fails if the
tutorial quotes a figure or a label that the window did not show.
"""

import re
import tempfile
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from PySide6.QtCore import QPoint, QSettings, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QListWidget,
    QScrollArea,
    QTabBar,
)
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

import sequela
from sequela_app.window.application import create_window, share_the_interpreter
from sequela_app.window.widgets.data_table import ResultGrid
from tests.window.user import User, named, words

DOCS = Path(__file__).parent
CARD_MARGIN = 22
DRUG = {
    "own_a.price": "3000",
    "own_a.hba1c_change": "-0.8 (-0.95 to -0.65)",
    "own_a.chf_ratio": "0.70 (0.58 to 0.85)",
    "own_a.death_ratio": "0.80 (0.69 to 0.93)",
}


class Photographer(User):
    seen = ""
    drawing_milliseconds = 1000
    """Charts are drawn a few at a time."""

    def look(self) -> None:
        self.qtbot.wait(50)  # An analysis may be about to start.
        self.wait()
        self.qtbot.wait(self.drawing_milliseconds)
        find = self.window.findChildren
        texts = [each.accessibleName() for each in find(QAbstractButton)]
        texts += [bar.tabText(position) for bar in find(QTabBar) for position in range(bar.count())]
        texts += [column.label for grid in find(ResultGrid) for column in grid.model().table.columns]
        texts += [each.text().replace("&", "") for each in self.window.menus.by_name["Export"].actions()]
        texts += [each.currentText() for each in find(QComboBox)]
        texts += [each.currentItem().text() for each in find(QListWidget) if each.currentItem()]
        self.seen += "\n".join([words(self.window), *texts])

    def take(self, name: str) -> None:
        self.window.status.announce("")  # It may name a folder.
        self.look()
        picture = self.window.grab().toImage()
        # A palette makes the file a third of the size.
        commonest = Counter(memoryview(picture.constBits()).cast("I")).most_common(256)
        picture = picture.convertToFormat(QImage.Format.Format_Indexed8, [color for color, _ in commonest])
        picture.save(str(DOCS / "images" / f"{name}.png"))

    def go(self, tab: str, page: str = "") -> None:
        self.click_tab(self.window.view.tabs, tab)
        if page:
            self.click_tab(self.window.view.page.tabs, page)

    def push(self, button: str) -> None:
        self.click(button)
        self.wait()

    def choose(self, name: str, option: str) -> None:
        box = named(self.window, name, QComboBox)
        box.setCurrentIndex(box.findText(option, Qt.MatchFlag.MatchStartsWith))
        box.activated.emit(box.currentIndex())
        self.look()

    def scroll_to(self, title: str) -> None:
        """The first card with these words in its title."""
        heading = next(
            each
            for each in self.window.findChildren(QLabel)
            if each.isVisible() and each.property("role") == "heading" and title in each.text()
        )
        area = next(each for each in self.window.findChildren(QScrollArea) if each.isAncestorOf(heading))
        area.verticalScrollBar().setValue(heading.mapTo(area.widget(), QPoint()).y() - CARD_MARGIN)

    def turn_to(self, tab: str, page: str) -> None:
        self.click_tab(self.inputs.tabs, tab)
        self.inputs.pages.setCurrentItem(*self.inputs.pages.findItems(page, Qt.MatchFlag.MatchExactly))
        self.look()


def evaluate_the_drug(user: Photographer) -> None:
    """As far as the results, before any analysis."""
    user.look()
    user.push("Diabetes drugs, patient by patient")
    user.take("tutorial-example")
    for name in ("GLP-1 receptor agonist", "DPP-4 inhibitor"):
        user.pick_option(name, "Remove")
    user.seen += "Remove"  # It is gone with its menu.
    user.will_answer("OK", "New drug")
    user.push("Add strategy")
    user.turn_to("Interventions", "Pathway")
    user.choose("Step 1: treatment", "Your treatment A")
    user.push("Done")
    user.turn_to("Interventions", "Your treatment A")
    for key, text in DRUG.items():
        row = user.enter(key, text)
    user.will_answer("OK", "The made-up trial")
    user.push(f"Source of {row.parameter.label}")
    user.take("tutorial-drug")
    user.turn_to("Cohorts", "Selection")
    user.choose("History at entry", "Cardiovascular disease")
    user.click_tab(user.inputs.tabs, "Changes")
    user.scroll_to("Totals")
    user.take("tutorial-results")
    user.click_tab(user.results.tabs, "As a trial")
    user.look()


def follow_the_tutorial(user: Photographer, folder: Path) -> None:
    evaluate_the_drug(user)
    user.go("Sensitivity", "Tornado")
    user.look()
    user.click_tab(named(user.window, "Pages of results", QTabBar), "New drug")
    user.take("tutorial-tornado")
    user.go("Threshold prices")
    user.take("tutorial-threshold")
    user.go("Probabilistic", "PSA")
    user.push("Run")
    user.take("tutorial-psa")

    for item, name in (("Results for Excel", "results.xlsx"), ("Inputs for Excel", "inputs.xlsx")):
        user.will_choose(folder / name)
        user.pick(user.window.menus.by_name["Export"], item)
    user.will_choose(folder / "New drug.sequela")
    user.press("Ctrl+S")
    user.go("Report")
    user.take("tutorial-report")
    user.will_choose(folder / "New drug report.docx")
    user.push("Save the report")
    assert {path.suffix for path in folder.iterdir()} >= {".xlsx", ".sequela", ".docx"}


def not_shown(page: str, seen: str) -> list[str]:
    """A page's bold labels, and its amounts, percentages and longer decimals, other than those to be typed."""
    text = re.sub("`.*?`", "", " ".join(page.split()))
    figures = re.findall(r"(?:[Aa]bout )?(?:[$£][\d,]*\d|\d\.\d{3,})|[\d.]+%|[Aa]bout \d\.\d+", text)
    return [each for each in re.findall(r"\*\*(.+?)\*\*", text) + figures if not is_among(each, seen)]


def is_among(quoted: str, seen: str) -> bool:
    """A figure after "about" may be rounded to its last digit that is not 0."""
    if not quoted.lower().startswith("about "):
        return quoted in seen
    rounded = Decimal(re.sub(r"[^\d.]", "", quoted)).normalize()
    shown = re.findall(r"\$([\d,]*\d)" if "$" in quoted else r"\d\.\d+", seen)
    return any(Decimal(each.replace(",", "")).quantize(rounded) == rounded for each in shown)


def photograph(page: str, follow: Callable[[Photographer, Path], None]) -> None:
    QApplication(["sequela", "-platform", "offscreen"])
    qt_api.set_qt_api("pyside6")
    with tempfile.TemporaryDirectory() as folder:
        # The pictures show no one's own layout or colors.
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window = create_window(Path(folder))
        share_the_interpreter(window)
        window.resize(1366, 768)
        window.show()
        user = Photographer(QtBot(None), window)
        follow(user, Path(folder))
        user.leave()
    if missing := not_shown((DOCS / page).read_text(encoding="utf-8"), user.seen):
        raise SystemExit(f"The tutorial quotes what the window did not show: {missing}")


def take_all(user: Photographer, folder: Path) -> None:
    follow_the_tutorial(user, folder)
    seen = user.seen
    user.window.show_study(sequela.load("diabetes-2017"))
    user.window.workbench.show_input("stroke.fatality")
    user.look()
    for area in user.inputs.findChildren(QScrollArea):
        area.verticalScrollBar().setValue(0)  # The diagram may have arrived above the view.
    user.take("window")
    user.seen = seen


if __name__ == "__main__":
    photograph("tutorial.md", take_all)
