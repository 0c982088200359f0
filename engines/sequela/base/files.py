"""Reading and writing users' files, with errors that say what to do."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeVar

from sequela.base import windows
from sequela.base.errors import InputError, Problem
from sequela.base.file_faults import ON_WINDOWS, Fault, folder_fault, name_fault, reading_fault, replacing_fault

FilePath = str | os.PathLike[str]
Result = TypeVar("Result")
# A virus scanner, an indexer or OneDrive holds each new file for a moment.
PATIENCE_SECONDS = 2.0 if ON_WINDOWS else 0.0
_awaited: set[Path] = set()
"""Files that were found writable, and whose content is being worked out."""


class _NotSavedError(Exception):
    """Its arguments are a `Fault`."""


@contextmanager
def reading(path: FilePath) -> Iterator[BinaryIO]:
    try:
        with _patiently(lambda: open(path, "rb", opener=windows.open_shared)) as file:
            yield file
    except OSError as error:
        raise InputError(Problem(str(path), *reading_fault(Path(path), error))) from None


def read_bytes(path: FilePath, limit_bytes: int) -> bytes:
    with reading(path) as file:
        content = file.read(limit_bytes + 1)
    if len(content) > limit_bytes:
        raise too_large(path, limit_bytes)
    return content


def too_large(path: FilePath, limit_bytes: int) -> InputError:
    fault = f"it is larger than the limit of {limit_bytes // 2**20} MB"
    return InputError(Problem(str(path), fault, "Check that it is the file you meant."))


def check_writable(path: FilePath) -> None:
    """Before long work, so that none is wasted. If the file then cannot be saved after all, a copy is saved instead."""
    probe_writing(path)
    _awaited.add(Path(path).absolute())


def probe_writing(path: FilePath) -> None:
    """Tries it, since Windows does not tell beforehand. Nothing is left changed."""
    try:
        target = _target(path)
        with _draft(target, b""), _failing_as(replacing_fault, target):
            if target.exists():
                _patiently(lambda: windows.require_unheld(target))
    except _NotSavedError as error:
        fault, remedy = error.args
        raise InputError(Problem(str(path), f"it cannot be saved: {fault}", remedy)) from None


def write_atomically(path: FilePath, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    whole = Path(path).absolute()
    try:
        _write(path, content)
    except _NotSavedError as error:
        fault, remedy = error.args
        if whole in _awaited and (copy := _save_copy(whole, content)):
            remedy = f"Your work is saved as {copy} instead."
        raise InputError(
            Problem(str(path), f"it could not be saved: {fault}. Any earlier file is unchanged", remedy)
        ) from None
    finally:
        _awaited.discard(whole)


def _write(path: FilePath, content: bytes) -> None:
    target = _target(path)
    with _draft(target, content) as draft, _failing_as(replacing_fault, target):
        if target.is_file():
            windows.copy_permissions(target, draft)
        _patiently(lambda: draft.replace(target))


def _target(path: FilePath) -> Path:
    if fault := name_fault(Path(path).name):
        raise _NotSavedError(*fault)
    with _failing_as(folder_fault, Path(path)):
        target = Path(path).resolve()
        if target.is_dir():
            raise _NotSavedError("it is a folder", "Name a file.")
        if target.exists() and not os.access(target, os.W_OK):
            raise _NotSavedError("it is read-only", "Save under another name or in another folder.")
    return target


@contextmanager
def _draft(target: Path, content: bytes) -> Iterator[Path]:
    """A file beside the target. Its name is as long as the target's, so that it meets the same limits."""
    draft = target.with_name(f".{os.urandom(3).hex()}".ljust(len(target.name) - 4, "_") + ".tmp")
    try:
        with _failing_as(folder_fault, draft), draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        with suppress(OSError):
            if os.path.lexists(draft):
                _patiently(draft.unlink)


def _save_copy(path: Path, content: bytes) -> Path | None:
    folders: list[Callable[[], Path]] = [lambda: path.parent, Path.home, lambda: Path(tempfile.gettempdir())]
    for folder in folders:
        with suppress(_NotSavedError, OSError, RuntimeError):
            copies = (folder() / f"{path.stem} ({number}){path.suffix}" for number in range(2, 1000))
            if copy := next((each for each in copies if not os.path.lexists(each)), None):
                _write(copy, content)
                return copy
    return None


@contextmanager
def _failing_as(explain: Callable[[Path, OSError], Fault], path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _NotSavedError(*explain(path, error)) from None


def _patiently(action: Callable[[], Result]) -> Result:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(PermissionError):
            return action()
        time.sleep(0.05)
    return action()
