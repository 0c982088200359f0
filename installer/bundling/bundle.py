"""Builds the bundle for the system that this runs on."""

import platform
import shutil
import subprocess
import sys
from pathlib import Path

from installer import checksums
from installer.bundling import signing, windows_installer
from installer.environment import Environment
from installer.pinning import pins
from installer.project import BUILD, DIST, ROOT, SetupError, say, version
from installer.pythons import clean_variables

FOLDER = BUILD / "bundle" / "Sequela"
WINDOWS, MOST_WINDOWS_MEGABYTES = "windows-amd64", 400
_SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
THIS_SYSTEM = f"{_SYSTEM}-{platform.machine().lower()}"


def archive_path(system: str = THIS_SYSTEM) -> Path:
    return DIST / f"sequela-{version()}-{system}{'.zip' if system == WINDOWS else '.tar.gz'}"


def installer_path() -> Path:
    return DIST / f"sequela-{version()}-setup.exe"


def build() -> None:
    if THIS_SYSTEM == WINDOWS:
        windows_installer.find_compiler()
    freeze()
    pack(FOLDER, THIS_SYSTEM)


def pack(folder: Path, system: str) -> list[Path]:
    shutil.copyfile(Path(__file__).with_name("README.txt"), folder / "README.txt")
    if system == WINDOWS:
        signing.sign(sorted(folder.rglob("*.*")))
    checksums.write(folder)
    megabytes = sum(file.lstat().st_size for file in folder.rglob("*")) / 1e6
    say(f"The bundle is {megabytes:.0f} MB unpacked. Packing it...")
    if system == WINDOWS and megabytes > MOST_WINDOWS_MEGABYTES:
        raise SetupError(f"a Windows bundle must stay under {MOST_WINDOWS_MEGABYTES} MB. See bundling/trimming.py.")
    DIST.mkdir(exist_ok=True)
    products = [archive_path(system)]
    name = str(products[0]).removesuffix(".zip").removesuffix(".tar.gz")
    shutil.make_archive(name, "zip" if system == WINDOWS else "gztar", folder.parent, folder.name)
    if system == WINDOWS:
        products.append(installer_path())
        windows_installer.build(folder, installer_path())
        signing.sign([installer_path()])
    checksums.write(DIST, products)
    for product in products:
        say(f"Wrote {product} ({product.stat().st_size / 1e6:.0f} MB)")
    return products


def freeze() -> None:
    # An environment of its own, since PyInstaller takes in every optional package that it finds.
    environment = Environment(BUILD / "environment")
    environment.install(pins("bundle"))
    command: list[str | Path] = [environment.python, "-m", "PyInstaller", Path(__file__).with_name("sequela.spec")]
    command += ["--noconfirm", "--clean", "--log-level=WARN", "--distpath", FOLDER.parent, "--workpath", BUILD / "work"]
    say("Freezing the program...")
    subprocess.run(command, cwd=ROOT, env=clean_variables() | {"PYTHONPATH": str(ROOT)}, check=True)
