import openpyxl
import pytest

from sequela import InputError
from sequela.documents.workbook.importing import import_workbook
from tests.documents.workbook.editing import rich_study

_KEPT = ("Read me", "Settings", "Cohorts", "Costs tables", "Strategies", "Strategy tables", "Data, posterior", "Record")


@pytest.fixture(scope="session")
def study():
    return rich_study()


@pytest.fixture(scope="session")
def exported(study, tmp_path_factory):
    path = tmp_path_factory.mktemp("exported") / "study.xlsx"
    study.save(path)
    return path


@pytest.fixture(scope="session")
def some_sheets(exported):
    """Quicker to edit than the whole workbook."""
    book = openpyxl.load_workbook(exported)
    for sheet in book.worksheets:
        if sheet.title not in _KEPT:
            book.remove(sheet)
    path = exported.with_name("some.xlsx")
    book.save(path)
    return path


@pytest.fixture
def book(some_sheets):
    return openpyxl.load_workbook(some_sheets)


@pytest.fixture
def imported(study, tmp_path):
    def run(book):
        book.save(tmp_path / "edited.xlsx")
        return import_workbook(study, tmp_path / "edited.xlsx")

    return run


@pytest.fixture
def problems(imported):
    def run(book):
        with pytest.raises(InputError) as caught:
            imported(book)
        return [str(problem) for problem in caught.value.problems]

    return run
