"""SHA-256 lists in the format that `sha256sum --check` reads."""

import hashlib
from pathlib import Path

NAME = "SHA256SUMS"


def write(folder: Path, files: list[Path] | None = None) -> None:
    """List these files, or else everything in the folder."""
    files = sorted(_contents(folder) if files is None else files)
    lines = [f"{_digest(file)}  {file.relative_to(folder).as_posix()}\n" for file in files]
    (folder / NAME).write_text("".join(lines), encoding="utf-8", newline="\n")


def listed(folder: Path) -> dict[Path, str]:
    lines = (folder / NAME).read_text(encoding="utf-8").splitlines()
    return {folder / name: digest for digest, name in (line.split("  ", 1) for line in lines)}


def damaged(folder: Path) -> list[Path]:
    return [file for file, digest in listed(folder).items() if not file.is_file() or _digest(file) != digest]


def _contents(folder: Path) -> list[Path]:
    return [file for file in folder.rglob("*") if file.is_file() and file != folder / NAME]


def _digest(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
