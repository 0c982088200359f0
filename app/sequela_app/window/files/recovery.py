"""A copy of unsaved work, kept up to date so that it outlives a crash."""

import uuid
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QSettings, QTimer

from sequela.base.errors import InputError
from sequela.study.study import Study
from sequela_app.window.state.runner import Runner
from sequela_app.window.state.session import Session

DELAY_MILLISECONDS = 1000


@dataclass(frozen=True)
class Orphan:
    """The copy left by a window that did not close."""

    file: Path

    @property
    def description(self) -> str:
        name = QSettings().value(f"recovery/{self.file.stem}", "a study")
        return f"{name}, last changed {datetime.fromtimestamp(self.file.stat().st_mtime):%Y-%m-%d at %H:%M}"

    @property
    def path(self) -> Path | None:
        """Where the study was saved, if it ever was."""
        path = str(QSettings().value(f"recovery_paths/{self.file.stem}", ""))
        return Path(path) if path else None

    def discard(self) -> None:
        with suppress(OSError):
            self.file.unlink()
        for group in ("recovery", "recovery_paths"):
            QSettings().remove(f"{group}/{self.file.stem}")


def _lock(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the end of its process frees it.
    return lock


class Recovery(QObject):
    def __init__(self, folder: Path, runner: Runner) -> None:
        super().__init__(runner)
        self._folder, self._runner = folder, runner
        self._copy = Orphan(folder / f"{uuid.uuid4().hex}.sequela")
        self._session: Session | None = None
        with suppress(OSError):  # Writing the copy will fail too, and say why.
            folder.mkdir(parents=True, exist_ok=True)
        self._lock = _lock(self._copy.file)
        self._lock.tryLock(0)
        self._writer = ThreadPoolExecutor(1)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MILLISECONDS)
        self._timer.timeout.connect(self.write)

    def orphans(self) -> list[Orphan]:
        """Those of other windows that are still open are left alone."""
        return [Orphan(file) for file in sorted(self._folder.glob("*.sequela")) if _lock(file).tryLock(0)]

    def watch(self, session: Session | None) -> None:
        self._session = session
        if session is not None:
            session.changed.connect(self._schedule)
        self.write()

    def close(self) -> None:
        self._session = None
        self.write().result()
        self._lock.unlock()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def write(self) -> Future[bool]:
        """In the background, and in order. Its result says whether nothing would now be lost."""
        self._timer.stop()
        session = self._session
        if session is None or session.is_saved:
            return self._writer.submit(self._save, None)
        QSettings().setValue(f"recovery/{self._copy.file.stem}", session.name)
        QSettings().setValue(f"recovery_paths/{self._copy.file.stem}", str(session.path or ""))
        return self._writer.submit(self._save, session.study.with_kept(session.kept))

    def _save(self, study: Study | None) -> bool:
        if study is None:
            self._copy.discard()
            return True
        try:
            study.save(self._copy.file)
        except InputError as error:
            self._runner.noticed.emit(f"Unsaved work cannot be kept for recovery. {error}")
            return False
        return True
