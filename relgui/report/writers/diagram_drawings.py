"""How the shapes of a diagram look on a page."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from reportlab import platypus
from reportlab.graphics.shapes import Drawing
from reportlab.lib.colors import HexColor

from relgui.drawing.colours import shade
from relgui.drawing.shapes import VALUE_SIZE, Arrow, Disc, Frame, Label, LineSegment, Panel, Picture
from relgui.model.records import Point
from relgui.report.writers.fonts import BOLD_FONT, REGULAR_FONT, register_fonts, text_width
from relgui.report.writers.pdf_painter import Outline, PdfPainter
from relgui.report.writers.vector_painter import VectorPainter

_NARROWEST = 0.75  # how far a label's letters are narrowed before it is cut short
_BLACK, _WHITE, _MARKED = (0, 0, 0), (1, 1, 1), (0.87, 0.87, 0.87)


class PlacedPicture(NamedTuple):
    """The picture is scaled, with its lower left corner at the origin, and then transformed."""

    picture: Picture
    scale: float
    transform: tuple[float, ...] = (1, 0, 0, 1, 0, 0)


class DiagramDrawing(platypus.Flowable):
    def __init__(self, width: float, height: float, pictures: Sequence[PlacedPicture]) -> None:
        super().__init__()
        register_fonts()
        self.width, self.height, self.pictures = width, height, pictures

    @property
    def is_grey(self) -> bool:
        shapes = (shape for placed in self.pictures for shape in placed.picture.shapes)
        return not any(shape.colour for shape in shapes if isinstance(shape, Frame | Panel))

    def draw(self) -> None:
        painter = PdfPainter(self.canv)
        for picture, scale, transform in self.pictures:
            self.canv.saveState()
            self.canv.transform(*transform)
            _paint(painter, picture, scale)
            painter.flush()
            self.canv.restoreState()

    def as_shapes(self) -> Any:
        drawing = Drawing(self.width, self.height, initialFontName=REGULAR_FONT)
        for picture, scale, transform in self.pictures:
            painter = VectorPainter()
            painter.group.transform = transform
            _paint(painter, picture, scale)
            drawing.add(painter.group)
        return drawing


def picture_drawing(picture: Picture, scale: float = 1) -> DiagramDrawing:
    width, height = picture.bounds.width * scale, picture.bounds.height * scale
    return DiagramDrawing(width, height, [PlacedPicture(picture, scale)])


def _paint(painter: PdfPainter | VectorPainter, picture: Picture, scale: float) -> None:
    left, _top, _right, bottom = picture.bounds
    pen = 1.2 * scale
    hollow, solid = Outline(_WHITE, _BLACK, pen), Outline(_BLACK, _BLACK, pen)

    def on_page(x: float, y: float) -> Point:
        return (x - left) * scale, (bottom - y) * scale

    for shape in picture.shapes:
        if type(shape) is LineSegment:
            painter.line(*on_page(*shape.start), *on_page(*shape.end), pen)
        elif type(shape) is Label:
            x, y = shape.centre
            if shape.flush_left:
                x -= shape.width / 2
            _paint_label(painter, shape, on_page(x, y + 0.35 * shape.size), scale)
        elif type(shape) is Arrow:
            painter.polygon([on_page(x, y) for x, y in shape.corners])
        elif type(shape) is Disc:
            radius, outline = (shape.radius - 0.5, solid) if shape.solid else (shape.radius, hollow)
            painter.circle(*on_page(*shape.centre), radius * scale, outline)
        elif isinstance(shape, Frame | Panel):
            rect = shape.rect
            radius, outline = _rectangle_look(shape, scale)
            size = rect.width * scale, rect.height * scale
            painter.rectangle(*on_page(rect.left, rect.bottom), *size, radius * scale, outline)


def _rectangle_look(shape: Frame | Panel, scale: float) -> tuple[float, Outline]:
    """Return the radius of the corners, and the outline."""
    if isinstance(shape, Panel):
        tones = shade(shape.colour)
        tone, corner = (tones.fill, 2) if shape.is_note else (tones.wash, 6)
        return corner, Outline(HexColor(tone).rgb(), HexColor(tones.line).rgb(), 0.8 * scale)
    fill: tuple[float, ...] = _WHITE
    if shape.marked:
        fill = _MARKED
    elif shape.colour:
        fill = HexColor(shade(shape.colour).fill).rgb()
    radius = min(shape.rect.width, shape.rect.height) / 2 if shape.rounded else 0
    return radius, Outline(fill, _BLACK, 1.2 * scale, shape.dashed)


def _paint_label(
    painter: PdfPainter | VectorPainter, label: Label, baseline: Point, scale: float
) -> None:
    """A text that is too wide is first made smaller, then narrower, and only then cut short."""
    _centre, text, size, width, flush_left, bold = label
    font, narrowed = BOLD_FONT if bold else REGULAR_FONT, 1.0
    if text_width(text, size, font) > width:
        if not flush_left:
            size = min(size, VALUE_SIZE)
        narrowed = min(1, max(_NARROWEST, width / text_width(text, size, font)))
    anchor = "start" if flush_left else "middle"
    painter.label(baseline, text, size * scale, width * scale / _NARROWEST, anchor, font, narrowed)
