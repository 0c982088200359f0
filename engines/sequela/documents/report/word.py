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
from docx.shared import Inches, Pt, RGBColor
from docx.table import Table, _Cell
from docx.text.paragraph import Paragraph

from sequela.documents.report.charts import WIDTH_INCHES, add_chart
from sequela.documents.report.headings import TO_WRITE
from sequela.results.colors import strategy_colors
from sequela.results.columns import short
from sequela.results.figures import Bars, Curves, Figure, HeatMap
from sequela.results.findings import DataTable

_NAVY, _BAND, _RULE = "1F3A5F", "DDE6F1", "C8CED6"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LEAD_IN = re.compile(r"([A-Z][a-z]+(?: [a-z]+){0,2}\.) (.*)", re.DOTALL)
_KEPT_TOGETHER_ROWS, _MOST_MAP_CELLS, _MAP_LABELS = 16, 41, 5
_INCHES_A_CHARACTER, _CELL_PADDING_INCHES = 0.058, 0.16


class WordDocument:
    def __init__(self, title: str, subtitle: str, stamp: str, strategies: Sequence[str]) -> None:
        self._document, self._strategies = docx.Document(), strategies
        self._counts = {"Table": 0, "Figure": 0}
        self._set_styles()
        properties, section = self._document.core_properties, self._document.sections[0]
        properties.title, properties.author, properties.comments = _clean(title)[:255], "", stamp
        properties.created = properties.modified = datetime.now(UTC)
        section.left_margin = section.right_margin = Inches(1)
        footer = section.footer.paragraphs[0]
        footer.add_run(f"{stamp}. Page ")
        _add_field(footer, "PAGE", "1")
        self._document.add_paragraph(_clean(title), "Title")
        self._document.add_paragraph(_clean(subtitle), "Subtitle")

    def _set_styles(self) -> None:
        styles = self._document.styles
        styles.add_style("Table Text", WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        sizes = {"Normal": 10.5, "Title": 22, "Heading 1": 15, "Heading 2": 12, "Caption": 9.5, "Footer": 8}
        for name, points in {**sizes, "Table Text": 8.5}.items():
            styles[name].font.size = Pt(points)
        styles["Normal"].font.name = "Calibri"
        for name in ("Title", "Subtitle", "Heading 1", "Heading 2", "Caption"):
            styles[name].font.color.rgb = RGBColor.from_string(_NAVY)
        for name, before, after in (("Normal", 6, 6), ("Table Text", 1.5, 1.5), ("Caption", 12, 4)):
            layout = styles[name].paragraph_format
            layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.05
        styles["Caption"].paragraph_format.keep_with_next = True
        self._cell_style = styles["Table Text"].style_id

    def heading(self, text: str, level: int) -> None:
        self._document.add_heading(_clean(text), level)

    def add(self, item: str | DataTable | Figure, *, lead_in: bool = False) -> None:
        """With `lead_in`, a paragraph's short opening sentence is its label."""
        if isinstance(item, str):
            paragraph, match = self._document.add_paragraph(), _LEAD_IN.fullmatch(item) if lead_in else None
            if match:
                paragraph.add_run(f"{match[1]} ").bold = True
            _write(paragraph, match[2] if match else item)
        elif isinstance(item, DataTable):
            self._table(item)
        elif isinstance(item, HeatMap):
            self._map(item)
        elif isinstance(item, Curves | Bars) and any(np.isfinite(each.values).any() for each in item.series):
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
        self._caption("Table", data.title)
        texts = [[column.label for column in data.columns], *data.texts()]
        widths, shrink = _widths(texts)
        table, cells = self._grid(len(texts), widths)
        _rule(table)
        for line, (row, entries) in enumerate(zip(cells, texts, strict=True)):
            properties = table.rows[line]._tr.get_or_add_trPr()
            properties.extend(OxmlElement(tag) for tag in ("w:cantSplit", "w:tblHeader")[: 1 if line else 2])
            for cell, text, column in zip(row, entries, data.columns, strict=True):
                paragraph = cell.paragraphs[0]
                _write(paragraph, text, bold=not line, points=8.5 * shrink if shrink < 1 else None)
                if column.style != "text":
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if not line or line < len(texts) - 1 <= _KEPT_TOGETHER_ROWS:
                    paragraph.paragraph_format.keep_with_next = True
                if not line:
                    _shade(cell, _BAND)

    def _map(self, figure: HeatMap) -> None:
        """Word has no such chart, so it is a table of shaded cells."""
        self._caption("Figure", figure.title)
        across, up = (
            np.unique(np.linspace(0, len(axis) - 1, _MOST_MAP_CELLS).round().astype(int))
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
            _clean(f"Across: {figure.x_title}. Up: {figure.y_title}. {figure.value_title}: ")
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
        run = paragraph.add_run(piece)
        if bold:
            run.bold = True
        if points:
            run.font.size = Pt(max(int(2 * points) / 2, 5))
        if TO_WRITE.fullmatch(piece):
            run.font.highlight_color = WD_COLOR_INDEX.YELLOW


def _widths(texts: list[list[str]]) -> tuple[list[float], float]:
    """In inches, with no word broken; and the factor by which the type must shrink for that."""
    columns = list(zip(*texts, strict=True))
    words = np.array(
        [max(min(len(word), 22) for text in column for word in text.split() or [""]) for column in columns]
    )
    wholes = np.array([min(np.quantile([len(text) for text in column[1:] or column], 0.8), 70) for column in columns])
    room = WIDTH_INCHES - _CELL_PADDING_INCHES * len(columns)
    least = (words + 0.5) * _INCHES_A_CHARACTER
    shrink = min(max(room, 0.5) / least.sum(), 1)
    wanted = np.maximum(np.maximum(wholes, [len(heading) * 0.7 for heading in texts[0]]) - words, 0) + 2
    widths = least * shrink + max(room - least.sum(), 0) * wanted / wanted.sum() + _CELL_PADDING_INCHES
    return (widths * WIDTH_INCHES / widths.sum()).tolist(), float(shrink)


def _add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    field = OxmlElement("w:fldSimple", {qn("w:instr"): instruction})
    run = paragraph.add_run(shown).element
    run.addprevious(field)
    field.append(run)


def _shade(cell: _Cell, color: str) -> None:
    cell._tc.get_or_add_tcPr().append(
        OxmlElement("w:shd", {qn("w:val"): "clear", qn("w:color"): "auto", qn("w:fill"): color})
    )


def _rule(table: Table) -> None:
    borders = OxmlElement("w:tblBorders")
    line = {qn("w:val"): "single", qn("w:sz"): "4", qn("w:color"): _RULE}
    borders.extend(OxmlElement(f"w:{side}", line) for side in ("top", "bottom", "insideH"))
    # Word insists on the order of a table's properties.
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
