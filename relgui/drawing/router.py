"""One link's wire: where it ends, and a way between that cannot be taken for another circuit."""

import math
from collections import defaultdict
from collections.abc import Generator, Hashable
from itertools import pairwise

from relgui.drawing import maze
from relgui.drawing.boxes import Symbol
from relgui.drawing.geometry import Rect
from relgui.drawing.nets import Nets, as_drawn, far_end
from relgui.drawing.obstacles import Obstacles
from relgui.drawing.routes import (
    ANY,
    CLEARANCE,
    DOWN,
    LEFT,
    RIGHT,
    SPACING,
    UP,
    Direction,
    Pin,
    Route,
    candidates,
    direction,
)
from relgui.model.project import IN, Link, Point

# Different nets may meet at a dot from opposite sides, so this much of each is not counted.
_UNDER_DOT = 5


class Router:
    """Its methods take links `as_drawn`."""

    def __init__(self, nets: Nets, obstacles: Obstacles) -> None:
        self._nets = nets
        self._obstacles = obstacles
        self._boxes = obstacles.boxes
        self._pins: dict[str, dict[Link, Pin]] = {}
        self._shared_dots: dict[str, bool] = {}

    def forget(self, id: str) -> None:
        """The node, its links or its neighbours have changed."""
        self._pins.pop(id, None)
        self._shared_dots.pop(id, None)

    def pin(self, link: Link, id: str) -> Pin | None:
        """Where the link would best end on a node. None where that side is full."""
        box = self._boxes[id]
        if box.symbol is Symbol.DOT:
            return Pin(*box.at, ANY)
        if box.symbol is Symbol.TERMINAL:
            return box.pin(self._terminal_way(link, id))
        if id not in self._pins:
            self._pins[id] = self._spread_pins(id)
        return self._pins[id].get(link)

    def is_guest(self, id: str, net: Hashable) -> bool:
        """Whether the node is a junction of another net, where this one needs its own side."""
        return self._nets.of_junction.get(id, net) != net

    def usual_route(self, link: Link, net: Hashable) -> Route:
        """The first of the textbook's routes that is free. Empty if none is."""
        a, b = self.pin(link, link.source), self.pin(link, link.target)
        if not a or not b:
            return ()
        # A cross-link comes to its dot from above or below, and leaves the sides to the branch.
        if a.way == ANY and b.way[1] and self.is_guest(link.source, net):
            a = a._replace(way=(0, -b.way[1]))
        if b.way == ANY and a.way[1] and self.is_guest(link.target, net):
            b = b._replace(way=(0, -a.way[1]))
        blocked: set[tuple[Point, Point]] = set()
        for route in candidates(a, b, self._bus(link, a, b, net)):
            stretches = list(pairwise(route))
            if not blocked.isdisjoint(stretches):
                continue
            for i, (start, end) in enumerate(stretches):
                source = link.source if i == 0 else None
                target = link.target if i == len(stretches) - 1 else None
                if not self._is_free(start, end, net, source, target):
                    blocked.add((start, end))
                    break
            else:
                return route
        return ()

    def searched_route(
        self, link: Link, net: Hashable, routes: dict[Link, Route]
    ) -> Generator[None, None, Route]:
        """Any free route, between any free pins. `routes` are those of the links at its ends."""
        starts, goals = (self._free_pins(link, id, net, routes) for id in link.ends)
        area = Rect.covering(self._boxes[id].rect for id in link.ends)
        near = [self._boxes[id].rect for id in self._obstacles.boxes_near(area, maze.MARGIN)]
        return maze.search(starts, goals, near, lambda a, b: self._is_free(a, b, net))

    def occupy(self, link: Link, drawn: Link, net: Hashable, route: Route) -> None:
        points = list(route)
        points[0] = self._counted_from(drawn.source, route[0], route[1])
        points[-1] = self._counted_from(drawn.target, route[-1], route[-2])
        self._obstacles.put_wire(link, net, [Rect.between(a, b) for a, b in pairwise(points)])

    def _counted_from(self, id: str | None, end: Point, towards: Point) -> Point:
        if id is None or self._boxes[id].symbol is not Symbol.DOT:
            return end
        dx, dy = direction(end, towards)
        return end[0] + dx * _UNDER_DOT, end[1] + dy * _UNDER_DOT

    def _is_free(
        self,
        start: Point,
        end: Point,
        net: Hashable,
        source: str | None = None,
        target: str | None = None,
    ) -> bool:
        """`source` and `target` are the nodes at which this stretch begins and ends, if any."""
        obstacles = self._obstacles
        stretch = counted = Rect.between(start, end)
        if source in self._nets.of_junction or target in self._nets.of_junction:
            ends = self._counted_from(source, start, end), self._counted_from(target, end, start)
            counted = Rect.between(*ends)
        if obstacles.is_crowded(counted, net, start[0] == end[0]):
            return False
        for id in obstacles.boxes_near(stretch, CLEARANCE):
            if id != source and id != target:
                is_own_dot = self._nets.of_junction.get(id) == net
                if not is_own_dot or not obstacles.is_centred(id, stretch):
                    return False
        return True

    def _free_pins(
        self, link: Link, id: str, net: Hashable, routes: dict[Link, Route]
    ) -> list[tuple[Pin, Point]]:
        """Each with the end of its stub, and the usual one first."""
        box, usual = self._boxes[id], self.pin(link, id)
        pins = list(box.all_pins())
        if usual and usual.way != ANY:
            pins.insert(0, usual)
        if box.symbol not in (Symbol.DOT, Symbol.TERMINAL):
            role = self._role(link, id)
            others = [k for k in self._links_at(id) if self._role(k, id) != role]
            taken = [pin[:2] for other in others if (pin := self.pin(other, id))]
            taken += [routes[k][0 if k.source == id else -1] for k in others if k in routes]
            pins = [p for p in pins if all(math.dist(p[:2], at) >= SPACING for at in taken)]
        outline = box.rect.grown(CLEARANCE)
        free = []
        for pin in pins:
            end = outline.nearest(pin.stub(outline.width + outline.height))
            if self._is_free((pin.x, pin.y), end, net, id):
                free.append((pin, end))
        return free

    def _links_at(self, id: str) -> list[Link]:
        return [as_drawn(link) for link in self._nets.touching[id]]

    def _role(self, link: Link, id: str) -> Hashable:
        """Links share a pin if their roles are equal. Each input of a vote has its own."""
        is_input = link.two_way or link.target == id
        if is_input and self._boxes[id].symbol is Symbol.VOTE:
            return link
        return self._nets.of(link), is_input

    def _terminal_way(self, link: Link, id: str) -> Direction:
        if self.is_guest(id, self._nets.of(link)):
            return UP if self._boxes[far_end(link, id)].at[1] < self._boxes[id].at[1] else DOWN
        return RIGHT if id == IN else LEFT

    def _way(self, link: Link, id: str) -> Direction:
        """The side on which a link leaves a block or a vote."""
        box, other = self._boxes[id], self._boxes[far_end(link, id)]
        (x, y), (ox, oy) = box.at, other.at
        other_symbol = Symbol.BLOCK if other.symbol is Symbol.UPRIGHT else other.symbol
        abreast = abs(ox - x) < (box.rect.width + other_symbol.value[0]) / 2
        stacked = abreast and abs(oy - y) >= box.rect.height / 2 + 40
        if box.symbol is Symbol.UPRIGHT or stacked:
            return DOWN if oy > y else UP
        return RIGHT if (ox > x if link.two_way else link.source == id) else LEFT

    def _spread_pins(self, id: str) -> dict[Link, Pin]:
        box, links = self._boxes[id], self._links_at(id)
        ways = {link: self._way(link, id) for link in links}
        if box.symbol is Symbol.VOTE:
            ways |= self._outermost_inputs(id, links)
        if len(set(ways.values())) == len(ways):
            return {link: box.pin(way) for link, way in ways.items()}
        sides: dict[Direction, dict[Hashable, list[Link]]] = defaultdict(lambda: defaultdict(list))
        for link, way in ways.items():
            sides[way][self._role(link, id)].append(link)
        pins = {}
        for way, roles in sides.items():
            axis = 1 if way[0] else 0
            aims = []
            for group in roles.values():
                own = [(self._boxes[far_end(k, id)].at[axis] - box.at[axis], k.ends) for k in group]
                aims.append((min(own, key=lambda aim: (abs(aim[0]), aim)), group))
            aims.sort(key=lambda entry: entry[0])
            spread = box.spread(way, [offset for (offset, _ends), _group in aims])
            pins.update({k: pin for (_aim, group), pin in zip(aims, spread) for k in group})
        return pins

    def _outermost_inputs(self, id: str, links: list[Link]) -> dict[Link, Direction]:
        """A vote's highest input comes in from above, and its lowest from below."""
        rect = self._boxes[id].rect
        inputs = [link for link in links if link.target == id]
        inputs.sort(key=lambda link: (self._boxes[link.source].at[::-1], link.source))
        ways = {}
        if inputs and self._boxes[inputs[0].source].at[1] <= rect.top - 20:
            ways[inputs[0]] = UP
        if inputs and self._boxes[inputs[-1].source].at[1] >= rect.bottom + 20:
            ways[inputs[-1]] = DOWN
        return ways

    def _bus(self, link: Link, a: Pin, b: Pin, net: Hashable) -> float:
        """The x at which the wire would best run upright."""
        if self._boxes[link.target].symbol is Symbol.VOTE and a.y != b.y:
            return self._vote_lane(link, a, b)
        for id, pin, other in ((link.source, a, b), (link.target, b, a)):
            if pin.way == ANY:
                if self.is_guest(id, net) or not self._is_shared(id):
                    return pin.x
                return pin.x + math.copysign(min(40, abs(other.x - pin.x) / 2), other.x - pin.x)
        sources = self._nets.neighbours(link.target).inputs
        targets = self._nets.neighbours(link.source).outputs
        if isinstance(net, tuple) and 1 < len(sources) <= 64 and 1 < len(targets) <= 64:
            left = max(self._boxes[id].rect.right for id in sources)
            right = min(self._boxes[id].rect.left for id in targets)
            if left < right:
                return (left + right) / 2
        reach = math.copysign(min(30, abs(b.x - a.x) / 2), b.x - a.x)
        plain = self._nets.of_junction
        fans_in = link.source not in plain and (link.target in plain or len(sources) > 1)
        return round(b.x - reach if fans_in else a.x + reach, -1)

    def _vote_lane(self, link: Link, a: Pin, b: Pin) -> float:
        """Outer inputs turn nearer to the vote, so that none crosses another."""
        if b.way != LEFT:
            return b.x
        side = 1 if a.y > b.y else -1
        pins = self._pins[link.target].items()
        outer = sum(
            pin.way == LEFT and side * self._boxes[k.source].at[1] > side * pin.y > side * b.y
            for k, pin in pins
        )
        return self._boxes[link.target].rect.left - 18 - 10 * min(outer, 2)

    def _is_shared(self, dot: str) -> bool:
        """Whether a link of another net ends here, which the dot's own bus must leave room for."""
        if dot not in self._shared_dots:
            plain = self._nets.of_junction
            self._shared_dots[dot] = any(
                link.two_way or plain.get(link.source, plain[dot]) != plain[dot]
                for link in self._links_at(dot)
            )
        return self._shared_dots[dot]
