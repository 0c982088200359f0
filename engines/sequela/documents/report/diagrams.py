"""State diagrams as a group of Word's own shapes, which a reader can edit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from xml.sax.saxutils import escape, quoteattr

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches
from docx.text.paragraph import Paragraph

from sequela.documents.report.outline import WIDTH_INCHES, Panels, inches, panel_inches
from sequela.results.figures import Arrow, Diagram

_WORD_2010 = "http://schemas.microsoft.com/office/word/2010"
_LOOKS = {"state": ("roundRect", "DDE6F1"), "event": ("roundRect", "FFF4D6"), "death": ("rect", "EBEBEB")}
_EDGE = "6B7785"
_SHAPES_A_FIGURE = 100_000


@dataclass(frozen=True)
class _Box:
    """Points are complex numbers, in inches from the top left."""

    center: complex
    width: float
    height: float

    def edge(self, toward: complex) -> complex:
        way = toward - self.center
        return self.center + way / (max(abs(way.real) / self.width, abs(way.imag) / self.height) * 2 or 1)

    def holds(self, point: complex) -> bool:
        way = point - self.center
        return abs(way.real) < self.width / 2 and abs(way.imag) < self.height / 2


def add_diagram(paragraph: Paragraph, figure: Diagram | Panels, number: int) -> None:
    height = inches(figure)
    if isinstance(figure, Panels):
        shapes = list(_panels(figure))
    else:
        shapes = list(_shapes(figure, _Box(complex(WIDTH_INCHES, height) / 2, WIDTH_INCHES, height), has_numbers=True))
    # The empty frame keeps any program from stretching the shapes to the figure's size.
    shapes.insert(0, _text(_Box(complex(WIDTH_INCHES, height) / 2, WIDTH_INCHES, height), [], 8))
    members = "".join(
        f'<wps:wsp><wps:cNvPr id="{number * _SHAPES_A_FIGURE + place}" name="Shape {place}"/>{shape}</wps:wsp>'
        for place, shape in enumerate(shapes, 1)
    )
    size = f'cx="{Inches(WIDTH_INCHES)}" cy="{Inches(height)}"'
    paragraph.add_run().element.append(
        parse_xml(
            f'<w:drawing {nsdecls("w", "wp", "a")} xmlns:wpg="{_WORD_2010}/wordprocessingGroup" '
            f'xmlns:wps="{_WORD_2010}/wordprocessingShape"><wp:inline><wp:extent {size}/>'
            f'<wp:docPr id="{number}" name="Figure {number}" descr={quoteattr(_printable(figure.title))}/>'
            f'<a:graphic><a:graphicData uri="{_WORD_2010}/wordprocessingGroup"><wpg:wgp><wpg:cNvGrpSpPr/><wpg:grpSpPr>'
            f'<a:xfrm><a:off x="0" y="0"/><a:ext {size}/><a:chOff x="0" y="0"/><a:chExt {size}/></a:xfrm></wpg:grpSpPr>'
            f"{members}</wpg:wgp></a:graphicData></a:graphic></wp:inline></w:drawing>"
        )
    )


def _panels(figure: Panels) -> Iterator[str]:
    top, width = 0.0, WIDTH_INCHES / 2
    for first in range(0, len(figure.diagrams), 2):
        abreast = figure.diagrams[first : first + 2]
        for side, diagram in enumerate(abreast):
            middle, height = (side + 0.5) * width, panel_inches([diagram]) - 0.28
            yield _text(_Box(complex(middle, top + 0.14), width, 0.2), [diagram.title], 8, is_bold=True)
            yield from _shapes(diagram, _Box(complex(middle, top + 0.22 + height / 2), width - 0.1, height), False)
        top += panel_inches(abreast)


def _shapes(diagram: Diagram, frame: _Box, has_numbers: bool) -> Iterator[str]:
    columns, rows = (max(getattr(node, way) for node in diagram.nodes) + 1 for way in ("column", "row"))
    across, down = min(frame.width / columns, 2.2), frame.height / rows
    corner = frame.center - complex(across * columns, frame.height) / 2
    width, height = across * (0.64 if has_numbers else 0.82), down * 0.68
    boxes = {
        node.key: _Box(corner + complex((node.column + 0.5) * across, (node.row + 0.5) * down), width, height)
        for node in diagram.nodes
    }
    longest = max(len(word) for node in diagram.nodes for word in node.label.split() or [" "])
    size = max(min(8 if has_numbers else 7, int(2 * 72 * width / (0.58 * longest)) / 2, int(72 * height / 2.6)), 4)
    routes = [(arrow, _route(arrow, diagram, boxes, frame)) for arrow in diagram.arrows if arrow.start != arrow.end]
    for _, route in routes:
        for place in range(1, len(route)):
            yield _line(route[place - 1], route[place], has_head=place == len(route) - 1)
    for node in diagram.nodes:
        words = [node.label, *[node.note] * bool(node.note and has_numbers)]
        yield _text(boxes[node.key], words, size, *_LOOKS.get(node.kind, _LOOKS["state"]), has_edge=True)
    for arrow, route in routes:
        if has_numbers and arrow.label:
            label_width = min(len(arrow.label) * size * 0.6 / 72 + 0.04, across)
            label = _Box(_beside(route, label_width), label_width, size * 1.3 / 72)
            yield _text(label, [arrow.label], size - 1)


def _route(arrow: Arrow, diagram: Diagram, boxes: Mapping[str, _Box], frame: _Box) -> list[complex]:
    """Straight, beside any arrow that returns; or else around the boxes in its way."""
    start, end = boxes[arrow.start], boxes[arrow.end]
    way = end.center - start.center
    left = -1j * way / (abs(way) or 1)
    others = [box for key, box in boxes.items() if key not in (arrow.start, arrow.end)]

    def is_blocked(*points: complex) -> bool:
        steps = (first + (second - first) * part / 24 for first, second in pairwise(points) for part in range(24))
        return any(box.holds(step) for step in steps for box in others)

    if is_blocked(start.center, end.center):
        for elbow in (complex(start.center.real, end.center.imag), complex(end.center.real, start.center.imag)):
            if not is_blocked(start.center, elbow, end.center):
                return [start.edge(elbow), elbow, end.edge(elbow)]
        side = left if frame.holds(start.center + left * start.height * 0.7) else -left
        bends = [box.edge(box.center + side) + side * start.height * 0.17 for box in (start, end)]
        return [start.edge(bends[0]), *bends, end.edge(bends[1])]
    has_return = any((each.end, each.start) == (arrow.start, arrow.end) for each in diagram.arrows)
    return [point + left * 0.04 * has_return for point in (start.edge(end.center), end.edge(start.center))]


def _beside(route: list[complex], width: float) -> complex:
    """Where an arrow's label is clear of it: to its left, as it goes."""
    middle = len(route) // 2
    way = route[middle] - route[middle - 1]
    left = -1j * way / (abs(way) or 1)
    return route[middle] - way / 2 + complex(left.real * (width / 2 + 0.02), left.imag * 0.08)


