"""A picture in pieces that fit a page. A wire that is cut gets one letter at both its ends."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple, cast

import numpy as np

from relgui.drawing.geometry import Rect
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
from relgui.model.records import Point
from relgui.text.lists import letters

MAX_TILES = 3000

_MARGIN = 22  # room for the letters
_CLEARANCE = 6
_KINDS = LineSegment, Arrow, Disc, Label, Frame, Panel
_MIN_TILE = 4 * _MARGIN
_MIN_LAST_TILE = 150  # so that `out` is never alone on a line


class _TilePlace(NamedTuple):
    """The row and the column of a tile count from 0 here."""

    row: int
    column: int


class _CutWire(NamedTuple):
    first: _TilePlace
    at: Point
    second: _TilePlace
    is_upright: bool


class _Occupied(NamedTuple):
    """Along one axis, `solid` spans must not be cut, and `wires` run that way.

    A block that is cut is named on both sides, but a `fine` dot, arrowhead or crossing is lost.
    """

    fine: np.ndarray
    solid: np.ndarray
    wires: np.ndarray


class _ShapeExtents:
    """`edges` has a row for each shape: its left, top, right and bottom."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self.edges = np.fromiter(chain.from_iterable(map(_edges, shapes)), float).reshape(-1, 4)
        kinds = np.fromiter(map(_KINDS.index, map(type, shapes)), int)
        self._is_line, self._is_large = kinds == 0, kinds >= _KINDS.index(Label)
        self._is_hollow = kinds == _KINDS.index(Panel)
        for i in np.flatnonzero(self._is_hollow).tolist():
            self._is_hollow[i] = not cast(Panel, shapes[i]).is_note

    def spans(self, axis: int) -> _Occupied:
        along, across = self.edges[:, axis::2], self.edges[:, 1 - axis :: 2]
        runs_along = self._is_line & (across[:, 0] == across[:, 1])
        sides = along[self._is_hollow].reshape(-1, 1).repeat(2, axis=1)
        solid = np.concatenate([along[~runs_along & ~self._is_hollow], sides])
        fine, clearance = along[~runs_along & ~self._is_large], [-_CLEARANCE, _CLEARANCE]
        return _Occupied(fine + clearance, solid + clearance, along[runs_along])

    def pages(self, axis: int, cuts: list[float]) -> list[list[int]]:
        """Return, for each shape, after how many cuts it begins, and after how many it ends."""
        return np.searchsorted(cuts, self.edges[:, axis::2].T, "right").tolist()


class PageTile(NamedTuple):
    row: int
    column: int
    picture: Picture


def squeezed(picture: Picture) -> Picture:
    """Make the picture narrower, by shortening the stretches that hold nothing but level wires."""
    old, new = [picture.bounds.left], [picture.bounds.left]
    solid = _ShapeExtents(picture.shapes).spans(0).solid
    for low, high in [*sorted(set(zip(*solid.T.tolist()))), (picture.bounds.right,) * 2]:
        if low > old[-1]:
            new.append(new[-1] + (low - old[-1]) / 4)
            old.append(low)
        if high > old[-1]:
            new.append(new[-1] + high - old[-1])
            old.append(high)

    @cache
    def new_x(x: float) -> float:
        i = min(max(bisect_right(old, x), 1), len(old) - 1)
        slope = (new[i] - new[i - 1]) / (old[i] - old[i - 1])
        return new[i - 1] + (x - old[i - 1]) * slope

    return _framed([_moved(shape, new_x) for shape in picture.shapes])


