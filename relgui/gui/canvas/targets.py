"""What lies under the pointer."""

import math
from itertools import pairwise
from typing import NamedTuple

from relgui.drawing.geometry import Rect, snapped
from relgui.drawing.routes import DOWN, LEFT, RIGHT, UP, Direction
from relgui.drawing.schematic import Schematic, Symbol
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
        if apart_from not in link.ends:
            for ends in pairwise(schematic.wires[link].route):
                segment = Rect.between(*ends)
                distance = math.dist(point, _within(segment, point))
                found.append((distance, link.ends, _within(segment, snapped(point)), link))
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


def _within(rect: Rect, point: Point) -> Point:
    return min(max(point[0], rect.left), rect.right), min(max(point[1], rect.top), rect.bottom)
