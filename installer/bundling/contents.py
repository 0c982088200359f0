"""Sequela's own part of the bundle."""

from pathlib import Path

from installer.project import ROOT, SOURCE_FOLDERS

COMMAND, WINDOW = "sequela", "sequela-window"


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
