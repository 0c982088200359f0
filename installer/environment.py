"""The private Python environment that holds Sequela's pinned dependencies."""

import json
import os
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from installer import checksums
from installer.locking import try_lock
from installer.pinning import package_name
from installer.project import ROOT, SetupError, say
from installer.pythons import create_venv, pip, venv_python

FOLDER_VARIABLE = "SEQUELA_ENVIRONMENT"
# The lock also marks the folder as ours to empty. The record exists only while every package in it is whole.
LOCK, RECORD, VENV = "sequela.lock", "installed.json", "env"
BASE_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor} {sysconfig.get_platform()} {sys.base_prefix}"
# numba links to msvcp140.dll, which Windows may lack and only an administrator can install. Qt's wheels have a copy.
_FIND_CPP_RUNTIME = (
    "import os, sys; folder = os.path.join(sys.prefix, 'Lib', 'site-packages', 'shiboken6'); "
    "os.path.isdir(folder) and os.add_dll_directory(folder)\n"
)


@dataclass(frozen=True)
class Environment:
    folder: Path

    @classmethod
    def usual(cls) -> "Environment":
        return cls(Path(os.environ.get(FOLDER_VARIABLE) or ROOT / ".sequela").absolute())

    @property
    def python(self) -> Path:
        return venv_python(self.folder / VENV)

    def install(self, pins: list[str], wheels: Path | None = None) -> bool:
        """Add whichever of these pins are missing, and say whether any were."""
        if set(pins) <= set(self._installed() or ()):
            return False
        with self._locked():
            installed = self._installed()
            if installed is None:
                self._create()
            self._add([pin for pin in pins if pin not in (installed or ())], installed or [], wheels)
        return True

    def _installed(self) -> list[str] | None:
        """None if the environment is absent, unfinished or made by another Python."""
        try:
            record = json.loads((self.folder / RECORD).read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return None
        return record["pins"] if record["python"] == BASE_PYTHON and self.python.exists() else None

    def _record(self, pins: list[str]) -> None:
        (self.folder / RECORD).write_text(json.dumps({"python": BASE_PYTHON, "pins": pins}), encoding="utf-8")

    def _create(self) -> None:
        say(f"Setting Sequela up in {self.folder}. This happens once, and takes a few minutes.")
        (self.folder / RECORD).unlink(missing_ok=True)
        create_venv(self.folder / VENV)
        if sys.platform == "win32":
            (self.folder / VENV / "Lib/site-packages/cpp_runtime.pth").write_text(_FIND_CPP_RUNTIME, encoding="ascii")
        self._record([])

    def _add(self, missing: list[str], installed: list[str], wheels: Path | None) -> None:
        if not missing:
            return
        if wheels and (wheels / checksums.NAME).is_file() and (damaged := checksums.damaged(wheels)):
            raise SetupError(f"{damaged[0]} is missing or damaged. Copy the folder of wheels again.")
        with tempfile.TemporaryDirectory(prefix="sequela-") as scratch:
            listing = Path(scratch) / "pins.txt"
            listing.write_text("\n".join(missing), encoding="utf-8")
            exactly = ("--no-deps", "--only-binary=:all:", "--requirement", listing)
            # Everything is fetched first, so that a lost connection leaves a working environment as it was.
            say("Fetching the packages that Sequela needs...")
            source = ("--no-index", "--find-links", wheels.absolute().as_uri()) if wheels else ()
            if not pip(self.python, "download", *exactly, *source, "--dest", scratch):
                raise SetupError(_fetching_failure(wheels))
            say("Installing them...")
            (self.folder / RECORD).unlink()
            local = ("--no-index", "--find-links", Path(scratch).as_uri())
            if not pip(self.python, "install", *exactly, *local, "--no-user", "--no-warn-script-location"):
                raise SetupError("the packages could not be installed. Check that the disk has 2 GB free, and retry.")
        replaced = {_slot(pin) for pin in missing}
        self._record([pin for pin in installed if _slot(pin) not in replaced] + missing)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        elsewhere = f"Set {FOLDER_VARIABLE} to a new folder that you may write in."
        if self.folder.is_dir() and any(self.folder.iterdir()) and not (self.folder / LOCK).exists():
            raise SetupError(f"{self.folder} holds files that are not Sequela's. {elsewhere}")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            lock = (self.folder / LOCK).open("ab")
        except OSError as error:
            raise SetupError(f"{self.folder} cannot be written ({error.strerror}). {elsewhere}") from None
        with lock:
            if not try_lock(lock.fileno()):
                say("Waiting for another setup of Sequela to finish...")
                while not try_lock(lock.fileno()):
                    time.sleep(0.5)
            yield


def _slot(pin: str) -> tuple[str, str]:
    """A package may have one pin for each platform marker."""
    return package_name(pin), pin.partition(";")[2]


def _fetching_failure(wheels: Path | None) -> str:
    python = f"Python {sys.version_info.major}.{sys.version_info.minor} on {sysconfig.get_platform()}"
    if wheels:
        return f"{wheels} lacks a package for {python}. Gather the wheels again for it, as docs/installing.md shows."
    return (
        f"the packages for {python} could not be fetched. Check the network and any proxy (HTTPS_PROXY), and retry. "
        "For a computer with no network, see docs/installing.md."
    )
