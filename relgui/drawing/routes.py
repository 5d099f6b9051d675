"""Right-angled ways between two pins, the most natural first."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from relgui.model.records import Point

Route = tuple[Point, ...]


class Direction(NamedTuple):
    """A direction is a unit step across or down the diagram. The y axis points down."""

    dx: int
    dy: int

    @property
    def opposite(self) -> "Direction":
        return Direction(-self.dx, -self.dy)


RIGHT, LEFT = Direction(1, 0), Direction(-1, 0)
UP, DOWN = Direction(0, -1), Direction(0, 1)
ANY = Direction(0, 0)

# The least distance from a wire to a node that it passes, and to a wire of another net beside it.
CLEARANCE, SPACING = 10, 8

_LANES = (40, 50, 30, 80, 120, 130, 110, 200, 280)


class Pin(NamedTuple):
    """A pin is where a wire ends, and the direction in which it leaves. A junction allows ANY."""

    x: float
    y: float
    direction: Direction

    def stub(self, length: float) -> Point:
        return self.x + self.direction.dx * length, self.y + self.direction.dy * length


def textbook_routes(source: Pin, target: Pin, bus: float) -> Iterator[Route]:
    """Yield the routes from one pin to another, the most natural first.

    `bus` is the x at which this wire's net would best run upright.
    """
    for corners in _corners(source, target, bus):
        route = simplified_route([(source.x, source.y), *corners, (target.x, target.y)])
        if joins(route, source, target):
            yield route


def straight_route(source: Pin, target: Pin) -> tuple[Point, Point] | None:
    """Return the level wire between pins that face each other, which no other route can better."""
    (x1, y1, leaving), (x2, y2, entering) = source, target
    if y1 == y2 and x2 - x1 >= CLEARANCE and leaving in (RIGHT, ANY) and entering in (LEFT, ANY):
        return (x1, y1), (x2, y2)
    return None


def joins(route: Route, source: Pin, target: Pin) -> bool:
    """Tell whether the route leaves both its pins as they ask, with room for an arrowhead."""
    return (
        bool(route)
        and _leaves(route[0], route[1], source.direction)
        and _leaves(route[-1], route[-2], target.direction)
    )


def route_through(start: Point, via: Sequence[Point], end: Point) -> Route:
    """Return the route that turns at these corners, of which the outer two slide to meet its ends.

    It is empty if the corners make no right-angled way.
    """
    corners = list(via)
    if len(via) == 1:
        choices = (end[0], start[1]), (start[0], end[1])
        corners = [min(choices, key=lambda corner: math.dist(corner, via[0]))]
    elif via:
        for (x, y), outer, inner in ((start, 0, 1), (end, -1, -2)):
            if via[outer][0] == via[inner][0]:
                corners[outer] = via[outer][0], y
            else:
                corners[outer] = x, via[outer][1]
    points = [start, *corners, end]
    if any(0 not in step_between(*ends) for ends in pairwise(points)):
        return ()
    return simplified_route(points)


def step_between(start: Point, end: Point) -> tuple[int, int]:
    """Return the signs of the step in x and y, as a plain tuple because that is quicker to make."""
    (x1, y1), (x2, y2) = start, end
    return (x2 > x1) - (x2 < x1), (y2 > y1) - (y2 < y1)


def _corners(source: Pin, target: Pin, bus: float) -> Iterator[list[Point]]:
    def across(x: float) -> list[Point]:
        return [(x, source.y), (x, target.y)]

    def along(y: float) -> list[Point]:
        return [(source.x, y), (target.x, y)]

    if {source.direction, target.direction} == {UP, DOWN}:
        yield along((source.y + target.y) / 2)
    yield across(bus)
    yield across(target.x)
    yield across(source.x)
    if source.y != target.y:
        left, right = sorted((source.x, target.x))
        for shift in range(10, 400, 10):
            yield from (across(x) for x in (bus - shift, bus + shift) if left < x < right)
        for shift in (0, 10, -10):
            yield along((source.y + target.y) / 2 + shift)
    if source.direction.dy and target.direction.dy:  # past the nodes between them in a column
        for shift in range(70, 400, 10):
            for x, length in product(
                (max(source.x, target.x) + shift, min(source.x, target.x) - shift), (20, 10, 30)
            ):
                (x1, y1), (x2, y2) = source.stub(length), target.stub(length)
                yield [(x1, y1), (x, y1), (x, y2), (x2, y2)]
    top, bottom = sorted((source.y, target.y))
    for distance in _LANES:
        for lane in (top - distance, bottom + distance, top + distance, bottom - distance):
            for length in (20, 30):
                (x1, y1), (x2, y2) = source.stub(length), target.stub(length)
                yield [(x1, y1), (x1, lane), (x2, lane), (x2, y2)]


def simplified_route(points: list[Point]) -> Route:
    """Return the route without needless points. It is empty if it would turn back on itself."""
    route = points[:1]
    heading: tuple[int, int] = ANY
    for point in points[1:]:
        step = step_between(route[-1], point)
        if step == ANY:
            continue
        if step == heading:
            route.pop()
        elif step == (-heading[0], -heading[1]):
            return ()
        route.append(point)
        heading = step
    if len(route) < 2:
        return ()
    return tuple(route)


def _leaves(start: Point, end: Point, direction: Direction) -> bool:
    length = abs(end[0] - start[0]) + abs(end[1] - start[1])
    return length >= CLEARANCE and direction in (ANY, step_between(start, end))
