"""The cells of .xls, .xlsb and .ods workbooks that show a percentage or hold an error, which calamine does not tell."""

import io
from collections.abc import Iterator
from itertools import product
from typing import BinaryIO, NamedTuple
from xml.etree.ElementTree import fromstring, iterparse
from zipfile import ZipFile

from sequela.tabular.xlsx import is_percent_format, part_name

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_BUILT_IN_PERCENT_FORMATS = (9, 10)
# The kinds of record in [MS-XLSB].
_ROW, _FORMAT, _STYLE, _SHEET, _CELL_STYLES_BEGIN, _CELL_STYLES_END = 0, 44, 47, 156, 617, 618
_NUMBER_CELLS, _ERROR_CELLS = (2, 5, 9), (3, 11)


class Mark(NamedTuple):
    sheet: str
    row: int
    column: int
    """Both from 1."""
    is_error: bool
    """Or else it is a percentage."""


def marks_in(stream: BinaryIO) -> Iterator[Mark]:
    """A damaged workbook raises ValueError, or an error of zipfile or the XML parser."""
    stream.seek(0)
    content = stream.read()
    if not content.startswith(b"PK"):
        return _of_old_workbook(content)
    archive = ZipFile(io.BytesIO(content))
    parts = {part_name(name): name for name in archive.namelist()}
    return _of_open_document(archive) if "content.xml" in parts else _of_binary_workbook(archive, parts)


def _of_old_workbook(content: bytes) -> Iterator[Mark]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except Exception as error:  # It lets through whatever a garbled record happens to raise.
        raise ValueError(str(error)) from None
    formats = {key for key, each in book.format_map.items() if is_percent_format(each.format_str or "")}
    styles = {number for number, style in enumerate(book.xf_list) if style.format_key in formats}
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                is_error = kind == xlrd.XL_CELL_ERROR
                if is_error or (kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in styles):
                    yield Mark(sheet.name, row + 1, column + 1, is_error)


def _of_open_document(archive: ZipFile) -> Iterator[Mark]:
    sheet, row = "", 1
    for event, element in iterparse(archive.open("content.xml"), ("start", "end")):
        if (event, element.tag) == ("start", f"{_TABLE}table"):
            sheet, row = element.get(f"{_TABLE}name", ""), 1
        elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
            rows, column = range(row, row + int(element.get(f"{_TABLE}number-rows-repeated", 1))), 1
            for cell in element:
                columns = range(column, column + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
                kinds = {kind for name, kind in cell.items() if name.endswith("}value-type")}
                if not kinds.isdisjoint(("error", "percentage")):
                    yield from (Mark(sheet, *place, "error" in kinds) for place in product(rows, columns))
                column = columns.stop
            row = rows.stop
            element.clear()


def _of_binary_workbook(archive: ZipFile, parts: dict[str, str]) -> Iterator[Mark]:
    def content(name: str) -> bytes:
        return archive.read(parts[name]) if name in parts else b""

    styles = _percent_styles(content("xl/styles.bin"))
    targets = {each.get("Id"): each.attrib["Target"] for each in fromstring(content("xl/_rels/workbook.bin.rels"))}
    for listing in (body for kind, body in _records(content("xl/workbook.bin")) if kind == _SHEET):
        link, end = _text(listing, 8)
        sheet, target, row = _text(listing, end)[0], targets.get(link, ""), 0
        for kind, body in _records(content(part_name(target if target.startswith("/") else f"xl/{target}"))):
            if kind == _ROW:
                row = _whole(body[:4])
            elif kind in _ERROR_CELLS or (kind in _NUMBER_CELLS and _whole(body[4:7]) in styles):
                yield Mark(sheet, row + 1, _whole(body[:4]) + 1, kind in _ERROR_CELLS)


def _percent_styles(content: bytes) -> set[int]:
    formats, used, is_for_cells = set(_BUILT_IN_PERCENT_FORMATS), [], False
    for kind, body in _records(content):
        if kind == _FORMAT and is_percent_format(_text(body, 2)[0]):
            formats.add(_whole(body[:2]))
        elif kind in (_CELL_STYLES_BEGIN, _CELL_STYLES_END):
            is_for_cells = kind == _CELL_STYLES_BEGIN
        elif kind == _STYLE and is_for_cells:
            used.append(_whole(body[2:4]))
    return {style for style, number in enumerate(used) if number in formats}


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each begins with its kind and its size, seven bits to a byte."""
    at = 0
    while at < len(content):
        head = []
        for _ in range(2):
            number, shift, has_more = 0, 0, True
            while has_more and shift < 28:
                number, has_more = number | (content[at] & 127) << shift, content[at] > 127
                at, shift = at + 1, shift + 7
            head.append(number)
        yield head[0], content[at : at + head[1]]
        at += head[1]


def _whole(content: bytes) -> int:
    return int.from_bytes(content, "little")


def _text(body: bytes, at: int) -> tuple[str, int]:
    """With where it ends."""
    end = at + 4 + 2 * _whole(body[at : at + 4])
    return body[at + 4 : end].decode("utf-16-le", "replace"), end
