import errno
import json
import os

import pytest

import sequela
from tests.documents.workbook.editing import DISCOUNT


def test_export_then_run_gives_the_same_results(command, tmp_path):
    settings = ["--set", "cohorts.age=55-64", "--set", "settings.horizon_years=5"]
    assert command("export", "diabetes-2017", *settings, "-o", tmp_path / "study.XLSX")[0] == 0
    direct = command("run", "diabetes-2017", *settings, "--json")[1]
    assert command("run", tmp_path / "study.XLSX", "--json") == (0, direct, "")


def test_import_previews_and_saves_only_when_asked(command, tmp_path):
    (tmp_path / "own.csv").write_text(f"Key,Value\n{DISCOUNT},5%\n")
    code, output, _ = command("import", "diabetes-2017", tmp_path / "own.csv")
    assert code == 0 and "own.csv, row 2, cell B2" in output and "Nothing was saved" in output
    assert [path.name for path in tmp_path.iterdir()] == ["own.csv"]
    output = command("import", "diabetes-2017", tmp_path / "own.csv", "--json", "-o", tmp_path / "new.sequela")[1]
    assert [(each["old"], each["new"]) for each in json.loads(output)["changes"]] == [("0.03", "0.05")]
    assert sequela.load(tmp_path / "new.sequela").value(DISCOUNT) == 0.05


def test_import_of_a_table(command, tmp_path):
    (tmp_path / "own.csv").write_text("Year,Value\n0+,12\n")
    words = ["import", "diabetes-2017", tmp_path / "own.csv", "--strategy", "Statin", "-o", tmp_path / "new.sequela"]
    assert command(*words)[0] == 2
    assert command(*words, "--table", "costs.statin")[0] == 0
    assert sequela.load(tmp_path / "new.sequela").value("costs.statin[0+]", "Statin") == 12


def test_part_of_a_workbook_is_reported_on_standard_error(command, some_sheets, tmp_path):
    code, _, errors = command("export", some_sheets, "-o", tmp_path / "study.sequela")
    assert code == 0 and "as in the example diabetes-2017" in errors and "Every input under Utilities" in errors


@pytest.mark.parametrize(
    ("verb", "name"), [("export", "x.csv"), ("export", "x"), ("run", "x.xls"), ("run", "x.sequela")]
)
def test_a_wrong_extension_is_refused(command, tmp_path, verb, name):
    code, _, errors = command(verb, "diabetes-2017", "-o", tmp_path / name)
    assert code == 2 and ".xlsx" in errors and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("call", "number", "remedy"),
    [("fsync", errno.ENOSPC, "Free some disk"), ("replace", errno.EACCES, "Close it in Excel")],
)
def test_a_full_disk_or_a_locked_file_keeps_the_old_one(command, tmp_path, monkeypatch, call, number, remedy):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    (tmp_path / "old.xlsx").write_bytes(b"old")
    monkeypatch.setattr(os, call, fail)
    code, _, errors = command("export", "diabetes-2017", "-o", tmp_path / "old.xlsx")
    assert code == 2 and remedy in errors
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
