"""The one task runner. Work runs in a thread, and every callback runs in the window's thread."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from sequela.base.progress import CancelledError, Progress
from sequela.results.findings import Findings

Result = TypeVar("Result")
SECONDS_BETWEEN_REPORTS = 0.1
SECONDS_BETWEEN_PICTURES = 1.0
PAINTING_MILLISECONDS, LONGEST_PAUSE_SECONDS = 40, 0.1
LONGEST_PAINTING_SECONDS = 0.3


@dataclass(eq=False)
class Task(Progress):
    title: str
    """Shown in the status bar, with a button that stops the work. Without one, the work is not shown there."""
    post: Callable[["Task", Callable[[], None]], None]
    show_so_far: Callable[[Findings], None] | None
    fraction: float | None = None
    message: str = ""

    def __post_init__(self) -> None:
        super().__init__()
        self._next_report = self._next_picture = 0.0
        self._picture_is_drawn = threading.Event()
        self._picture_is_drawn.set()

    @property
    def cancelled(self) -> bool:
        """Work pauses while its picture is being drawn, which would otherwise have to share the GIL with it."""
        if threading.current_thread() is not threading.main_thread():
            self._picture_is_drawn.wait(LONGEST_PAUSE_SECONDS)
        return super().cancelled

    def _draw(self, show: Callable[[Findings], None], findings: Findings) -> None:
        self._picture_is_drawn.clear()
        QTimer.singleShot(PAINTING_MILLISECONDS, self._picture_is_drawn.set)
        show(findings)

    def report(self, fraction: float, message: str = "", so_far: Callable[[], Findings] | None = None) -> None:
        self._picture_is_drawn.wait(LONGEST_PAUSE_SECONDS)
        self.fraction, self.message = fraction, message
        now, show = time.monotonic(), self.show_so_far
        if so_far and show and now >= self._next_picture:
            findings = so_far()
            # Pictures that are slow to make come less often, so that they never take much of the time.
            self._next_picture = now + max(SECONDS_BETWEEN_PICTURES, 10 * (time.monotonic() - now))
            self.post(self, lambda: self._draw(show, findings))
        elif now >= self._next_report:
            self._next_report = now + SECONDS_BETWEEN_REPORTS
            self.post(self, lambda: None)


class Runner(QObject):
    changed = Signal()
    """A task began, reported or ended."""
    failed = Signal(object)
    """With the exception of a task that has no `failed` of its own."""
    noticed = Signal(str)
    """With a warning that the library logged, such as that it is compiling."""
    _posted = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.tasks: dict[str, Task] = {}
        self._threads: list[threading.Thread] = []
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._notices = _Notices(self)
        logging.getLogger("sequela").addHandler(self._notices)

    def start(
        self,
        key: str,
        work: Callable[[Progress], Result],
        done: Callable[[Result], None],
        *,
        title: str = "",
        so_far: Callable[[Findings], None] | None = None,
        failed: Callable[[Exception], None] | None = None,
        after_painting: bool = False,
    ) -> None:
        """An earlier task with the same key is superseded: it is asked to stop, and nothing more is heard of it.

        Work that holds the GIL should begin `after_painting`, so that the edit that caused it is seen first.
        """
        painted = threading.Event()
        QTimer.singleShot(0, self, painted.set)
        self.drop(key)
        task = self.tasks[key] = Task(title, self._posted.emit, so_far)

        def end(callback: Callable[[Any], None], outcome: object) -> None:
            def finish() -> None:
                del self.tasks[key]
                callback(outcome)

            self._posted.emit(task, finish)

        def run() -> None:
            painted.wait(LONGEST_PAINTING_SECONDS * after_painting)
            try:
                end(done, work(task))
            except CancelledError:
                end(lambda nothing: None, None)
            except Exception as error:
                end(failed or self.failed.emit, error)

        thread = threading.Thread(target=run, name=f"sequela {key}", daemon=True)
        self._threads = [*(each for each in self._threads if each.is_alive()), thread]
        thread.start()
        self.changed.emit()

    def stop(self, key: str) -> None:
        """Ask the work to stop. If it returns what it has so far, that still reaches `done`."""
        if key in self.tasks:
            self.tasks[key].cancel()
            self.changed.emit()

    def drop(self, key: str) -> None:
        """Ask the work to stop, and ignore whatever comes of it."""
        if key in self.tasks:
            self.tasks.pop(key).cancel()
            self.changed.emit()

    def drop_all(self) -> None:
        for key in list(self.tasks):
            self.drop(key)

    def shut_down(self, wait_seconds: float) -> bool:
        """Whether every thread ended in time."""
        self.drop_all()
        logging.getLogger("sequela").removeHandler(self._notices)
        deadline = time.monotonic() + wait_seconds
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))
        return not any(thread.is_alive() for thread in self._threads)

    def _deliver(self, task: Task, callback: Callable[[], None]) -> None:
        if task in self.tasks.values():
            try:
                callback()
            finally:
                self.changed.emit()


class _Notices(logging.Handler):
    def __init__(self, runner: Runner) -> None:
        super().__init__(logging.WARNING)
        self._runner = runner

    def emit(self, record: logging.LogRecord) -> None:
        self._runner.noticed.emit(record.getMessage())
