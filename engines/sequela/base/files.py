"""Reading and writing users' files, with errors that say what to do."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from sequela.base.errors import InputError, Problem

FilePath = str | os.PathLike[str]


@contextmanager
def reading(path: FilePath) -> Iterator[BinaryIO]:
    try:
        with Path(path).open("rb") as file:
            yield file
    except FileNotFoundError:
        raise InputError(Problem(str(path), "there is no such file", "Check its name and folder.")) from None
    except OSError as error:
        remedy = "Check that it is a file you may read, and that no other program has it locked."
        raise InputError(Problem(str(path), f"it cannot be read ({error.strerror or error})", remedy)) from None


def read_bytes(path: FilePath, limit_bytes: int) -> bytes:
    with reading(path) as file:
        content = file.read(limit_bytes + 1)
    if len(content) > limit_bytes:
        raise too_large(path, limit_bytes)
    return content


def too_large(path: FilePath, limit_bytes: int) -> InputError:
    fault = f"it is larger than the limit of {limit_bytes // 2**20} MB"
    return InputError(Problem(str(path), fault, "Check that it is the file you meant."))


def write_atomically(path: FilePath, content: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    target = Path(path).resolve()
    draft = target.parent / f".sequela-{uuid.uuid4().hex}.tmp"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        fault = f"it could not be saved ({error.strerror}), and any earlier file is unchanged"
        raise InputError(Problem(str(path), fault, _saving_remedy(error))) from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _saving_remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "Free some disk space, or save to another drive."
    if error.errno in (errno.ENOENT, errno.ENOTDIR):
        return "Create the folder, or save to one that exists."
    return "Close it in Excel or any other program, or save under another name or in another folder."
