"""How far a task has come."""

from PySide6.QtWidgets import QProgressBar

from sequela_app.window.state.runner import Task

STEPS = 1000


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
