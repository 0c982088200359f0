"""Sequela's library. Its public surface is `__all__` and `sequela.analyses`; docs/python.md describes it."""

from sequela.base.errors import InputError
from sequela.base.version import __version__
from sequela.documents.loading import load
from sequela.study.study import Results, Study

__all__ = ["InputError", "Results", "Study", "__version__", "load"]
