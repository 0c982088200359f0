"""Opens a study from wherever it is kept."""

from pathlib import Path

from sequela.errors import InputError, Problem, did_you_mean
from sequela.files import FilePath
from sequela.study.examples import example_names, load_example
from sequela.study.file import read_study
from sequela.study.study import Study


def load(study: FilePath) -> Study:
    """Open an example by its name, or a `.sequela` file by its path."""
    name, path = str(study), Path(study)
    if name in example_names():
        return load_example(name)
    if not path.suffix and not path.is_file():
        remedy = f"{did_you_mean(name, example_names())}`sequela list` shows the examples."
        raise InputError(Problem(name or '""', "there is no example or file of that name", remedy))
    return read_study(path)
