"""Reads the stored values of an .xlsx or .xlsm workbook.

openpyxl gives either a cell's formula or its result, so it cannot tell a formula without a result from a blank in one
pass, and it visits every formatted blank. This streams the XML instead, and drops the blanks before parsing.
"""

import math
import posixpath
import re
from collections.abc import Collection, Iterator, Mapping
from datetime import date, datetime
from functools import cache
from itertools import islice
from pathlib import Path
from typing import cast
from urllib.parse import unquote
from xml.etree.ElementTree import Element, XMLPullParser
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from sequela.base.errors import InputError, Problem
from sequela.base.files import too_large
from sequela.tabular import limits
from sequela.tabular.sheet import Content, Percent, Row, Sheet, Unreadable
from sequela.tabular.source import NumberedRows, Source

_CHUNK_BYTES, _HEAD_CHUNKS = 2**16, 64
_BLANK_CELL = re.compile(rb'<c r="[^>]*(?:/>|></c>)')
_BLANK_ROW = re.compile(rb'<row r="[^>]*(?:/>|></row>)')
_CELL_WITHOUT_ADDRESS = re.compile(rb"<c(?:>| [^r])")
_PLAIN_CELL = re.compile(
    r'<c r="([A-Z]+)(\d+)"(?: s="(\d+)")?(?:(?: t="([ns])")?>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?'
    r'<v>([-\d.]{1,99}(?:[eE][-+]?\d\d?)?)</v>| t="inlineStr"><is><t>([^<&_\r]+)</t></is>)</c>'
)
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_FORMAT_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_NO_RESULT = Unreadable(
    "its formula has no stored result", "Open the workbook in Excel or LibreOffice, recalculate it and save it."
)


