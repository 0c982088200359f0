"""`KEY@STRATEGY` in workbooks and CSV files."""

from dataclasses import replace

import openpyxl
import pytest

import sequela
from sequela import InputError
from sequela.base.frozen import FrozenMap
from sequela.documents.workbook.importing import import_workbook
from sequela.parameters.uncertainty import Uncertainty
from tests.documents.workbook.editing import find, input_cell

PRICE, RATIO, ODD = "generic.annual_cost", "generic.stroke_ratio", "B [x] @ 5=mg"
INTERVAL = Uncertainty("lognormal", low=0.6, high=0.9)


@pytest.fixture(scope="module")
def study():
    study = sequela.load("diabetes-current").with_strategy(ODD, {"generic.given": True, PRICE: 3000, RATIO: 0.75})
    study = study.with_values({f"{PRICE}@New drug": 5000})
    study = study.with_uncertainty(f"{RATIO}@{ODD}", INTERVAL).with_uncertainty(f"{PRICE}@New drug", None)
    changes = {
        f"{PRICE}@{ODD}": 10,
        f"costs.statin@{ODD}": {"bands": [0, 4], "values": [1, 2]},
        "costs.statin": {"bands": [0], "values": [3]},
        "chd.first_mi_fatality[75+,male]@New drug": 0.5,
    }
    return replace(study, scenarios=FrozenMap({"Rebate": study.inputs.standardized(changes)}))


@pytest.fixture(scope="module")
def exported(study, tmp_path_factory):
    study.save(path := tmp_path_factory.mktemp("own") / "study.xlsx")
    return path


def imported_csv(study, tmp_path, text):
    (path := tmp_path / "changes.csv").write_text(text, encoding="utf-8")
    return import_workbook(study, path)


def test_they_come_back_from_a_workbook(study, exported):
    assert sequela.load(exported) == study
    assert not import_workbook(study, exported).changes


def test_a_distribution_is_edited_or_removed_in_its_row(study, exported, tmp_path):
    book = openpyxl.load_workbook(exported)
    input_cell(book, f"{RATIO}@{ODD}", "95% high").value = 0.95
    fixed = find(book, f"{PRICE}@New drug")
    fixed.parent.delete_rows(fixed.row)
    book.save(tmp_path / "edited.xlsx")
    imported = import_workbook(study, tmp_path / "edited.xlsx")
    assert imported.study.own_uncertainty == {f"{RATIO}@{ODD}": replace(INTERVAL, high=0.95)}
    assert len(imported.changes) == 2


def test_a_list_sets_one_strategys_value_and_distribution(study, tmp_path):
    text = f"Key,Value,Distribution,Relative error\n{PRICE}@new drug,4200,gamma,10%\n{RATIO}@New drug,0.8,,\n"
    imported = imported_csv(study, tmp_path, text)
    new = imported.study
    assert [new.value(PRICE, name) for name in (None, "New drug", ODD)] == [study.value(PRICE), 4200, 3000]
    assert new.uncertainty_of(f"{PRICE}@New drug") == Uncertainty("gamma", relative_error=0.1)
    assert new.value(f"{RATIO}@New drug") == 0.8 and new.uncertainty_of(f"{RATIO}@{ODD}") == INTERVAL
    assert len(imported.changes) == 3 and all(change.cell for change in imported.changes)
    assert not imported.cautions


def test_a_strategy_that_is_not_there_is_refused_at_its_cell(study, tmp_path):
    with pytest.raises(InputError, match=r'2.*none is named "New drugs". Did you mean New drug'):
        imported_csv(study, tmp_path, f"Key,Value\n{PRICE}@New drugs,4200\n")


def test_importing_a_shared_price_that_every_drug_overrides_is_cautioned(study, tmp_path, command):
    (caution,) = imported_csv(study, tmp_path, f"Key,Value\n{PRICE},900\n").cautions
    assert caution.key == PRICE and "Every strategy that uses it sets its own value" in caution.text
    study.save(tmp_path / "study.sequela")
    assert "moves no result" in " ".join(
        command("import", tmp_path / "study.sequela", tmp_path / "changes.csv")[1].split()
    )
