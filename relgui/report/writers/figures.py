"""Figures become vector drawings of a size for the page, which every writer then places."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from reportlab.graphics import shapes as vector
from reportlab.lib.colors import Color, HexColor, black, white

from relgui.drawing.colours import shade
from relgui.drawing.shapes import (
    VALUE_SIZE,
    Arrow,
    Disc,
    Frame,
    Label,
    LineSegment,
    Panel,
    Picture,
    Shape,
)
from relgui.drawing.tiles import PageTile, squeezed, tiles
from relgui.progress import checkpoint
from relgui.report.document.parts import BarPlot, PictureRow, PlotGrid
from relgui.report.writers.bar_drawings import bars_drawings
from relgui.report.writers.fonts import (
    BOLD_FONT,
    REGULAR_FONT,
    SMALLEST_FONT_SIZE,
    register_fonts,
    text_width,
)
from relgui.report.writers.labels import vector_label
from relgui.report.writers.plot_drawings import plots_drawing
from relgui.text.catalogue import _


class CaptionedDrawing(NamedTuple):
    drawing: Any
    caption: str = ""


class _ScaledPicture(NamedTuple):
    picture: Picture
    scale: float


# These drawings stand side by side.
FigureRow = list[CaptionedDrawing]

_LEAST_SCALE, _FULL_SCALE = SMALLEST_FONT_SIZE / VALUE_SIZE, 0.75
_NARROWEST_DIAGRAM = 0.74  # narrow letters are better than a diagram in pieces
_TILE_GAP = 10
_MOST_CUT_WIRES = 3  # at each cut
_PLOTS_TOGETHER = 6
_NARROWEST = 0.75  # how far a label's letters are narrowed before it is cut short
_SHADE = Color(0.87, 0.87, 0.87)


def figure_rows(
    part: PictureRow | PlotGrid | BarPlot, width: float, height: float
) -> Iterator[FigureRow]:
    if isinstance(part, PictureRow):
        yield from _diagram_rows(part, width, height)
    elif isinstance(part, PlotGrid):
        plot_size = (width / 2, 135) if len(part.plots) > 1 else (0.8 * width, 160)
        for start in range(0, len(part.plots), _PLOTS_TOGETHER):
            plots = part.plots[start : start + _PLOTS_TOGETHER]
            yield [CaptionedDrawing(plots_drawing(plots, *plot_size))]
    else:
        for drawing in bars_drawings(part, width, height):
            yield [CaptionedDrawing(drawing)]


def picture_drawing(picture: Picture, scale: float = 1) -> Any:
    register_fonts()
    left, _top, _right, bottom = bounds = picture.bounds
    drawing = vector.Drawing(
        bounds.width * scale, bounds.height * scale, initialFontName=REGULAR_FONT
    )
    for shape in picture.shapes:
        drawing.add(_vector_shape(shape, left, bottom, scale))
    return drawing


def _diagram_rows(figures: PictureRow, width: float, height: float) -> Iterator[FigureRow]:
    greatest_scale = _LEAST_SCALE if figures.small else _FULL_SCALE

    def fitting(picture: Picture, room: float) -> _ScaledPicture:
        if picture.bounds.width * _LEAST_SCALE > room:
            picture = squeezed(picture)
        scale = min(greatest_scale, room / picture.bounds.width, height / picture.bounds.height)
        return _ScaledPicture(picture, scale)

    if len(figures.pictures) > 1:
        beside = [
            fitting(picture, width / len(figures.pictures)) for _title, picture in figures.pictures
        ]
        if all(scale >= _LEAST_SCALE for _picture, scale in beside):
            titles = [title for title, _picture in figures.pictures]
            yield [
                CaptionedDrawing(picture_drawing(*scaled), title)
                for scaled, title in zip(beside, titles)
            ]
            return
    for title, whole in figures.pictures:
        picture, scale = fitting(whole, width)
        if scale >= _LEAST_SCALE:
            yield [CaptionedDrawing(picture_drawing(picture, scale), title)]
        elif _fits_narrowed(picture, width, height):
            yield [CaptionedDrawing(_narrowed(picture, width), title)]
        else:
            yield from _cut_diagram_rows(title, picture, width, height)


def _fits_narrowed(picture: Picture, width: float, height: float) -> bool:
    least_width = picture.bounds.width * _LEAST_SCALE * _NARROWEST_DIAGRAM
    return least_width <= width and picture.bounds.height * _LEAST_SCALE <= height


def _narrowed(picture: Picture, width: float) -> Any:
    drawing = picture_drawing(picture, _LEAST_SCALE)
    if drawing.width > width:
        drawing.scale(width / drawing.width, 1)
        drawing.width = width
    return drawing


def _turned(drawing: Any) -> Any:
    """Turn it a quarter, so that it reads from the right edge of the page."""
    turned = vector.Drawing(drawing.height, drawing.width, initialFontName=REGULAR_FONT)
    upright = vector.Group(*drawing.contents, transform=drawing.transform)
    turned.add(vector.Group(upright, transform=(0, 1, -1, 0, drawing.height, 0)))
    return turned


def _wire_count(picture: Picture) -> int:
    return sum(isinstance(shape, LineSegment) for shape in picture.shapes)


def _cut_diagram_rows(
    title: str, picture: Picture, width: float, height: float
) -> Iterator[FigureRow]:
    """A diagram that is too wide wraps like text, and stays one figure if it is short enough.

    One whose wires would be hard to follow across the cuts is turned on its side, if it then fits.
    """
    pieces = tiles(picture, width / _LEAST_SCALE, height / _LEAST_SCALE)
    if not pieces:
        caption = f"{title} {_('The diagram is too large to print.')}"
        yield [CaptionedDrawing(vector.Drawing(1, 1), caption)]
        return
    cut_wires = sum(_wire_count(tile.picture) for tile in pieces) - _wire_count(picture)
    if cut_wires > _MOST_CUT_WIRES * (len(pieces) - 1) and _fits_narrowed(picture, height, width):
        yield [CaptionedDrawing(_turned(_narrowed(picture, height)), title)]
        return
    ending = _("Wires with one letter are joined.")
    if title:
        ending = f"{title}. {ending}"
    in_rows = len({tile.row for tile in pieces}) > 1
    total_height = sum(tile.picture.bounds.height * _LEAST_SCALE + _TILE_GAP for tile in pieces)
    if not in_rows and total_height <= height:
        yield [CaptionedDrawing(_stacked(pieces, width), ending)]
        return
    for tile in pieces:
        checkpoint()
        caption = ""
        if in_rows:
            caption = _("(row {row}, part {column})", row=tile.row, column=tile.column)
        if tile is pieces[-1]:
            caption += f" {ending}"
        yield [CaptionedDrawing(_stacked([tile], width), caption.strip())]


def _stacked(pieces: list[PageTile], width: float) -> Any:
    """Draw the tiles one under another, so that the lines of a chain start together."""
    whole = vector.Drawing(width, 0, initialFontName=REGULAR_FONT)
    for tile in reversed(pieces):
        drawing = picture_drawing(tile.picture, _LEAST_SCALE)
        whole.add(vector.Group(*drawing.contents, transform=(1, 0, 0, 1, 0, whole.height)))
        whole.height += drawing.height + _TILE_GAP
    return whole


def _vector_shape(shape: Shape, left: float, bottom: float, scale: float) -> Any:
    def on_page(x: float, y: float) -> tuple[float, float]:
        return (x - left) * scale, (bottom - y) * scale

    pen = {"strokeWidth": 1.2 * scale, "strokeColor": black}
    match shape:
        case LineSegment(start, end):
            return vector.Line(*on_page(*start), *on_page(*end), strokeLineCap=2, **pen)
        case Arrow(corners):
            points = [value for corner in corners for value in on_page(*corner)]
            return vector.Polygon(points, fillColor=black, strokeColor=None)
        case Disc(centre, radius, solid):
            fill = white
            if solid:
                radius, fill = radius - 0.5, black
            return vector.Circle(*on_page(*centre), radius * scale, fillColor=fill, **pen)
        case Frame(rect, dashed, marked, rounded, colour):
            look: dict[str, Any] = {
                "fillColor": white,
                "strokeDashArray": [3, 3] if dashed else None,
            }
            if marked:
                look["fillColor"] = _SHADE
            elif colour:
                look["fillColor"] = HexColor(shade(colour).fill)
            if rounded:
                look["rx"] = look["ry"] = min(rect.width, rect.height) / 2 * scale
            corner = on_page(rect.left, rect.bottom)
            return vector.Rect(*corner, rect.width * scale, rect.height * scale, **look, **pen)
        case Panel(rect, colour, is_note):
            tones = shade(colour)
            fill, radius = (tones.fill, 2) if is_note else (tones.wash, 6)
            return vector.Rect(
                *on_page(rect.left, rect.bottom),
                rect.width * scale,
                rect.height * scale,
                rx=radius * scale,
                ry=radius * scale,
                fillColor=HexColor(fill),
                strokeColor=HexColor(tones.line),
                strokeWidth=0.8 * scale,
            )
        case Label((x, y), _text, size, room, flush_left):
            if flush_left:
                x -= room / 2
            return _vector_text(shape, on_page(x, y + 0.35 * size), scale)


def _vector_text(label: Label, baseline: tuple[float, float], scale: float) -> Any:
    """A text that is too wide is first made smaller, then narrower, and only then cut short."""
    font = BOLD_FONT if label.bold else REGULAR_FONT
    anchor = "start" if label.flush_left else "middle"
    size = label.size
    if text_width(label.text, size, font) > label.width and not label.flush_left:
        size = min(size, VALUE_SIZE)
    narrowed = max(_NARROWEST, label.width / (text_width(label.text, size, font) or 1))
    room = label.width * scale / _NARROWEST
    if narrowed >= 1:
        return vector_label(*baseline, label.text, size * scale, room, anchor, font)
    text = vector_label(0, 0, label.text, size * scale, room, anchor, font)
    return vector.Group(text, transform=(narrowed, 0, 0, 1, *baseline))