class Package(Source):
    """An open workbook. A damaged one raises the errors of zipfile, of the XML parser, or of a failed look-up."""

    def __init__(self, file: str, archive: ZipFile) -> None:
        self._file, self._archive = file, archive
        self._parts = {part_name(entry): entry for entry in archive.namelist()}
        self._sheet_parts: dict[str, str] = {}
        self._merged: dict[str, list[tuple[int, int, int, int]]] = {}
        book = next(target for kind, target in self._relations("").values() if kind == "officeDocument")
        relations = self._relations(book)
        parts = {kind: target for kind, target in relations.values() if target in self._parts}
        self._epoch, self._awaits_calculation = WINDOWS_EPOCH, False
        for tag, element in self._elements(book, "sheet", "workbookPr", "calcPr"):
            if tag == "sheet":
                # A module of an old macro is listed as a sheet, and links to nothing.
                link = next((each for name, each in element.items() if name.endswith("}id")), "")
                kind, target = relations[link] if link else ("", "")
                if kind == "worksheet":
                    self._sheet_parts[element.attrib["name"]] = target
            elif element.get("date1904") in ("1", "true"):
                self._epoch = MAC_EPOCH
            elif element.get("fullCalcOnLoad") in ("1", "true"):
                self._awaits_calculation = True
        self.names = list(self._sheet_parts)
        self._check_count([parts["sharedStrings"]] if "sharedStrings" in parts else [], b"</si>")
        self._strings = [_text(element) for _, element in self._elements(parts.get("sharedStrings"), "si")]
        self._styles = self._read_styles(parts.get("styles"))

    def properties(self) -> dict[str, str]:
        """The document's custom properties."""
        parts = dict(self._relations("").values())
        part = parts.get("custom-properties", parts.get("customProperties"))
        return {each.get("name", ""): "".join(each.itertext()).strip() for _, each in self._elements(part, "property")}

    def _sheet(self, name: str, rows: Mapping[int, Row]) -> Sheet:
        return Sheet(Path(self._file).name, name, dict(sorted(rows.items())), tuple(self._merged[name]))

    def _rows(self, name: str, is_head: bool = False) -> NumberedRows:
        """The merged ranges come after the last row."""
        self._merged[name], row = [], 0
        plain: list[tuple[int, Row]] = []
        chunks = self._without_plain_rows(self._chunks(self._sheet_parts[name]), plain)
        for tag, element in self._parsed(chunks, ("row", "mergeCell"), is_head):
            if plain:
                yield from plain
                row = plain[-1][0]
                plain.clear()
            if element is None:
                continue
            if tag == "mergeCell":
                first, _, last = element.attrib["ref"].partition(":")
                self._merged[name].append((*_position(first), *_position(last or first)))
                continue
            row, column, cells = int(element.get("r", row + 1)), 0, {}
            for cell in element:
                address = cell.get("r")
                row, column = _position(address) if address else (row, column + 1)
                content = self._content(cell)
                if content is not None and not (isinstance(content, str) and not content.strip()):
                    cells[column] = content
            if cells:
                yield row, cells

    def _without_plain_rows(self, chunks: Iterator[bytes], plain: list[tuple[int, Row]]) -> Iterator[bytes]:
        """Runs of rows that hold only plain values go into `plain`, ten times faster than through the XML parser."""
        rest = b""
        for chunk in chunks:
            whole, end, rest = (rest + chunk).rpartition(b"</row>")
            if not end:
                whole, rest = rest, b""
            if end and whole.lstrip().startswith(b'<row r="') and (rows := self._plain_rows(whole)):
                plain.extend(rows.items())
                whole = end = b""
            yield whole + end
        yield rest

    def _plain_rows(self, xml: bytes) -> dict[int, Row]:
        """Empty if any cell needs more care."""
        text = _BLANK_CELL.sub(b"", xml).decode(errors="replace")
        cells = _PLAIN_CELL.findall(text)
        if len(cells) != text.count("<c") or "\ufffd" in text or (self._awaits_calculation and "<f" in text):
            return {}
        rows: dict[int, dict[int, Content]] = {}
        strings, styles, last = self._strings, self._styles, ""
        for letters, number, style, kind, stored, inline in cells:
            if number != last:
                row, last = rows.setdefault(int(number), {}), number
            if kind == "s" or inline:
                if (string := inline or strings[int(stored)]).strip():
                    row[_column(letters)] = string
            elif (style or "0") in styles:
                row[_column(letters)] = self._styled(float(stored), styles[style or "0"])
            else:
                row[_column(letters)] = float(stored)
        return {number: row for number, row in rows.items() if row}

    def _content(self, cell: Element) -> Content:
        if len(cell) == 1 and (stored := cell[0].text) and cell.get("t", "n") == "n" and cell[0].tag.endswith("}v"):
            return self._styled(_number(stored), self._styles.get(cell.get("s", "0")))
        children = {_local(child.tag): child for child in cell}
        kind = cell.get("t", "n")
        if "is" in children:
            return _text(children["is"])
        stored = children["v"].text if "v" in children else None
        if not stored:
            return _NO_RESULT if "f" in children and not (kind == "str" and "v" in children) else None
        match kind:
            case "s":
                return self._strings[int(stored)]
            case "str":
                return _unescaped(stored)
            case "b":
                return stored in ("1", "true")
            case "d":
                return _moment(stored)
            case "e":
                return Unreadable(f"it holds the error {stored}", "Correct the formula, or type the value.")
        number = _number(stored)
        # Programs that cannot calculate store a zero, and ask Excel to calculate on opening.
        if number == 0 and "f" in children and self._awaits_calculation:
            return _NO_RESULT
        return self._styled(number, self._styles.get(cell.get("s", "0")))

    def _styled(self, number: float, style: str | None) -> Content:
        if not math.isfinite(number):
            return Unreadable(f"{number} is not a number", "Type the value.")
        if style == "date":
            moment = from_excel(number, self._epoch) if 1 <= number < 2_900_000 else None
            if isinstance(moment, datetime):
                return moment.date()
            return Unreadable(f"{number:g} is shown as a date or a time", "Format the cell as General and retype it.")
        return Percent(number) if style == "percent" else number

    def _read_styles(self, part: str | None) -> dict[str, str]:
        """The styles that show a number as a date or as a percentage."""
        codes, used = dict(BUILTIN_FORMATS), []
        for tag, element in self._elements(part, "numFmts", "cellXfs"):
            if tag == "numFmts":
                codes |= {int(each.attrib["numFmtId"]): each.attrib["formatCode"] for each in element}
            else:
                used = [int(each.get("numFmtId", 0)) for each in element]
        formats = [codes.get(number, "") for number in used]
        return {
            str(style): "percent" if is_percent_format(code) else "date"
            for style, code in enumerate(formats)
            if is_percent_format(code) or is_date_format(_FORMAT_LITERAL.sub("", code))
        }

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        return {
            each.attrib["Id"]: (
                posixpath.basename(each.attrib["Type"]),
                part_name(posixpath.join(folder, each.attrib["Target"].replace("\\", "/"))),
            )
            for _, each in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        }

    def _check_size(self, names: Collection[str]) -> None:
        parts = [self._sheet_parts[name] for name in names]
        self._check_bytes(parts)
        self._check_count(parts, b"v></", b"is></")

    def _check_bytes(self, parts: list[str]) -> None:
        entries = [self._archive.getinfo(self._parts[part]) for part in parts]
        if sum(entry.compress_size for entry in entries) > limits.FILE_BYTES:
            raise too_large(self._file, limits.FILE_BYTES)
        if sum(entry.file_size for entry in entries) > limits.UNPACKED_BYTES:
            raise limits.too_large_unpacked(self._file)

    def _check_count(self, parts: list[str], *endings: bytes) -> None:
        """Counting closing tags is far quicker than parsing, so a file that is too large is refused at once."""
        count = 0
        for chunk in (chunk for part in parts for chunk in self._chunks(part)):
            count += sum(map(chunk.count, endings))
            if count > limits.FILLED_CELLS:
                raise limits.too_many_cells(self._file)

    def _chunks(self, part: str) -> Iterator[bytes]:
        if part not in self._sheet_parts.values():
            self._check_bytes([part])
        with self._archive.open(self._parts[part]) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk

    def _elements(self, part: str | None, *tags: str) -> Iterator[tuple[str, Element]]:
        found = self._parsed(self._chunks(part), tags) if part else ()
        return ((tag, element) for tag, element in found if element is not None)

    def _parsed(
        self, chunks: Iterator[bytes], tags: tuple[str, ...], is_head: bool = False
    ) -> Iterator[tuple[str, Element | None]]:
        """Each is emptied after use, so that memory stays small. None follows each chunk."""
        parser: XMLPullParser[Element] = XMLPullParser(["end"])
        has_addresses = True
        for chunk in islice(chunks, _HEAD_CHUNKS if is_head else None):
            if b"<!DOCTYPE" in chunk:
                fault = "it holds an XML document type, which no spreadsheet program writes"
                raise InputError(Problem(self._file, fault, "Ask for the file again."))
            # A cell without an address is placed by counting the blanks before it.
            has_addresses = has_addresses and not _CELL_WITHOUT_ADDRESS.search(chunk)
            parser.feed(_BLANK_ROW.sub(b"", _BLANK_CELL.sub(b"", chunk)) if has_addresses else chunk)
            for _, element in cast("Iterator[tuple[str, Element]]", parser.read_events()):
                if (tag := _local(element.tag)) in tags:
                    yield tag, element
                    element.clear()
            yield "", None
        if not is_head:
            parser.close()


def is_percent_format(code: str) -> bool:
    return "%" in _FORMAT_LITERAL.sub("", code)


def part_name(path: str) -> str:
    """The form in which two names of one part are equal. Case does not matter."""
    return posixpath.normpath(unquote(path).replace("\\", "/")).lstrip("/").lower()


def _number(stored: str) -> float:
    try:
        return float(stored)
    except ValueError:
        return math.nan


def _moment(stored: str) -> date | str:
    """Strict workbooks store dates as text. A time of day or a duration stays text."""
    day, _, time = stored.partition("T")
    try:
        return time if time and day in ("1899-12-30", "1899-12-31") else date.fromisoformat(day)
    except ValueError:
        return re.sub(r"\.\d+Z?$", "", stored.removeprefix("T"))


@cache
def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


_column = cache(column_index_from_string)


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]), _column(letters)


def _text(element: Element) -> str:
    """Plain or in formatted runs, without any phonetic guide."""
    pieces = [piece for child in element if _local(child.tag) != "rPh" for piece in child.iter()]
    return _unescaped("".join(piece.text or "" for piece in pieces if _local(piece.tag) == "t"))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
