"""Compiles kernels with numba, and caches them (see kernel_cache.py)."""

import logging
from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from sequela.base.progress import COMPILING
from sequela.numerics.kernel_cache import Locator, SealedFiles, cache_folder

Function = TypeVar("Function", bound=Callable[..., object])
COMPILING_NOTICE = "Compiling the model for this computer. This happens only once, and takes under a minute."

# Sums may be reordered and fused, so that they vectorize; NaN and infinity keep their meaning. Kernels are handed
# their memory and cannot allocate (`_nrt`), which frees them from counting references to arrays.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}
_helpers: defaultdict[str, list[Any]] = defaultdict(list)
# Of the time that a kernel takes to compile. The rest goes on optimizing it as a whole, which tells nothing as it goes.
_SHARE_FOR_HELPERS = 0.85


def helper(function: Function) -> Function:
    """A function that only kernels call.

    It is always inlined. Otherwise the launch that compiles calls its first compilation, and later launches call the
    copy that was optimized again with the kernel. The two round differently, which sends a seeded sampler elsewhere.
    """
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}
    dispatcher = numba.njit(function, **options)
    _helpers[_folder_of(function)].append(dispatcher)
    return cast("Function", dispatcher)


def _folder_of(function: Callable[..., object]) -> str:
    return function.__module__.rpartition(".")[0]


def kernel(function: Function) -> Function:
    """A cached entry point that releases the GIL. Its helpers must be in its own folder, or in this one."""
    usual = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{Locator.__module__}.{Locator.__name__}"
    try:
        dispatcher = numba.njit(function, cache=cache_folder(function.__module__) is not None, **_OPTIONS)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    if files := getattr(getattr(dispatcher, "_cache", None), "_cache_file", None):
        files.__class__ = SealedFiles
    event.register("numba:compile", _CompilingNotice(dispatcher, _helpers[_folder_of(function)]))
    return cast("Function", dispatcher)


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    """numba compiles one kernel at a time, and each of its helpers as it meets it."""

    def __init__(self, dispatcher: object, helpers: list[Any]) -> None:
        self._dispatcher, self._helpers, self._is_compiling = dispatcher, helpers, False

    def on_start(self, compiling: event.Event) -> None:
        if compiling.data["dispatcher"] is self._dispatcher:
            self._is_compiling, COMPILING.fraction = True, 0.0
            logging.getLogger("sequela").warning(COMPILING_NOTICE)

    def on_end(self, compiling: event.Event) -> None:
        if compiling.data["dispatcher"] is self._dispatcher:
            self._is_compiling, COMPILING.fraction = False, None
        elif self._is_compiling and self._helpers:
            done = sum(bool(each.signatures) for each in self._helpers)
            COMPILING.fraction = _SHARE_FOR_HELPERS * done / len(self._helpers)
