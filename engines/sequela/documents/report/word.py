"""Lays out paragraphs, tables and figures in Word's own styles, so that a reader can restyle and extend them."""

import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime

import docx
import numpy as np
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Inches, Pt, RGBColor
from docx.table import Table, _Cell
from docx.text.paragraph import Paragraph

from sequela.documents.report.brief import TITLE_POINTS
from sequela.documents.report.charts import add_chart
from sequela.documents.report.diagrams import add_diagram
from sequela.documents.report.headings import TO_WRITE
from sequela.documents.report.outline import (
    KEPT_TOGETHER_ROWS,
    MOST_MAP_CELLS,
    PAGE_POINTS,
    TABLE_POINTS,
    TYPE_POINTS,
    WIDTH_INCHES,
    Item,
    Panels,
    Text,
    column_widths,
    table_texts,
)
from sequela.results.colors import strategy_colors
from sequela.results.columns import short
from sequela.results.figures import Diagram, HeatMap
from sequela.results.findings import DataTable

_NAVY, _BAND, _RULE, _BOX, _GRAY = "1F3A5F", "DDE6F1", "C8CED6", "EEF3F9", "595959"
_MINUS = re.compile(r"(?<=[ (])-(?=\$[^\n\t]*$)")
"""A line may break between a hyphen and a dollar sign, and a loss would then read as a gain."""
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MAP_LABELS = 5
_SPACING_POINTS = {
    "Normal": (6, 6),
    "Title": (0, 6),
    "Heading 1": (14, 4),
    "Heading 2": (10, 3),
    "Caption": (10, 3),
    "Table Text": (1.5, 1.5),
    "Table Note": (2, 2),
    "Brief": (6, 3),
    "Answer": (4, 4),
    "List Bullet": (3, 3),
    "List Number": (2, 2),
}
_TODAYS_WORD = "15"


