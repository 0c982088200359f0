"""Opens a user's file by what it holds and not by its name, or says what it is instead."""

import io
import re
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
from sequela.tabular.source import Source, encrypted

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlsb", ".ods")

_SAVE_AS = "Open it in Excel or LibreOffice, and save it as an Excel Workbook (.xlsx)."
_CHOOSE = "Choose a workbook or a CSV file."
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_FILES = {
    b"%PDF": ("a PDF document", _CHOOSE),
    b"\x89PNG": ("a picture", _CHOOSE),
    b"\xff\xd8\xff": ("a picture", _CHOOSE),
    b"\x1f\x8b": ("a compressed file", "Unpack it first."),
    **dict.fromkeys((b"<html", b"<!DOCTYPE", b"<!doctype", b"<?xml"), ("a web page or an XML file", _SAVE_AS)),
}
_OTHER_ARCHIVES = {
    "word/document.xml": ("a Word document", _CHOOSE),
    "ppt/presentation.xml": ("a PowerPoint presentation", _CHOOSE),
}
_DATA_FILES = {
    "Stata": re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01"),
    "SPSS": re.compile(rb"\$FL[23]"),
    "SAS": re.compile(rb"\0{12}\xc2\xea\x81\x60"),
    "SAS transport": re.compile(rb"HEADER RECORD\*"),
}
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, SyntaxError, LookupError, ValueError, RuntimeError, StopIteration)


@contextmanager
def opened(path: FilePath, any_length: bool = False) -> Iterator[Source]:
    file = str(path)
    with reading(path) as stream:
        start, size = stream.read(4096), stream.seek(0, io.SEEK_END)
        is_archive = start.startswith((b"PK\x03\x04", b"PK\x05\x06"))
        if size > limits.FILE_BYTES and not any_length and not is_archive:
            raise too_large(path, limits.FILE_BYTES)
        if size == len(start) and not start.strip():
            raise InputError(Problem(file, "it is empty", "Ask for the file again, or save it again."))
        if not is_archive and not start.startswith(_OLD_OFFICE):
            yield _flat_file(file, start, stream)
            return
        try:
            yield _archive(file, stream) if is_archive else _old_workbook(file, stream)
        except InputError:
            raise
        except _DAMAGE:
            remedy = "Ask for the file again, or let Excel repair it and save a copy."
            raise InputError(Problem(file, "it is a damaged workbook, cut short or garbled", remedy)) from None


def _flat_file(file: str, start: bytes, stream: BinaryIO) -> Source:
    for program, mark in _DATA_FILES.items():
        if mark.match(start):
            from sequela.tabular.statistical import StatisticalFile

            return StatisticalFile(file, stream, program)
    for other, (what, remedy) in _OTHER_FILES.items():
        if start.lstrip().startswith(other):
            raise _other(file, what, remedy)
    text = Delimited(file, stream)
    # WONDER, among others, names its text .xls so that Excel opens it.
    if Path(file).suffix.lower() in WORKBOOK_SUFFIXES and Path(file).suffix.lower() != ".xls":
        raise _other(file, "plain text, not an Excel workbook", "If it is a table, rename it to end in .csv.")
    return text


def _old_workbook(file: str, stream: BinaryIO) -> Source:
    from sequela.tabular.other_workbooks import OtherWorkbook

    stream.seek(0)
    content = stream.read(limits.FILE_BYTES)
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise encrypted(file)
    if not any(name.encode("utf-16-le") in content for name in ("Workbook", "WORKBOOK", "Book", "BOOK")):
        raise _other(file, "an old Office file that holds no workbook", _CHOOSE)
    return OtherWorkbook(file, stream)


def _archive(file: str, stream: BinaryIO) -> Source:
    from sequela.tabular.xlsx import Package, part_name

    archive = ZipFile(stream)
    names = set(map(part_name, archive.namelist()))
    for name, (what, remedy) in _OTHER_ARCHIVES.items():
        if name in names:
            raise _other(file, what, remedy)
    if names.isdisjoint(("xl/workbook.bin", "content.xml")):
        if "[content_types].xml" not in names:
            raise _other(file, "a ZIP archive, not a workbook", "Unpack it, and choose the file inside.")
        return Package(file, archive)
    if "content.xml" in names and ("mimetype" not in names or b"spreadsheet" not in archive.open("mimetype").read(99)):
        raise _other(file, "an OpenDocument file that is not a spreadsheet", _CHOOSE)
    if sum(entry.compress_size for entry in archive.infolist()) > limits.FILE_BYTES:
        raise too_large(file, limits.FILE_BYTES)
    if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
        raise limits.too_large_unpacked(file)
    from sequela.tabular.other_workbooks import OtherWorkbook

    return OtherWorkbook(file, stream)


def _other(file: str, what: str, remedy: str) -> InputError:
    return InputError(Problem(file, f"it is {what}", remedy))
