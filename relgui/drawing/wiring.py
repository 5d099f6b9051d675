"""The wires of a diagram: in what order they are routed, and which gives way to which."""

from collections.abc import Generator, Hashable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter

from relgui.drawing.geometry import Rect, SpatialIndex
from relgui.drawing.nets import WireNets, as_drawn
from relgui.drawing.obstacles import WireObstacles
from relgui.drawing.router import WireRouter
from relgui.drawing.routes import CLEARANCE, SPACING, Route
from relgui.model.annotations import WireRoute
from relgui.model.project import Link

# After so many searches have failed the drawing is past saving, and more would only take time.
_MAX_FAILED_SEARCHES = 12
_MAX_DISPLACED = 24


@dataclass(frozen=True, slots=True)
class Wire:
    """The route runs as the link is drawn: from `in`, and towards `out`."""

    route: Route
    net: Hashable
    segments: tuple[Rect, ...]


# Wires are routed in rising order of: whether they may share a junction's side, the shorter side of
# the rectangle that they span, and its width. The ids of their ends only break ties.
_RoutingPriority = tuple[bool, float, float, str, str]


class Wiring:
    """No way is searched from a node in `overlapping`. What is redrawn is added to `damage`."""

    def __init__(
        self,
        nets: WireNets,
        obstacles: WireObstacles,
        router: WireRouter,
        overlapping: set[str],
        damage: list[Rect],
    ) -> None:
        self._nets, self._obstacles, self._router = nets, obstacles, router
        self._overlapping, self._damage = overlapping, damage
        self.wires: dict[Link, Wire] = {}
        self.tangled: set[Link] = set()
        self.dragged: dict[Link, WireRoute] = {}
        self.index: SpatialIndex[Link] = SpatialIndex()
        self._unrouted: set[Link] = set()

    def links_in(self, rect: Rect) -> list[Link]:
        near = self.index.near(rect)
        return [link for link in near if any(map(rect.meets, self.wires[link].segments))]

    def _routing_priority(self, link: Link) -> _RoutingPriority:
        """Short wires choose first, in an order that makes the same diagram look the same.

        Before them come those that need a side of a junction to themselves.
        """
        net_of = self._nets.of_junction
        source, target = link.source, link.target
        if link.two_way:
            needs_own_side = source in net_of or target in net_of
        else:
            needs_own_side = (
                source in net_of and net_of.get(target, net_of[source]) != net_of[source]
            )
        (x1, y1), (x2, y2) = self._obstacles.boxes[source].at, self._obstacles.boxes[target].at
        return not needs_own_side, min(abs(y2 - y1), abs(x2 - x1)), abs(x2 - x1), source, target

    def route_all(self, links: set[Link]) -> Iterator[None]:
        """Route all that is unrouted: textbook routes first, so that no detour takes their room."""
        self._unrouted &= links
        for link in sorted(self._unrouted & self.dragged.keys(), key=self._routing_priority):
            self._try_saved_route(link)
            yield
        waiting = []
        failed = 0
        order = []
        for link in self._unrouted:
            order.append((self._routing_priority(link), link))
            yield
        for _rank, link in sorted(order, key=itemgetter(0)):
            if not self._try_textbook_route(link):
                waiting.append(link)
            yield
        displacing: set[Link] = set()
        displaced: set[Link] = set()
        while waiting:
            link = waiting.pop(0)
            if link in displaced and self._try_textbook_route(link):
                yield
                continue
            route: Route = ()
            may_search = failed < _MAX_FAILED_SEARCHES or link in displaced
            if may_search and self._overlapping.isdisjoint(link.ends):
                route = yield from self._search(link)
                if not route:
                    failed += 1
                if not route and link not in displacing and failed <= _MAX_FAILED_SEARCHES:
                    displacing.add(link)
                    around = [link, *self._displace_around(link)]
                    displaced.update(around)
                    waiting = around + waiting
                    continue
            self._put_wire(link, route)
            yield

    def _try_saved_route(self, link: Link) -> None:
        """Wires that find their own way give place to one that the user has dragged."""
        drawn, net = as_drawn(link), self._nets.of(link)
        route = self._router.saved_route(drawn, self.dragged[link].via)
        if route and not self._router.is_free_route(drawn, net, route):
            for ends in pairwise(route):
                for other in self.links_in(Rect.between(*ends).grown(SPACING)):
                    if other not in self.dragged:
                        self.rip_up(other)
        if route and self._router.is_free_route(drawn, net, route):
            self._put_wire(link, route)

    def _try_textbook_route(self, link: Link) -> bool:
        route = self._router.textbook_route(as_drawn(link), self._nets.of(link))
        if route:
            self._put_wire(link, route)
        return bool(route)

    def _wired_at_ends(self, link: Link) -> set[Link]:
        links = self._nets.touching[link.source] | self._nets.touching[link.target]
        return {other for other in links if other in self.wires and other not in self.tangled}

    def _search(self, link: Link) -> Generator[None, None, Route]:
        routes = {as_drawn(other): self.wires[other].route for other in self._wired_at_ends(link)}
        return self._router.searched_route(as_drawn(link), self._nets.of(link), routes)

    def _displace_around(self, link: Link) -> list[Link]:
        """Rip up the wires that may have shut this one in, so that it chooses before them."""
        ends = (self._obstacles.boxes[id].rect.grown(3 * CLEARANCE) for id in link.ends)
        around = {other for rect in ends for other in self.links_in(rect)} - self.tangled
        displaced = sorted(around - self.dragged.keys(), key=self._routing_priority)[
            -_MAX_DISPLACED:
        ]
        for other in displaced:
            self.rip_up(other)
        return displaced

    def _put_wire(self, link: Link, route: Route) -> None:
        """With no route the link is tangled, and runs straight from centre to centre."""
        drawn, net = as_drawn(link), self._nets.of(link)
        if route:
            self._router.occupy(link, drawn, net, route)
        else:
            self.tangled.add(link)
            route = self._obstacles.boxes[drawn.source].at, self._obstacles.boxes[drawn.target].at
        segments = tuple(map(Rect.between, route, route[1:]))
        self.wires[link] = Wire(route, net, segments)
        self.index.put(link, segments)
        self._unrouted.discard(link)
        self._damage.extend(segments)

    def rip_up(self, link: Link) -> None:
        self.drop(link)
        self._unrouted.add(link)

    def drop(self, link: Link) -> None:
        if wire := self.wires.pop(link, None):
            self._damage.extend(wire.segments)
            self.index.discard(link)
            self._obstacles.drop_wire(link)
            self.tangled.discard(link)
