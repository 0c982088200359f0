"""Checks that Sequela works when pip installs it, from a git URL and from a wheel, away from this source tree."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from installer.environment import clean_variables, source_variables, venv_python
from installer.pinning import pins_file
from installer.project import ROOT, SetupError, say

MAIN_JOB = ("run", "diabetes-2017", "--json")


def check(source_python: Path) -> None:
    """The git URL gives the last commit, and the wheel the files as they are. Each must match the source's answer."""
    with tempfile.TemporaryDirectory(prefix="sequela-") as name:
        scratch = Path(name)
        expected = _strategies([source_python, "-m", "sequela_app"], scratch, source_variables())
        subprocess.run([sys.executable, "-m", "venv", scratch / "env"], check=True)
        python = venv_python(scratch / "env")

        def pip(*words: str | Path) -> None:
            command = [python, "-m", "pip", *words, "--quiet", "--disable-pip-version-check"]
            subprocess.run(command, cwd=scratch, env=clean_variables(), check=True)

        pip("wheel", "--no-deps", ROOT)
        for source in (f"git+{ROOT.as_uri()}", next(scratch.glob("*.whl"))):
            # pip finds the dependencies itself, so one that pyproject.toml lacks is missed here too.
            pip("install", "--no-compile", "--constraint", pins_file("run"), source)
            if _strategies([python.with_name("sequela")], scratch, clean_variables()) != expected:
                raise SetupError(f"installed from {source}, Sequela's results differ from those of the source.")
            if not any((scratch / "env").glob("**/sequela_resources/docs/installing.md")):
                raise SetupError(f"installed from {source}, Sequela lacks its manual.")
            say(f"Installed from {source}, Sequela gives the source's results and writes their workbook.")
            pip("uninstall", "--yes", "sequela")


def _strategies(program: list[str | Path], folder: Path, variables: dict[str, str]) -> object:
    command = [*program, *MAIN_JOB, "-o", "results.xlsx"]
    done = subprocess.run(command, cwd=folder, env=variables, stdout=subprocess.PIPE, check=True)
    (folder / "results.xlsx").unlink()
    return json.loads(done.stdout)["strategies"]
