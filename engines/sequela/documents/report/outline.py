"""The parts of a report as plain data, and about how much of a page each takes."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from sequela.results.figures import Bars, Curves, Diagram, Figure, HeatMap
from sequela.results.findings import Column, DataTable

WIDTH_INCHES, PAGE_POINTS = 6.7, 684
Style = Literal["Normal", "Brief", "Answer", "Table Note", "List Bullet", "List Number"]
TYPE_POINTS: dict[Style, float] = {
    "Normal": 10,
    "Brief": 9.5,
    "Answer": 10,
    "Table Note": 8,
    "List Bullet": 10,
    "List Number": 9.5,
}
TABLE_POINTS, CELL_PADDING_INCHES = 8.5, 0.16
# Heights are judged by the wide typeface that stands in where Calibri is missing, so that a page fits anywhere.
_CHARACTER_EMS, _LINE_EMS = 0.53, 1.17
_CAPTION_POINTS, _HEADING_POINTS, _MAP_ROW_POINTS = 26, 30, 15
_LONG_TABLE_ROWS = 18
_CHART_INCHES, _TALLEST_INCHES = 2.8, 8.2
"""LibreOffice squashes the text of a shorter chart."""
APPENDIX = -1
"""The worth of what is never in the main text."""
LABEL_CHARACTERS, MOST_MAP_CELLS, KEPT_TOGETHER_ROWS = 52, 21, 12


@dataclass(frozen=True)
class Text:
    text: str
    lead: str = ""
    """A few words in bold that open it."""
    style: Style = "Normal"

    def __str__(self) -> str:
        return f"{self.lead} {self.text}".strip()


@dataclass(frozen=True)
class Panels:
    """Small diagrams, two abreast, that show a structure without its numbers."""

    title: str
    diagrams: Sequence[Diagram]


Item = str | Text | DataTable | Figure | Panels


@dataclass(frozen=True)
class Spare:
    """Items that leave the main text if it is too long: first those of least worth, and of those the last."""

    items: Sequence[Item]
    worth: int


@dataclass(frozen=True)
class Section:
    title: str
    items: Sequence[Item | Spare]
    level: int = 1

    @property
    def contents(self) -> list[Item]:
        return [item for each in self.items for item in (each.items if isinstance(each, Spare) else [each])]


def exhibit(item: Item, worth: int) -> Spare:
    """A long table goes to the appendix, however much room there is."""
    return Spare([item], APPENDIX if isinstance(item, DataTable) and len(item.rows) > _LONG_TABLE_ROWS else worth)


def text_table(key: str, title: str, headings: Sequence[str], rows: list[list[str]]) -> DataTable:
    return DataTable(key, title, [Column(heading, heading, "text") for heading in headings], rows)


def fitted(sections: Sequence[Section], pages: float) -> tuple[list[Section], list[Item]]:
    """The sections within so many pages, as far as their spare items allow; and the items that they gave up."""
    spares = [each for section in sections for each in section.items if isinstance(each, Spare)]
    heights = {id(item): points(item) for section in sections for item in section.contents}
    dropped = {id(spare) for spare in spares if spare.worth == APPENDIX}

    def kept() -> list[Section]:
        return [replace(each, items=[item for item in each.items if id(item) not in dropped]) for each in sections]

    for spare in reversed(sorted(spares, key=lambda spare: -spare.worth)):  # noqa: C413 - ties go last first
        if _length(kept(), heights) > pages * PAGE_POINTS:
            dropped.add(id(spare))
    return kept(), [item for spare in spares if id(spare) in dropped for item in spare.items]


def _length(sections: Sequence[Section], heights: Mapping[int, float]) -> float:
    """In points, with the gaps that are left where a figure or a short table must go on to the next page."""
    length = heading = 0.0
    for section in sections:
        heading += _HEADING_POINTS * bool(section.title and (section.items or section.level == 1))
        for item in section.contents:
            height, left = heading + heights[id(item)], -length % PAGE_POINTS
            may_split = isinstance(item, str | Text) or (
                isinstance(item, DataTable) and len(item.rows) > KEPT_TOGETHER_ROWS
            )
            length += height + left * (height > left and not may_split)
            heading = 0
    return length


def points(item: Item) -> float:
    """Its height."""
    if isinstance(item, str | Text):
        size = TYPE_POINTS[item.style if isinstance(item, Text) else "Normal"]
        return lines(str(item), WIDTH_INCHES - 0.2, size) * size * _LINE_EMS + 6
    if isinstance(item, DataTable):
        texts = table_texts(item)
        widths, shrink = column_widths(texts)
        size = TABLE_POINTS * shrink
        rows = (max(lines(t, w - CELL_PADDING_INCHES, size) for t, w in zip(r, widths, strict=True)) for r in texts)
        return _CAPTION_POINTS * bool(item.title) + sum(row * size * _LINE_EMS + 4 for row in rows) + 2
    if isinstance(item, HeatMap):
        return _CAPTION_POINTS + _MAP_ROW_POINTS * (min(len(item.y), MOST_MAP_CELLS) + 4)
    return _CAPTION_POINTS + 72 * inches(item) + 12


def lines(text: str, width_inches: float, size: float) -> int:
    characters = max(72 * width_inches / (size * _CHARACTER_EMS) - 1, 1)
    return sum(max(math.ceil(len(line) / characters), 1) for line in text.split("\n"))


def inches(figure: Curves | Bars | Diagram | Panels) -> float:
    """A figure's height."""
    if isinstance(figure, Panels):
        return sum(panel_inches(figure.diagrams[at : at + 2]) for at in range(0, len(figure.diagrams), 2))
    if isinstance(figure, Diagram):
        return min(0.62 * (max((node.row for node in figure.nodes), default=0) + 1), _TALLEST_INCHES)
    if not (isinstance(figure, Bars) and figure.horizontal):
        legend = len(figure.series) + len(figure.marks if isinstance(figure, Curves) else ())
        return _CHART_INCHES + 0.09 * min(max(legend - 3, 0), 16)
    label_lines = max(len(textwrap.wrap(label, LABEL_CHARACTERS)) for label in figure.categories)
    row = max(0.1 + 0.12 * label_lines, 0 if figure.base is not None else 0.1 * len(figure.series))
    return min(max(0.9 + row * len(figure.categories), _CHART_INCHES), _TALLEST_INCHES)


def panel_inches(abreast: Sequence[Diagram]) -> float:
    return 0.28 + 0.5 * (max(node.row for diagram in abreast for node in diagram.nodes) + 1)


def table_texts(table: DataTable) -> list[list[str]]:
    return [[column.label for column in table.columns], *table.texts()]


def column_widths(texts: list[list[str]]) -> tuple[list[float], float]:
    """In inches, with no word broken; and the factor by which the type must shrink for that."""
    columns = list(zip(*texts, strict=True))
    words = np.array(
        [max(min(len(word), 22) for text in column for word in text.split() or [""]) for column in columns]
    )
    wholes = np.array([min(np.quantile([len(text) for text in column[1:] or column], 0.95), 70) for column in columns])
    room = WIDTH_INCHES - CELL_PADDING_INCHES * len(columns)
    least = (words + 0.5) * 0.66 * TABLE_POINTS / 72
    shrink = min(max(room, 0.5) / least.sum(), 1)
    wanted = np.maximum(np.maximum(wholes, [len(heading) * 0.6 for heading in texts[0]]) - words, 0) + 1
    widths = least * shrink + max(room - least.sum(), 0) * wanted / wanted.sum() + CELL_PADDING_INCHES
    return (widths * WIDTH_INCHES / widths.sum()).tolist(), float(shrink)
