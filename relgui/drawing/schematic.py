"""The boxes and wires of one diagram, kept up to date by redoing only what changed.

Wires may share a track only within a net: where every source feeds every target, or where all
meet at one junction. So what looks joined is joined.
"""

import math
import time
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise

from relgui.drawing.geometry import Index, Rect
from relgui.drawing.routes import ANY, DOWN, LEFT, RIGHT, UP, Direction, Pin, Route, candidates
from relgui.model.project import IN, OUT, Diagram, Junction, Link, Point


class Symbol(Enum):
    """What stands for a node: its width and height."""

    BLOCK = (100, 40)
    UPRIGHT = (60, 72)
    VOTE = (36, 36)
    TERMINAL = (12, 12)
    DOT = (8, 8)


@dataclass(frozen=True, slots=True)
class Box:
    at: Point
    symbol: Symbol
    rect: Rect


@dataclass(frozen=True, slots=True)
class Wire:
    route: Route
    net: Hashable
    segments: tuple[Rect, ...]


class Schematic:
    def __init__(self) -> None:
        self.boxes: dict[str, Box] = {}
        self.wires: dict[Link, Wire] = {}
        self.touching: dict[str, set[Link]] = defaultdict(set)
        self._links: set[Link] = set()
        self._nodes: dict[str, tuple[Point, Symbol]] = {}
        self._box_index: Index[str] = Index()
        self._wire_index: Index[Link] = Index()
        self._stale_boxes: dict[str, None] = {}
        self._stale_wires: dict[Link, None] = {}
        self._unrouted: list[Link] = []
        self._one_way: dict[str, tuple[frozenset[str], frozenset[str]]] = {}
        self._damage: list[Rect] = []
        self._pins: dict[str, dict[tuple[Direction, Hashable], float]] = {}

    @classmethod
    def of(cls, diagram: Diagram) -> "Schematic":
        schematic = cls()
        schematic.show(diagram)
        schematic.settle()
        return schematic

    def show(self, diagram: Diagram) -> None:
        """Note how a placed diagram differs from the last. `settle` then does the work."""
        symbols = {IN: Symbol.TERMINAL, OUT: Symbol.TERMINAL} | {
            n.id: Symbol.VOTE if n.k > 1 else Symbol.DOT
            for n in diagram.nodes
            if type(n) is Junction
        }
        block = Symbol.BLOCK
        nodes = {id: (at, symbols.get(id, block)) for id, at in diagram.positions.items()}
        links = {link for link in diagram.links if link.source != link.target}
        for link in links ^ self._links:
            for end in link.ends:
                self.touching[end] ^= {link}
                self._one_way.pop(end, None)
                self._stale_boxes[end] = None
            if link not in links:
                self._drop_wire(link)
                self._stale_wires.pop(link, None)
        for id in self._nodes.keys() - nodes.keys():
            self._stale_boxes.pop(id, None)
            self._box_index.discard(id)
            if box := self.boxes.pop(id, None):
                self._disturb(box.rect)
        old = self._nodes
        self._stale_boxes.update((id, None) for id, node in nodes.items() if old.get(id) != node)
        self._nodes, self._links = nodes, links

    def move(self, places: Mapping[str, Point]) -> None:
        """Show nodes elsewhere while they are dragged, at a cost that ignores all the others."""
        for id, at in places.items():
            self._nodes[id] = at, self._nodes[id][1]
            self._stale_boxes[id] = None

    def settle(self, seconds: float = math.inf) -> bool:
        """Work for up to this long. True when nothing is left to do."""
        deadline = time.perf_counter() + seconds
        while self._stale_boxes:
            self._refresh(self._stale_boxes.popitem()[0])
            if time.perf_counter() > deadline:
                return False
        if self._stale_wires:
            for link in self._stale_wires:
                self._drop_wire(link)
            # Short wires choose first, in an order that makes the same diagram look the same.
            links = self._links.intersection([*self._stale_wires, *self._unrouted])
            self._unrouted = sorted(links, key=self._precedence, reverse=True)
            self._stale_wires.clear()
        while self._unrouted and time.perf_counter() < deadline:
            if (link := self._unrouted.pop()) in self._links:
                self._route(link)
        return not self._unrouted

    def take_damage(self) -> Rect | None:
        """The area in which anything has changed since this was last asked."""
        damage, self._damage = self._damage, []
        return Rect.covering(damage) if damage else None

    def bounds(self) -> Rect:
        wires = (s for wire in self.wires.values() if len(wire.route) > 4 for s in wire.segments)
        return Rect.covering([*(box.rect for box in self.boxes.values()), *wires])

    def nodes_in(self, rect: Rect) -> list[str]:
        return sorted(id for id in self._box_index.near(rect) if self.boxes[id].rect.meets(rect))

    def links_in(self, rect: Rect) -> list[Link]:
        near = self._wire_index.near(rect)
        return [link for link in near if any(map(rect.meets, self.wires[link].segments))]

    def roughly_in(self, rect: Rect) -> tuple[set[str], set[Link]]:
        """The nodes and links in a rectangle, and some that are only near it."""
        return self._box_index.near(rect), self._wire_index.near(rect)

    def _refresh(self, id: str) -> None:
        self._put_box(id)
        for link in self.touching[id]:
            self._stale_wires[link] = None
            other = link.target if link.source == id else link.source
            # A block's pins, and whether it stands upright, depend on where its neighbours are.
            if self._nodes[other][1] is Symbol.BLOCK and other not in self._stale_boxes:
                self._put_box(other)
                if len(self.touching[other]) <= 16:
                    self._stale_wires.update(dict.fromkeys(self.touching[other]))

    def _put_box(self, id: str) -> None:
        self._pins.pop(id, None)
        at, symbol = self._nodes[id]
        if symbol is Symbol.BLOCK and self._stands_upright(id):
            symbol = Symbol.UPRIGHT
        old = self.boxes.get(id)
        if old and old.at == at and old.symbol is symbol:
            return
        box = self.boxes[id] = Box(at, symbol, Rect.around(at, *symbol.value))
        self._box_index.put(id, [box.rect])
        self._disturb(box.rect)
        if old:
            self._disturb(old.rect)

    def _disturb(self, rect: Rect) -> None:
        """Wires that pass here may now need a detour, or no longer need one."""
        self._damage.append(rect)
        close = rect.grown(6)
        for link in self._wire_index.local(rect.grown(40)):
            if link not in self._stale_wires:
                wire = self.wires[link]
                if len(wire.route) > 4 or any(map(close.meets, wire.segments)):
                    self._stale_wires[link] = None

    def _stands_upright(self, id: str) -> bool:
        links = self.touching[id]
        if len(links) != 2:
            return False
        x, y = self._nodes[id][0]
        sides = 1.0
        for link in links:
            ox, oy = self._nodes[link.target if link.source == id else link.source][0]
            if abs(oy - y) < 60 or abs(ox - x) > (2 * abs(oy - y) if link.two_way else 20):
                return False
            sides *= oy - y
        return sides < 0

    def _precedence(self, link: Link) -> tuple[float, float, str, str]:
        (x1, y1), (x2, y2) = self._nodes[link.source][0], self._nodes[link.target][0]
        return min(abs(y2 - y1), abs(x2 - x1)), abs(x2 - x1), link.source, link.target

    def _neighbours(self, id: str) -> tuple[frozenset[str], frozenset[str]]:
        """The inputs and the outputs over one-way links."""
        if id not in self._one_way:
            links = [link for link in self.touching[id] if not link.two_way]
            self._one_way[id] = (
                frozenset(link.source for link in links if link.target == id),
                frozenset(link.target for link in links if link.source == id),
            )
        return self._one_way[id]

    def _net(self, link: Link) -> Hashable:
        if self._nodes[link.target][1] is Symbol.VOTE and not link.two_way:
            return "votes for " + link.target
        for end in link.ends:
            if self._nodes[end][1] is Symbol.DOT:
                return end
        if link.source == IN or link.target == OUT:
            return IN if link.source == IN else OUT
        if link.two_way:
            return link
        return self._neighbours(link.target)[0], self._neighbours(link.source)[1]

    def _way(self, link: Link, id: str) -> Direction:
        """The side on which a link leaves one of its ends."""
        box = self.boxes[id]
        other = self.boxes[link.target if link.source == id else link.source]
        if box.symbol is Symbol.DOT:
            return ANY
        if box.symbol is Symbol.TERMINAL:
            return RIGHT if id == IN else LEFT
        (x, y), (ox, oy) = box.at, other.at
        stacked = abs(ox - x) < (box.rect.width + other.rect.width) / 2 and abs(oy - y) >= 60
        # A vote's inputs come in from all sides, so that they do not look joined before it.
        voted = box.symbol is Symbol.VOTE and link.target == id and abs(oy - y) >= 40
        if box.symbol is Symbol.UPRIGHT or stacked or voted:
            return DOWN if oy > y else UP
        return RIGHT if (ox > x if link.two_way else link.source == id) else LEFT

    def _pin(self, link: Link, id: str, net: Hashable) -> Pin:
        box, way = self.boxes[id], self._way(link, id)
        width, height = box.symbol.value
        x, y = box.at[0] + way[0] * width / 2, box.at[1] + way[1] * height / 2
        if width < 60 or len(self.touching[id]) == 1:
            return Pin(x, y, way)
        if id not in self._pins:
            self._pins[id] = self._spread_pins(id)
        shift = self._pins[id].get((way, net), 0)
        return Pin(x, y + shift, way) if way[0] else Pin(x + shift, y, way)

    def _spread_pins(self, id: str) -> dict[tuple[Direction, Hashable], float]:
        """One pin for each net on a side. The net that runs straightest gets the middle."""
        at = self.boxes[id].at
        sides: dict[Direction, dict[Hashable, tuple[float, str]]] = defaultdict(dict)
        for link in self.touching[id]:
            way, net = self._way(link, id), self._net(link)
            other = link.target if link.source == id else link.source
            axis = 1 if way[0] else 0
            aim = self.boxes[other].at[axis] - at[axis], other
            sides[way][net] = min(sides[way].get(net, aim), aim, key=lambda a: (abs(a[0]), a))
        pins = {}
        for way, aims in sides.items():
            nets = sorted(aims, key=aims.__getitem__)
            middle = min(range(len(nets)), key=lambda i: abs(aims[nets[i]][0]))
            step = min(12, 16 / max(middle, len(nets) - 1 - middle, 1))
            pins.update({(way, net): (i - middle) * step for i, net in enumerate(nets)})
        return pins

    def _bus(self, link: Link, a: Pin, b: Pin, net: Hashable) -> float:
        if self.boxes[link.target].symbol is Symbol.VOTE:
            return b.x
        if a.way == ANY or b.way == ANY:
            return a.x if a.way == ANY else b.x
        if isinstance(net, tuple) and len(net[0]) > 1 and 1 < len(net[1]) <= 64:
            left = max(self.boxes[id].rect.right for id in net[0])
            right = min(self.boxes[id].rect.left for id in net[1])
            if left < right:
                return (left + right) / 2
        reach = math.copysign(min(30, abs(b.x - a.x) / 2), b.x - a.x)
        fans_in = net == OUT or (net != IN and len(self._neighbours(link.target)[0]) > 1)
        return b.x - reach if fans_in else a.x + reach

    def _route(self, link: Link) -> None:
        net = self._net(link)
        a, b = (self._pin(link, end, net) for end in link.ends)
        best: tuple[float, Route] = math.inf, ((a.x, a.y), (a.x, b.y), (b.x, b.y))
        for tried, route in enumerate(candidates(a, b, self._bus(link, a, b, net))):
            cost = self._conflicts(link, route, net, best[0])
            if cost < best[0]:
                best = cost, route
            if not cost or tried > 120:
                break
        segments = tuple(Rect.between(*pair) for pair in pairwise(best[1]))
        self.wires[link] = Wire(best[1], net, segments)
        self._wire_index.put(link, segments)
        self._damage += segments

    def _conflicts(self, link: Link, route: Route, net: Hashable, enough: float) -> int:
        """Passing through a box is worst; running along another net's wire is next."""
        cost = 0
        last = len(route) - 2
        dots = [end for end in link.ends if self.boxes[end].symbol is Symbol.DOT]
        for i, pair in enumerate(pairwise(route)):
            segment = Rect.between(*pair)
            padded = segment.grown(3)
            own = (link.source if i == 0 else None, link.target if i == last else None)
            for id in self._box_index.local(padded):
                if id not in own and id != net and self.boxes[id].rect.meets(padded):
                    cost += 10
            if cost >= enough:
                break
            upright = segment.left == segment.right
            for other in self._wire_index.local(padded):
                wire = self.wires[other]
                if wire.net != net and other.source not in dots and other.target not in dots:
                    for part in wire.segments:
                        cost += (part[0] == part[2]) == upright and padded.meets(part)
        return cost

    def _drop_wire(self, link: Link) -> None:
        if wire := self.wires.pop(link, None):
            self._damage += wire.segments
        self._wire_index.discard(link)
