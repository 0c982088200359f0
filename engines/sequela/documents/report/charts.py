"""Figures as Word's own charts, which carry their data and can be edited.

Word and Excel describe a chart in the same XML, so the workbook's code draws it and it is then moved across.
"""

import io
import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from zipfile import ZipFile

import numpy as np
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.opc.part import Part
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches
from docx.text.paragraph import Paragraph

from sequela.base.frozen import Array
from sequela.documents.report.outline import LABEL_CHARACTERS, WIDTH_INCHES, inches
from sequela.documents.workbook.writing.charts import Charts, Range
from sequela.documents.workbook.writing.document import Document, Style, Tab
from sequela.results.figures import Bars, Curves

_LABELS_SHARE = 0.5
_SMALL_TEXT = (
    f'<c:txPr {nsdecls("c", "a")}><a:bodyPr/><a:lstStyle/><a:p><a:pPr><a:defRPr sz="800">'
    '<a:latin typeface="Calibri"/></a:defRPr></a:pPr><a:endParaRPr lang="en-US"/></a:p></c:txPr>'
)
# XlsxWriter leaves out what Excel 2007 took for granted, but later programs assume otherwise: smoothed lines, hidden
# axes and the like. Each row has the parents, the element, its value, and what may follow it.
_DEFAULTS = (
    ("c:chartSpace", "c:roundedCorners", "0", "c:chart"),
    ("c:chart", "c:dispBlanksAs", "gap", ""),
    ("c:scatterChart c:barChart", "c:varyColors", "0", "c:ser"),
    ("c:catAx c:valAx", "c:delete", "0", "c:axPos"),
    ("c:catAx c:valAx", "c:minorTickMark", "none", "c:tickLblPos"),
    ("c:catAx c:valAx", "c:majorTickMark", "none", "c:minorTickMark"),
    ("c:legend c:title", "c:overlay", "0", "c:spPr c:txPr"),
)


class _EvenCharts(Charts):
    """LibreOffice Writer misdraws series of unequal lengths, so a short one repeats its last point."""

    length = 0

    def _column(self, heading: str, entries: Sequence[object] | Array) -> tuple[Range, Range]:
        return super()._column(heading, [*entries, *list(entries[-1:]) * (self.length - len(entries))])


class _DataTab(Tab):
    def put(self, row: int, column: int, content: object, *styles: Style, **options: Any) -> None:
        # Word draws the values stored in the chart, and there a blank cell with a format would be stored as 0.
        if not isinstance(content, float) or math.isfinite(content):
            super().put(row, column, content, *styles, **options)


def add_chart(paragraph: Paragraph, figure: Curves | Bars, number: int, strategies: Sequence[str]) -> None:
    if isinstance(figure, Bars) and figure.horizontal:
        figure = _with_wrapped_labels(figure)
    workbook = _workbook(figure, strategies)
    package = paragraph.part.package
    assert package is not None
    data = Part(package.next_partname("/word/embeddings/chart%d.xlsx"), CONTENT_TYPE.SML_SHEET, workbook, package)
    chart = Part(
        package.next_partname("/word/charts/chart%d.xml"), CONTENT_TYPE.DML_CHART, _chart_xml(workbook, figure), package
    )
    chart.rels.add_relationship(RELATIONSHIP_TYPE.PACKAGE, data, "rId1")
    drawing = parse_xml(
        f"<w:drawing {nsdecls('w', 'wp', 'a', 'c', 'r')}><wp:inline>"
        f'<wp:extent cx="{Inches(WIDTH_INCHES)}" cy="{Inches(inches(figure))}"/>'
        f'<wp:docPr id="{number}" name="Figure {number}"/>'
        '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/chart">'
        f'<c:chart r:id="{paragraph.part.relate_to(chart, RELATIONSHIP_TYPE.CHART)}"/>'
        "</a:graphicData></a:graphic></wp:inline></w:drawing>"
    )
    drawing.find(f".//{qn('wp:docPr')}").set("descr", "".join(filter(str.isprintable, figure.title)))
    paragraph.add_run().element.append(drawing)


def _with_wrapped_labels(figure: Bars) -> Bars:
    """Word and LibreOffice cut a long label short, unless it has its own line breaks and room for them."""
    return replace(figure, categories=tuple(textwrap.fill(each, LABEL_CHARACTERS) for each in figure.categories))


