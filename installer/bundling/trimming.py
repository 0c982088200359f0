"""What is left out of the bundle. PyInstaller's own process runs this."""

import re
import subprocess
import sys
from pathlib import Path

# Our dependencies can import these, but never do for anything that Sequela asks of them.
UNUSED_MODULES = (
    "PySide6.QtDBus",
    "PySide6.QtNetwork",
    "PySide6.QtTest",
    "PySide6.QtUiTools",
    # These two and `ssl` bring in OpenSSL. Sequela uses no network, and Python has hashes of its own.
    "_hashlib",
    "_ssl",
    "lxml.html",
    "lxml.isoschematron",
    "lxml.objectify",
    "numba.np.ufunc.omppool",
    "numba.np.ufunc.tbbpool",
    "numba.tests",
    "pip",
    "pkg_resources",
    "readline",
    "scipy.signal",
    "setuptools",
    "sqlite3",
    "ssl",
    "statsmodels.tsa",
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
_UNUSED_FILES = re.compile(
    # Sequela speaks English, and draws without OpenGL.
    r"PySide6/(Qt/)?translations/|PySide6/opengl32sw\.dll"
    # The unpacked source of default.docx.
    r"|docx/templates/default-docx-template/"
)

# PyInstaller's record of a file: its path in the bundle, its source, and its kind.
Entry = tuple[str, str, str]


def is_used(path_in_bundle: str) -> bool:
    path = path_in_bundle.replace("\\", "/")
    if plugin := re.match(r"PySide6/(?:Qt/)?plugins/(.+)", path):
        return bool(_QT_PLUGINS.match(plugin[1]))
    return not _UNUSED_FILES.match(path)


def trimmed(entries: list[Entry]) -> list[Entry]:
    """Without the unused files, and without the libraries that only they link to."""
    kept = [entry for entry in entries if is_used(entry[0])]
    libraries = {_name(entry): entry[1] for entry in entries if entry[2] == "BINARY"}
    dropped = [entry[1] for entry in entries if entry[2] == "BINARY" and not is_used(entry[0])]
    suspects = _linked(dropped, libraries)
    others = [entry[1] for entry in kept if entry[2] in ("BINARY", "EXTENSION") and _name(entry) not in suspects]
    orphans = suspects - _linked(others, libraries)
    return [entry for entry in kept if _name(entry) not in orphans or _name(entry).startswith(("python", "libpython"))]


def strip_symbols(bundle: Path) -> None:
    """Only Linux keeps them in the library. Qt stays as its makers published it, which its notice promises."""
    if sys.platform != "linux":
        return
    for library in bundle.rglob("*.so*"):
        is_qt = {"PySide6", "shiboken6"} & set(library.relative_to(bundle).parts)
        if not (library.is_symlink() or is_qt or _was_patched(library)):
            subprocess.run(["strip", "--strip-unneeded", library], check=True)


def _was_patched(library: Path) -> bool:
    """A wheel's libraries in `NAME.libs`, and those that link to them, were rewritten in a way that `strip` breaks."""
    links = subprocess.run(["readelf", "--dynamic", library], stdout=subprocess.PIPE, check=True).stdout
    return library.parent.suffix == ".libs" or b".libs" in links


def _name(entry: Entry) -> str:
    return Path(entry[0]).name.lower()


def _linked(sources: list[str], libraries: dict[str, str]) -> set[str]:
    """The names of the bundled libraries that these link to, directly or not."""
    from PyInstaller.depend.bindepend import get_imports

    found: set[str] = set()
    waiting = list(sources)
    while waiting:
        names = {Path(name).name.lower() for name, _ in get_imports(waiting.pop())} & libraries.keys() - found
        found |= names
        waiting += [libraries[name] for name in names]
    return found
