"""What lies under the pointer."""

import math
from itertools import pairwise
from typing import NamedTuple

from relgui.drawing.boxes import Symbol
from relgui.drawing.geometry import Rect, snapped
from relgui.drawing.routes import DOWN, LEFT, RIGHT, UP, Direction
from relgui.drawing.schematic import Schematic
from relgui.model.project import IN, OUT, Link, Point


class Port(NamedTuple):
    node: str
    way: Direction
    at: Point


def node_at(schematic: Schematic, point: Point, reach: float) -> str | None:
    ids = schematic.nodes_in(Rect(*point, *point).grown(reach))
    return min(ids, key=lambda id: math.dist(schematic.boxes[id].at, point), default=None)


def link_at(
    schematic: Schematic, point: Point, reach: float, apart_from: str = ""
) -> tuple[Link, Point] | None:
    """The nearest wire, and the grid point on it that is nearest."""
    found = []
    for link in schematic.links_in(Rect(*point, *point).grown(reach)):
        if link in schematic.tangled:
            distance = _distance_from_line(point, *schematic.wires[link].route)
            if distance <= reach and apart_from not in link.ends:
                found.append((distance, link.ends, snapped(point), link))
        elif apart_from not in link.ends:
            for ends in pairwise(schematic.wires[link].route):
                segment = Rect.between(*ends)
                distance = math.dist(point, segment.nearest(point))
                found.append((distance, link.ends, segment.nearest(snapped(point)), link))
    if not found:
        return None
    _distance, _ends, spot, link = min(found, key=lambda entry: entry[:3])
    return link, spot


def ports(schematic: Schematic, id: str) -> list[Port]:
    box = schematic.boxes[id]
    ways = {IN: [RIGHT], OUT: [LEFT]}.get(id, [RIGHT, LEFT, UP, DOWN])
    # A small node's ports stand off, to leave something to take hold of.
    rect = box.rect.grown(12 if box.symbol in (Symbol.DOT, Symbol.TERMINAL) else 0)
    x, y = box.at
    return [Port(id, w, (x + w[0] * rect.width / 2, y + w[1] * rect.height / 2)) for w in ways]


def port_at(schematic: Schematic, point: Point, reach: float) -> Port | None:
    near = schematic.nodes_in(Rect(*point, *point).grown(reach + 12))
    found = [port for id in near for port in ports(schematic, id)]
    port = min(found, key=lambda port: math.dist(port.at, point), default=None)
    return port if port and math.dist(port.at, point) <= reach else None


def _distance_from_line(point: Point, start: Point, end: Point) -> float:
    (x, y), (x1, y1), (x2, y2) = point, start, end
    return abs((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)) / (math.dist(start, end) or 1)
