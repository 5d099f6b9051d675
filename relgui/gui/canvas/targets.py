"""What lies under the pointer."""

import math
from itertools import pairwise
from typing import NamedTuple

from relgui.drawing.boxes import NodeSymbol
from relgui.drawing.geometry import Rect, snapped
from relgui.drawing.routes import DOWN, LEFT, RIGHT, UP, Direction
from relgui.drawing.schematic import Schematic
from relgui.model.project import IN, OUT, Link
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


def _distance_from_line(point: Point, start: Point, end: Point) -> float:
    (x, y), (x1, y1), (x2, y2) = point, start, end
    return abs((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)) / (math.dist(start, end) or 1)
