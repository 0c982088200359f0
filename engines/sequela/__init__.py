"""Sequela's library. The names in `__all__` are its public surface; docs/python.md describes them.

import sequela
results = sequela.load("diabetes-2017").with_values({"cohorts.age": "55-64"}).run()
print(results.incremental)
"""

from sequela.errors import InputError
from sequela.loading import load
from sequela.results.results import Results
from sequela.study.study import Study
from sequela.version import __version__

__all__ = ["InputError", "Results", "Study", "__version__", "load"]
