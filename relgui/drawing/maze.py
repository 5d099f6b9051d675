"""A search for a right-angled way through whatever room is left, where no usual route is free."""

from collections.abc import Callable, Generator, Iterable, Sequence
from heapq import heappop, heappush

from relgui.drawing.geometry import Rect
from relgui.drawing.routes import CLEARANCE, DOWN, LEFT, RIGHT, UP, Direction, Pin, Route, straight
from relgui.model.project import Point

MARGIN = 160  # how far beyond its ends a wire may stray

_MAX_STEPS = 4000
_STEPS_AT_ONCE = 40
_BEND = 30
_GREED = 2.5  # a way a little longer than the best is found many times sooner
_LANES = (10, 20, 30, 40, 60, 80, 110, 140)

_State = tuple[Point, Direction]


def search(
    starts: Sequence[tuple[Pin, Point]],
    goals: Sequence[tuple[Pin, Point]],
    near: Sequence[Rect],
    is_free: Callable[[Point, Point], bool],
) -> Generator[None, None, Route]:
    """A* from any start to any goal, each a pin and the end of its stub. Empty if it finds none.

    It runs over lanes beside the `near` nodes, and yields often so that its caller can pause.
    """
    if not starts or not goals:
        return ()
    stubs = [stub for _pin, stub in (*starts, *goals)]
    xs, ys = (_lanes(stubs, near, axis) for axis in (0, 1))
    column, row = ({at: i for i, at in enumerate(lanes)} for lanes in (xs, ys))
    goal_at = {stub: pin for pin, stub in goals}
    left, top, right, bottom = Rect.covering(Rect(*stub, *stub) for stub in goal_at)
    pending: list[tuple[float, float, _State, _State]] = []
    came_from: dict[_State, _State] = {}

    def offer(cost: float, state: _State, before: _State) -> None:
        x, y = state[0]
        ahead = max(left - x, x - right, 0) + max(top - y, y - bottom, 0)
        heappush(pending, (cost + _GREED * ahead, cost, state, before))

    for pin, stub in starts:
        offer(0 if (pin, stub) == starts[0] else _BEND, (stub, pin.way), ((pin.x, pin.y), pin.way))
    first = {(pin.x, pin.y) for pin, _stub in starts}
    while pending and len(came_from) < _MAX_STEPS:
        _estimate, cost, state, before = heappop(pending)
        (x, y), heading = state
        if state in came_from or not (before[0] in first or is_free(before[0], (x, y))):
            continue
        came_from[state] = before
        if len(came_from) % _STEPS_AT_ONCE == 0:
            yield
        if (goal := goal_at.get((x, y))) and heading != goal.way:
            points = [(goal.x, goal.y), (x, y)]
            while state in came_from:
                state = came_from[state]
                points.append(state[0])
            return straight(points[::-1])
        for way in (RIGHT, LEFT, UP, DOWN):
            i, j = column[x] + way[0], row[y] + way[1]
            if way != (-heading[0], -heading[1]) and 0 <= i < len(xs) and 0 <= j < len(ys):
                step = abs(xs[i] - x) + abs(ys[j] - y) + (0 if way == heading else _BEND)
                offer(cost + step, ((xs[i], ys[j]), way), state)
    return ()


def _lanes(stubs: Sequence[Point], near: Iterable[Rect], axis: int) -> list[float]:
    lanes = {stub[axis] for stub in stubs}
    low, high = min(lanes) - MARGIN, max(lanes) + MARGIN
    for rect in near:
        before = rect[axis] // CLEARANCE * CLEARANCE
        after = -(-rect[axis + 2] // CLEARANCE) * CLEARANCE
        lanes.update(at for lane in _LANES for at in (before - lane, after + lane))
    return sorted(at for at in lanes if low <= at <= high)