def tiles(picture: Picture, width: float, height: float) -> list[PageTile]:
    """Cut the picture into tiles of at most this size.

    There are none past MAX_TILES, or if a tile is too small to hold anything beside its letters.
    """
    shapes, bounds = picture.shapes, picture.bounds
    if bounds.width <= width and bounds.height <= height:
        return [PageTile(1, 1, picture)]
    if min(width, height) < _MIN_TILE:
        return []
    if (bounds.width // width + 1) * (bounds.height // height + 1) > MAX_TILES:
        return []
    extents = _ShapeExtents(shapes)
    x_cuts, y_cuts = _cuts(extents, bounds, 0, width), _cuts(extents, bounds, 1, height)
    shapes_at: dict[tuple[int, int], list[Shape]] = defaultdict(list)
    cut_wires: list[_CutWire] = []
    xs, ys = ([-math.inf, *along, math.inf] for along in (x_cuts, y_cuts))
    frame = None
    frame_is_cut = False
    for shape, row, last_row, column, last_column in zip(
        shapes, *extents.pages(1, y_cuts), *extents.pages(0, x_cuts)
    ):
        is_cut = row != last_row or column != last_column
        if type(shape) is Frame:
            frame, frame_is_cut = shape.rect, is_cut
        if not is_cut and not (frame_is_cut and type(shape) is Label):
            shapes_at[row, column].append(shape)
            continue
        if isinstance(shape, LineSegment):
            pieces = list(_pieces(shape, x_cuts, y_cuts))
            for place, piece in pieces:
                shapes_at[place].append(piece)
            for (first, piece), (second, _next) in pairwise(pieces):
                cut_wires.append(_CutWire(first, piece.end, second, first.row != second.row))
            continue
        box = _extent(shape)
        if isinstance(shape, Label) and frame and frame.meets(box):
            box = frame  # a block that no cut could avoid is named on both sides
        for row in range(bisect_right(y_cuts, box.top), bisect_right(y_cuts, box.bottom) + 1):
            for column in range(
                bisect_right(x_cuts, box.left), bisect_right(x_cuts, box.right) + 1
            ):
                page = Rect(xs[column], ys[row], xs[column + 1], ys[row + 1])
                shapes_at[_TilePlace(row, column)] += _clipped(shape, box, page)
    marks: dict[tuple[_TilePlace, _TilePlace], list[Rect]] = defaultdict(list)
    for number, (first, end, second, upright) in enumerate(sorted(cut_wires)):
        for place, other, side in ((first, second, 1), (second, first, -1)):
            beside = marks[place, other]
            shapes_at[place].append(_letter(letters(number), end, upright, side, beside))
    return [
        PageTile(row + 1, column + 1, _framed(tile_shapes))
        for (row, column), tile_shapes in sorted(shapes_at.items())
    ]


def _letter(mark: str, end: Point, upright: bool, side: int, beside: list[Rect]) -> Label:
    """Put the letter in line with its wire, and further off if earlier letters are in the way."""
    x, y = end
    if upright:
        dx, dy, distance, step = 0, side, 9, VALUE_SIZE + 1
    else:
        dx, dy, distance, step = side, 0, 3 + 4 * len(mark), 4 + 8 * len(mark)
    while True:
        at = (x + distance * dx, y + distance * dy)
        label = Label(at, mark, VALUE_SIZE, 10 * len(mark))
        room = _extent(label).grown(-0.6)
        if not any(map(room.meets, beside[-6:])):
            beside.append(room)
            return label
        distance += step


def _clipped(shape: Shape, box: Rect, page: Rect) -> list[Shape]:
    part = Rect(*page.nearest(box[:2]), *page.nearest(box[2:]))
    if part == box:
        return [shape]
    if isinstance(shape, Label) and box.height > shape.size:
        y = shape.centre[1] if part.height == box.height else part.centre[1]
        width = shape.width if part.width == box.width else part.width
        return [shape._replace(centre=(part.centre[0], y), width=width)]
    if isinstance(shape, Frame) and shape.rounded:
        return _part_of_vote(shape, part)
    if isinstance(shape, Frame | Panel):
        return [shape._replace(rect=part)]
    return [shape]


def _part_of_vote(vote: Frame, part: Rect) -> list[Shape]:
    """A stretched vote that is taller than a page ends in dots where it goes on."""
    x, radius = part.centre[0], part.width / 2
    dots: list[Shape] = []
    if part.top > vote.rect.top:
        dots.append(Label((x, part.top - radius / 2), "⋮", VALUE_SIZE, 20))
        part = part._replace(top=part.top - radius)
    if part.bottom < vote.rect.bottom:
        dots.append(Label((x, part.bottom + radius / 2), "⋮", VALUE_SIZE, 20))
        part = part._replace(bottom=part.bottom + radius)
    return [vote._replace(rect=part), *dots]


def _framed(shapes: list[Shape]) -> Picture:
    return Picture(shapes, Rect.covering(map(_edges, shapes)).grown(3))


def _cuts(extents: _ShapeExtents, bounds: Rect, axis: int, max_length: float) -> list[float]:
    """Choose cuts where nothing solid stands and the fewest wires pass, else as far on as fits."""
    start, end = bounds[axis], bounds[axis + 2]
    if end - start <= max_length:
        return []
    spans = [np.sort(span, axis=0) for span in extents.spans(axis)]
    cuts = [start]
    room = max_length - 2 * _MARGIN
    last_tile = min(_MIN_LAST_TILE, room / 3)  # or a cut could fall before the previous one
    while end - cuts[-1] > room:
        spots = min(cuts[-1] + room, end - last_tile) - np.arange(0, room / 2, 3)
        details, blocks, wires = (
            np.searchsorted(span[:, 0], spots) - np.searchsorted(span[:, 1], spots, "right")
            for span in spans
        )
        cuts.append(float(spots[np.argmin(10**6 * details + 1000 * blocks + wires)]))
    return cuts[1:]


def _pieces(
    line: LineSegment, x_cuts: list[float], y_cuts: list[float]
) -> Iterator[tuple[_TilePlace, LineSegment]]:
    start, end = sorted(line)
    (x1, y1), (x2, y2) = start, end
    if x1 == x2:
        inner = [(x1, y) for y in y_cuts[bisect_right(y_cuts, y1) : bisect_left(y_cuts, y2)]]
    else:
        inner = [(x, y1) for x in x_cuts[bisect_right(x_cuts, x1) : bisect_left(x_cuts, x2)]]
    for (x, y), onward in pairwise([start, *inner, end]):
        yield (
            _TilePlace(bisect_right(y_cuts, y), bisect_right(x_cuts, x)),
            LineSegment((x, y), onward),
        )


def _extent(shape: Shape) -> Rect:
    return Rect(*_edges(shape))


def _edges(shape: Shape) -> tuple[float, float, float, float]:
    """A large diagram has tens of thousands of shapes, so this makes no `Rect`."""
    if type(shape) is LineSegment:
        (left, top), (right, bottom) = shape
        if left > right:
            left, right = right, left
        if top > bottom:
            top, bottom = bottom, top
        return left, top, right, bottom
    if type(shape) is Label:
        (x, y), text, height, width, flush_left, _bold = shape
        if not flush_left:
            width = min(width, height * (0.62 * len(text) + 0.3))
        return x - width / 2, y - height / 2, x + width / 2, y + height / 2
    if type(shape) is Arrow:
        (x1, y1), (x2, y2), (x3, y3) = shape.corners
        return min(x1, x2, x3), min(y1, y2, y3), max(x1, x2, x3), max(y1, y2, y3)
    if type(shape) is Disc:
        (x, y), radius, _solid = shape
        return x - radius, y - radius, x + radius, y + radius
    assert isinstance(shape, (Frame, Panel))
    return shape.rect


def _moved(shape: Shape, new_x: Callable[[float], float]) -> Shape:
    if type(shape) is LineSegment:
        (x1, y1), (x2, y2) = shape
        return LineSegment((new_x(x1), y1), (new_x(x2), y2))
    if type(shape) is Arrow:
        (x1, y1), (x2, y2), (x3, y3) = shape.corners
        return Arrow(((new_x(x1), y1), (new_x(x2), y2), (new_x(x3), y3)))
    if type(shape) is Label:
        (x, y), text, size, width, flush_left, bold = shape
        return Label((new_x(x), y), text, size, width, flush_left, bold)
    if type(shape) is Disc:
        (x, y), radius, solid = shape
        return Disc((new_x(x), y), radius, solid)
    assert isinstance(shape, (Frame, Panel))
    left, top, right, bottom = shape.rect
    return shape._replace(rect=Rect(new_x(left), top, new_x(right), bottom))
