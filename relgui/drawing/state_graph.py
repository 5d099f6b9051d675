"""A state graph as a picture: the states in a row, and under them the one failed state, if any."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import (
    TITLE_SIZE,
    VALUE_SIZE,
    Frame,
    Label,
    LineSegment,
    Picture,
    Shape,
    arrow,
)
from relgui.model.records import Point

_HEIGHT, _LANE, _DROP = 44, 24, 70
_LETTER = 6.6  # a generous width for one character of a label


def state_graph_picture(
    states: Sequence[tuple[str, str, bool]], arcs: Mapping[tuple[int, int], str], absorbing: bool
) -> Picture:
    """Draw the states and their transitions. If `absorbing`, the last state is the failed one.

    Each state is its name, its description and whether it works. Each arc has its rate.
    """
    row = states
    if absorbing:
        row = states[:-1]
    width = min(220, max(70, *(_LETTER * len(text) + 14 for _name, text, _up in row)))
    # The rate of a failure stands under its state, so the gap need hold only the rest of it.
    gap: float = 50
    for (_source, target), text in arcs.items():
        needed = _LETTER * len(text) + 16
        if target == len(row):
            needed -= width
        gap = max(gap, needed)
    boxes = [Rect.around((i * (width + gap), 0), width, _HEIGHT) for i in range(len(row))]
    if absorbing:
        top = _HEIGHT / 2 + _DROP
        boxes.append(Rect(boxes[0].left, top, boxes[-1].right, top + _HEIGHT))
    shapes: list[Shape] = []
    for box, (name, text, works) in zip(boxes, states):
        x, y = box.centre
        shapes += Frame(box, marked=not works), Label((x, y - 8), name, TITLE_SIZE, box.width)
        shapes.append(Label((x, y + 9), text, VALUE_SIZE, box.width - 6))

    def draw(route: Sequence[Point], text: str, at: Point) -> None:
        shapes.extend(LineSegment(*ends) for ends in pairwise(route))
        shapes.extend([arrow(route[-2], route[-1]), Label(at, text, VALUE_SIZE, gap + width)])

    # Arcs that skip a state run in lanes above the row.
    leaps = [arc for arc in arcs if max(arc) < len(row) and _length(arc) > 1]
    leaps.sort(key=_length)
    lanes: list[list[range]] = []
    for arc in leaps:
        span = range(min(arc), max(arc) + 1)
        lane = _free_lane(lanes, span)
        if lane == len(lanes):
            lanes.append([])
        lanes[lane].append(span)
        y = -_HEIGHT / 2 - _LANE * (1 + lane)
        x1, x2 = (_pin(boxes[end], end, arc, leaps) for end in arc)
        beside = boxes[min(arc)].right + gap / 2  # over a gap, where no upright passes
        draw([(x1, -_HEIGHT / 2), (x1, y), (x2, y), (x2, -_HEIGHT / 2)], arcs[arc], (beside, y - 8))
    for (source, target), text in arcs.items():
        source_box, target_box = boxes[source], boxes[target]
        if target == len(row):
            x = source_box.centre[0]
            draw(
                [(x, source_box.bottom), (x, target_box.top)],
                text,
                (x + 8 + _LETTER * len(text) / 2, source_box.bottom + _DROP / 2),
            )
        elif target == source + 1:
            y = -7 if (target, source) in arcs else 0
            draw(
                [(source_box.right, y), (target_box.left, y)],
                text,
                (source_box.right + gap / 2, y - 9),
            )
        elif target == source - 1:
            draw(
                [(source_box.left, 7), (target_box.right, 7)],
                text,
                (target_box.right + gap / 2, 17),
            )
    top = -_HEIGHT / 2 - _LANE * len(lanes)
    last = _LETTER * len(arcs.get((len(row) - 1, len(row)), ""))
    right = boxes[len(row) - 1].right + max(0, last + 8 - width / 2)
    return Picture(shapes, Rect(boxes[0].left, top, right, boxes[-1].bottom).grown(18))


def _length(arc: tuple[int, int]) -> int:
    source, target = arc
    return abs(source - target)


def _free_lane(lanes: list[list[range]], span: range) -> int:
    """Return the index of the first lane with room for the span, which may be a new one."""
    for index, lane in enumerate(lanes):
        if all(other.stop <= span.start or span.stop <= other.start for other in lane):
            return index
    return len(lanes)


def _pin(box: Rect, state: int, arc: tuple[int, int], leaps: list[tuple[int, int]]) -> float:
    """Arcs to the left leave on the left, and the shortest outermost, so that few cross."""
    offsets = {leap: sum(leap) - 2 * state for leap in leaps if state in leap}
    order = sorted(offsets, key=lambda leap: (offsets[leap] > 0, -offsets[leap], leap))
    return box.left + box.width * (order.index(arc) + 1) / (len(order) + 1)
