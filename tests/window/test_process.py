"""What only a real process can show: being killed, exiting in mid-run, and surviving an unexpected error."""

import os
import subprocess
import sys
import textwrap

from sequela import load
from tests.window.user import words

PROGRAM = """
import os, sys, time
from concurrent.futures import ThreadPoolExecutor
import platformdirs
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication, QPlainTextEdit
from sequela_app.window import application

platformdirs.user_state_dir = lambda *names, **options: sys.argv[1]
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
create = application.create_window

def create_and_act(folder):
    window = create(folder)
    QTimer.singleShot(0, lambda: act(window))
    return window

def act(window):
{}

application.create_window = create_and_act
sys.exit(application.run_application("diabetes-2017"))
"""


def start(folder, actions):
    program = PROGRAM.format(textwrap.indent(textwrap.dedent(actions), "    "))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "QT_QPA_PLATFORM": "offscreen"}
    return subprocess.Popen([sys.executable, "-c", program, folder], env=environment, stdout=subprocess.PIPE, text=True)


def test_unsaved_work_outlives_a_kill(launch, qtbot, tmp_path):
    with start(tmp_path, "window.workbench.session.edit({'stroke.fatality': 0.5}, 'an edit')") as process:
        try:
            qtbot.waitUntil(lambda: any(tmp_path.glob("recovery/*.sequela")), timeout=60_000)
            assert "unsaved work" not in words(launch().window), "a window that is still open keeps its own"
        finally:
            process.kill()
    user = launch()
    user.click("Recover")
    user.wait()
    user.sees_results_of(load("diabetes-2017").with_values({"stroke.fatality": 0.5}))
    user.will_answer("Don't save")
    assert user.window.close()
    assert user.dialogs_read
    assert not any(tmp_path.glob("recovery/*.sequela"))


def test_an_error_gets_a_dialog_and_closing_does_not_wait_for_work_that_will_not_stop(tmp_path):
    actions = """
        def report_and_close():
            print(QApplication.activeModalWidget().findChild(QPlainTextEdit).toPlainText(), flush=True)
            print(window.workbench.study.example, flush=True)
            QApplication.activeModalWidget().close()
            window.close()

        window.runner.start("stuck", lambda _: ThreadPoolExecutor().submit(time.sleep, 600).result(), print)
        QTimer.singleShot(0, lambda: QTimer.singleShot(200, report_and_close))
        1 / 0
    """
    with start(tmp_path, actions) as process:
        try:
            output, _ = process.communicate(timeout=90)
        finally:
            process.kill()
    assert process.returncode == 0
    assert "ZeroDivisionError" in output and "diabetes-2017" in output
