"""What lies under the pointer."""

import math
from itertools import pairwise
from typing import NamedTuple

from relgui.drawing.annotations import annotation_at, annotation_rect
from relgui.drawing.boxes import NodeSymbol
from relgui.drawing.geometry import Rect, snapped
from relgui.drawing.routes import DOWN, LEFT, RIGHT, UP, Direction
from relgui.drawing.schematic import Schematic
from relgui.model.annotations import AnnotationKey
from relgui.model.project import IN, OUT, Diagram, Link
from relgui.model.records import Point

# A small node's ports stand off, to leave something to take hold of.
_PORT_OFFSET = 12


class NodePort(NamedTuple):
    """A port is a point on the side of a node, from which a link can be dragged."""

    node: str
    direction: Direction
    at: Point


class WireSpot(NamedTuple):
    """A spot is a point of the grid on the wire of a link."""

    link: Link
    at: Point


class AnnotationGrip(NamedTuple):
    """A note or frame is held by a side or a corner, or with both at 0 by its body or title.

    `across` is −1 for the left side and 1 for the right, and `down` the same for top and bottom.
    """

    key: AnnotationKey
    across: int
    down: int

    @property
    def resizes(self) -> bool:
        return bool(self.across or self.down)


class _WireDistance(NamedTuple):
    distance: float
    spot: WireSpot


def node_at(schematic: Schematic, point: Point, reach: float) -> str | None:
    ids = schematic.nodes_in(Rect(*point, *point).grown(reach))
    return min(ids, key=lambda id: math.dist(schematic.boxes[id].at, point), default=None)


def link_at(
    schematic: Schematic, point: Point, reach: float, apart_from: str = ""
) -> WireSpot | None:
    """Find the nearest spot on a wire, leaving out the links of the node `apart_from`."""
    candidates = []
    for link in schematic.links_in(Rect(*point, *point).grown(reach)):
        if apart_from in link.ends:
            continue
        route = schematic.wires[link].route
        if link in schematic.tangled:
            distance = _distance_from_line(point, *route)
            if distance <= reach:
                candidates.append(_WireDistance(distance, WireSpot(link, snapped(point))))
        else:
            for ends in pairwise(route):
                segment = Rect.between(*ends)
                distance = math.dist(point, segment.nearest(point))
                spot = WireSpot(link, segment.nearest(snapped(point)))
                candidates.append(_WireDistance(distance, spot))
    if not candidates:
        return None
    # Wires may lie on one another, and the same one must win each time.
    return min(candidates, key=lambda each: (each.distance, each.spot.link.ends, each.spot.at)).spot


def ports(schematic: Schematic, id: str) -> list[NodePort]:
    box = schematic.boxes[id]
    directions = {IN: [RIGHT], OUT: [LEFT]}.get(id, [RIGHT, LEFT, UP, DOWN])
    rect = box.rect
    if box.symbol in (NodeSymbol.DOT, NodeSymbol.TERMINAL):
        rect = rect.grown(_PORT_OFFSET)
    x, y = box.at
    return [
        NodePort(id, side, (x + side.dx * rect.width / 2, y + side.dy * rect.height / 2))
        for side in directions
    ]


def port_at(schematic: Schematic, point: Point, reach: float) -> NodePort | None:
    near = schematic.nodes_in(Rect(*point, *point).grown(reach + _PORT_OFFSET))
    candidates = [port for id in near for port in ports(schematic, id)]
    port = min(candidates, key=lambda port: math.dist(port.at, point), default=None)
    if port and math.dist(port.at, point) <= reach:
        return port
    return None


def grip_at(diagram: Diagram, point: Point, reach: float) -> AnnotationGrip | None:
    """A note is as high as its text, so only its width has grips."""
    key = annotation_at(diagram, point, reach)
    if not key:
        return None
    (x, y), rect = point, annotation_rect(diagram, key)
    across = _side(x, rect.left, rect.right, reach)
    if key.kind == "note":
        return AnnotationGrip(key, across, 0)
    down = _side(y, rect.top, rect.bottom, reach)
    if across or down:  # a corner is easier to hit than a side
        across = _side(x, rect.left, rect.right, 2 * reach)
        down = _side(y, rect.top, rect.bottom, 2 * reach)
    return AnnotationGrip(key, across, down)


def _side(value: float, low: float, high: float, reach: float) -> int:
    reach = min(reach, (high - low) / 4)
    if value >= high - reach:
        return 1
    return -1 if value <= low + reach else 0


def _distance_from_line(point: Point, start: Point, end: Point) -> float:
    (x, y), (x1, y1), (x2, y2) = point, start, end
    return abs((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)) / (math.dist(start, end) or 1)
