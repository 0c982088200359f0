"""Makes the bundle smaller. PyInstaller's own process runs this."""

import subprocess
import sys
from pathlib import Path

from installer.bundling.contents import is_used

# PyInstaller's record of a file: its path in the bundle, its source, and its kind.
Entry = tuple[str, str, str]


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
    """Only Linux keeps them in the library. Those of `*.libs` were patched in a way that `strip` would break."""
    if sys.platform != "linux":
        return
    libraries = [file for file in bundle.rglob("*.so*") if not file.is_symlink()]
    for library in libraries:
        if library.name.startswith(("libpython", "libllvmlite")) or library.parent.name == "lib-dynload":
            subprocess.run(["strip", "--strip-unneeded", library], check=True)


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
