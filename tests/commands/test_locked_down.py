"""A computer that blocks things, and a reader that goes away."""

import os
import re
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

from installer.pythons import source_variables
from sequela.base.blocked import blocked_library
from sequela_app import doctor

POLICY = "DLL load failed while importing _umath: An Application Control policy has blocked this file."


def without(tmp_path, module, *words):
    (tmp_path / f"{module}.py").write_text(f"raise ImportError({POLICY!r})")
    command = [sys.executable, "-m", "sequela_app", *words]
    return subprocess.run(command, cwd=tmp_path, env=source_variables(), capture_output=True, text=True)


@pytest.mark.parametrize("module", ["numpy", "numba"])
def test_a_blocked_library_is_named_and_the_inputs_are_not_blamed(tmp_path, module):
    done = without(tmp_path, module, "run", "diabetes-2017")
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "Application Control policy" in done.stderr and "sequela doctor" in done.stderr


def test_the_doctor_works_even_without_numpy(tmp_path):
    assert without(tmp_path, "numpy", "doctor", "-o", "page.txt").returncode == 1
    page = (tmp_path / "page.txt").read_text("utf-8-sig")
    assert "FAILED  NumPy" in page and "OK      Saving in Documents" in page and "AppLocker" in page


def test_the_doctor_passes_this_computer_and_finds_a_quarantined_file(command, monkeypatch, tmp_path):
    code, page, _ = command("doctor")
    assert code == 0 and "FAILED" not in page and "QALYs" in page
    (tmp_path / "SHA256SUMS").write_text(f"{'0' * 64}  _internal/llvmlite.dll\n")
    monkeypatch.setattr(doctor, "PROGRAM", tmp_path)
    code, page, _ = command("doctor")
    assert code == 1 and "_internal/llvmlite.dll" in page and "quarantine" in page


def test_the_doctor_loads_every_dependency():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
    needed = {re.split("[<>=]", each)[0] for each in project["dependencies"]}
    owners = packages_distributions()
    loaded = {owner for module in doctor._LIBRARIES.values() for owner in owners[module.partition(".")[0]]}
    assert {each.lower() for each in needed} <= {each.lower().replace("_", "-") for each in loaded}


@pytest.mark.parametrize(
    "error", [ImportError("No module named 'distributed'"), OSError(28, "Full"), ValueError(POLICY)]
)
def test_other_errors_are_not_taken_for_a_blocked_library(error):
    assert blocked_library(error) == ""


def test_a_closed_pipe_is_quiet_and_the_output_file_is_still_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    words = [sys.executable, "-u", "-m", "sequela_app", "budget", "diabetes-2017", "-o", tmp_path / "budget.xlsx"]
    done = subprocess.run(words, env=source_variables(), stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 0 and "Error" not in done.stderr
    assert (tmp_path / "budget.xlsx").is_file()
