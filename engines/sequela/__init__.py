"""Sequela's library. Its public surface is `__all__` and `sequela.analyses`; docs/python.md describes it."""

from sequela.errors import InputError
from sequela.loading import load
from sequela.results.results import Results
from sequela.study.study import Study
from sequela.version import __version__

__all__ = ["InputError", "Results", "Study", "__version__", "load"]
