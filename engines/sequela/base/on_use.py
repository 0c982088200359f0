"""Puts off a slow import until it is needed."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any


def on_use(package: str, name: str) -> Callable[..., Any]:
    """The function `name`, such as "fitting.job.calibrate", of a package. Its module loads when it is first called.

    Listing and editing a model's inputs should not wait for numba, SciPy or pandas.
    """
    module, _, function = f"{package}.{name}".rpartition(".")
    # Not a closure, which could not be sent to a worker process.
    return partial(_call, module, function)


def _call(module: str, function: str, *arguments: object) -> Any:
    return getattr(import_module(module), function)(*arguments)
