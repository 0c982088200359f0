"""The status bar: passing messages, and the progress of long work with a way to stop it."""

from PySide6.QtWidgets import QStatusBar

from sequela.base.errors import without_commands
from sequela_app.window.pages.progress_bar import CompilingBar, ProgressBar
from sequela_app.window.state.runner import Runner
from sequela_app.window.widgets.controls import button, label

MESSAGE_MILLISECONDS = 10_000


class StatusBar(QStatusBar):
    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self._runner = runner
        self._task, self._bar = label(role="muted", wrap=False), ProgressBar()
        self.stop_button = button("Stop", self._stop, "link")
        self._bar.setFixedWidth(160)
        for widget in (CompilingBar(runner), self._task, self._bar, self.stop_button):
            self.addPermanentWidget(widget)
        self.setSizeGripEnabled(False)
        self.setFixedHeight(self.fontMetrics().height() + 11)
        runner.changed.connect(self._show_work)
        runner.noticed.connect(self.announce)
        self._show_work()

    def announce(self, text: str) -> None:
        self.showMessage(without_commands(text), MESSAGE_MILLISECONDS)

    def _shown_key(self) -> str:
        return next((key for key, task in reversed(self._runner.tasks.items()) if task.title), "")

    def _show_work(self) -> None:
        task = self._runner.tasks.get(self._shown_key())
        self._task.setText("" if task is None else f"{task.title}{': stopping' * task.cancelled}…")
        self.stop_button.setVisible(task is not None)
        self._bar.show_task(task)

    def _stop(self) -> None:
        self._runner.stop(self._shown_key())
