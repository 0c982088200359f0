"""Where compiled kernels are kept: in a folder that cannot outlive their source.

numba itself watches only the file of the cached function, so an edit to a helper in another file would bring back
the old answer. Here the folder is named after the source of the kernel's whole package or, in a bundle, after the
build.
"""

import hashlib
import io
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import platformdirs
from numba.core.caching import IndexDataCacheFile

from sequela.base.version import __version__

# A bundle has no source, and holds this file, which is different in every build.
BUILD_ID = Path(__file__).with_name("build-id")


class Locator:
    """numba's interface for finding a function's cache. Its own locators fail or recompile inside a bundle."""

    def __init__(self, function: FunctionType, folder: Path) -> None:
        self._function, self._folder = function, folder
        # numba reads this when it warns that a function cannot be cached.
        self._py_file = function.__code__.co_filename

    @classmethod
    def from_function(cls, function: FunctionType, _source_file: str) -> "Locator | None":
        folder = cache_folder(function.__module__)
        return cls(function, folder) if folder else None

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


class SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Each file ends in a checksum. One that is damaged, or that cannot be read or written, is only a miss.

    numba would stop at it on every run, or else run its damaged machine code.
    """

    def save(self, key: object, data: object) -> None:
        with suppress(OSError):
            super().save(key, data)

    def _load_index(self) -> Any:
        return super()._load_index() if _is_sealed(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_sealed(self._data_path(name)) else None

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        yield (content := io.BytesIO())
        with super()._open_for_write(path) as file:
            file.write(content.getvalue() + hashlib.sha256(content.getvalue()).digest())


def _is_sealed(path: str) -> bool:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return False
    return hashlib.sha256(content[:-32]).digest() == content[-32:]


def cache_folder(module: str) -> Path | None:
    """None if there is nowhere to write, in which case every launch compiles."""
    name = f"{__version__}-{_fingerprint(module)}"
    for root in _roots():
        with suppress(OSError):
            (root / name).mkdir(parents=True, exist_ok=True)
            # Not tempfile, which on Windows goes on retrying in a folder that it may not write in.
            probe = root / name / f"probe-{os.getpid()}"
            probe.write_bytes(b"")
            probe.unlink(missing_ok=True)
            return root / name
    return None


def _fingerprint(module: str) -> str:
    digest = hashlib.sha256(f"{numba.__version__} {module}".encode())
    if getattr(sys, "frozen", False):
        digest.update(BUILD_ID.read_bytes())
    else:
        package = Path(str(sys.modules[module].__file__)).parent
        digest.update(os.fsencode(package))
        for source in (*sorted(Path(__file__).parent.glob("*.py")), *sorted(package.glob("*.py"))):
            digest.update(source.read_bytes())
    return digest.hexdigest()[:12]


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute()
    # A user may have no home at all.
    with suppress(OSError, RuntimeError):
        if (usual := platformdirs.user_cache_path("sequela", appauthor=False)).is_absolute():
            yield usual
    with suppress(OSError):
        yield _private_temporary_folder()


def _private_temporary_folder() -> Path:
    """A cache holds code, so one that another user could have written must never be read."""
    if sys.platform == "win32":
        return Path(tempfile.gettempdir()) / "sequela-cache"
    folder = Path(tempfile.gettempdir()) / f"sequela-cache-{os.geteuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.geteuid() or status.st_mode & 0o077:
        raise PermissionError(f"{folder} is not private")
    return folder
