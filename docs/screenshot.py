"""Takes the pictures in docs/images by working the window through the tutorial's steps.

Run `python -m docs.screenshot` after a change to the window's look or to the diabetes model. It fails if the tutorial
quotes a figure or a label that the window did not show.
"""

import re
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QScrollArea, QTabBar
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

import sequela
from sequela_app.window.application import create_window, share_the_interpreter
from sequela_app.window.widgets.data_table import ResultGrid
from tests.window.user import User, named, words

DOCS = Path(__file__).parent
DRUG = {
    "generic.annual_cost": "2400",
    "generic.hba1c_change": "-0.6",
    "generic.first_chd_ratio": "0.8",
    "generic.heart_failure_ratio": "0.7",
}


class Photographer(User):
    seen = ""

    def look(self) -> None:
        self.qtbot.wait(50)  # An analysis may be about to start.
        self.wait()
        self.qtbot.wait(1000)  # Charts are drawn a few at a time.
        find = self.window.findChildren
        texts = [each.accessibleName() for each in find(QAbstractButton)]
        texts += [bar.tabText(position) for bar in find(QTabBar) for position in range(bar.count())]
        texts += [column.label for grid in find(ResultGrid) for column in grid.model().table.columns]
        texts += [each.text().replace("&", "") for each in self.window.menus.by_name["Export"].actions()]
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


def follow_the_tutorial(user: Photographer, folder: Path) -> None:
    user.look()
    user.push("Type 2 diabetes today: a new drug")
    user.take("tutorial-example")
    user.push("Pin")
    for key, text in DRUG.items():
        row = user.enter(key, text)
        if key == "generic.annual_cost":
            user.will_answer("OK", "Manufacturer's list price")
            user.push(f"Source of {row.parameter.label}")
    user.take("tutorial-drug")
    user.seen += user.inputs.pages.currentItem().text()
    user.push("Unpin")
    user.click_tab(user.results.tabs, "Costs")
    user.click_tab(user.inputs.tabs, "Changes")
    user.take("tutorial-costs")

    user.go("Sensitivity", "Tornado")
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
    named(user.window, "Perspective", QLineEdit).setFocus()
    user.write("Health care sector")
    user.take("tutorial-report")
    user.will_choose(folder / "New drug report.docx")
    user.push("Save the report")
    assert {path.suffix for path in folder.iterdir()} >= {".xlsx", ".sequela", ".docx"}


def not_shown(page: str, seen: str) -> list[str]:
    """The tutorial's bold labels, and its amounts, percentages and longer decimals, other than those to be typed."""
    text = re.sub("`.*?`", "", " ".join((DOCS / page).read_text(encoding="utf-8").split()))
    quoted = re.findall(r"\*\*(.+?)\*\*", text) + re.findall(r"[$£][\d,]*\d|[\d.]+%|\d\.\d{3,}", text)
    return [each for each in quoted if each not in seen]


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
    if missing := not_shown(page, user.seen):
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
