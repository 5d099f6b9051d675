"""Guides for a dragged node: the centres of its neighbours, and gaps equal to theirs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from relgui.drawing.geometry import Rect, snapped
from relgui.drawing.shapes import LineSegment
from relgui.model.records import Point

# More than half a step of the grid, so that a guide wins, and less than one, so that it lets go.
_REACH = 12
_TICK = 5
_MIN_GAP = 20
# A dot or a terminal lines up with others, but the gaps beside it are not felt as gaps.
_MIN_WIDTH = 20


class GuidedPlace(NamedTuple):
    at: Point
    lines: list[LineSegment]


class _EqualGaps(NamedTuple):
    """With the dragged node's centre at `x`, the spans in `gaps` are equally long."""

    x: float
    gaps: tuple[tuple[float, float], tuple[float, float]]


def guided(wanted: Rect, neighbours: Sequence[Rect]) -> GuidedPlace:
    """Place the centre of a node on a guide that is in reach, or else on the grid."""
    turned_neighbours = [_turned(rect) for rect in neighbours]
    x, gaps_across = _guided_x(wanted, neighbours)
    y, gaps_down = _guided_x(_turned(wanted), turned_neighbours)
    place = Rect.around((x, y), wanted.width, wanted.height)
    lines = _lines(place, neighbours, gaps_across)
    for (x1, y1), (x2, y2) in _lines(_turned(place), turned_neighbours, gaps_down):
        lines.append(LineSegment((y1, x1), (y2, x2)))
    return GuidedPlace((x, y), lines)


def _turned(rect: Rect) -> Rect:
    """Swap the axes, so that what is written for rows serves columns."""
    return Rect(rect.top, rect.left, rect.bottom, rect.right)


def _guided_x(wanted: Rect, neighbours: Sequence[Rect]) -> tuple[float, _EqualGaps | None]:
    x = wanted.centre[0]
    equal = {gaps.x: gaps for gaps in _equal_gaps(wanted, neighbours)}
    centres = [(rect.left + rect.right) / 2 for rect in neighbours]
    for places in (centres, list(equal)):
        if in_reach := [place for place in places if abs(place - x) <= _REACH]:
            nearest = min(in_reach, key=lambda place: abs(place - x))
            return nearest, equal.get(nearest)
    return snapped(wanted.centre)[0], None


def _equal_gaps(wanted: Rect, neighbours: Sequence[Rect]) -> Iterator[_EqualGaps]:
    """Offer the middle between two neighbours in the row, and each gap of the row again."""
    x, y = wanted.centre
    half = wanted.width / 2
    row = sorted(
        rect for rect in neighbours if rect.top <= y <= rect.bottom and rect.width >= _MIN_WIDTH
    )
    if len(row) < 2:
        return
    before = max((rect.right for rect in row if rect.right < x), default=None)
    after = min((rect.left for rect in row if rect.left > x), default=None)
    for left, right in pairwise(row):
        gap, span = right.left - left.right, (left.right, right.left)
        if gap < _MIN_GAP or left.right < x < right.left:
            continue
        if before is not None:
            yield _EqualGaps(before + gap + half, (span, (before, before + gap)))
        if after is not None:
            yield _EqualGaps(after - gap - half, (span, (after - gap, after)))
    if before is not None and after is not None and after - before >= 2 * (half + _MIN_GAP):
        middle = (before + after) / 2
        yield _EqualGaps(middle, ((before, middle - half), (middle + half, after)))


def _lines(place: Rect, neighbours: Sequence[Rect], equal: _EqualGaps | None) -> list[LineSegment]:
    """Draw the line of centres as far as the nearest neighbour on it, and measure equal gaps."""
    x, y = place.centre
    lines = []
    in_line = [rect for rect in neighbours if rect.left + rect.right == 2 * x]
    if in_line:
        nearest = min(in_line, key=lambda rect: abs(rect.centre[1] - y))
        both = Rect.covering([place, nearest]).grown(2 * _TICK)
        lines.append(LineSegment((x, both.top), (x, both.bottom)))
    if equal:
        level = place.top + _TICK  # clear of the wire, which runs through the middle
        for start, end in equal.gaps:
            lines.append(LineSegment((start + 2, level), (end - 2, level)))
            for tick in (start + 2, end - 2):
                lines.append(LineSegment((tick, level - _TICK), (tick, level + _TICK)))
    return lines
