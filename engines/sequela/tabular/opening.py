"""Opens a user's file by what it holds and not by its name, or says what it is instead."""

import io
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO
from zipfile import BadZipFile, ZipFile

from sequela.base.errors import InputError, Problem
from sequela.base.files import FilePath, reading, too_large
from sequela.tabular import limits
from sequela.tabular.delimited import Delimited
from sequela.tabular.source import Source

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
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, SyntaxError, LookupError, ValueError, RuntimeError, StopIteration)


@contextmanager
def opened(path: FilePath, any_length: bool = False) -> Iterator[Source]:
    file = str(path)
    with reading(path) as stream:
        start, size = stream.read(4096), stream.seek(0, io.SEEK_END)
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with _workbook(file, stream) as package:
                yield package
            return
        if size > limits.FILE_BYTES and not any_length:
            raise too_large(path, limits.FILE_BYTES)
        if size == len(start) and not start.strip():
            raise InputError(Problem(file, "it is empty", "Ask for the file again, or save it again."))
        _check_kind(file, start, stream)
        text = Delimited(file, stream)
        if Path(path).suffix.lower() in WORKBOOK_SUFFIXES:
            raise _other(file, "plain text, not an Excel workbook", "If it is a table, rename it to end in .csv.")
        yield text


def _check_kind(file: str, start: bytes, stream: BinaryIO) -> None:
    if start.startswith(_OLD_OFFICE):
        stream.seek(0)
        if "EncryptedPackage".encode("utf-16-le") in stream.read(limits.FILE_BYTES):
            remedy = "Open it in Excel, remove the password or the sensitivity label, and save a copy."
            raise InputError(Problem(file, "it is encrypted", remedy))
        raise _other(file, "an Excel 97-2003 workbook (.xls) or another old Office file", _SAVE_AS)
    for mark, (what, remedy) in _OTHER_FILES.items():
        if start.lstrip().startswith(mark):
            raise _other(file, what, remedy)


def _other(file: str, what: str, remedy: str) -> InputError:
    return InputError(Problem(file, f"it is {what}", remedy))


@contextmanager
def _workbook(file: str, stream: BinaryIO) -> Iterator[Source]:
    from sequela.tabular.xlsx import Package

    try:
        with ZipFile(stream) as archive:
            names = archive.namelist()
            for name, (what, remedy) in _OTHER_ARCHIVES.items():
                if name in names:
                    raise _other(file, what, remedy)
            if "[Content_Types].xml" not in names:
                raise _other(file, "a ZIP archive, not a workbook", "Unpack it, and choose the file inside.")
            yield Package(file, archive)
    except InputError:
        raise
    except _DAMAGE:
        remedy = "Ask for the file again, or let Excel repair it and save a copy."
        raise InputError(Problem(file, "it is a damaged workbook, cut short or garbled", remedy)) from None
