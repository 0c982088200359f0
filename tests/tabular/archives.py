"""Workbooks with hand-written XML, for shapes that a library would be slow to write or cannot."""

import io
import struct
import zipfile

import xlsxwriter

from sequela.tabular.sheet import Percent

SHEET = "xl/worksheets/sheet1.xml"
HEADER = (
    '<row r="1"><c r="A1" t="inlineStr"><is><t>Key</t></is></c><c r="B1" t="inlineStr"><is><t>Value</t></is></c></row>'
)


def write_sheet(path, pieces, prolog=""):
    """The pieces are the XML of the rows."""
    blank = io.BytesIO()
    with xlsxwriter.Workbook(blank) as book:
        book.add_worksheet()
    with zipfile.ZipFile(blank) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in set(old.namelist()) - {SHEET}:
            new.writestr(name, old.read(name))
        with new.open(SHEET, "w") as sheet:
            namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
            sheet.write(f'{prolog}<worksheet xmlns="{namespace}"><sheetData>'.encode())
            for piece in pieces:
                sheet.write(piece.encode())
            sheet.write(b"</sheetData></worksheet>")
    return path


def formatted_to_the_last_row(path):
    first = (
        '<row r="2"><c r="A2" t="inlineStr"><is><t>settings.discount_costs</t></is></c><c r="B2"><v>0.05</v></c></row>'
    )
    blanks = (
        f'<row r="{row}" s="0"><c r="A{row}" s="0"/><c r="B{row}" s="0"></c></row>' for row in range(3, 2**20 + 1)
    )
    return write_sheet(path, [HEADER, first, "".join(blanks)])


def too_many_cells(path):
    return write_sheet(path, [f"<row>{'<c><v>1</v></c>' * 1000}</row>"] * 3100)


def too_large_unpacked(path):
    return write_sheet(path, [" " * 2**20] * 401)


def write_binary_workbook(path, rows):
    """The fewest records of [MS-XLSB] that make a workbook of one sheet."""

    def record(kind, body=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128])
        return head + bytes([len(body)]) + body

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(13))
        for column, cell in enumerate(row):
            place = struct.pack("<2I", column, isinstance(cell, Percent))
            if cell == "#DIV/0!":
                sheet += record(3, place + bytes([7]))
            elif isinstance(cell, str):
                sheet += record(6, place + text(cell))
            else:
                sheet += record(5, place + struct.pack("<d", cell))
    styles = record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + text("0.0%")) + record(616)
    styles += record(617, struct.pack("<I", 2))
    styles += b"".join(record(47, struct.pack("<2H", 0, number) + bytes(12)) for number in (0, 164)) + record(618)
    listing = record(156, struct.pack("<2I", 0, 1) + text("rId1") + text("People"))
    relation = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("_rels/.rels", relation.format(f"{kinds}officeDocument", "xl/workbook.bin"))
        archive.writestr(
            "xl/workbook.bin", record(131) + record(143) + listing + record(144) + record(157) + record(132)
        )
        archive.writestr("xl/_rels/workbook.bin.rels", relation.format(f"{kinds}worksheet", "worksheets/sheet1.bin"))
        archive.writestr("xl/styles.bin", styles)
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
