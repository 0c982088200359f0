"""What goes into the bundle, and what is left out."""

import re
from pathlib import Path

from installer.project import ROOT, SOURCE_FOLDERS

COMMAND, WINDOW = "sequela", "sequela-window"

# Our dependencies can import these, but never do for anything that Sequela asks of them.
UNUSED_MODULES = (
    "PySide6.QtDBus",
    "PySide6.QtNetwork",
    "PySide6.QtTest",
    "PySide6.QtUiTools",
    "lxml.html",
    "lxml.isoschematron",
    "lxml.objectify",
    "numba.np.ufunc.omppool",
    "numba.np.ufunc.tbbpool",
    "numba.tests",
    "pip",
    "pkg_resources",
    "pyqtgraph.examples",
    "pyqtgraph.opengl",
    "readline",
    "setuptools",
    "sqlite3",
    "tkinter",
)

# Qt's plugins are kept by folder or by name. Each brings in the libraries that it links to.
_QT_PLUGINS = re.compile(
    r"(iconengines|styles|wayland-decoration-client)/"
    r"|imageformats/(lib)?q(ico|jpeg|svg)\."
    r"|platforminputcontexts/(lib)?(compose|ibus)"
    r"|platforms/(lib)?q(cocoa|offscreen|wayland|windows|xcb)\."
    r"|platformthemes/libqxdgdesktopportal"
    r"|wayland-shell-integration/libxdg-shell"
)
# Sequela speaks English, and draws without OpenGL.
_UNUSED_FILES = re.compile(r"PySide6/(Qt/)?translations/|PySide6/opengl32sw\.dll")


def own_modules() -> list[str]:
    """Models and commands are imported by name, which PyInstaller cannot follow."""
    files = [file.relative_to(folder) for folder in SOURCE_FOLDERS for file in folder.rglob("*.py")]
    return sorted(".".join(file.with_suffix("").parts).removesuffix(".__init__") for file in files)


def own_data() -> list[tuple[str, str]]:
    """Each file, and the folder of the bundle that it goes in."""
    places = {folder: Path() for folder in SOURCE_FOLDERS} | {ROOT / "docs": Path("sequela_resources/docs")}
    return [
        (str(file), str(place / file.parent.relative_to(folder)))
        for folder, place in places.items()
        for file in sorted(folder.rglob("*"))
        if file.is_file() and file.suffix not in (".py", ".pyc")
    ]


def is_used(path_in_bundle: str) -> bool:
    path = path_in_bundle.replace("\\", "/")
    if plugin := re.match(r"PySide6/(?:Qt/)?plugins/(.+)", path):
        return bool(_QT_PLUGINS.match(plugin[1]))
    return not _UNUSED_FILES.match(path)
