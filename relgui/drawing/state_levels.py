"""A state graph that branches is drawn as textbooks do: each further failure is one level lower.

Arrows are straight, and each rate stands in a break in its own arrow. A failure from an upper level
passes the lower ones at their side, on its way to the failed state at the bottom.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import VALUE_SIZE, Arrow, Label, LineSegment, Picture, Shape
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

_LEVEL_GAP, _LAST_GAP, _STATE_GAP, _PIN_STEP, _LANE = 96, 56, 44, 28, 18
_LABEL_HEIGHT = 13
_LABEL_PLACES = (0.5, 0.35, 0.65, 0.25, 0.75, 0.17, 0.83)

_Line = tuple[Point, Point]


class _Break(NamedTuple):
    """The label fills `room`, which lies on this one of its route's lines."""

    line: _Line
    room: Rect


def in_levels(
    states: Sequence[DrawnState], arcs: Mapping[Arc, str], absorbing: bool
) -> Picture | None:
    """Return None for a plain chain, or if an arc skips a level or a rate finds no free place."""
    count = len(states) - absorbing
    depth = _depths(arcs, count)
    inner = [arc for arc in arcs if arc[1] < count]
    if len(set(depth)) == count or any(abs(depth[a] - depth[b]) != 1 for a, b in inner):
        return None
    boxes = _boxes(states[:count], arcs, depth)
    lanes = _lanes(arcs, boxes, depth)
    edges = [*lanes.values(), *(x for box in boxes for x in (box.left, box.right))]
    if absorbing:
        top = max(box.bottom for box in boxes) + _LAST_GAP
        boxes.append(Rect(min(edges) - _LANE, top, max(edges) + _LANE, top + STATE_HEIGHT))
    routes = _routes(arcs, boxes, lanes, count)
    shapes = list(state_shapes(states, boxes))
    rooms: list[Rect] = []
    for arc, route in routes.items():
        others = [line for other in routes if other != arc for line in pairwise(routes[other])]
        found = _free_place(route, arcs[arc], others, [*boxes, *rooms])
        if found is None:
            return None
        rooms.append(found.room)
        shapes += _arrow_shapes(route, arcs[arc], found)
    left, _top, right, bottom = zip(*boxes, *rooms)
    return Picture(shapes, Rect(min(left), 0, max(right), max(bottom)).grown(GRAPH_MARGIN))


def _depths(arcs: Mapping[Arc, str], count: int) -> list[int]:
    """The states are numbered breadth first, so each is reached from an earlier one."""
    depth = [0]
    for state in range(1, count):
        sources = [source for source, target in arcs if target == state and source < state]
        depth.append(1 + min((depth[source] for source in sources), default=depth[-1]))
    return depth


def _boxes(states: Sequence[DrawnState], arcs: Mapping[Arc, str], depth: list[int]) -> list[Rect]:
    def pins_below(state: int) -> int:
        return sum(state == min(arc) for arc in arcs)

    def pins_above(state: int) -> int:
        return sum(state == max(arc) for arc in arcs)

    pins = max(max(pins_below(state), pins_above(state)) for state in range(len(states)))
    width = max(state_width(states), _PIN_STEP * pins)
    boxes = []
    for state, level in enumerate(depth):
        place = depth[:state].count(level) - (depth.count(level) - 1) / 2
        centre = (
            place * (width + _STATE_GAP),
            level * (STATE_HEIGHT + _LEVEL_GAP) + STATE_HEIGHT / 2,
        )
        boxes.append(Rect.around(centre, width, STATE_HEIGHT))
    return boxes


def _lanes(arcs: Mapping[Arc, str], boxes: Sequence[Rect], depth: list[int]) -> dict[int, float]:
    """Give each upper state that may fail an upright beside the lower levels, on its own side."""
    failing = [source for source, target in arcs if target == len(boxes)]
    failing = [state for state in failing if depth[state] < max(depth)]
    reach = dict.fromkeys((-1, 1), max(box.right for box in boxes))
    lanes = {}
    for state in sorted(failing, key=lambda state: (-depth[state], abs(boxes[state].centre[0]))):
        x = boxes[state].centre[0]
        side = min(reach, key=reach.__getitem__)
        if x:
            side = 1 if x > 0 else -1
        half = label_width(arcs[state, len(boxes)]) / 2
        reach[side] += _LANE + half
        lanes[state] = side * reach[side]
        reach[side] += half
    return lanes


def _routes(
    arcs: Mapping[Arc, str], boxes: Sequence[Rect], lanes: Mapping[int, float], count: int
) -> dict[Arc, list[Point]]:
    def heading(arc: Arc, state: int) -> tuple[float, bool]:
        """Arcs leave a side in the order of where they go, so that they do not cross there."""
        other = sum(arc) - state
        if other == count:
            return lanes.get(state, boxes[state].centre[0]), True
        return boxes[other].centre[0], arc[0] > arc[1]

    def pin(arc: Arc, state: int) -> Point:
        is_below = state == min(arc)
        beside = [other for other in arcs if state in other and (state == min(other)) == is_below]
        beside.sort(key=lambda other: heading(other, state))
        box = boxes[state]
        x = box.left + box.width * (beside.index(arc) + 0.5) / len(beside)
        return x, box.bottom if is_below else box.top

    routes = {}
    for arc in arcs:
        source, target = arc
        x, y = start = pin(arc, source)
        if target < count:
            routes[arc] = [start, pin(arc, target)]
        elif source in lanes:
            lane = lanes[source]
            routes[arc] = [start, (lane, y + _LEVEL_GAP - _LANE), (lane, boxes[target].top)]
        else:
            routes[arc] = [start, (x, boxes[target].top)]
    return routes


def _free_place(
    route: Sequence[Point], text: str, lines: Sequence[_Line], taken: Sequence[Rect]
) -> _Break | None:
    line = route[-2], route[-1]
    for share in _LABEL_PLACES:
        room = Rect.around(_along(line, share), label_width(text) + 2, _LABEL_HEIGHT)
        is_clear = not any(_overlap(room, other) for other in taken)
        if is_clear and not any(_span_within(other, room) for other in lines):
            return _Break(line, room)
    return None


def _arrow_shapes(route: Sequence[Point], text: str, found: _Break) -> Iterator[Shape]:
    (start, end), span = found.line, _span_within(found.line, found.room.grown(1))
    assert span
    yield from (LineSegment(*ends) for ends in pairwise(route[:-1]))
    yield LineSegment(start, _along(found.line, span[0]))
    yield LineSegment(_along(found.line, span[1]), end)
    yield Label(found.room.centre, text, VALUE_SIZE, found.room.width + 10)
    length = math.dist(start, end)
    dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    x, y = end[0] - 9 * dx, end[1] - 9 * dy
    yield Arrow((end, (x + 3 * dy, y - 3 * dx), (x - 3 * dy, y + 3 * dx)))


def _along(line: _Line, share: float) -> Point:
    (x1, y1), (x2, y2) = line
    return x1 + share * (x2 - x1), y1 + share * (y2 - y1)


def _overlap(a: Rect, b: Rect) -> bool:
    return a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom


def _span_within(line: _Line, room: Rect) -> tuple[float, float] | None:
    """Return the shares of the line at which it enters and leaves the room, if it does."""
    enters, leaves = 0.0, 1.0
    for start, end, low, high in zip(*line, room[:2], room[2:]):
        if start == end:
            if not low <= start <= high:
                return None
            continue
        first, last = sorted([(low - start) / (end - start), (high - start) / (end - start)])
        enters, leaves = max(enters, first), min(leaves, last)
    if enters > leaves:
        return None
    return enters, leaves
