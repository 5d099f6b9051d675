"""A search for a right-angled way through whatever room is left, where no usual route is free."""

from collections.abc import Callable, Generator, Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from relgui.drawing.geometry import Rect
from relgui.drawing.routes import (
    CLEARANCE,
    DOWN,
    LEFT,
    RIGHT,
    UP,
    Direction,
    Pin,
    Route,
    simplified_route,
)
from relgui.model.records import Point

MARGIN = 160  # how far beyond its ends a wire may stray

_MAX_STEPS = 4000
_STEPS_AT_ONCE = 40
_BEND_COST = 30
_HEURISTIC_WEIGHT = 2.5  # a way a little longer than the best is found many times sooner
_LANES = (10, 20, 30, 40, 60, 80, 110, 140)

# A point and the heading with which it is reached. The search makes many, so it is a plain tuple.
_State = tuple[Point, Direction]


class PinStub(NamedTuple):
    """A wire leaves the pin by a short straight stub, which stops at `end`."""

    pin: Pin
    end: Point


def search_route(
    starts: Sequence[PinStub],
    goals: Sequence[PinStub],
    near: Sequence[Rect],
    is_free: Callable[[Point, Point], bool],
) -> Generator[None, None, Route]:
    """Return a route from any start to any goal, found by weighted A*, or else an empty one.

    The search runs over lanes beside the `near` nodes, and yields often so that its caller can
    pause.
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
        (x, y), _heading = state
        ahead = max(left - x, x - right, 0) + max(top - y, y - bottom, 0)
        heappush(pending, (cost + _HEURISTIC_WEIGHT * ahead, cost, state, before))

    for pin, stub in starts:
        # Any pin but the first, which is the usual one, costs as much as a bend.
        penalty = 0 if (pin, stub) == starts[0] else _BEND_COST
        offer(penalty, (stub, pin.direction), ((pin.x, pin.y), pin.direction))
    start_points = {(pin.x, pin.y) for pin, _stub in starts}
    while pending and len(came_from) < _MAX_STEPS:
        _estimate, cost, state, before = heappop(pending)
        (x, y), heading = state
        previous, _heading = before
        # A way back through the dot that it began at would close on itself.
        if state in came_from or (x, y) in start_points:
            continue
        if previous not in start_points and not is_free(previous, (x, y)):
            continue
        came_from[state] = before
        if len(came_from) % _STEPS_AT_ONCE == 0:
            yield
        if (goal := goal_at.get((x, y))) and heading != goal.direction:
            points = [(goal.x, goal.y), (x, y)]
            while state in came_from:
                state = came_from[state]
                point, _heading = state
                points.append(point)
            return simplified_route(points[::-1])
        back = (-heading.dx, -heading.dy)
        for direction in (RIGHT, LEFT, UP, DOWN):
            i, j = column[x] + direction.dx, row[y] + direction.dy
            if direction != back and 0 <= i < len(xs) and 0 <= j < len(ys):
                step = abs(xs[i] - x) + abs(ys[j] - y)
                if direction != heading:
                    step += _BEND_COST
                offer(cost + step, ((xs[i], ys[j]), direction), state)
    return ()


def _lanes(stubs: Sequence[Point], near: Iterable[Rect], axis: int) -> list[float]:
    lanes = {stub[axis] for stub in stubs}
    low, high = min(lanes) - MARGIN, max(lanes) + MARGIN
    for rect in near:
        before = rect[axis] // CLEARANCE * CLEARANCE
        after = -(-rect[axis + 2] // CLEARANCE) * CLEARANCE
        lanes.update(at for lane in _LANES for at in (before - lane, after + lane))
    return sorted(at for at in lanes if low <= at <= high)
