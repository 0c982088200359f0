"""Saves a study or its results in the format that the file's name asks for."""

from pathlib import Path

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath
from sequela.study.file import write_study
from sequela.study.study import Results, Study


def save_study(study: Study, path: FilePath) -> None:
    suffix = Path(path).suffix.lower()
    if suffix == ".sequela":
        write_study(study, path)
    elif suffix == ".xlsx":
        from sequela.documents.workbook.inputs import write_inputs

        write_inputs(study, path)
    else:
        fault = f"a study cannot be saved as {suffix}" if suffix else "the name has no extension"
        remedy = "End the name in .sequela for a study file, or in .xlsx for a workbook."
        raise InputError(Problem(str(path) or '""', fault, remedy))


def save_results(results: Results, path: FilePath) -> None:
    from sequela.documents.workbook.results import write_results

    write_results(results, path)
