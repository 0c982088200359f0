"""Compiles kernels with numba, into a cache that cannot outlive their source.

numba itself watches only the file of the cached function, so an edit to a helper in another file would bring
back the old answer. Here the cache folder is named after the source of the kernel's whole package.
"""

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba
import platformdirs
from numba.core import event

from sequela.version import __version__

Function = TypeVar("Function", bound=Callable[..., object])
COMPILING_NOTICE = "Compiling the model for this computer. This happens only once, and takes under a minute."

# Sums may be reordered and fused, so that they vectorize; NaN and infinity keep their meaning. Kernels are handed
# their memory and cannot allocate (`_nrt`), which frees them from counting references to arrays.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}


def helper(function: Function) -> Function:
    """A function that only kernels call."""
    return cast("Function", numba.njit(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS))


def kernel(function: Function) -> Function:
    """A cached entry point that releases the GIL. Its helpers must be in its own folder."""
    folder = _cache_folder(Path(str(sys.modules[function.__module__].__file__)).parent)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        dispatcher = numba.njit(function, cache=folder is not None, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = usual
    event.register("numba:compile", _CompilingNotice(dispatcher))
    return cast("Function", dispatcher)


def _cache_folder(package: Path) -> Path | None:
    """None if it cannot be written, in which case every launch compiles."""
    digest = hashlib.sha256(numba.__version__.encode())
    for source in (Path(__file__), *sorted(package.glob("*.py"))):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("sequela", appauthor=False)
    folder = Path(root) / f"{__version__}-{digest.hexdigest()[:12]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    def __init__(self, dispatcher: object) -> None:
        self._dispatcher = dispatcher

    def on_start(self, compiling: event.Event) -> None:
        if compiling.data["dispatcher"] is self._dispatcher:
            logging.getLogger("sequela").warning(COMPILING_NOTICE)

    def on_end(self, compiling: event.Event) -> None:
        pass
