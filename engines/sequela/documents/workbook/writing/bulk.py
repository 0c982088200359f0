"""Long runs of plain rows, put straight into a finished workbook's XML.

XlsxWriter keeps an object for every cell, which for a table of draws takes minutes and gigabytes.
"""

import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

_NEEDS_CODE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_MOST_BYTES_A_CELL = 64


@dataclass(frozen=True)
class BulkRows:
    first_row: int
    """From 0. XlsxWriter must have written none of these rows, but the one after them."""
    rows: Sequence[Sequence[object]]

    def xml(self) -> Iterator[bytes]:
        starts = [f'<c r="{xl_col_to_name(column)}' for column in range(len(self.rows[0]))]
        for number, row in enumerate(self.rows, self.first_row + 1):
            middle = f'{number}"><v>'
            cells = [
                f"{start}{middle}{entry!r}</v></c>"
                if type(entry) is float and math.isfinite(entry)
                else _other_cell(f'{start}{number}"', entry)
                for start, entry in zip(starts, row, strict=True)
            ]
            yield f'<row r="{number}">{"".join(cells)}</row>'.encode()


def _other_cell(opening: str, entry: object) -> str:
    if entry is None or entry == "":
        return ""
    if isinstance(entry, str):
        text = escape(_NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", entry))
        return f'{opening} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    number = float(entry)  # type: ignore[arg-type]
    return f"{opening}><v>{number!r}</v></c>" if math.isfinite(number) else ""


def with_bulk_rows(workbook: bytes, by_sheet: Mapping[int, BulkRows]) -> bytes:
    """Sheets count from 0."""
    parts = {f"xl/worksheets/sheet{position + 1}.xml": rows for position, rows in by_sheet.items()}
    content = io.BytesIO()
    with ZipFile(io.BytesIO(workbook)) as old, ZipFile(content, "w", ZIP_DEFLATED, compresslevel=2) as new:
        for name in old.namelist():
            xml, bulk = old.read(name), parts.get(name)
            if bulk is None:
                new.writestr(name, xml)
                continue
            gap = xml.index(f'<row r="{bulk.first_row + len(bulk.rows) + 1}"'.encode())
            is_huge = len(bulk.rows) * len(bulk.rows[0]) * _MOST_BYTES_A_CELL > ZIP64_LIMIT
            with new.open(name, "w", force_zip64=is_huge) as part:
                part.write(xml[:gap])
                part.writelines(bulk.xml())
                part.write(xml[gap:])
    return content.getvalue()
