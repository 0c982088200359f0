from PySide6.QtWidgets import QApplication, QPlainTextEdit

import sequela
from sequela.study.study import Study
from sequela_app import doctor
from tests.window.user import words


def test_a_blocked_library_is_named_and_leads_to_the_page_for_it(launch, monkeypatch):
    def refuse(*_, **__):
        raise OSError("Could not find/load shared object file 'llvmlite.dll'")

    monkeypatch.setattr(Study, "run", refuse)
    monkeypatch.setattr(doctor, "_checks", lambda: [doctor.Check("The compiler", refuse, "Allow it.")])
    user = launch(sequela.load("diabetes-2017"))
    assert "llvmlite.dll" in words(user.results) and "Undo the last edit" not in words(user.results)
    user.pick(user.window.menuBar().actions()[-1].menu(), "Check this computer")
    user.wait()
    dialog = QApplication.activeModalWidget()
    assert "FAILED  The compiler" in dialog.findChild(QPlainTextEdit).toPlainText()
    dialog.close()
