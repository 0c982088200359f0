import io
import zipfile

import pytest

from sequela import InputError
from sequela.tabular import limits
from sequela.tabular.book import read_book
from tests.tabular import archives

OLD_OFFICE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


def archive_of(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, "x")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (OLD_OFFICE, "holds no workbook"),
        (OLD_OFFICE + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        (b"%PDF-1.7", "a PDF"),
        (b"<html><table>", "a web page"),
        (b"a,b\n1,2\n", "plain text"),
        (bytes(range(256)), "neither a workbook nor a text table"),
        (archive_of("word/document.xml"), "a Word document"),
        (archive_of("xl/workbook.bin"), "damaged"),
        (archive_of("content.xml"), "OpenDocument"),
        (archive_of("data.csv"), "a ZIP archive"),
        (archive_of("[Content_Types].xml"), "damaged"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_another_kind_of_file_is_named(tmp_path, content, words):
    (tmp_path / "file.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_book(tmp_path / "file.xlsx")


def test_a_truncated_or_garbled_workbook_is_refused_or_read_right(tmp_path):
    path = archives.write_sheet(tmp_path / "file.xlsx", [archives.HEADER])
    content = path.read_bytes()
    path.write_bytes(content[: len(content) // 2])
    with pytest.raises(InputError, match="cut short"):
        read_book(path)
    for position in range(4, len(content), 11):
        path.write_bytes(content[:position] + b"\xff" + content[position + 1 :])
        try:
            assert read_book(path).sheets[0].rows == {1: {1: "Key", 2: "Value"}}
        except InputError:
            continue


def test_a_sheet_formatted_to_the_last_row_is_ordinary(tmp_path):
    (sheet,) = read_book(archives.formatted_to_the_last_row(tmp_path / "file.xlsx")).sheets
    assert sheet.rows == {1: {1: "Key", 2: "Value"}, 2: {1: "settings.discount_costs", 2: 0.05}}


def test_cells_without_addresses_and_text_in_runs(tmp_path):
    text = "<is><r><t>a</t></r><r><t>b_x000D_</t></r><rPh><t>guide</t></rPh></is>"
    rows = ['<row r="2"/>', f'<row><c r="B3"/><c t="inlineStr">{text}</c><c t="str"><f>""</f><v/></c></row>']
    assert read_book(archives.write_sheet(tmp_path / "file.xlsx", rows)).sheets[0].rows == {3: {3: "ab\r"}}


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (archives.too_many_cells, "3,000,000 cells"),
        (archives.too_large_unpacked, "unpacks to more than the limit of 400 MB"),
        (lambda path: archives.write_sheet(path, [], '<!DOCTYPE a [<!ENTITY b "c">]>'), "document type"),
        (lambda path: path.write_text("1,2,3,4\n" * 800_000), "3,000,000 cells"),
    ],
)
def test_the_limits(tmp_path, write, words):
    write(tmp_path / "file")
    with pytest.raises(InputError, match=words):
        read_book(tmp_path / "file")


def test_the_limit_on_a_files_size(tmp_path):
    with (tmp_path / "file.xlsx").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_book(tmp_path / "file.xlsx")
