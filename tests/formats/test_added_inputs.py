"""Adding an input takes only its declaration: older studies and workbooks take the earlier value that it names."""

import warnings
from pathlib import Path

import pytest

import sequela
from sequela.documents.workbook.importing import import_workbook
from sequela.parameters import resources
from sequela.study.examples import load_example

RELEASED = Path(__file__).parent / "version_1"
DECLARATIONS = """
[[group]]
title = "New"
source = "Made up"
status = "assumed"

[[group.input]]
key = "stroke.new_ratio"
label = "A new ratio"
help = "It was added later."
unit = "probability"
uncertainty = { distribution = "beta", relative_error = 0.1 }
value = 0.5
earlier = { value = 1 }

[[group.input]]
key = "stroke.new_switch"
label = "A new switch"
help = "It was added later."
value = false
earlier = "same"
"""


@pytest.fixture
def add_inputs(monkeypatch):
    read_text = resources.read_text

    def forget():
        resources.load_schema.cache_clear()
        load_example.cache_clear()

    def add():
        monkeypatch.setattr(
            resources, "read_text", lambda path: read_text(path) + DECLARATIONS * path.endswith("cohort/stroke.toml")
        )
        forget()

    yield add
    forget()


@pytest.mark.parametrize("suffix", [".sequela", ".xlsx"])
@pytest.mark.parametrize("version", [1, 2])
def test_an_older_file_takes_the_earlier_values_and_keeps_its_hash(add_inputs, tmp_path, version, suffix):
    path = RELEASED / f"diabetes-2017{suffix}"
    if version == 2:
        sequela.load(path).save(path := tmp_path / path.name)
    add_inputs()
    with warnings.catch_warnings(action="error", category=UserWarning):
        study = sequela.load(path)
    assert (study.value("stroke.new_ratio"), study.value("stroke.new_switch")) == (1, False)
    assert study.uncertainty_of("stroke.new_ratio") is None
    assert study.input_hash == "124cbccb2ccece32"  # as the release gave it
    assert study.with_values({"stroke.new_ratio": 0.9}).input_hash != study.input_hash


def test_a_new_study_takes_the_default_and_an_older_workbook_leaves_it_alone(add_inputs, tmp_path):
    add_inputs()
    sequela.load("diabetes-2017").save(tmp_path / "new.sequela")
    study = sequela.load(tmp_path / "new.sequela")
    assert study.value("stroke.new_ratio") == 0.5 and study.uncertainty_of("stroke.new_ratio")
    assert import_workbook(study, RELEASED / "diabetes-2017.xlsx").study.value("stroke.new_ratio") == 0.5
