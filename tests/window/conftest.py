import gc

import pytest
from PySide6.QtCore import QEvent, QSettings

from sequela_app.window.analyses.pages import AnalysisPage
from sequela_app.window.application import create_window
from tests.window.user import User


@pytest.fixture(autouse=True)
def private_settings(qapp, tmp_path):
    qapp.setOrganizationName("sequela-tests")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    QSettings().setValue("folder", str(tmp_path))  # File choosers would otherwise open in the real Documents folder.
    # As in the application, Qt's garbage must not be collected in a worker.
    gc.disable()
    yield
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()


@pytest.fixture(autouse=True)
def analyses_wait_for_run(monkeypatch):
    """Otherwise every test that passes an analysis's page would pay for running it."""
    monkeypatch.setattr(AnalysisPage, "starts_unasked", False)


@pytest.fixture
def launch(qtbot, tmp_path):
    """Opens a window, on the start page or a study, and gives the user who sits at it."""
    users = []

    def launched(study=None):
        window = create_window(tmp_path / "recovery")
        window.resize(1366, 700)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        users.append(User(qtbot, window))
        if study is not None:
            window.show_study(study)
            users[-1].wait()
        return users[-1]

    yield launched
    for user in users:
        user.leave()


@pytest.fixture
def user(launch):
    from sequela import load

    return launch(load("diabetes-2017"))