class WordDocument:
    def __init__(self, title: str, stamp: str, strategies: Sequence[str]) -> None:
        self._document, self._strategies = docx.Document(), strategies
        self._counts = {"Table": 0, "Figure": 0}
        self._set_styles()
        self._leave_compatibility_mode()
        properties, section = self._document.core_properties, self._document.sections[0]
        properties.title, properties.author, properties.comments = _clean(title)[:255], "", stamp
        properties.created = properties.modified = datetime.now(UTC)
        properties.last_modified_by = ""
        section.left_margin = section.right_margin = Inches((8.5 - WIDTH_INCHES) / 2)
        section.top_margin = section.bottom_margin = Inches((11 - PAGE_POINTS / 72) / 2)
        section.footer_distance = Inches(0.4)
        footer = section.footer.paragraphs[0]
        footer.add_run(f"{stamp}. Page ")
        _add_field(footer, "PAGE", "1")
        self._document.add_paragraph(_clean(title), "Title")

    def _set_styles(self) -> None:
        styles = self._document.styles
        for name in ("Table Text", "Table Note", "Brief", "Answer"):
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        sizes = {"Title": TITLE_POINTS, "Heading 1": 14, "Heading 2": 11, "Caption": 9, "Footer": 8}
        for name, points in (*sizes.items(), *TYPE_POINTS.items(), ("Table Text", TABLE_POINTS)):
            styles[name].font.size = Pt(points)
        styles["Normal"].font.name, styles["Title"].font.bold = "Calibri", True
        for name in ("Title", "Heading 1", "Heading 2", "Caption"):
            styles[name].font.color.rgb = RGBColor.from_string(_NAVY)
        for name in ("Table Note", "Footer"):
            styles[name].font.color.rgb = RGBColor.from_string(_GRAY)
        for name, (before, after) in _SPACING_POINTS.items():
            layout = styles[name].paragraph_format
            layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1
            for close in styles[name].element.xpath("w:pPr/w:contextualSpacing"):
                close.getparent().remove(close)
        styles["Caption"].paragraph_format.keep_with_next = True
        box = _borders("w:pBdr", ("top", "left", "bottom", "right"), _BOX, space=3)
        for element in (box, _shading(_BOX)):
            styles["Answer"].element.pPr.find(qn("w:spacing")).addprevious(element)
        self._cell_style = styles["Table Text"].style_id

    def _leave_compatibility_mode(self) -> None:
        """The library's template is of Word 2010."""
        settings = self._document.settings.element
        for setting in settings.iter(qn("w:compatSetting")):
            if setting.get(qn("w:name")) == "compatibilityMode":
                setting.set(qn("w:val"), _TODAYS_WORD)
        for zoom in settings.iter(qn("w:zoom")):
            zoom.attrib.clear()
            zoom.set(qn("w:percent"), "100")

    def heading(self, text: str, level: int, begins_a_page: bool = False) -> None:
        heading = self._document.add_heading(_clean(text), level)
        if begins_a_page:
            heading.paragraph_format.page_break_before = True

    def add(self, item: Item) -> None:
        if isinstance(item, str):
            item = Text(item)
        if isinstance(item, Text):
            paragraph = self._document.add_paragraph(style=item.style)
            if item.style == "Table Note" and (before := paragraph._p.getprevious()).tag == qn("w:p"):
                Paragraph(before, paragraph).paragraph_format.keep_with_next = True
            if item.lead:
                lead = paragraph.add_run(f"{_clean(item.lead)} ")
                lead.bold, lead.font.color.rgb = True, RGBColor.from_string(_NAVY)
            _write(paragraph, item.text)
        elif isinstance(item, DataTable):
            self._table(item)
        elif isinstance(item, HeatMap):
            self._map(item)
        elif isinstance(item, Diagram | Panels):
            self._caption("Figure", item.title)
            add_diagram(self._document.add_paragraph(), item, self._counts["Figure"])
        elif any(np.isfinite(each.values).any() for each in item.series):
            self._caption("Figure", item.title)
            add_chart(self._document.add_paragraph(), item, self._counts["Figure"], self._strategies)

    def content(self) -> bytes:
        file = io.BytesIO()
        self._document.save(file)
        return file.getvalue()

    def _caption(self, kind: str, title: str) -> None:
        self._counts[kind] += 1
        caption = self._document.add_paragraph(f"{kind} ", "Caption")
        _add_field(caption, f"SEQ {kind} \\* ARABIC", str(self._counts[kind]))
        caption.add_run(f". {_clean(title)}")

    def _grid(self, rows: int, widths: Sequence[float]) -> tuple[Table, list[tuple[_Cell, ...]]]:
        table = self._document.add_table(rows, len(widths))
        table.autofit = False
        cells = [row.cells for row in table.rows]
        for place, (column, width) in enumerate(zip(table.columns, widths, strict=True)):
            column.width = Inches(width)
            for row in cells:
                row[place].width = Inches(width)
                # By its identifier: looking a style up by name for every cell takes seconds.
                row[place].paragraphs[0]._p.style = self._cell_style
        return table, cells

    def _table(self, data: DataTable) -> None:
        if data.title:
            self._caption("Table", data.title)
        texts = table_texts(data)
        widths, shrink = column_widths(texts)
        table, cells = self._grid(len(texts), widths)
        _rule(table)
        for line, (row, entries) in enumerate(zip(cells, texts, strict=True)):
            properties = table.rows[line]._tr.get_or_add_trPr()
            properties.extend(OxmlElement(tag) for tag in ("w:cantSplit", "w:tblHeader")[: 1 if line else 2])
            for cell, text, column in zip(row, entries, data.columns, strict=True):
                paragraph = cell.paragraphs[0]
                _write(paragraph, text, bold=not line, points=TABLE_POINTS * shrink if shrink < 1 else None)
                if column.style != "text":
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if not line or line < len(texts) - 1 <= KEPT_TOGETHER_ROWS:
                    paragraph.paragraph_format.keep_with_next = True
                if not line:
                    _shade(cell, _BAND)

    def _map(self, figure: HeatMap) -> None:
        """Word has no such chart, so it is a table of shaded cells."""
        self._caption("Figure", figure.title)
        across, up = (
            np.unique(np.linspace(0, len(axis) - 1, MOST_MAP_CELLS).round().astype(int))
            for axis in (figure.x, figure.y)
        )
        names, colors, codes = self._map_key(figure)
        table, cells = self._grid(len(up) + 1, [0.8, *[(WIDTH_INCHES - 0.8) / len(across)] * len(across)])
        for row, y in zip(cells, up[::-1], strict=False):
            _write(row[0].paragraphs[0], short(figure.y[y]))
            row[0].paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
            row[0].paragraphs[0].paragraph_format.keep_with_next = True
            for cell, code in zip(row[1:], codes[across, y], strict=True):
                if np.isfinite(code):
                    _shade(cell, colors[int(code)])
        for group in np.array_split(np.arange(len(across)), min(_MAP_LABELS, len(across))):
            cell = table.cell(len(up), int(group[0]) + 1).merge(table.cell(len(up), int(group[-1]) + 1))
            _write(cell.paragraphs[0], short(figure.x[across[group[0]]]))
        key = self._document.add_paragraph(
            _clean(f"Across: {figure.x_title}. Up: {figure.y_title}. {figure.value_title}: "), "Table Note"
        )
        for name, color in zip(names, colors, strict=True):
            key.add_run(" ■ ").font.color.rgb = RGBColor.from_string(color)
            key.add_run(_clean(name))

    def _map_key(self, figure: HeatMap) -> tuple[Sequence[str], list[str], np.ndarray]:
        """The legend's names and colors, and each cell's place in it."""
        if figure.categories:
            colors = strategy_colors([*self._strategies, *figure.categories])
            return figure.categories, [colors[name][1:].upper() for name in figure.categories], figure.values
        blues = ["EFF3FF", "BDD7E7", "6BAED6", "3182BD", "08519C"]
        starts = np.linspace(np.nanmin(figure.values), np.nanmax(figure.values), len(blues), endpoint=False)
        codes = np.where(np.isnan(figure.values), np.nan, np.digitize(figure.values, starts[1:]))
        return [f"from {short(start)}" for start in starts], blues, codes


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _write(paragraph: Paragraph, text: str, bold: bool = False, points: float | None = None) -> None:
    for piece in filter(None, TO_WRITE.split(_clean(text))):
        first, *negatives = _MINUS.split(piece)
        run = paragraph.add_run(first)
        for rest in negatives:
            run.element.append(OxmlElement("w:noBreakHyphen"))
            run.add_text(rest)
        if bold:
            run.bold = True
        if points:
            run.font.size = Pt(max(int(2 * points) / 2, 5))
        if TO_WRITE.fullmatch(piece):
            run.font.highlight_color = WD_COLOR_INDEX.YELLOW


def _add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    run = paragraph.add_run(shown).element
    run.addprevious(field)
    field.append(run)


def _shading(color: str) -> BaseOxmlElement:
    return OxmlElement("w:shd", {qn("w:val"): "clear", qn("w:color"): "auto", qn("w:fill"): color})


def _shade(cell: _Cell, color: str) -> None:
    cell._tc.get_or_add_tcPr().append(_shading(color))


def _borders(tag: str, sides: Sequence[str], color: str, space: int = 0) -> BaseOxmlElement:
    borders = OxmlElement(tag)
    line = {qn("w:val"): "single", qn("w:sz"): "4", qn("w:space"): str(space), qn("w:color"): color}
    borders.extend(OxmlElement(f"w:{side}", line) for side in sides)
    return borders


def _rule(table: Table) -> None:
    # Word insists on the order of a table's properties.
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(_borders("w:tblBorders", ("top", "bottom", "insideH"), _RULE))
