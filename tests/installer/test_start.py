import ast
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from installer import checksums
from installer.environment import FOLDER_VARIABLE, RECORD, Environment
from installer.launcher import opens_window, split_wheels
from installer.project import ROOT, SetupError


def launch(checkout, *words, folder=None):
    command = [sys.executable, checkout / "installer/start.py", "--wheels", checkout / "wheels", *words]
    variables = {name: value for name, value in os.environ.items() if name != FOLDER_VARIABLE}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "errors": "replace"}
    return subprocess.Popen(command, cwd=folder or checkout.parent, env=variables, **pipes)


def finish(process):
    output, chatter = process.communicate(timeout=300)
    return process.returncode, json.loads(output or "null"), chatter


def start(checkout, *words, folder=None):
    return finish(launch(checkout, *words, folder=folder))


@pytest.fixture(scope="module")
def first_starts(checkout):
    """Two at once, as after an impatient second click."""
    return [finish(process) for process in [launch(checkout, "run", "a b", "--json") for _ in range(2)]]


@pytest.fixture
def ready(checkout, first_starts):
    pins = checkout / "installer/pins/run.txt"
    original = pins.read_text()
    yield checkout
    pins.write_text(original)


def test_setup_happens_once_and_keeps_off_standard_output(checkout, first_starts):
    answer = {"words": ["run", "a b", "--json"], "folder": str(checkout.parent), "version": 1}
    assert [result[:2] for result in first_starts] == [(0, answer)] * 2
    assert sum("Setting Sequela up" in chatter for _, _, chatter in first_starts) == 1
    assert start(checkout, "run", "a b", "--json") == (0, answer, "")


def test_the_exit_code_passes_through_and_the_users_files_hide_no_module(ready, tmp_path):
    (tmp_path / "json.py").write_text("raise SystemExit(1)")
    assert start(ready, "run", "fail", folder=tmp_path)[0] == 7


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends Ctrl+C only to a whole console")
def test_ctrl_c_reaches_the_command(ready):
    # A shell's background jobs inherit an ignored signal.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = launch(ready, "run", "wait")
    signal.signal(signal.SIGINT, usual)
    assert process.stdout.readline() == "waiting\n"
    process.send_signal(signal.SIGINT)
    assert finish(process)[0] == 130


def test_tests_run_in_the_project_and_may_be_named_from_anywhere(ready):
    (ready / "tests/test_one.py").touch()
    code, answer, _ = start(ready, "test", "test_one.py::test_it", "-x", folder=ready / "tests")
    assert (code, Path(answer["folder"])) == (0, ready)
    assert answer["words"] == [str(ready / "tests/test_one.py::test_it"), "-x"]


def test_changed_pins_are_installed_and_so_are_the_old_ones_again(ready):
    for version in (2, 1):
        (ready / "installer/pins/run.txt").write_text(f"dependency=={version}\n")
        assert start(ready, "run")[1]["version"] == version


def test_a_failed_fetch_says_what_to_do_and_leaves_the_environment_whole(ready):
    before = (ready / ".sequela" / RECORD).read_text()
    (ready / "installer/pins/run.txt").write_text("dependency==3\n")
    code, answer, chatter = start(ready, "run")
    assert (code, answer) == (2, None)
    assert "Gather the wheels again" in chatter and "Traceback" not in chatter
    assert (ready / ".sequela" / RECORD).read_text() == before


def test_a_wheel_that_was_copied_badly_is_named(ready, tmp_path):
    (tmp_path / "dependency.whl").write_text("whole")
    checksums.write(tmp_path)
    (tmp_path / "dependency.whl").write_text("ha")
    with pytest.raises(SetupError, match=r"dependency\.whl is missing or damaged"):
        Environment(ready / ".sequela").install(["dependency==9"], tmp_path)


def test_an_interrupted_installation_is_done_again(ready, monkeypatch):
    def interrupted(_python, action, *_words):
        if action == "install":
            next(ready.glob(".sequela/**/site-packages/dependency.py")).write_text("half a fi")
            raise KeyboardInterrupt
        return True

    monkeypatch.setattr("installer.environment.pip", interrupted)
    with pytest.raises(KeyboardInterrupt):
        Environment(ready / ".sequela").install(["dependency==2"])
    code, answer, _ = start(ready, "run")
    assert (code, answer["version"]) == (0, 1)


def test_a_folder_of_other_files_is_never_taken_over(tmp_path):
    (tmp_path / "env").mkdir()
    (tmp_path / "env/study.sequela").touch()
    with pytest.raises(SetupError, match="not Sequela's"):
        Environment(tmp_path).install(["dependency==1"])
    assert (tmp_path / "env/study.sequela").exists()


def test_an_old_python_is_told_so():
    script = ROOT / "installer/start.py"
    ast.parse(script.read_text(), feature_version=(3, 4))
    pretend = f"import runpy, sys; sys.version_info = (3, 9, 1); runpy.run_path({str(script)!r}, run_name='__main__')"
    done = subprocess.run([sys.executable, "-c", pretend], capture_output=True, text=True)
    assert done.returncode == 2
    assert "Python 3.11 or later is needed, and this is 3.9" in done.stderr


def test_wheels_are_named_first_in_either_form(checkout):
    wheels = checkout / "wheels"
    assert split_wheels(["--wheels", str(wheels), "run"]) == split_wheels([f"--wheels={wheels}", "run"])
    assert split_wheels([f"--wheels={wheels}", "run"]) == (wheels, ["run"])
    assert split_wheels(["run", "--wheels"]) == (None, ["run", "--wheels"])
    for words in (["--wheels"], ["--wheels="], ["--wheels", str(checkout)]):
        with pytest.raises(SetupError, match="needs a folder"):
            split_wheels(words)


def test_only_the_window_needs_qt():
    assert all(map(opens_window, ([], ["diabetes-2017"], ["my study.sequela"])))
    assert not any(map(opens_window, (["run", "diabetes-2017"], ["list"], ["--help"], ["--version"])))
