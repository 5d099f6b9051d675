"""Right-angled ways between two pins, the most natural first."""

from collections.abc import Iterator
from typing import NamedTuple

from relgui.model.project import Point

Route = tuple[Point, ...]
Direction = tuple[int, int]

RIGHT, LEFT, UP, DOWN, ANY = (1, 0), (-1, 0), (0, -1), (0, 1), (0, 0)

_LANES = (40, 50, 60, 30, 80, 90, 120, 130, 160, 200, 240, 280, 360, 440, 600, 840)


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
        route = _straightened([(a.x, a.y), *corners, (b.x, b.y)])
        if route and _leaves(route[0], route[1], a.way) and _leaves(route[-1], route[-2], b.way):
            yield route


def direction(start: Point, end: Point) -> Direction:
    return (end[0] > start[0]) - (end[0] < start[0]), (end[1] > start[1]) - (end[1] < start[1])


def _corners(a: Pin, b: Pin, bus: float) -> Iterator[list[Point]]:
    def across(x: float) -> list[Point]:
        return [(x, a.y), (x, b.y)]

    def along(y: float) -> list[Point]:
        return [(a.x, y), (b.x, y)]

    yield across(bus)
    yield across(b.x)
    yield across(a.x)
    if a.y != b.y:
        for x in (bus - 10, bus + 10, a.stub(30)[0], b.stub(30)[0], bus - 20, bus + 20):
            yield across(x)
        for shift in (0, 10, -10, 5, -5, 15, -15):
            yield across((a.x + b.x) / 2 + shift)
            yield along((a.y + b.y) / 2 + shift)
    top, bottom = sorted((a.y, b.y))
    lanes = [
        (a.y + b.y) / 2,
        *(y for d in _LANES for y in (top - d, bottom + d, top + d, bottom - d)),
    ]
    for lane in lanes:
        for length in (20, 10, 30):
            (ax, ay), (bx, by) = a.stub(length), b.stub(length)
            yield [(ax, ay), (ax, lane), (bx, lane), (bx, by)]
    (ax, ay), (bx, by) = a.stub(20), b.stub(20)
    for distance in _LANES:
        for x in (max(a.x, b.x) + distance + 30, min(a.x, b.x) - distance - 30):
            yield [(ax, ay), (x, ay), (x, by), (bx, by)]


def _straightened(points: list[Point]) -> Route:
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
    return way == ANY or (direction(start, end) == way and length >= 10)
