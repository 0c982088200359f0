"""How far a task has come."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar

from sequela.base.progress import COMPILING
from sequela_app.window.state.runner import Runner, Task

STEPS = 1000
LOOK_MILLISECONDS = 200


class ProgressBar(QProgressBar):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Progress")
        self.setTextVisible(False)

    def show_task(self, task: Task | None) -> None:
        self.setVisible(task is not None)
        if task is not None:
            self.setRange(0, 0 if task.fraction is None else STEPS)
            self.setValue(int((task.fraction or 0) * STEPS))


class CompilingBar(ProgressBar):
    """In view only while a model is being compiled."""

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self.setAccessibleName("Progress of compiling")
        self.setRange(0, STEPS)
        self.setFixedWidth(160)
        self.hide()
        self._looking = QTimer(self, interval=LOOK_MILLISECONDS)
        self._looking.timeout.connect(self._look)
        runner.noticed.connect(self._look)
        self._looking.start()  # Compiling may have begun already.

    def _look(self) -> None:
        fraction = COMPILING.fraction
        self.setVisible(fraction is not None)
        if fraction is None:
            self._looking.stop()
        else:
            self.setValue(int(fraction * STEPS))
            self._looking.start()