def _make_room_for_labels(chart: Any, figure: Bars) -> None:
    longest = max(len(line) for label in figure.categories for line in label.splitlines() or [""])
    left, height = 0.05 + _LABELS_SHARE * longest / LABEL_CHARACTERS, inches(figure)
    below = (0.5 + 0.25 * (len(figure.series) > 1)) / height
    place = {"x": left, "y": 0.02, "w": 0.96 - left, "h": 0.98 - below}
    layout = parse_xml(
        f'<c:layout {nsdecls("c")}><c:manualLayout><c:layoutTarget val="inner"/><c:xMode val="edge"/>'
        + '<c:yMode val="edge"/>'
        + "".join(f'<c:{name} val="{share:.4f}"/>' for name, share in place.items())
        + "</c:manualLayout></c:layout>"
    )
    area = chart.find(qn("c:plotArea"))
    area.replace(area.find(qn("c:layout")), layout)
    if not figure.stacked:
        # The narrow axis has room for only a few numbers.
        values = np.concatenate([[figure.base or 0], *(each.values for each in figure.series)])
        if span := float(np.nanmax(values) - np.nanmin(values)):
            _ensure(area.find(qn("c:valAx")), "c:majorUnit", repr(_round_step(span / 4)), "c:minorUnit c:dispUnits")


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= least)


def _workbook(figure: Curves | Bars, strategies: Sequence[str]) -> bytes:
    document = Document("chart.xlsx")
    data = _DataTab(document, "Data")
    charts = _EvenCharts(data, strategies)
    charts.length = max(*(len(each.values) for each in figure.series), 2 * isinstance(figure, Curves))
    charts.place(document.front, 0, figure)
    data.sheet.activate()
    document.front.sheet.hide()
    return document.finish()


def _chart_xml(workbook: bytes, figure: Curves | Bars) -> bytes:
    with ZipFile(io.BytesIO(workbook)) as archive:
        space = parse_xml(archive.read("xl/charts/chart1.xml"))
    chart = space.find(qn("c:chart"))
    # The caption is the title.
    chart.replace(chart.find(qn("c:title")), OxmlElement("c:autoTitleDeleted", {"val": "1"}))
    for parents, tag, value, followers in _DEFAULTS:
        for parent in space.iter(*map(qn, parents.split())):
            _ensure(parent, tag, value, followers)
    for series in chart.iter(qn("c:ser")):
        if isinstance(figure, Curves):
            _ensure(series, "c:smooth", "0", "")
        else:
            _ensure(series, "c:invertIfNegative", "0", "c:dPt c:dLbls c:errBars c:cat")
    for position in chart.iter(qn("c:legendPos")):
        position.set("val", "b")
    for text in chart.iter(qn("a:defRPr"), qn("a:rPr")):
        text.set("sz", "800")
    if isinstance(figure, Bars) and figure.horizontal:
        _make_room_for_labels(chart, figure)
    if isinstance(figure, Curves):
        for scaling, limits in zip(chart.iter(qn("c:scaling")), _limits(figure), strict=True):
            for tag, limit in zip(("c:min", "c:max"), limits, strict=False):
                _ensure(scaling, tag, repr(limit), "c:min")
                scaling.find(qn(tag)).set("val", repr(limit))
    space.replace(space.find(qn("c:printSettings")), parse_xml(_SMALL_TEXT))
    space.append(parse_xml(f'<c:externalData {nsdecls("c", "r")} r:id="rId1"><c:autoUpdate val="0"/></c:externalData>'))
    return serialize_part_xml(space)


def _ensure(parent: Any, tag: str, value: str, followers: str) -> None:
    """Adds a missing element in the place that the schema gives it: before the first of its followers."""
    if parent.find(qn(tag)) is None:
        later = [qn(each) for each in followers.split()]
        place = next((place for place, child in enumerate(parent) if child.tag in later), len(parent))
        parent.insert(place, OxmlElement(tag, {"val": value}))


def _limits(figure: Curves) -> list[tuple[float, ...]]:
    """Curves end at or near the chart's edge, which is at a round number. An axis of shares ends at the whole."""
    across: tuple[float, ...] = ()
    if all(each.x is None for each in figure.series) and np.ptp(figure.x):
        step = _round_step(float(np.ptp(figure.x)) / 10)
        across = tuple(
            round(float(end(edge / step)) * step, 12)
            for end, edge in ((np.floor, figure.x.min()), (np.ceil, figure.x.max()))
        )
    values = np.concatenate([each.values for each in figure.series])
    wholes = [
        whole for whole in (1.0, 100.0) if np.nanmin(values) >= 0 and 0.8 * whole < np.nanmax(values) <= whole * 1.0001
    ]
    return [across, (0.0, *wholes) if wholes else ()]
