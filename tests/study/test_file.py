import errno
import json
import os
from dataclasses import replace

import pytest

import sequela
from sequela.base.frozen import FrozenMap
from sequela.parameters.uncertainty import Uncertainty
from sequela.study.dataset import Dataset
from sequela.study.examples import example_names

STUDY = sequela.load("diabetes-2017")


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "étude 1.sequela"
    STUDY.save(path)
    return path


def rewrite(path, edit):
    document = json.loads(path.read_text(encoding="utf-8"))
    edit(document)
    path.write_text(json.dumps(document), encoding="utf-8")


@pytest.mark.parametrize("name", example_names())
def test_every_example_comes_back_the_same(name, tmp_path):
    sequela.load(name).save(tmp_path / "a.sequela")
    assert sequela.load(tmp_path / "a.sequela") == sequela.load(name)


def test_every_part_of_an_edited_study_comes_back(saved):
    bands = {"bands": [0, 70], "values": [1 / 3, 0.1]}
    study = (
        replace(STUDY, title="=Ünïcode <b>", uncertainty=FrozenMap({"stroke.fatality": None}))
        .with_values({"chd.age_ratio": bands, "settings.horizon_years": 7})
        .with_strategy(
            "新しい", {"chd.age_ratio[70+]": 2, "chd.initial": [0.5, 0.5, 0], "settings.horizon_years": None}
        )
        .with_comparator("Statin")
        .with_analysis("budget", {"years": 3, "uptake": [0.1, 0.2]})
        .with_dataset("draws", Dataset(["a", "b"], [[1 / 3, 2], [3, 4]]))
    )
    study = replace(study, uncertainty=FrozenMap({**study.uncertainty, "cvd.bmi": Uncertainty("normal", 1.0)}))
    study.save(saved)
    assert sequela.load(saved) == study
    assert sequela.load(saved).input_hash == study.input_hash


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_notepad_opens(saved, encoding):
    saved.write_text(saved.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert sequela.load(saved) == STUDY


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda document: document.update(format_version=99), "newer Sequela"),
        (lambda document: document.update(example="malaria"), "malaria"),
        (lambda document: document.pop("strategies"), "damaged"),
        (lambda document: document.update(strategies=[1]), "damaged"),
        (lambda document: document.update(strategies=[]), "none"),
        (lambda document: document.update(datasets={"a": {"columns": ["x"], "rows": [[1, 2]]}}), "damaged"),
        (lambda document: document["values"].pop("cvd.bmi"), "no value for cvd.bmi"),
        (lambda document: document["values"].update({"stroke.fatality": 7}), "stroke.fatality.*7"),
        (lambda document: document["values"].update({"stroke.fatal": 0}), "no such input"),
        (lambda document: document["uncertainty"].update({"cvd.bmi": {"distribution": "beta"}}), "spread"),
    ],
)
def test_a_faulty_file_is_named_and_left_alone(saved, edit, words):
    rewrite(saved, edit)
    before = saved.read_bytes()
    with pytest.raises(sequela.InputError, match=f"étude 1.sequela.*{words}"):
        sequela.load(saved)
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda content: content[: len(content) // 2], "cut short"),
        (lambda content: b"", "cut short"),
        (lambda content: b"\x89PNG\xff\xfe", "not a Sequela study"),
        (lambda content: b"[" * 100_000, "not a Sequela study"),
        (lambda content: content.replace(b'"cvd.bmi":', b'"cvd.bmi": 20, "cvd.bmi":'), "twice"),
    ],
)
def test_a_file_that_is_no_study_is_named_for_what_it_is(saved, spoil, words):
    saved.write_bytes(spoil(saved.read_bytes()))
    with pytest.raises(sequela.InputError, match=words):
        sequela.load(saved)


def test_a_full_disk_keeps_the_old_file(saved, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(sequela.InputError, match="Free some disk space"):
        STUDY.with_values({"cvd.bmi": 40}).save(saved)
    assert list(saved.parent.iterdir()) == [saved]
    assert sequela.load(saved) == STUDY


def test_the_source_of_a_changed_value_is_saved_and_moves_no_result(saved):
    study = STUDY.with_source("chd.first_mi_fatality[55-64,male]", " State registry, 2025 ")
    study.save(saved)
    assert dict(sequela.load(saved).sources) == {"chd.first_mi_fatality": "State registry, 2025"}
    assert study.input_hash == STUDY.input_hash
    assert study.with_source("chd.first_mi_fatality", "") == STUDY
