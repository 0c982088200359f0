"""Every kind of workbook passes Microsoft's validator. The reports are checked where they are written."""

from zipfile import ZipFile

import pytest

import sequela
from sequela.documents.workbook.results import write_findings
from tests.documents.workbook.editing import rich_study
from tests.documents.workbook.test_results import FINDINGS

SMALL = ("diabetes-current", "--set", "cohorts.age=55-64", "--set", "settings.horizon_years=5")


@pytest.mark.parametrize(
    "words",
    [
        ("voi", *SMALL, "--draws", 60),
        ("compare", "diabetes-2017", "diabetes-youth"),
        ("run", "own-markov"),
        ("run", "gonorrhea-screening"),
    ],
    ids=lambda words: " ".join(words[:2]),
)
def test_results(command, tmp_path, office_errors, words):
    assert command(*words, "-o", tmp_path / "results.xlsx")[0] == 0
    assert not office_errors(tmp_path / "results.xlsx")


def test_inputs_and_every_kind_of_figure(tmp_path, office_errors):
    rich_study().save(tmp_path / "inputs.xlsx")
    write_findings(FINDINGS, tmp_path / "findings.xlsx", sequela.load("cvd-risk"))
    assert not office_errors(tmp_path / "inputs.xlsx") and not office_errors(tmp_path / "findings.xlsx")


def test_the_validator_rejects_a_damaged_file(tmp_path, office_errors):
    write_findings(FINDINGS, tmp_path / "whole.xlsx")
    with ZipFile(tmp_path / "whole.xlsx") as whole, ZipFile(tmp_path / "damaged.xlsx", "w") as damaged:
        for name in whole.namelist():
            damaged.writestr(name, whole.read(name).replace(b"<sheetData>", b"<sheetData><nonsense/>"))
    assert office_errors(tmp_path / "damaged.xlsx")
