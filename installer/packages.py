"""Checks that Sequela works when pip installs it, from a git URL and from a wheel, away from this source tree."""

import json
import subprocess
import tempfile
from pathlib import Path

from installer.pinning import pins_file
from installer.project import MAIN_EXAMPLE, ROOT, SetupError, say
from installer.pythons import clean_variables, create_venv, pip, source_variables, venv_python


def check(source_python: Path) -> None:
    """The git URL gives the last commit, and the wheel the files as they are. Each must match the source's answer."""
    with tempfile.TemporaryDirectory(prefix="sequela-") as name:
        scratch = Path(name)
        expected = _strategies([source_python, "-m", "sequela_app"], scratch, source_variables())
        create_venv(scratch / "env")
        python = venv_python(scratch / "env")
        _pip(python, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT)
        for source in (f"git+{ROOT.as_uri()}", next(scratch.glob("*.whl"))):
            # pip finds the dependencies itself, so one that pyproject.toml lacks is missed here too.
            _pip(python, "install", "--no-compile", "--constraint", pins_file("run"), source)
            if _strategies([python.with_name("sequela")], scratch, clean_variables()) != expected:
                raise SetupError(f"installed from {source}, Sequela's results differ from those of the source.")
            manual = {file.suffix for file in scratch.glob("env/**/sequela_resources/docs/**/*.*")}
            if not {".md", ".png"} <= manual or ".py" in manual:
                raise SetupError(f"installed from {source}, the manual needs its pages and pictures, and no script.")
            say(f"Installed from {source}, Sequela gives the source's results and writes their workbook.")
            _pip(python, "uninstall", "--yes", "sequela")


def _pip(python: Path, action: str, *words: str | Path) -> None:
    if not pip(python, action, *words):
        raise SetupError(f"`pip {action}` failed, and says why above.")


def _strategies(program: list[str | Path], folder: Path, variables: dict[str, str]) -> object:
    command = [*program, "run", MAIN_EXAMPLE, "--json", "-o", "results.xlsx"]
    done = subprocess.run(command, cwd=folder, env=variables, stdout=subprocess.PIPE, check=True)
    (folder / "results.xlsx").unlink()
    return json.loads(done.stdout)["strategies"]
