"""Compiles kernels with numba, and caches them (see kernel_cache.py)."""

import logging
from collections.abc import Callable
from typing import TypeVar, cast

import numba
from numba.core import event

from sequela.numerics.kernel_cache import Locator, SealedFiles, cache_folder

Function = TypeVar("Function", bound=Callable[..., object])
COMPILING_NOTICE = "Compiling the model for this computer. This happens only once, and takes under a minute."

# Sums may be reordered and fused, so that they vectorize; NaN and infinity keep their meaning. Kernels are handed
# their memory and cannot allocate (`_nrt`), which frees them from counting references to arrays.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}


def helper(function: Function) -> Function:
    """A function that only kernels call.

    It is always inlined. Otherwise the launch that compiles calls its first compilation, and later launches call the
    copy that was optimized again with the kernel. The two round differently, which sends a seeded sampler elsewhere.
    """
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}
    return cast("Function", numba.njit(function, **options))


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
    event.register("numba:compile", _CompilingNotice(dispatcher))
    return cast("Function", dispatcher)


class _CompilingNotice(event.Listener):  # type: ignore[misc]
    def __init__(self, dispatcher: object) -> None:
        self._dispatcher = dispatcher

    def on_start(self, compiling: event.Event) -> None:
        if compiling.data["dispatcher"] is self._dispatcher:
            logging.getLogger("sequela").warning(COMPILING_NOTICE)

    def on_end(self, compiling: event.Event) -> None:
        pass
