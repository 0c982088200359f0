"""Puts off a slow import until it is needed."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def on_use(package: str, name: str) -> Callable[..., Any]:
    """The function `name`, such as "fitting.job.calibrate", of a package. Its module loads when it is first called.

    Listing and editing a model's inputs should not wait for numba, SciPy or pandas.
    """
    module, _, function = f"{package}.{name}".rpartition(".")

    def call(*arguments: object) -> Any:
        return getattr(import_module(module), function)(*arguments)

    return call
