"""A picture in pieces that fit a page. A wire that is cut gets one letter at both its ends."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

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
_MIN_TILE = 4 * _MARGIN
_MIN_LAST_TILE = 150  # so that `out` is never alone on a line

Span = tuple[float, float]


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
    """Along one axis, `solid` spans must not be cut, and `wires` run that way."""

    solid: list[Span]
    wires: list[Span]


class PageTile(NamedTuple):
    row: int
    column: int
    picture: Picture


def squeezed(picture: Picture) -> Picture:
    """Make the picture narrower, by shortening the stretches that hold nothing but level wires."""
    solid = _spans(picture.shapes, 0).solid
    old, new = [picture.bounds.left], [picture.bounds.left]
    for low, high in [*sorted(solid), (picture.bounds.right,) * 2]:
        if low > old[-1]:
            new.append(new[-1] + (low - old[-1]) / 4)
            old.append(low)
        if high > old[-1]:
            new.append(new[-1] + high - old[-1])
            old.append(high)

    def move(point: Point) -> Point:
        i = min(max(bisect_right(old, point[0]), 1), len(old) - 1)
        slope = (new[i] - new[i - 1]) / (old[i] - old[i - 1])
        return new[i - 1] + (point[0] - old[i - 1]) * slope, point[1]

    return _framed([_moved(shape, move) for shape in picture.shapes])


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
    x_cuts, y_cuts = _cuts(shapes, bounds, 0, width), _cuts(shapes, bounds, 1, height)
    shapes_at: dict[_TilePlace, list[Shape]] = defaultdict(list)
    cut_wires: list[_CutWire] = []
    xs, ys = ([-math.inf, *along, math.inf] for along in (x_cuts, y_cuts))
    frame = None
    for shape in shapes:
        if isinstance(shape, LineSegment):
            pieces = list(_pieces(shape, x_cuts, y_cuts))
            for place, piece in pieces:
                shapes_at[place].append(piece)
            for (first, piece), (second, _next) in pairwise(pieces):
                cut_wires.append(_CutWire(first, piece.end, second, first.row != second.row))
            continue
        if isinstance(shape, Frame):
            frame = shape.rect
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
    return Picture(shapes, Rect.covering(map(_extent, shapes)).grown(3))


def _cuts(shapes: Sequence[Shape], bounds: Rect, axis: int, max_length: float) -> list[float]:
    """Choose cuts where nothing solid stands and the fewest wires pass, else as far on as fits."""
    start, end = bounds[axis], bounds[axis + 2]
    if end - start <= max_length:
        return []
    solid, through = _spans(shapes, axis)
    # A block that is cut is named on both sides, but a cut dot, arrowhead or crossing is lost.
    small = [shape for shape in shapes if not isinstance(shape, Frame | Label | Panel)]
    fine = _spans(small, axis).solid
    spans = [np.sort(np.reshape(span, (-1, 2)), axis=0) for span in (fine, solid, through)]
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


def _spans(shapes: Sequence[Shape], axis: int) -> _Occupied:
    """Return what the shapes occupy along an axis."""
    solid, through = [], []
    for shape in shapes:
        box = _extent(shape)
        if isinstance(shape, LineSegment) and box[1 - axis] == box[3 - axis]:
            through.append((box[axis], box[axis + 2]))
        elif isinstance(shape, Panel) and not shape.is_note:  # a frame is hollow
            solid += [(edge - _CLEARANCE, edge + _CLEARANCE) for edge in box[axis::2]]
        else:
            solid.append((box[axis] - _CLEARANCE, box[axis + 2] + _CLEARANCE))
    return _Occupied(solid, through)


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
    match shape:
        case LineSegment(start, end):
            return Rect.between(start, end)
        case Arrow(corners):
            return Rect.covering(Rect.between(corner, corner) for corner in corners)
        case Disc(centre, radius):
            return Rect.around(centre, 2 * radius, 2 * radius)
        case Frame(rect) | Panel(rect):
            return rect
        case Label(centre, _text, size, width, flush_left=True):
            return Rect.around(centre, width, size)
        case Label(centre, text, size, width):
            return Rect.around(centre, min(width, size * (0.62 * len(text) + 0.3)), size)


def _moved(shape: Shape, move: Callable[[Point], Point]) -> Shape:
    match shape:
        case LineSegment(start, end):
            return LineSegment(move(start), move(end))
        case Arrow((a, b, c)):
            return Arrow((move(a), move(b), move(c)))
        case Frame(rect) | Panel(rect):
            return shape._replace(rect=Rect(*move(rect[:2]), *move(rect[2:])))
        case _:
            return shape._replace(centre=move(shape.centre))
