"""Files saved in each released format must open, whole, and give the results that they gave then.

Never regenerate a folder here. A new format version gets a new folder, and a migration for the old ones.
"""

import json
from pathlib import Path

import pytest

import sequela
from sequela.decision.keeping import kept_draws
from sequela.study.examples import example_models
from sequela.study.file import FORMAT_VERSION

FILES = sorted(path for suffix in ("sequela", "xlsx") for path in Path(__file__).parent.glob(f"version_*/*.{suffix}"))


def leaves(item, path=()):
    if isinstance(item, dict | list):
        for name, inner in item.items() if isinstance(item, dict) else enumerate(item):
            yield from leaves(inner, (*path, name))
    else:
        yield path, item


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_saved_file_gives_its_saved_results(path, command):
    code, output, errors = command("run", path, "--json")
    assert code == 0, errors
    saved = dict(leaves(json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))))
    found = dict(leaves(json.loads(output)))
    # The patient-level kernel is in single precision, in which processors round differently.
    margin = 2e-3 if path.stem == "diabetes-patients" else 1e-6
    # Later releases may add fields.
    for place, value in saved.items():
        assert found[place] == (pytest.approx(value, rel=margin, abs=1e-12) if type(value) is float else value), place


def test_every_model_has_a_study_and_a_workbook_of_today_s_format():
    studies = [path for path in FILES if path.suffix == ".sequela" and path.parent.name == f"version_{FORMAT_VERSION}"]
    models = {model.name for model in example_models()}
    assert {sequela.load(path).model.name for path in studies} == models
    assert all(path.with_suffix(".xlsx") in FILES for path in studies)


@pytest.mark.parametrize("suffix", [".sequela", ".xlsx"])
def test_the_parts_that_results_do_not_show_are_kept(suffix):
    study = sequela.load(Path(__file__).parent / "version_1" / f"diabetes-2017{suffix}")
    assert study.uncertainty_of("stroke.fatality").standard_error == 0.01
    assert study.uncertainty_of("stroke.mortality") is None
    assert study.sources == {"costs.statin": "State formulary, 2024"}
    assert study.analysis("psa") == {"draws": 250}
    assert study.with_scenario("UKPDS cost scenario").value("costs.glycemic_scenario") == "ukpds"


@pytest.mark.parametrize("suffix", [".sequela", ".xlsx"])
def test_the_parts_that_format_2_added_are_kept(suffix):
    study = sequela.load(Path(__file__).parent / "version_2" / f"diabetes-current{suffix}")
    assert study.author_notes == "For the formulary committee.\nPrix négocié."
    assert study.uncertainty_of("generic.annual_cost@Rival").standard_error == 150
    assert study.with_scenario("Rival at half price").value("generic.annual_cost", "Rival") == 900
    assert study.sources == {"generic.annual_cost": "State formulary, 2026"}


def test_the_findings_of_a_saved_study_come_back():
    study = sequela.load(Path(__file__).parent / "version_2" / "diabetes-current.sequela")
    assert set(study.kept) >= {"psa", "budget"}
    assert len(kept_draws(study).frame()) == 40
