"""Figures become vector drawings of a size for the page, which every writer then places."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from reportlab.graphics.transform import mmult

from relgui.drawing.shapes import (
    VALUE_SIZE,
    LineSegment,
    Picture,
)
from relgui.drawing.tiles import PageTile, squeezed, tiles
from relgui.progress import checkpoint
from relgui.report.document.parts import BarPlot, PictureRow, PlotGrid
from relgui.report.writers.bar_drawings import bars_drawings
from relgui.report.writers.diagram_drawings import DiagramDrawing, PlacedPicture, picture_drawing
from relgui.report.writers.fonts import (
    SMALLEST_FONT_SIZE,
)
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


def _narrowed(picture: Picture, width: float) -> DiagramDrawing:
    drawing = picture_drawing(picture, _LEAST_SCALE)
    if drawing.width <= width:
        return drawing
    placed = PlacedPicture(picture, _LEAST_SCALE, (width / drawing.width, 0, 0, 1, 0, 0))
    return DiagramDrawing(width, drawing.height, [placed])


def _turned(drawing: DiagramDrawing) -> DiagramDrawing:
    """Turn it a quarter, so that it reads from the right edge of the page."""
    turn = 0, 1, -1, 0, drawing.height, 0
    placed = [each._replace(transform=mmult(turn, each.transform)) for each in drawing.pictures]
    return DiagramDrawing(drawing.height, drawing.width, placed)


def _wire_count(picture: Picture) -> int:
    return [*map(type, picture.shapes)].count(LineSegment)


def _cut_diagram_rows(
    title: str, picture: Picture, width: float, height: float
) -> Iterator[FigureRow]:
    """A diagram that is too wide wraps like text, and stays one figure if it is short enough.

    One whose wires would be hard to follow across the cuts is turned on its side, if it then fits.
    """
    pieces = tiles(picture, width / _LEAST_SCALE, height / _LEAST_SCALE)
    if not pieces:
        caption = f"{title} {_('The diagram is too large to print.')}"
        yield [CaptionedDrawing(DiagramDrawing(1, 1, []), caption)]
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


def _stacked(pieces: list[PageTile], width: float) -> DiagramDrawing:
    """Draw the tiles one under another, so that the lines of a chain start together."""
    placed, height = [], 0.0
    for tile in reversed(pieces):
        placed.append(PlacedPicture(tile.picture, _LEAST_SCALE, (1, 0, 0, 1, 0, height)))
        height += tile.picture.bounds.height * _LEAST_SCALE + _TILE_GAP
    return DiagramDrawing(width, height, placed)
