"""Takes docs/images/window.png. Run `python docs/screenshot.py` after a change to the window's look."""

import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import sequela
from sequela_app.window.application import create_window


def main() -> None:
    application = QApplication(["sequela", "-platform", "offscreen"])
    with tempfile.TemporaryDirectory() as folder:
        # The picture shows no one's own layout or colors.
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        window = create_window(Path(folder))
        window.resize(1366, 768)
        window.show_study(sequela.load("diabetes-2017"))
        window.show()
        window.workbench.show_input("stroke.fatality")
        while window.runner.tasks:
            application.processEvents()
            time.sleep(0.05)
        QTest.qWait(300)
        window.grab().save(str(Path(__file__).parent / "images" / "window.png"))
        window.close()


if __name__ == "__main__":
    main()
