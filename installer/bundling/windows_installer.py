"""Compiles sequela.nsi around a bundle. NSIS does this on any system."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from installer.bundling import signing
from installer.project import SetupError, numeric_version, version


def find_compiler() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    compiler = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if compiler is None:
        raise SetupError("the Windows installer needs NSIS 3. Install it, so that `makensis` is on the PATH.")
    return compiler


def build(bundle: Path, installer: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="sequela-") as scratch:
        listing = Path(scratch) / "files.nsh"
        listing.write_text(file_macros(bundle), encoding="utf-8-sig")
        names = {"VERSION": version(), "FILES": listing, "INSTALLER": installer.absolute()}
        names |= {"NUMERIC_VERSION": ".".join(map(str, numeric_version())), "SIGN": signing.command()}
        defines = [f"-D{name}={value}" for name, value in names.items() if value]
        # Wine here runs no 32-bit program, and NSIS for Windows makes no other kind.
        defines += ["-XTarget amd64-unicode"] * (sys.platform != "win32")
        script = Path(__file__).with_name("sequela.nsi")
        subprocess.run([find_compiler(), "-V2", "-WX", *defines, script], check=True)


def file_macros(bundle: Path) -> str:
    """The uninstaller names each file, so that a study that was saved among them is left alone."""
    paths = sorted(bundle.absolute().rglob("*"))
    files = [path for path in paths if path.is_file()]

    def installed(path: Path, folder: str = "$INSTDIR") -> str:
        return '"' + "\\".join([folder, *path.relative_to(bundle.absolute()).parts]) + '"'

    install = []
    for folder in dict.fromkeys(file.parent for file in files):
        install += [f"SetOutPath {installed(folder, '${FOLDER}')}"]
        install += [f'File "{file}"' for file in files if file.parent == folder]
    remove = [f"Delete {installed(file)}" for file in files]
    remove += [f"RMDir {installed(path)}" for path in reversed(paths) if path.is_dir()]
    parts = [*sorted(path.name for path in bundle.iterdir()), "${UNINSTALLER}"]
    each = [f'!insertmacro ${{ACTION}} "{name}"' for name in parts]
    macros = {"ForEachPart ACTION": each, "InstallFiles FOLDER": install, "RemoveFiles": remove}
    return "".join("\n".join([f"!macro {name}", *lines, "!macroend", ""]) for name, lines in macros.items())
