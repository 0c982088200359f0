"""Builds the bundle for the system that this runs on."""

import platform
import shutil
import subprocess
import sys
from pathlib import Path

from installer import checksums
from installer.bundling import windows_installer
from installer.environment import Environment
from installer.pinning import pins
from installer.project import BUILD, DIST, ROOT, say, version
from installer.pythons import clean_variables

FOLDER = BUILD / "bundle" / "Sequela"
_SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
_FORMAT, _SUFFIX = ("zip", ".zip") if sys.platform == "win32" else ("gztar", ".tar.gz")


def archive_path() -> Path:
    return DIST / f"sequela-{version()}-{_SYSTEM}-{platform.machine().lower()}{_SUFFIX}"


def build() -> None:
    if sys.platform == "win32":
        windows_installer.find_compiler()
    _freeze()
    shutil.copyfile(Path(__file__).with_name("README.txt"), FOLDER / "README.txt")
    checksums.write(FOLDER)
    size_bytes = sum(file.lstat().st_size for file in FOLDER.rglob("*"))
    say(f"The bundle is {size_bytes / 1e6:.0f} MB unpacked. Packing it...")
    DIST.mkdir(exist_ok=True)
    products = [archive_path()]
    shutil.make_archive(str(products[0]).removesuffix(_SUFFIX), _FORMAT, FOLDER.parent, FOLDER.name)
    if sys.platform == "win32":
        products.append(DIST / f"sequela-{version()}-setup.exe")
        windows_installer.build(FOLDER, products[-1])
    checksums.write(DIST, products)
    for product in products:
        say(f"Wrote {product} ({product.stat().st_size / 1e6:.0f} MB)")


def _freeze() -> None:
    # An environment of its own, since PyInstaller takes in every optional package that it finds.
    environment = Environment(BUILD / "environment")
    environment.install(pins("bundle"))
    command: list[str | Path] = [environment.python, "-m", "PyInstaller", Path(__file__).with_name("sequela.spec")]
    command += ["--noconfirm", "--clean", "--log-level=WARN", "--distpath", FOLDER.parent, "--workpath", BUILD / "work"]
    say("Freezing the program...")
    subprocess.run(command, cwd=ROOT, env=clean_variables() | {"PYTHONPATH": str(ROOT)}, check=True)
