"""A state graph as a picture: the states in a row, and under them the one failed state, if any."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import TITLE_SIZE, VALUE_SIZE, Frame, Label, Line, Picture, Shape, arrow
from relgui.model.project import Point

_HEIGHT, _LANE, _DROP = 44, 24, 70
_LETTER = 6.6  # a generous width for one character of a label


def state_picture(
    states: Sequence[tuple[str, str, bool]], arcs: Mapping[tuple[int, int], str], absorbing: bool
) -> Picture:
    """Each state is its name, its description and whether it works; each arc has its rate."""
    row = states[:-1] if absorbing else states
    width = min(220, max(70, *(_LETTER * len(text) + 14 for _name, text, _up in row)))
    # The rate of a failure stands under its state, so the gap need hold only the rest of it.
    needs = (
        _LETTER * len(text) + 16 - width * (end == len(row)) for (_start, end), text in arcs.items()
    )
    gap = max([50, *needs])
    boxes = [Rect.around((i * (width + gap), 0), width, _HEIGHT) for i in range(len(row))]
    if absorbing:
        top = _HEIGHT / 2 + _DROP
        boxes.append(Rect(boxes[0].left, top, boxes[-1].right, top + _HEIGHT))
    shapes: list[Shape] = []
    for box, (name, text, up) in zip(boxes, states):
        x, y = box.centre
        shapes += Frame(box, marked=not up), Label((x, y - 8), name, TITLE_SIZE, box.width)
        shapes.append(Label((x, y + 9), text, VALUE_SIZE, box.width - 6))

    def draw(route: Sequence[Point], text: str, at: Point) -> None:
        shapes.extend(Line(*ends) for ends in pairwise(route))
        shapes.extend([arrow(route[-2], route[-1]), Label(at, text, VALUE_SIZE, gap + width)])

    leaps = sorted(
        (a for a in arcs if max(a) < len(row) and abs(a[0] - a[1]) > 1),
        key=lambda a: abs(a[0] - a[1]),
    )
    lanes: list[list[range]] = []
    for arc in leaps:
        span = range(min(arc), max(arc) + 1)
        free = (
            lane
            for lane in lanes
            if all(s.stop <= span.start or span.stop <= s.start for s in lane)
        )
        if (lane := next(free, None)) is None:
            lanes.append(lane := [])
        lane.append(span)
        y = -_HEIGHT / 2 - _LANE * (1 + next(i for i, other in enumerate(lanes) if other is lane))
        x1, x2 = (_pin(boxes[end], end, arc, leaps) for end in arc)
        beside = boxes[min(arc)].right + gap / 2  # over a gap, where no upright passes
        draw([(x1, -_HEIGHT / 2), (x1, y), (x2, y), (x2, -_HEIGHT / 2)], arcs[arc], (beside, y - 8))
    for (source, target), text in arcs.items():
        a, b = boxes[source], boxes[target]
        if target == len(row):
            x = a.centre[0]
            draw(
                [(x, a.bottom), (x, b.top)],
                text,
                (x + 8 + _LETTER * len(text) / 2, a.bottom + _DROP / 2),
            )
        elif target == source + 1:
            y = -7 if (target, source) in arcs else 0
            draw([(a.right, y), (b.left, y)], text, (a.right + gap / 2, y - 9))
        elif target == source - 1:
            draw([(a.left, 7), (b.right, 7)], text, (b.right + gap / 2, 17))
    top = -_HEIGHT / 2 - _LANE * len(lanes)
    last = _LETTER * len(arcs.get((len(row) - 1, len(row)), ""))
    right = boxes[len(row) - 1].right + max(0, last + 8 - width / 2)
    return Picture(shapes, Rect(boxes[0].left, top, right, boxes[-1].bottom).grown(18))


def _pin(box: Rect, state: int, arc: tuple[int, int], leaps: list[tuple[int, int]]) -> float:
    """Arcs to the left leave on the left, and the shortest outermost, so that few cross."""
    offsets = {a: sum(a) - 2 * state for a in leaps if state in a}
    order = sorted(offsets, key=lambda a: (offsets[a] > 0, -offsets[a], a))
    return box.left + box.width * (order.index(arc) + 1) / (len(order) + 1)
