"""A state graph as one picture that fits a page: its states in levels, a row or a column.

The one failed state, if there is one, is a bar that runs beside all the others.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import (
    VALUE_SIZE,
    Label,
    LineSegment,
    Picture,
    Shape,
    arrow,
)
from relgui.drawing.state_levels import in_levels
from relgui.drawing.state_shapes import (
    GRAPH_MARGIN,
    STATE_HEIGHT,
    Arc,
    DrawnState,
    label_width,
    state_shapes,
    state_width,
)
from relgui.model.records import Point

# A picture of this size is printed whole on A4 or Letter, within a frame, in letters of 7 points.
MAX_WIDTH, MAX_HEIGHT = 740, 900

_LANE, _DROP = 24, 56
_ROW_GAP, _SIDE_LANE, _PIN_STEP, _BAR = 30, 12, 16, 70


def state_graph_picture(
    states: Sequence[DrawnState], arcs: Mapping[Arc, str], absorbing: bool
) -> Picture | None:
    """Draw the states and their transitions, or return None if they do not fit a page.

    Each arc has its rate. If `absorbing`, the last state is the failed one.
    """
    for layout in (in_levels, _in_a_row, _in_a_column):
        picture = layout(states, arcs, absorbing)
        if picture and picture.bounds.width <= MAX_WIDTH and picture.bounds.height <= MAX_HEIGHT:
            return picture
    return None


def _in_a_row(states: Sequence[DrawnState], arcs: Mapping[Arc, str], absorbing: bool) -> Picture:
    """Arcs that skip a state run in lanes above the row, and failures go down to the bar."""
    count = len(states) - absorbing
    width = state_width(states[:count])
    # The rate of a failure stands under its state, so the gap need hold only the rest of it.
    gap: float = 44
    for arc, text in arcs.items():
        needed = label_width(text) + 16
        if arc[1] == count:
            needed -= width
        gap = max(gap, needed)
    boxes = [Rect.around((i * (width + gap), 0), width, STATE_HEIGHT) for i in range(count)]
    top, right = boxes[0].top, boxes[-1].right
    if absorbing:
        boxes.append(Rect(boxes[0].left, _DROP - top, right, _DROP - top + STATE_HEIGHT))
    shapes = list(state_shapes(states, boxes))
    lanes = _lanes(arcs, count)
    for arc, text in arcs.items():
        source, target = (boxes[end] for end in arc)
        if arc in lanes:
            y = source.top - _LANE * (1 + lanes[arc])
            x1, x2 = (boxes[end].left + width * _pin(end, arc, lanes) for end in arc)
            route = [(x1, source.top), (x1, y), (x2, y), (x2, target.top)]
            at = boxes[min(arc)].right + gap / 2, y - 8  # over a gap, where no upright passes
            top = min(top, y - 14)
        elif arc[1] == count:
            x = source.centre[0]
            route = [(x, source.bottom), (x, target.top)]
            at = x + 6 + label_width(text) / 2, source.bottom + _DROP / 2
            right = max(right, x + 6 + label_width(text))
        elif arc[1] > arc[0]:
            y = -7 if arc[::-1] in arcs else 0
            route, at = [(source.right, y), (target.left, y)], (source.right + gap / 2, y - 9)
        else:
            route, at = [(source.left, 7), (target.right, 7)], (target.right + gap / 2, 17)
        shapes += _transition_shapes(route, text, at)
    return Picture(shapes, Rect(boxes[0].left, top, right, boxes[-1].bottom).grown(GRAPH_MARGIN))


def _in_a_column(states: Sequence[DrawnState], arcs: Mapping[Arc, str], absorbing: bool) -> Picture:
    """Arcs that skip a state run in lanes on the left, and failures go right to the bar."""
    count = len(states) - absorbing
    width, lanes = state_width(states[:count]), _lanes(arcs, count)
    boxes: list[Rect] = []
    for state in range(count):
        top = boxes[-1].bottom + _ROW_GAP if boxes else 0
        pins = sum(state in arc for arc in lanes)
        boxes.append(Rect(0, top, width, top + max(38, _PIN_STEP * (pins + 1))))
    # The rates of the arcs in lanes stand where they leave, in a gutter that no lane enters.
    gutter = 20 + max((label_width(arcs[arc]) for arc in lanes), default=0)
    beside = max((label_width(text) for arc, text in arcs.items() if arc not in lanes), default=0)
    left, right = 0.0, width + beside + 24
    if absorbing:
        boxes.append(Rect(right, 0, right + _BAR, boxes[-1].bottom))
        right += _BAR
    shapes = list(state_shapes(states, boxes))
    for arc, text in arcs.items():
        source, target = (boxes[end] for end in arc)
        half = label_width(text) / 2
        if arc in lanes:
            x = -gutter - _SIDE_LANE * lanes[arc]
            y1, y2 = (boxes[end].top + boxes[end].height * _pin(end, arc, lanes) for end in arc)
            route, at = [(0.0, y1), (x, y1), (x, y2), (0.0, y2)], (-10 - half, y1 - 8)
        elif arc[1] == count:
            y = source.centre[1]
            route, at = [(width, y), (target.left, y)], (width + 10 + half, y - 9)
        elif arc[1] > arc[0]:
            x = width / 2 + 8
            route = [(x, source.bottom), (x, target.top)]
            at = x + 6 + half, source.bottom + _ROW_GAP / 2
        else:
            x = width / 2 - 8
            route = [(x, source.top), (x, target.bottom)]
            at = x - 6 - half, target.bottom + _ROW_GAP / 2
        left = min(left, route[1][0], at[0] - half)
        shapes += _transition_shapes(route, text, at)
    return Picture(shapes, Rect(left, 0, right, boxes[-1].bottom).grown(GRAPH_MARGIN))


def _transition_shapes(route: Sequence[Point], text: str, at: Point) -> Iterator[Shape]:
    yield from (LineSegment(*ends) for ends in pairwise(route))
    yield arrow(route[-2], route[-1])
    yield Label(at, text, VALUE_SIZE, label_width(text) + 10)


def _lanes(arcs: Mapping[Arc, str], count: int) -> dict[Arc, int]:
    """Give each arc that skips a state the first lane with room for it, the shortest first."""
    leaps = [arc for arc in arcs if max(arc) < count and _length(arc) > 1]
    lanes: dict[Arc, int] = {}
    for arc in sorted(leaps, key=_length):
        taken = {
            lane
            for other, lane in lanes.items()
            if min(other) <= max(arc) and min(arc) <= max(other)
        }
        lanes[arc] = min(set(range(len(taken) + 1)) - taken)
    return lanes


def _length(arc: Arc) -> int:
    source, target = arc
    return abs(source - target)


def _pin(state: int, arc: Arc, leaps: Mapping[Arc, int]) -> float:
    """Return how far along its side an arc meets a state, as a share of that side.

    Arcs to earlier states come first, and the shortest outermost, so that few cross.
    """
    offsets = {leap: sum(leap) - 2 * state for leap in leaps if state in leap}
    order = sorted(offsets, key=lambda leap: (offsets[leap] > 0, -offsets[leap], leap))
    return (order.index(arc) + 1) / (len(order) + 1)
