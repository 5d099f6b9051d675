"""Diagrams as vectors on the page. One that would be too small to read is cut into tiles."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from reportlab.platypus import Flowable

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import Arrow, Disc, Frame, Label, Line, Picture, Shape
from relgui.report.pdf_fonts import REGULAR, elided, text_width

MIN_SCALE = 0.5
MAX_TILES = 400


class Tile(Flowable):
    def __init__(self, shapes: Sequence[Shape], window: Rect, scale: float) -> None:
        super().__init__()
        self._shapes, self._window, self._scale = shapes, window, scale
        self.width, self.height = window.width * scale, window.height * scale
        self.hAlign = "CENTER"

    def draw(self) -> None:
        canvas = self.canv
        clip = canvas.beginPath()
        clip.rect(0, 0, self.width, self.height)
        canvas.clipPath(clip, stroke=0)
        canvas.scale(self._scale, self._scale)
        canvas.translate(-self._window.left, self._window.bottom)
        canvas.setLineWidth(1.2)
        canvas.setLineCap(2)
        for shape in self._shapes:
            _draw(canvas, shape)


def tiles(
    picture: Picture, width: float, height: float, scale: float
) -> list[tuple[int, int, Tile]]:
    """Each tile with its row and column; none where there would be too many."""
    bounds = picture.bounds
    scale = min(scale, width / bounds.width, height / bounds.height)
    if scale >= MIN_SCALE:
        return [(1, 1, Tile(picture.shapes, bounds, scale))]
    width, height = width / MIN_SCALE, height / MIN_SCALE
    if (bounds.width / width + 1) * (bounds.height / height + 1) > MAX_TILES:
        return []
    frames = [shape.rect for shape in picture.shapes if isinstance(shape, Frame)]
    xs = _cuts(bounds.left, bounds.right, width, {(r.left, r.right) for r in frames})
    ys = _cuts(bounds.top, bounds.bottom, height, {(r.top, r.bottom) for r in frames})
    held: dict[tuple[int, int], list[Shape]] = {}
    for shape in picture.shapes:
        r = _extent(shape)
        for row in range(bisect_right(ys, r.top), bisect_right(ys, r.bottom) + 1):
            for column in range(bisect_right(xs, r.left), bisect_right(xs, r.right) + 1):
                held.setdefault((row, column), []).append(shape)
    return [
        (row, column, Tile(held[row, column], Rect(left, top, right, bottom), MIN_SCALE))
        for row, (top, bottom) in enumerate(pairwise(ys), 1)
        for column, (left, right) in enumerate(pairwise(xs), 1)
        if (row, column) in held
    ]


def _cuts(start: float, end: float, most: float, solid: set[tuple[float, float]]) -> list[float]:
    """Cuts at most so far apart, between the blocks where there is room."""
    cuts = [start]
    while end - cuts[-1] > most:
        far = cuts[-1] + most
        near = [(a, b) for a, b in solid if far - 300 < b and a < far + 20]
        free = (
            far - d for d in range(0, 240, 5) if all(not a - 15 < far - d < b + 15 for a, b in near)
        )
        cuts.append(next(free, far))
    return [*cuts, end]


def _extent(shape: Shape) -> Rect:
    match shape:
        case Line(start, end):
            return Rect.between(start, end)
        case Arrow(corners):
            return Rect.around(corners[0], 14, 14)
        case Disc(centre, radius):
            return Rect.around(centre, 2 * radius, 2 * radius)
        case Frame(rect):
            return rect
        case Label(centre, _text, size, width):
            return Rect.around(centre, width, size)


def _draw(canvas: Any, shape: Shape) -> None:
    canvas.setFillGray(0)
    match shape:
        case Line((x1, y1), (x2, y2)):
            canvas.line(x1, -y1, x2, -y2)
        case Arrow(corners):
            path = canvas.beginPath()
            path.moveTo(corners[0][0], -corners[0][1])
            for x, y in corners[1:]:
                path.lineTo(x, -y)
            canvas.drawPath(path, stroke=0, fill=1)
        case Disc((x, y), radius, solid):
            canvas.setFillGray(0 if solid else 1)
            canvas.circle(x, -y, radius, stroke=not solid, fill=1)
        case Frame(rect, dashed, marked):
            canvas.setFillGray(0.87 if marked else 1)
            canvas.setDash([4, 4] if dashed else [])
            canvas.rect(rect.left, -rect.bottom, rect.width, rect.height, fill=1)
            canvas.setDash([])
        case Label((x, y), text, size, width):
            size = max(0.85 * size, min(size, size * (width - 1) / (text_width(text, size) or 1)))
            canvas.setFont(REGULAR, size)
            canvas.drawCentredString(x, -y - 0.35 * size, elided(text, size, width))
