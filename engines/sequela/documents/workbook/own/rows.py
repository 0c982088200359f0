"""Reads the rows of a model's sheet, wherever they and their columns have been moved."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from sequela.base.errors import Problems, did_you_mean
from sequela.documents.workbook import layout
from sequela.documents.workbook.own.sheets import YES_NO, Cells, ModelSheet, Row
from sequela.documents.workbook.reading.lines import Line, find_lines
from sequela.parameters.text import folded, number_text, read_number, tidy
from sequela.tabular.cells import Spot, is_same
from sequela.tabular.sheet import Sheet, Unreadable

_BRITISH = {"minimised": "Minimized"}
_FLAGS = {"y": True, "true": True, "1": True, "x": True, "n": False, "false": False, "0": False}


@dataclass(frozen=True)
class Read:
    row: Row
    """Only the fields whose cells are filled."""
    line: Line

    def spot(self, sheet: ModelSheet, name: str) -> Spot:
        column = self.line.columns.get(sheet.columns[name].heading, min(self.line.columns.values()))
        return Spot(self.line.sheet, self.line.row, column)


class Exact:
    """Gives back the very text or number that was exported, where a spreadsheet program has only rewritten it."""

    def __init__(self, known: Iterable[object]) -> None:
        known = list(known)
        self._texts = {each for each in known if isinstance(each, str)}
        self._by_tidy = {tidy(each): each for each in sorted(self._texts)}
        self._numbers = {f"{each:.13g}": each for each in known if isinstance(each, float)}

    def text(self, raw: str) -> str:
        return raw if raw in self._texts else self._by_tidy.get(tidy(raw), raw.strip())

    def number(self, number: float) -> float:
        known = self._numbers.get(f"{number:.13g}", number)
        return known if is_same(known, number) else number


def lines_of(sheet: Sheet, kind: ModelSheet) -> list[Line] | None:
    headings = [cells.heading for cells in kind.columns.values()]
    return find_lines(
        sheet, [kind.columns[name].heading for name in kind.required], [*headings, layout.ORDER], _BRITISH
    )


def read_rows(lines: Sequence[Line], kind: ModelSheet, exact: Exact, problems: Problems) -> list[Read]:
    """In their stated order. A row without one stays after the row above it."""
    found: list[tuple[float, Read]] = []
    order = 0.0
    for line in lines:
        row = {}
        for name, cells in kind.columns.items() if line.row > line.header_row else ():
            if line.content(cells.heading) is not None:
                with problems.catching():
                    row[name] = _content(line[cells.heading], cells, exact)
        if row:
            stated = line.content(layout.ORDER)
            order = stated if isinstance(stated, float) else order
            found.append((order, Read(row, line)))
    return [read for _, read in sorted(found, key=lambda pair: pair[0])]


def number_at(spot: Spot) -> float:
    content = spot.sheet.with_decimal_point(spot.content) if isinstance(spot.content, str) else spot.content
    if isinstance(content, Unreadable):
        raise spot.refusal(content.fault, content.remedy)
    if isinstance(content, float):
        return float(content)
    if isinstance(content, str) and (typed := read_number(content)):
        return float(typed.digits / (100 if typed.is_percent else 1))
    raise spot.refusal("it holds no number" if content is not None else "the cell is empty", "Enter a number.")


def choice_at(spot: Spot, choices: Any) -> Any:
    word = folded(spot.text)
    known = {folded(str(text)): key for key, label in choices.items() for text in (key, label)}
    known |= _FLAGS if choices is YES_NO else {}
    if word not in known:
        remedy = f"{did_you_mean(word, choices.values())}Choose from: {'; '.join(choices.values())}."
        raise spot.refusal(f'"{spot.text}" is not one of the choices', remedy)
    return known[word]


def _content(spot: Spot, cells: Cells, exact: Exact) -> Any:
    content = spot.content
    if isinstance(content, Unreadable | date):
        fault = content.fault if isinstance(content, Unreadable) else f"it holds the date {content}"
        raise spot.refusal(fault, "Format the cell as Text, and type it again without an equals sign.")
    if cells.is_number:
        return exact.number(number_at(spot))
    if cells.choices:
        return choice_at(spot, cells.choices)
    if isinstance(content, str):
        typed = read_number(content) if cells.is_formula and "," in content else None
        # A lone 0,25 is a number, wherever Excel writes decimals so.
        is_a_number = typed and not typed.comma_may_be_decimal and "(" not in content
        return number_text(number_at(spot)) if is_a_number else exact.text(content)
    return spot.text
