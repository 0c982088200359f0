"""A study that uses every part of the format, and ways to edit its workbook as people do."""

import shutil
import subprocess
from dataclasses import replace
from functools import cache

import openpyxl
import pytest

import sequela
from sequela.base.frozen import FrozenMap
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.dataset import Dataset

FATALITY = "chd.first_mi_fatality"
DISCOUNT = "settings.discount_costs"
needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


@cache
def rich_study():
    study = sequela.load("diabetes-2017")
    study = study.with_values(
        {
            DISCOUNT: 0.1 + 0.2 - 0.25,
            "settings.horizon_years": 20,
            "cohorts.age": "45-54,55-64",
            "cohorts.hba1c": 7.25,
            "costs.death.price_year": 2010,
            f"{FATALITY}[55-64,male]": 1 / 3,
            "costs.statin": {"bands": [0, 3, 10], "values": [1234.5, 900, 2000 / 3]},
            # Its labels are all among the default's, as if a row had been deleted.
            "chd.age_ratio": study.value("chd.age_ratio").with_bands(study.value("chd.age_ratio").axes[0].starts[1:]),
        }
    )
    own_table = {"bands": [0, 5, 15], "values": [0.01, 0.02, 1 / 30]}
    study = study.with_strategy("=1+1", {f"{FATALITY}[65-74,female]": 0.2, "nephropathy.esrd_hazard": own_table})
    study = study.with_strategy("@x", {"cohorts.hba1c": None, "generic.sex": "female"}).with_comparator("Statin")
    uncertainty = {
        "stroke.fatality": Uncertainty("beta", low=0.05, high=0.4 / 3, status="published", source="A trial, table 2"),
        "costs.death": None,
        DISCOUNT: Uncertainty("normal", standard_error=0.005),
    }
    scenario = study.inputs.standardized({"costs.statin": {"bands": [0], "values": [10]}, f"{FATALITY}[75+,male]": 0.5})
    return (
        replace(
            study,
            title="Étude <b> & 2",
            uncertainty=FrozenMap(uncertainty),
            scenarios=FrozenMap({**study.scenarios, "Cheap statins": scenario}),
        )
        .with_analysis("own", {"draws": 100, "keys": ["stroke.fatality"], "seeded": True})
        .with_dataset("posterior", Dataset(["a", "b[1,2]"], [[0.1, 1 / 7], [2e-9, -3.0], [0.3, 4.0]]))
    )


def find(book, text, sheet=None):
    """The first cell that holds this text."""
    sheets = [book[sheet]] if sheet else book.worksheets
    return next(cell for each in sheets for row in each.iter_rows() for cell in row if cell.value == text)


def beside(cell, heading):
    return cell.parent.cell(cell.row, find(cell.parent.parent, heading, cell.parent.title).column)


def input_cell(book, key, heading="Value"):
    return beside(find(book, key), heading)


def table_rows(book, key, sheet=None):
    """The rows of a table, its headings first."""
    sheets = [book[sheet]] if sheet else book.worksheets
    return next(rows for each in sheets if (rows := [row for row in each.iter_rows() if row[0].value == key]))


def place(cell):
    return f'Sheet "{cell.parent.title}", cell {cell.coordinate}'


def rearranged(book, change):
    """A new workbook, with `change` applied to each sheet's rows of values. Text stays text."""
    new = openpyxl.Workbook()
    new.remove(new.active)
    for sheet in book:
        copy, rows = new.create_sheet(sheet.title), [list(row) for row in sheet.values]
        for row in rows if sheet.sheet_state == "hidden" else change(rows):
            copy.append(row)
        for cell in (cell for row in copy.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    return new


def convert(paths, folder):
    """Open each in LibreOffice, and save it into the folder."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    words = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, *paths]
    subprocess.run(words, check=True, capture_output=True, timeout=300)
    return [folder / path.name for path in paths]
