"""Sequela's library. Its public surface is `__all__` and `sequela.analyses`; docs/python.md describes it."""

from importlib import import_module
from typing import TYPE_CHECKING

from sequela.base import blas as _blas  # noqa: F401  It acts only if it comes before NumPy.
from sequela.base.errors import InputError
from sequela.base.version import __version__

__all__ = ["InputError", "Results", "Study", "__version__", "load"]

if TYPE_CHECKING:
    from sequela.documents.loading import load
    from sequela.study.study import Results, Study
else:
    # These load on first use, so that a computer that blocks NumPy can still be told so.
    _HOMES = {"load": "documents.loading", "Results": "study.study", "Study": "study.study"}

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'sequela' has no attribute {name!r}")
        return getattr(import_module(f"sequela.{_HOMES[name]}"), name)

    def __dir__():
        return sorted({*globals(), *_HOMES})
