"""Right-angled ways between two pins, the most natural first."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from relgui.model.project import Point

Route = tuple[Point, ...]
Direction = tuple[int, int]

RIGHT, LEFT, UP, DOWN, ANY = (1, 0), (-1, 0), (0, -1), (0, 1), (0, 0)

# The least distance from a wire to a node that it passes, and to a wire of another net beside it.
CLEARANCE, SPACING = 10, 8

_LANES = (40, 50, 30, 80, 120, 130, 110, 200, 280)


class Pin(NamedTuple):
    """Where a wire ends, and which way it must leave there. A junction has ANY way."""

    x: float
    y: float
    way: Direction

    def stub(self, length: float) -> Point:
        return self.x + self.way[0] * length, self.y + self.way[1] * length


def candidates(a: Pin, b: Pin, bus: float) -> Iterator[Route]:
    """`bus` is the x at which this wire's net would like to run upright."""
    for corners in _corners(a, b, bus):
        route = straight([(a.x, a.y), *corners, (b.x, b.y)])
        if route and _leaves(route[0], route[1], a.way) and _leaves(route[-1], route[-2], b.way):
            yield route


def direction(start: Point, end: Point) -> Direction:
    return (end[0] > start[0]) - (end[0] < start[0]), (end[1] > start[1]) - (end[1] < start[1])


def _corners(a: Pin, b: Pin, bus: float) -> Iterator[list[Point]]:
    def across(x: float) -> list[Point]:
        return [(x, a.y), (x, b.y)]

    def along(y: float) -> list[Point]:
        return [(a.x, y), (b.x, y)]

    if {a.way, b.way} == {UP, DOWN}:
        yield along((a.y + b.y) / 2)
    yield across(bus)
    yield across(b.x)
    yield across(a.x)
    if a.y != b.y:
        left, right = sorted((a.x, b.x))
        for shift in range(10, 400, 10):
            yield from (across(x) for x in (bus - shift, bus + shift) if left < x < right)
        for shift in (0, 10, -10):
            yield along((a.y + b.y) / 2 + shift)
    if a.way[1] and b.way[1]:  # past the nodes between them in a column
        for shift in range(70, 400, 10):
            for x, length in product((max(a.x, b.x) + shift, min(a.x, b.x) - shift), (20, 10, 30)):
                (ax, ay), (bx, by) = a.stub(length), b.stub(length)
                yield [(ax, ay), (x, ay), (x, by), (bx, by)]
    top, bottom = sorted((a.y, b.y))
    for distance in _LANES:
        for lane in (top - distance, bottom + distance, top + distance, bottom - distance):
            for length in (20, 30):
                (ax, ay), (bx, by) = a.stub(length), b.stub(length)
                yield [(ax, ay), (ax, lane), (bx, lane), (bx, by)]


def straight(points: list[Point]) -> Route:
    """Without needless points; empty if the wire would turn back on itself."""
    route = points[:1]
    heading = ANY
    for point in points[1:]:
        step = direction(route[-1], point)
        if step == ANY:
            continue
        if step == heading:
            route.pop()
        elif step == (-heading[0], -heading[1]):
            return ()
        route.append(point)
        heading = step
    return tuple(route) if len(route) > 1 else ()


def _leaves(start: Point, end: Point, way: Direction) -> bool:
    length = abs(end[0] - start[0]) + abs(end[1] - start[1])
    return length >= CLEARANCE and way in (ANY, direction(start, end))
