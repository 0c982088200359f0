"""The exact versions to install for each purpose, on any system, and how they are made from pyproject.toml."""

import re
import subprocess
from pathlib import Path

from installer.project import ROOT

FOLDER = ROOT / "installer" / "pins"

# Each purpose has the dependencies in pyproject.toml and these of its extras. The first has every extra of the others.
EXTRAS = {
    "develop": ("bundle", "cluster", "lint", "package", "test"),
    "test": ("cluster", "test"),
    "bundle": ("bundle",),
    "run": (),
}


def pins(purpose: str) -> list[str]:
    """Lines such as `tzdata==2026.6 ; sys_platform == 'win32'`."""
    lines = pins_file(purpose).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def applicable(lines: list[str], markers: dict[str, str] | None = None) -> list[str]:
    """The pins for the system that `markers` describes, or for this one. It needs an environment with `packaging`."""
    from packaging.markers import Marker

    return [line for line in lines if ";" not in line or Marker(line.partition(";")[2]).evaluate(markers)]


def package_name(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement, maxsplit=1)[0]).lower()


def regenerate(python: Path, upgrade: bool) -> None:
    """Versions stay as they are unless they must change or `upgrade` is set. `python` is one that has uv."""
    widest = next(iter(EXTRAS))
    for purpose, extras in EXTRAS.items():
        command = [str(python), "-m", "uv", "pip", "compile", "pyproject.toml", "--universal", "--quiet"]
        command += ["--python-version=3.11", "--no-annotate", "--output-file", str(pins_file(purpose))]
        command += ["--custom-compile-command=python installer/build.py pins"]
        command += [f"--extra={extra}" for extra in extras]
        command += ["--upgrade"] * upgrade if purpose == widest else ["--constraint", str(pins_file(widest))]
        subprocess.run(command, cwd=ROOT, check=True)


def pins_file(purpose: str) -> Path:
    return FOLDER / f"{purpose}.txt"
