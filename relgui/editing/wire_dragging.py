"""Dragging one straight stretch of a wire to the side."""

import math
from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from relgui.drawing.boxes import NodeSymbol
from relgui.drawing.geometry import Rect
from relgui.drawing.nets import as_drawn
from relgui.drawing.routes import CLEARANCE, Route, simplified_route, step_between
from relgui.drawing.schematic import Schematic
from relgui.model.annotations import MAX_CORNERS, WireRoute
from relgui.model.edits import within_limits
from relgui.model.project import Diagram, Link
from relgui.model.records import Point

# A stretch that ends on a node leaves behind a stub of one of these lengths.
_STUBS = (20, 10, 30)


class _WireStretch(NamedTuple):
    """The stretch runs from point `start` of the route to the next."""

    link: Link
    route: Route
    start: int

    @property
    def rect(self) -> Rect:
        return Rect.between(self.route[self.start], self.route[self.start + 1])


class WireSegment(NamedTuple):
    """A segment is one line to the eye, which the wires of several links may share."""

    is_upright: bool
    stretches: tuple[_WireStretch, ...]


def segment_at(schematic: Schematic, link: Link, point: Point) -> WireSegment | None:
    """Return the segment of the link's wire that is nearest to the point."""
    if link in schematic.tangled or link not in schematic.wires:
        return None
    grabbed = min(
        _stretches(schematic, link), key=lambda each: math.dist(point, each.rect.nearest(point))
    )
    is_upright = grabbed.rect.width == 0
    spot = grabbed.rect.nearest(point)
    shared = {link: grabbed}
    pending = [grabbed]
    while pending:
        known = pending.pop()
        source, target = as_drawn(known.link).ends
        # An upright bus moves as a whole, but a level line only with the wires that lie on it.
        reach = known.rect if is_upright else Rect(*spot, *spot)
        for other in sorted(schematic.links_in(reach), key=lambda link: link.ends):
            if (
                other not in shared
                and other not in schematic.tangled
                and schematic.wires[other].net == schematic.wires[link].net
                and (as_drawn(other).source == source or as_drawn(other).target == target)
            ):
                for stretch in _stretches(schematic, other):
                    if (stretch.rect.width == 0) == is_upright and stretch.rect.meets(reach):
                        shared[other] = stretch
                        pending.append(stretch)
                        break
    return WireSegment(is_upright, tuple(shared.values()))


def dragged(
    diagram: Diagram, schematic: Schematic, segment: WireSegment, point: Point
) -> Diagram | None:
    """Move the segment so that it runs through the point.

    The result is None if a wire would then touch a node, or could be taken for another wire.
    """
    axis = 0 if segment.is_upright else 1
    line = round(within_limits(point)[axis] / CLEARANCE) * CLEARANCE
    routes = []
    for stretch in segment.stretches:
        for route in _moved_routes(schematic, stretch, axis, line):
            if schematic.has_room_for(stretch.link, route):
                break
        else:
            return None
        if len(route) > 2:
            routes.append(WireRoute(*as_drawn(stretch.link).ends, route[1:-1]))
    diagram = straightened(diagram, [stretch.link for stretch in segment.stretches])
    return replace(diagram, routes=(*diagram.routes, *routes))


def straightened(diagram: Diagram, links: Collection[Link]) -> Diagram:
    """Let the wires of these links find their own way again."""
    ends = {as_drawn(link).ends for link in links}
    routes = tuple(route for route in diagram.routes if route.ends not in ends)
    return replace(diagram, routes=routes)


def _stretches(schematic: Schematic, link: Link) -> list[_WireStretch]:
    route = schematic.wires[link].route
    return [_WireStretch(link, route, i) for i in range(len(route) - 1)]


def _moved_routes(
    schematic: Schematic, stretch: _WireStretch, axis: int, line: float
) -> Iterator[Route]:
    """Yield the ways to redraw a route with one stretch on another line, the neatest first."""
    link, route, i = stretch
    source, target = (schematic.boxes[id].symbol for id in as_drawn(link).ends)
    start, end = route[i], route[i + 1]
    dx, dy = step_between(start, end)
    first_stubs: tuple[int, ...] = _STUBS if i == 0 else (0,)
    last_stubs: tuple[int, ...] = _STUBS if i == len(route) - 2 else (0,)
    # A wire may leave a dot on any side.
    if source is NodeSymbol.DOT:
        first_stubs = (0, *first_stubs)
    if target is NodeSymbol.DOT:
        last_stubs = (0, *last_stubs)
    for first, last in product(first_stubs, last_stubs):
        leaves = start[0] + dx * first, start[1] + dy * first
        returns = end[0] - dx * last, end[1] - dy * last
        if step_between(leaves, returns) != (dx, dy):
            continue
        aside = [(line, y) if axis == 0 else (x, line) for x, y in (leaves, returns)]
        before = [*route[:i]] if i else [start, leaves]
        after = [*route[i + 2 :]] or [returns, end]
        moved = simplified_route([*before, *aside, *after])
        if moved and len(moved) - 2 <= MAX_CORNERS:
            yield moved
