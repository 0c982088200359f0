"""Gathers the license of everything in the bundle that is not ours. It runs in the environment that was bundled."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from installer.pinning import applicable, package_name, pins
from installer.project import SetupError

_LICENSE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# Their wheels carry no license text.
_QT_PACKAGES = ("pyside6-essentials", "shiboken6")


def write(folder: Path, library_sources: list[str]) -> None:
    """A folder of texts for each component, and an index."""
    # PyInstaller's launcher is part of each program.
    names = [*map(package_name, applicable(pins("run"))), "pyinstaller"]
    lines = [_python(folder), *(copy_package(name, folder) for name in names)]
    lines += _system_libraries(folder, library_sources)
    heading = "Sequela includes the following. The terms of each are in the folder of its name.\n\n"
    (folder / "README.txt").write_text(heading + "\n".join(lines) + "\n", encoding="utf-8")


def copy_package(name: str, folder: Path) -> str:
    package = metadata.distribution(name)
    if name in _QT_PACKAGES:
        shutil.copytree(Path(__file__).with_name("qt_notices"), folder / name)
        return f"{name} {package.version}: LGPL-3.0-only"
    texts = [
        file for file in package.files or () if _LICENSE_FILE.search(str(file)) and file.suffix not in (".py", ".pyc")
    ]
    if not texts:
        raise SetupError(f"{name} has no license file, so it cannot be bundled. Add its terms in {__file__}.")
    for number, text in enumerate(texts, 1):
        # Numbered and not nested, since Windows limits the length of a path.
        _copy(Path(text.locate()), folder / name / f"{number:02}-{text.parent.name}-{text.name}")
    terms = package.metadata.get_all("License-Expression")
    return f"{name} {package.version}" + (f": {terms[0]}" if terms else "")


def _python(folder: Path) -> str:
    places = (Path(sys.base_prefix), Path(sysconfig.get_path("stdlib")))
    text = next((place / "LICENSE.txt" for place in places if (place / "LICENSE.txt").is_file()), None)
    if text is None:
        raise SetupError(f"this Python has no LICENSE.txt in {places[1]}, so it cannot be bundled. Use another.")
    _copy(text, folder / "python" / text.name)
    return f"python {platform.python_version()}: PSF-2.0"


def _system_libraries(folder: Path, sources: list[str]) -> list[str]:
    """On Linux, PyInstaller also copies libraries of the system that it runs on."""
    from_system = [source for source in sources if source.startswith(("/lib", "/usr/lib"))]
    if sys.platform != "linux" or not from_system:
        return []
    if not shutil.which("dpkg-query"):
        raise SetupError("the licenses of system libraries are read from dpkg. Build the bundle on Debian or Ubuntu.")
    # The package may list a library under /lib or under /usr/lib.
    patterns = [f"*{Path(source).resolve().as_posix().removeprefix('/usr')}" for source in from_system]
    owners = _output("dpkg-query", "--search", *patterns)
    packages = sorted({line.split(": ")[0] for line in owners.splitlines()})
    for package in packages:
        name = package.partition(":")[0]
        _copy(Path("/usr/share/doc") / name / "copyright", folder / name / "copyright.txt")
    # Those files refer to these.
    shutil.copytree("/usr/share/common-licenses", folder / "common-licenses")
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return _output(
        "dpkg-query", "--show", f"--showformat=${{Package}} ${{Version}}, from {system}\n", *packages
    ).splitlines()


def _output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
