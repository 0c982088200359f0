"""Opens a study from wherever it is kept."""

import warnings
from pathlib import Path

from sequela.base.errors import InputError, Problem, did_you_mean, in_a_command
from sequela.base.files import FilePath
from sequela.study.examples import example_names, load_example
from sequela.study.file import read_study
from sequela.study.study import Study
from sequela.tabular.opening import WORKBOOK_SUFFIXES

AMUA_SUFFIX = ".amua"
TREEAGE_SUFFIXES = (".trex", ".tre", ".trvx")


class PartialWorkbookWarning(UserWarning):
    """A workbook lacks some of a study, and its example supplied the rest."""


def load(study: FilePath) -> Study:
    """Open an example by its name, or a `.sequela` file, a workbook or an Amua model by its path."""
    name, path = str(study), Path(study)
    if name in example_names():
        return load_example(name)
    if not path.suffix and not path.is_file():
        remedy = (
            f"{did_you_mean(name, example_names())}Choose a file, or one of the examples{in_a_command('sequela list')}."
        )
        raise InputError(Problem(name or '""', "there is no example or file of that name", remedy))
    if path.suffix.lower() in TREEAGE_SUFFIXES:
        fault = "it is a TreeAge model, which Sequela does not open, since that reading could not be checked"
        raise InputError(Problem(path.name, fault, "Build the model here, starting from a template of your own model."))
    if path.suffix.lower() == AMUA_SUFFIX:
        from sequela.documents.amua.importing import open_amua

        return open_amua(path)
    return _load_workbook(path) if path.suffix.lower() in (*WORKBOOK_SUFFIXES, ".csv") else read_study(path)


def _load_workbook(path: Path) -> Study:
    from sequela.documents.workbook.importing import open_workbook

    opened = open_workbook(path)
    if opened.left_alone:
        origin = f"are as in the example {opened.study.example}"
        origin = "stay as exported, or at their defaults" if opened.study.definition else origin
        source = f"{path.name} lacks the following, which {origin}:"
        warnings.warn("\n  ".join([source, *opened.left_alone, *opened.notes]), PartialWorkbookWarning, stacklevel=3)
    return opened.study