def _place(corner: complex, size: complex, flips: str = "") -> str:
    x, y, width, height = (Inches(each) for each in (corner.real, corner.imag, size.real, size.imag))
    return f'<a:xfrm{flips}><a:off x="{x}" y="{y}"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>'


def _fill(color: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{color}"/></a:solidFill>' if color else "<a:noFill/>"


def _line(start: complex, end: complex, has_head: bool) -> str:
    way = end - start
    corner = complex(min(start.real, end.real), min(start.imag, end.imag))
    flips = ' flipH="1"' * (way.real < 0) + ' flipV="1"' * (way.imag < 0)
    head = '<a:tailEnd type="triangle"/>' * has_head
    return (
        f"<wps:cNvCnPr/><wps:spPr>{_place(corner, complex(abs(way.real), abs(way.imag)), flips)}"
        f'<a:prstGeom prst="line"><a:avLst/></a:prstGeom><a:ln w="9525">{_fill(_EDGE)}{head}</a:ln></wps:spPr>'
        "<wps:bodyPr/>"
    )


def _text(
    box: _Box,
    lines: list[str],
    size: float,
    shape: str = "rect",
    fill: str = "",
    *,
    has_edge: bool = False,
    is_bold: bool = False,
) -> str:
    extent = complex(box.width, box.height)
    look = f'<w:rPr>{"<w:b/>" * is_bold}<w:sz w:val="{int(2 * size)}"/></w:rPr>'
    paragraphs = "".join(
        '<w:p><w:pPr><w:spacing w:before="0" w:after="0" w:line="216" w:lineRule="auto"/><w:jc w:val="center"/>'
        f"</w:pPr><w:r>{look}<w:t>{escape(_printable(line))}</w:t></w:r></w:p>"
        for line in lines
    )
    content = f"<wps:txbx><w:txbxContent>{paragraphs}</w:txbxContent></wps:txbx>" * bool(lines)
    return (
        f'<wps:cNvSpPr/><wps:spPr>{_place(box.center - extent / 2, extent)}<a:prstGeom prst="{shape}"><a:avLst/>'
        f'</a:prstGeom>{_fill(fill)}<a:ln w="6350">{_fill(_EDGE * has_edge)}</a:ln></wps:spPr>{content}'
        '<wps:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"><a:noAutofit/></wps:bodyPr>'
    )


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, text))
