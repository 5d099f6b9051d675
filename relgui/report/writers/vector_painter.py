"""A diagram as ReportLab's shapes, from which SVG is written. Its methods are a `PdfPainter`'s."""

from collections.abc import Iterable
from typing import Any

from reportlab.graphics import shapes
from reportlab.lib.colors import Color, black

from relgui.model.records import Point
from relgui.report.writers.labels import vector_label
from relgui.report.writers.pdf_painter import Outline


class VectorPainter:
    def __init__(self) -> None:
        self.group = shapes.Group()

    def line(self, x1: float, y1: float, x2: float, y2: float, width: float) -> None:
        pen = {"strokeLineCap": 2, "strokeWidth": width, "strokeColor": black}
        self.group.add(shapes.Line(x1, y1, x2, y2, **pen))

    def polygon(self, corners: Iterable[Point]) -> None:
        points = [value for corner in corners for value in corner]
        self.group.add(shapes.Polygon(points, fillColor=black, strokeColor=None))

    def circle(self, x: float, y: float, radius: float, outline: Outline) -> None:
        self.group.add(shapes.Circle(x, y, radius, **_attributes(outline)))

    def rectangle(
        self, x: float, y: float, width: float, height: float, radius: float, outline: Outline
    ) -> None:
        self.group.add(shapes.Rect(x, y, width, height, radius, radius, **_attributes(outline)))

    def label(
        self,
        baseline: Point,
        text: str,
        size: float,
        room: float,
        anchor: str,
        font: str,
        narrowed: float = 1,
    ) -> None:
        if narrowed == 1:
            self.group.add(vector_label(*baseline, text, size, room, anchor, font))
        else:
            label = vector_label(0, 0, text, size, room, anchor, font)
            self.group.add(shapes.Group(label, transform=(narrowed, 0, 0, 1, *baseline)))


def _attributes(outline: Outline) -> dict[str, Any]:
    return {
        "fillColor": Color(*outline.fill),
        "strokeColor": Color(*outline.line),
        "strokeWidth": outline.width,
        "strokeDashArray": [3, 3] if outline.dashed else None,
    }
