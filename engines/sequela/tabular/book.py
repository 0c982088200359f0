"""Opens a user's file as sheets, by what it holds and not by its name, or says what it is instead."""

import io
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from sequela.errors import InputError, Problem, did_you_mean
from sequela.files import FilePath, read_bytes
from sequela.parameters.text import folded
from sequela.tabular import limits
from sequela.tabular.delimited import read_delimited
from sequela.tabular.sheet import Sheet

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlsb", ".ods")
"""Including those that are refused by name."""

_SAVE_AS = "Open it in Excel or LibreOffice, and save it as an Excel Workbook (.xlsx)."
_CHOOSE = "Choose an .xlsx or a .csv file."
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_FILES = {
    b"%PDF": ("a PDF document", _CHOOSE),
    b"\x89PNG": ("a picture", _CHOOSE),
    b"\xff\xd8\xff": ("a picture", _CHOOSE),
    b"\x1f\x8b": ("a compressed file", "Unpack it first."),
    b"HEADER RECORD*": ("a SAS transport file", "Export it as CSV."),
    **dict.fromkeys((b"<html", b"<!DOCTYPE", b"<!doctype", b"<?xml"), ("a web page or an XML file", _SAVE_AS)),
}
_OTHER_ARCHIVES = {
    "xl/workbook.bin": ("a binary workbook (.xlsb)", _SAVE_AS),
    "content.xml": ("an OpenDocument file (.ods)", _SAVE_AS),
    "word/document.xml": ("a Word document", _CHOOSE),
    "ppt/presentation.xml": ("a PowerPoint presentation", _CHOOSE),
}


@dataclass(frozen=True)
class Book:
    file: str
    sheets: Sequence[Sheet]
    """A CSV file has one."""
    properties: Mapping[str, str] = field(default_factory=dict)

    def named(self, name: str | None) -> Sequence[Sheet]:
        """The sheet of that name; all of them if there is no name, or if this is a CSV file."""
        found = [sheet for sheet in self.sheets if name is None or folded(sheet.name) in ("", folded(name))]
        if name is not None and not found:
            names = [sheet.name for sheet in self.sheets]
            remedy = f"{did_you_mean(name, names)}Its sheets are {'; '.join(names)}."
            raise InputError(Problem(self.file, f'it has no sheet named "{name}"', remedy))
        return found


def read_book(path: FilePath) -> Book:
    file, content = str(path), read_bytes(path, limits.FILE_BYTES)
    if not content.strip():
        raise InputError(Problem(file, "it is empty", "Ask for the file again, or save it again."))
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _workbook(file, content)
    if content.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            remedy = "Open it in Excel, remove the password or the sensitivity label, and save a copy."
            raise InputError(Problem(file, "it is encrypted", remedy))
        raise _other(file, "an Excel 97-2003 workbook (.xls) or another old Office file", _SAVE_AS)
    for start, (what, remedy) in _OTHER_FILES.items():
        if content[:100].lstrip().startswith(start):
            raise _other(file, what, remedy)
    sheet = read_delimited(file, content)
    if Path(path).suffix.lower() in WORKBOOK_SUFFIXES:
        raise _other(file, "plain text, not an Excel workbook", "If it is a table, rename it to end in .csv.")
    return Book(Path(path).name, [sheet])


def _other(file: str, what: str, remedy: str) -> InputError:
    return InputError(Problem(file, f"it is {what}", remedy))


def _workbook(file: str, content: bytes) -> Book:
    from sequela.tabular.xlsx import Package

    try:
        with ZipFile(io.BytesIO(content)) as archive:
            _check_archive(file, archive)
            package = Package(file, archive)
            return Book(Path(file).name, package.sheets(), package.properties())
    except InputError:
        raise
    except (BadZipFile, zlib.error, EOFError, SyntaxError, LookupError, ValueError, RuntimeError, StopIteration):
        remedy = "Ask for the file again, or let Excel repair it and save a copy."
        raise InputError(Problem(file, "it is a damaged workbook, cut short or garbled", remedy)) from None


def _check_archive(file: str, archive: ZipFile) -> None:
    names = archive.namelist()
    for name, (what, remedy) in _OTHER_ARCHIVES.items():
        if name in names:
            raise _other(file, what, remedy)
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
        fault = f"it unpacks to more than the limit of {limits.UNPACKED_BYTES // 2**20} MB"
        raise InputError(Problem(file, fault, "Save a copy with only the sheets that are needed."))
    if "[Content_Types].xml" not in names:
        raise _other(file, "a ZIP archive, not a workbook", "Unpack it, and choose the file inside.")
