"""A picture in pieces that fit a page. A wire that is cut gets one letter at both its ends."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import VALUE_SIZE, Arrow, Disc, Frame, Label, Line, Picture, Shape
from relgui.model.project import Point
from relgui.text.lists import letters

MAX_TILES = 3000

_MARGIN = 22  # room for the letters
_CLEARANCE = 6
_LAST = 150  # so that `out` is never alone on a line

Span = tuple[float, float]
Place = tuple[int, int]


class Tile(NamedTuple):
    row: int
    column: int
    picture: Picture


def squeezed(picture: Picture) -> Picture:
    """Narrower, by shortening the stretches that hold nothing but level wires."""
    solid, _through = _spans(picture.shapes, 0)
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


def tiles(picture: Picture, width: float, height: float) -> list[Tile]:
    """None where there would be too many."""
    shapes, bounds = picture.shapes, picture.bounds
    if bounds.width <= width and bounds.height <= height:
        return [Tile(1, 1, picture)]
    if (bounds.width // width + 1) * (bounds.height // height + 1) > MAX_TILES:
        return []
    cuts = [_cuts(shapes, bounds, 0, width), _cuts(shapes, bounds, 1, height)]
    held: dict[Place, list[Shape]] = defaultdict(list)
    ends: list[tuple[Place, Point, Place, int]] = []
    xs, ys = ([-math.inf, *along, math.inf] for along in cuts)
    frame = None
    for shape in shapes:
        if isinstance(shape, Line):
            pieces = list(_pieces(shape, cuts))
            for place, piece in pieces:
                held[place].append(piece)
            ends += [(a, line.end, b, a[0] != b[0]) for (a, line), (b, _line) in pairwise(pieces)]
            continue
        frame = shape.rect if isinstance(shape, Frame) else frame
        box = _extent(shape)
        if isinstance(shape, Label) and frame and frame.meets(box):
            box = frame  # a block that no cut could avoid is named on both sides
        for row in range(bisect_right(cuts[1], box.top), bisect_right(cuts[1], box.bottom) + 1):
            for column in range(
                bisect_right(cuts[0], box.left), bisect_right(cuts[0], box.right) + 1
            ):
                page = Rect(xs[column], ys[row], xs[column + 1], ys[row + 1])
                held[row, column] += _within(shape, box, page)
    marks: dict[tuple[Place, Place], list[Rect]] = defaultdict(list)
    for number, (first, end, second, upright) in enumerate(sorted(ends)):
        for place, side in ((first, 1), (second, -1)):
            beside = marks[place, second if side > 0 else first]
            held[place].append(_letter(letters(number), end, upright, side, beside))
    return [
        Tile(row + 1, column + 1, _framed(found)) for (row, column), found in sorted(held.items())
    ]


def _letter(mark: str, end: Point, upright: int, side: int, beside: list[Rect]) -> Label:
    """In line with its wire, and further off where the letters before it are in the way."""
    x, y = end
    step = VALUE_SIZE + 1 if upright else 4 + 8 * len(mark)
    distance = 9 if upright else 3 + 4 * len(mark)
    while True:
        at = (x, y + distance * side) if upright else (x + distance * side, y)
        label = Label(at, mark, VALUE_SIZE, 10 * len(mark))
        room = _extent(label).grown(-0.6)
        if not any(map(room.meets, beside[-6:])):
            beside.append(room)
            return label
        distance += step


def _within(shape: Shape, box: Rect, page: Rect) -> list[Shape]:
    part = Rect(*page.nearest(box[:2]), *page.nearest(box[2:]))
    if part == box:
        return [shape]
    if isinstance(shape, Label) and box.height > shape.size:
        y = shape.centre[1] if part.height == box.height else part.centre[1]
        width = shape.width if part.width == box.width else part.width
        return [shape._replace(centre=(part.centre[0], y), width=width)]
    if isinstance(shape, Frame) and shape.rounded:
        return _part_of_vote(shape, part)
    return [shape._replace(rect=part) if isinstance(shape, Frame) else shape]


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


def _cuts(shapes: Sequence[Shape], bounds: Rect, axis: int, most: float) -> list[float]:
    """Where nothing solid stands and the fewest wires pass, and otherwise as far on as fits."""
    start, end = bounds[axis], bounds[axis + 2]
    if end - start <= most:
        return []
    solid, through = _spans(shapes, axis)
    # A block that is cut is named on both sides, but a cut dot, arrowhead or crossing is lost.
    fine, _through = _spans([s for s in shapes if not isinstance(s, Frame | Label)], axis)
    spans = [np.sort(np.reshape(s, (-1, 2)), axis=0) for s in (fine, solid, through)]
    cuts = [start]
    room = most - 2 * _MARGIN
    while end - cuts[-1] > room:
        spots = min(cuts[-1] + room, end - _LAST) - np.arange(0, room / 2, 3)
        details, blocks, wires = (
            np.searchsorted(s[:, 0], spots) - np.searchsorted(s[:, 1], spots, "right")
            for s in spans
        )
        cuts.append(float(spots[np.argmin(10**6 * details + 1000 * blocks + wires)]))
    return cuts[1:]


def _spans(shapes: Sequence[Shape], axis: int) -> tuple[list[Span], list[Span]]:
    """What must not be cut along an axis, and the wires that run along it."""
    solid, through = [], []
    for shape in shapes:
        box = _extent(shape)
        if isinstance(shape, Line) and box[1 - axis] == box[3 - axis]:
            through.append((box[axis], box[axis + 2]))
        else:
            solid.append((box[axis] - _CLEARANCE, box[axis + 2] + _CLEARANCE))
    return solid, through


def _pieces(line: Line, cuts: list[list[float]]) -> Iterator[tuple[Place, Line]]:
    start, end = sorted(line)
    axis = int(start[0] == end[0])
    marks = cuts[axis][bisect_right(cuts[axis], start[axis]) : bisect_left(cuts[axis], end[axis])]
    points = [start, *((start[0], at) if axis else (at, start[1]) for at in marks), end]
    for a, b in pairwise(points):
        yield (bisect_right(cuts[1], a[1]), bisect_right(cuts[0], a[0])), Line(a, b)


def _extent(shape: Shape) -> Rect:
    match shape:
        case Line(start, end):
            return Rect.between(start, end)
        case Arrow(corners):
            return Rect.covering(Rect.between(corner, corner) for corner in corners)
        case Disc(centre, radius):
            return Rect.around(centre, 2 * radius, 2 * radius)
        case Frame(rect):
            return rect
        case Label(centre, text, size, width):
            return Rect.around(centre, min(width, size * (0.62 * len(text) + 0.3)), size)


def _moved(shape: Shape, move: Callable[[Point], Point]) -> Shape:
    match shape:
        case Line(start, end):
            return Line(move(start), move(end))
        case Arrow((a, b, c)):
            return Arrow((move(a), move(b), move(c)))
        case Frame(rect):
            return shape._replace(rect=Rect(*move(rect[:2]), *move(rect[2:])))
        case _:
            return shape._replace(centre=move(shape.centre))
