"""Starts the window and ends the process."""

import gc
import multiprocessing
import os
import signal
import sys
from pathlib import Path
from types import TracebackType

import platformdirs
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from sequela_app.window.files.workbooks import read_study_or_workbook, show_remarks
from sequela_app.window.shell.main_window import MainWindow
from sequela_app.window.widgets.theme import apply_theme

SWITCH_SECONDS = 0.0002
"""Drawing calls back into Python thousands of times, and each call waits this long for a busy worker's GIL."""
COLLECT_MILLISECONDS, COLLECTIONS_BETWEEN_FULL = 500, 60
SHUT_DOWN_SECONDS, MOST_OPEN_DIALOGS = 1.0, 3


def run_application(study: str | None) -> int:
    opened = None if study is None else read_study_or_workbook(study)
    application = QApplication(["sequela"])
    application.setOrganizationName("sequela")
    application.setApplicationName("sequela")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    window = create_window(Path(platformdirs.user_state_dir("sequela", appauthor=False)) / "recovery")
    if opened is not None:
        window.show_study(opened.study, study or "")
    window.show()
    if opened is not None:
        show_remarks(window, opened)
    application.styleHints().colorSchemeChanged.connect(_apply_chosen_theme)
    _report_errors_in(window)
    share_the_interpreter(window)
    # Ctrl+C in the terminal ends it at once; unsaved work is offered again at the next start.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    code = application.exec()
    if not window.runner.shut_down(SHUT_DOWN_SECONDS):
        # Compiling cannot be interrupted, and Python would wait for it.
        QSettings().sync()
        for child in multiprocessing.active_children():
            child.terminate()
        os._exit(code)
    return code


def create_window(recovery_folder: Path) -> MainWindow:
    _apply_chosen_theme()
    return MainWindow(recovery_folder)


def share_the_interpreter(window: MainWindow) -> None:
    """Keep the window quick beside busy workers, and collect garbage only here: Qt's must not be freed in a worker."""
    sys.setswitchinterval(SWITCH_SECONDS)
    gc.disable()
    collections = modules = 0

    def collect() -> None:
        nonlocal collections, modules
        collections += 1
        if len(sys.modules) != modules:
            modules = len(sys.modules)
            gc.freeze()  # A library lives for good, and looking through it is what makes a full collection slow.
        if collections < COLLECTIONS_BETWEEN_FULL or window.runner.tasks:
            gc.collect(0)
        else:
            collections = 0
            gc.collect()

    timer = QTimer(window, interval=COLLECT_MILLISECONDS)
    timer.timeout.connect(collect)
    timer.start()


def _apply_chosen_theme() -> None:
    apply_theme(str(QSettings().value("theme", "system")))


def _report_errors_in(window: MainWindow) -> None:
    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        # An error in drawing comes again with every repaint.
        if sum(dialog.isVisible() for dialog in window.findChildren(QDialog)) < MOST_OPEN_DIALOGS:
            window.show_error(error)

    sys.excepthook = lambda *details: QTimer.singleShot(0, window, lambda: report(*details))
