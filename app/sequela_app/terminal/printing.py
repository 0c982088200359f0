"""Tables and JSON on standard output."""

import json
import textwrap
from collections.abc import Sequence

from sequela.results.findings import DataTable, Findings

WIDTH = 110


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int = 1) -> None:
    """The first columns are text, aligned left; the others are numbers, aligned right."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, ["-" * width for width in widths], *rows):
        cells = [
            cell.ljust(width) if position < text_columns else cell.rjust(width)
            for position, (cell, width) in enumerate(zip(row, widths, strict=True))
        ]
        print("  ".join(cells).rstrip())


def print_paragraph(text: str) -> None:
    print(textwrap.fill(text, WIDTH))


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_data(table: DataTable) -> None:
    print(f"\n{table.title}")
    text_columns = next(
        (place for place, column in enumerate(table.columns) if column.style != "text"), len(table.columns)
    )
    print_table([column.label for column in table.columns], table.texts(), text_columns)


def print_findings(findings: Findings, everything: bool = False) -> None:
    """Its words and tables; the long tables only with `everything`. A warning on every page is printed once."""
    paragraphs = [{item for item in page.items if isinstance(item, str)} for page in findings.pages]
    on_every_page, said = set.intersection(*paragraphs or [set()]), set()
    for item in (item for page in findings.pages for item in page.items):
        if isinstance(item, str) and item not in said:
            said |= on_every_page & {item}
            print()
            print_paragraph(item)
        elif isinstance(item, DataTable) and (everything or not item.is_detail):
            print_data(item)
