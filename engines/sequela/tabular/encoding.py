"""Tells how a text file is encoded, or refuses one whose letters could only be guessed."""

import codecs
import re
from collections.abc import Iterator
from typing import BinaryIO

from sequela.base.errors import InputError, Problem

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = "cp1252"
_CONTROL = re.compile("[\0-\x08\x0e-\x19]")
# Windows-1252's ellipsis, quotes, dashes and no-break space are left out, since they do come in runs.
_ACCENTED = rb"[\x80-\x84\x86-\x90\x98-\x9f\xa1-\xff]"
# A Western word has its accents among plain letters. A Chinese, Korean, Cyrillic or Greek one has no plain letters.
_OTHER_SCRIPT = re.compile(rb"%b{4,}|(?<![A-Za-z\x80-\xff])%b{2,3}(?![A-Za-z\x80-\xff])" % (_ACCENTED, _ACCENTED))
_JAPANESE = re.compile(rb"(?<![A-Za-z])(?:[\x81-\x84\x88-\x9f\xe0-\xea][\x40-\x7e\x80-\xfc]){2,}(?![A-Za-z])")
_RARE_IN_WESTERN = re.compile(rb"[\x81-\x84\x88-\x90\x95\x98\x9b\x9f]")
_ACCENT_IN_UTF_8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]")


def find_encoding(file: str, stream: BinaryIO) -> str:
    start = next(_chunks(stream), b"")
    wide = [encoding for mark, encoding in _MARKS.items() if start.startswith(mark)][:1]
    if not wide and b"\0" in start[:200]:
        wide = ["utf-16-le" if start[1:200:2].count(0) > start[:200:2].count(0) else "utf-16-be"]
    likeliest = wide[0] if wide else "utf-8"
    if _CONTROL.search(start.decode(likeliest, errors="replace")):
        raise not_a_table(file)
    if _decodes(stream, likeliest):
        return likeliest
    if wide:
        raise not_a_table(file)
    if _decodes(stream, _WESTERN) and not _would_be_garbled(stream):
        return _WESTERN
    fault = "its text is not all in UTF-8, UTF-16 or Windows-1252; it may be in a code page such as GBK or Shift JIS"
    raise InputError(Problem(file, fault, 'Open it in Excel, and save it as "CSV UTF-8" or as an Excel Workbook.'))


def not_a_table(file: str) -> InputError:
    return InputError(Problem(file, "it is neither a workbook nor a text table", "Choose a workbook or a CSV file."))


def _decodes(stream: BinaryIO, encoding: str) -> bool:
    try:
        for _ in codecs.iterdecode(_chunks(stream), encoding):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _would_be_garbled(stream: BinaryIO) -> bool:
    """Any bytes can be read as Windows-1252, so only their pattern shows that the result would be garbled."""
    chunk = next((chunk for chunk in _chunks(stream) if not chunk.isascii()), b"")
    garbled = max(sum(map(len, pattern.findall(chunk))) for pattern in (_OTHER_SCRIPT, _ACCENT_IN_UTF_8))
    # Shift JIS has a plain letter as the second byte of many characters.
    is_japanese = any(map(_RARE_IN_WESTERN.search, _JAPANESE.findall(chunk)))
    return is_japanese or 2 * garbled > len(re.findall(_ACCENTED, chunk))


def _chunks(stream: BinaryIO) -> Iterator[bytes]:
    stream.seek(0)
    while chunk := stream.read(2**20):
        yield chunk
