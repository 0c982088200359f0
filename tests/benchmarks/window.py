"""How quickly the window starts, and answers during long work. `speed` times an edit.

On a machine without a display, run it under `xvfb-run` or with QT_QPA_PLATFORM=offscreen.
"""

import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

import sequela
from sequela.study.validation import validation_findings
from sequela_app.window.analyses.pages import AnalysisPage
from sequela_app.window.application import create_window, share_the_interpreter
from sequela_app.window.pages.findings_view import PageView
from tests.benchmarks.timing import print_machine
from tests.window.user import named

EXAMPLE, STARTS, LONGEST_WORK_SECONDS = "diabetes-2017", 3, 8
BARE_START = """
import numba
from PySide6.QtWidgets import QApplication, QLabel
application = QApplication([])
window = QLabel("Ready")
window.show()
window.grab()
print("ready", flush=True)
"""


def wait(window, milliseconds=0):
    """Until no task is left and the window is painted. Unlike QTest.qWait, an event loop lets go of the GIL."""
    loop = QEventLoop()
    if milliseconds:
        QTimer.singleShot(milliseconds, loop.quit)
        loop.exec()
    window.runner.changed.connect(loop.quit)
    while window.runner.tasks:
        loop.exec()
    window.runner.changed.disconnect(loop.quit)
    pages = window.findChildren(PageView)
    while any(page.is_drawing for page in pages):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    for _ in range(2):  # Laying out, and then painting.
        QApplication.processEvents()


def open_window(folder, example=EXAMPLE):
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    window = create_window(Path(folder))
    window.resize(1366, 768)
    window.show_study(sequela.load(example))
    window.show()
    share_the_interpreter(window)
    wait(window)
    return window


def start_seconds(*arguments):
    def start():
        began = time.perf_counter()
        with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout.readline() == "ready\n"
            return time.perf_counter() - began

    return min(start() for _ in range(STARTS))


def longest_pause(window, start):
    """The longest gap between the ticks of a 5 ms timer, while the work that `start` begins is running."""
    ticks = [time.perf_counter()]
    ticker, limit = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer), QTimer(singleShot=True)
    ticker.timeout.connect(lambda: ticks.append(time.perf_counter()))
    limit.timeout.connect(lambda: [window.runner.stop(key) for key in list(window.runner.tasks)])
    ticker.start()
    limit.start(1000 * LONGEST_WORK_SECONDS)
    start()
    wait(window, 500)
    ticker.stop()
    limit.stop()
    return max(later - earlier for earlier, later in pairwise([*ticks, time.perf_counter()]))


def pause_on_page(window, example, title):
    AnalysisPage.starts_unasked = False
    window.show_study(sequela.load(example))
    wait(window, 300)
    window.study_view.show_page(title)
    wait(window, 300)
    return longest_pause(window, named(window, "Run" if example == EXAMPLE else "Start").click)


def main(folder):
    window = open_window(folder)
    if "--start" in sys.argv:
        print("ready", flush=True)
        window.close()
        return
    print_machine()
    ours, bare = start_seconds("-m", __spec__.name, "--start"), start_seconds("-c", BARE_START)
    print(f"Warm start, to results on screen: {ours:.2f} s (target 3 s; numba and an empty window {bare:.2f} s)")

    idle = longest_pause(window, lambda: None)
    pauses = {
        "validation": longest_pause(window, lambda: window.runner.start("it", validation_findings, lambda _: None)),
        "a tornado": pause_on_page(window, EXAMPLE, "Sensitivity"),
        "a probabilistic analysis": pause_on_page(window, EXAMPLE, "Probabilistic sensitivity analysis"),
        "the trends model's fit": pause_on_page(window, "diabetes-trends", "Fit the model"),
        "the screening model's calibration": pause_on_page(window, "gonorrhea-screening", "Calibration"),
    }
    for work, pause in pauses.items():
        print(f"Longest pause during {work}: {1000 * pause:.0f} ms (target 100 ms; idle {1000 * idle:.0f} ms)")
    window.runner.shut_down(10)
    window.recovery.close()


if __name__ == "__main__":
    application = QApplication(["sequela"])
    with tempfile.TemporaryDirectory() as temporary:
        main(temporary)
