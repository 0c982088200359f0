"""Reads the study's title and its author's notes."""

from sequela.documents.workbook import layout
from sequela.documents.workbook.reading.gathered import Gathered
from sequela.parameters.text import folded
from sequela.tabular.cells import Spot
from sequela.tabular.sheet import Sheet, text_of


def read_title(gathered: Gathered, sheet: Sheet, example: str) -> bool:
    """It is in the row of its label, and in the same column as the example's name. Returns whether it is there."""
    cells = [(folded(text_of(each)), row, column) for row, own in sheet.rows.items() for column, each in own.items()]
    rows = {text: row for text, row, _ in reversed(cells)}
    if folded(layout.TITLE) not in rows or folded(layout.EXAMPLE) not in rows:
        return False
    beside = [column for text, row, column in cells if (text, row) == (folded(example), rows[folded(layout.EXAMPLE)])]
    if not beside:
        return False
    spot = Spot(sheet, rows[folded(layout.TITLE)], beside[0])
    if not spot.text:
        raise spot.refusal("the study's title is empty", f'Enter one, or "{layout.NO_TITLE}".')
    title = "" if folded(spot.text) == layout.NO_TITLE else spot.text
    names = [*(gathered.record.names[:1] if gathered.record else ()), gathered.study.title]
    gathered.title = next((name for name in names if folded(name) == folded(title)), title)
    gathered.spots[layout.SHARED, layout.TITLE] = spot
    if folded(layout.AUTHOR_NOTES) in rows:
        spot = gathered.spots[layout.SHARED, layout.AUTHOR_NOTES] = Spot(
            sheet, rows[folded(layout.AUTHOR_NOTES)], beside[0]
        )
        # Their lines are kept, which a label's are not.
        gathered.author_notes = spot.label if isinstance(spot.label, str) else spot.text
    return True
