"""Runs another Python, and its pip, apart from the packages of this one."""

import os
import subprocess
import sys
from pathlib import Path

from installer.project import SOURCE_FOLDERS, SetupError


def venv_python(venv: Path) -> Path:
    return venv / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def source_variables() -> dict[str, str]:
    """The environment variables under which Python imports Sequela from this source tree."""
    return clean_variables() | {"PYTHONPATH": os.pathsep.join(map(str, SOURCE_FOLDERS))}


def clean_variables() -> dict[str, str]:
    """Without those that would bring in another Python's packages."""
    return {name: value for name, value in os.environ.items() if name not in ("PYTHONHOME", "PYTHONPATH")}


def create_venv(venv: Path) -> None:
    if not _succeeds(sys.executable, "-m", "venv", "--clear", venv):
        remedy = "On Debian and Ubuntu, install python3-venv."
        if sys.platform != "linux":
            remedy = "This computer may not let programs run from there. Ask IT to allow it, or use the installer."
        raise SetupError(f"Python could not create an environment in {venv}. {remedy}")


def pip(python: str | Path, *words: str | Path) -> bool:
    """Whether it succeeded. If not, pip has said why."""
    return _succeeds(python, "-I", "-m", "pip", *words, "--quiet", "--disable-pip-version-check")


def _succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, stdin=subprocess.DEVNULL, stdout=2, env=clean_variables()).returncode == 0
