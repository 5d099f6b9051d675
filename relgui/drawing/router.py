"""One link's wire: where it ends, and a way between that cannot be taken for another circuit."""

import math
from collections import defaultdict
from collections.abc import Generator, Hashable, Iterator, Sequence
from itertools import chain, combinations, pairwise
from operator import itemgetter
from typing import NamedTuple

from relgui.drawing import maze
from relgui.drawing.boxes import NodeSymbol
from relgui.drawing.geometry import ROW, Rect
from relgui.drawing.nets import WireNets, as_drawn, far_end
from relgui.drawing.obstacles import WireObstacles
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
    joins,
    route_through,
    simplified_route,
    step_between,
    straight_route,
    textbook_routes,
)
from relgui.model.project import IN, Link
from relgui.model.records import Point

# Different nets may meet at a dot from opposite sides, so this much of each is not counted.
_UNDER_DOT = 5
_RETURN_STUB = 30


class _Aim(NamedTuple):
    """A link heads for a node that is `offset` along the side. Its `ends` break ties."""

    offset: float
    ends: tuple[str, str]


class WireRouter:
    """The router finds the pins and the route of one link at a time. It takes links `as_drawn`."""

    def __init__(self, nets: WireNets, obstacles: WireObstacles) -> None:
        self._nets = nets
        self._obstacles = obstacles
        self._boxes = obstacles.boxes
        self._pins: dict[str, dict[Link, Pin]] = {}
        self._shared_dots: dict[str, bool] = {}

    def forget(self, id: str) -> None:
        """Drop what is cached for a node, because it, its links or its neighbours have changed."""
        self._pins.pop(id, None)
        self._shared_dots.pop(id, None)

    def pin(self, link: Link, id: str) -> Pin | None:
        """Return where the link would best end on a node, or None if that side is full."""
        if pins := self._pins.get(id):
            return pins.get(link)
        box = self._boxes[id]
        if box.symbol is NodeSymbol.DOT:
            return Pin(*box.at, ANY)
        if box.symbol is NodeSymbol.TERMINAL:
            return box.pin(self._terminal_direction(link, id))
        self._pins[id] = self._spread_pins(id)
        return self._pins[id].get(link)

    def is_foreign_junction(self, id: str, net: Hashable) -> bool:
        """Tell whether the node is a junction of another net, where this one needs its own side."""
        return self._nets.of_junction.get(id, net) != net

    def textbook_route(self, link: Link, net: Hashable) -> Route:
        """Return the first of the textbook's routes that is free, or else an empty one."""
        source_pin, target_pin = self.pin(link, link.source), self.pin(link, link.target)
        if not source_pin or not target_pin:
            return ()
        # A cross-link comes to its dot from above or below, and leaves the sides to the branch.
        if (
            source_pin.direction == ANY
            and target_pin.direction.dy
            and self.is_foreign_junction(link.source, net)
        ):
            source_pin = source_pin._replace(direction=target_pin.direction.opposite)
        if (
            target_pin.direction == ANY
            and source_pin.direction.dy
            and self.is_foreign_junction(link.target, net)
        ):
            target_pin = target_pin._replace(direction=source_pin.direction.opposite)
        blocked: set[tuple[Point, Point]] = set()
        if straight := straight_route(source_pin, target_pin):
            if not self._first_blocked(link, net, [straight]):
                return straight
            blocked.add(straight)
        for route in chain(
            self._return_routes(link, source_pin, target_pin),
            textbook_routes(source_pin, target_pin, self._bus_x(link, source_pin, target_pin, net)),
        ):
            stretches = list(pairwise(route))
            if blocked.isdisjoint(stretches):
                if not (stretch := self._first_blocked(link, net, stretches)):
                    return route
                blocked.add(stretch)
        return ()

    def saved_route(self, link: Link, via: Sequence[Point]) -> Route:
        """Return the route from pin to pin through these corners, or else an empty one.

        It is well formed, but may not be free.
        """
        source, target = self.pin(link, link.source), self.pin(link, link.target)
        if not source or not target:
            return ()
        route = route_through((source.x, source.y), via, (target.x, target.y))
        if not joins(route, source, target):
            return ()
        stretches = [Rect.between(*ends) for ends in pairwise(route)]
        for (i, one), (j, other) in combinations(enumerate(stretches), 2):
            # A jog brings stretches near each other harmlessly, but a loop or a hairpin does not.
            turns_back = step_between(*route[i : i + 2]) != step_between(*route[j : j + 2])
            if (j > i + 2 or (j == i + 2 and turns_back)) and one.grown(SPACING - 1).meets(other):
                return ()
        return route

    def is_free_route(self, link: Link, net: Hashable, route: Route) -> bool:
        return not self._first_blocked(link, net, list(pairwise(route)))

    def searched_route(
        self, link: Link, net: Hashable, routes: dict[Link, Route]
    ) -> Generator[None, None, Route]:
        """Search for any free route between free pins. `routes` are those already at its ends."""
        starts, goals = (self._free_pins(link, id, net, routes) for id in link.ends)
        area = Rect.covering(self._boxes[id].rect for id in link.ends)
        near = [self._boxes[id].rect for id in self._obstacles.boxes_near(area, maze.MARGIN)]
        return maze.search_route(
            starts, goals, near, lambda start, end: self._is_free(start, end, net)
        )

    def occupy(self, link: Link, drawn: Link, net: Hashable, route: Route) -> None:
        points = list(route)
        points[0] = self._counted_from(drawn.source, route[0], route[1])
        points[-1] = self._counted_from(drawn.target, route[-1], route[-2])
        self._obstacles.put_wire(link, net, map(Rect.between, points, points[1:]))

    def _first_blocked(
        self, link: Link, net: Hashable, stretches: list[tuple[Point, Point]]
    ) -> tuple[Point, Point] | None:
        for i, (start, end) in enumerate(stretches):
            source = link.source if i == 0 else None
            target = link.target if i == len(stretches) - 1 else None
            if not self._is_free(start, end, net, source, target):
                return start, end
        return None

    def _return_routes(self, link: Link, source: Pin, target: Pin) -> Iterator[Route]:
        """A wire that goes back to the start of a lower row runs in the widest gap between them."""
        if link.two_way or target.x >= source.x or target.y - source.y < ROW:
            return
        area = Rect.between((source.x, source.y), (target.x, target.y))
        rects = [self._boxes[id].rect for id in self._obstacles.boxes_near(area, 1)]
        gaps, reached = [], source.y
        for rect in sorted(rects, key=lambda rect: rect.top):
            gaps.append((rect.top - reached, -reached))
            reached = max(reached, rect.bottom)
        height, start = max(gaps, default=(0, 0))
        lane = round(height / 2 - start, -1)
        # A terminal's two-way link is drawn one way, but is not among the one-way neighbours.
        sources = {link.source, *self._nets.neighbours(link.target).inputs}
        targets = {link.target, *self._nets.neighbours(link.source).outputs}
        right = max(self._boxes[id].rect.right for id in sources) + _RETURN_STUB
        left = min(self._boxes[id].rect.left for id in targets) - _RETURN_STUB
        corners = (right, source.y), (right, lane), (left, lane), (left, target.y)
        route = simplified_route([(source.x, source.y), *corners, (target.x, target.y)])
        if joins(route, source, target):
            yield route

    def _counted_from(self, id: str | None, end: Point, towards: Point) -> Point:
        if id is None or self._boxes[id].symbol is not NodeSymbol.DOT:
            return end
        dx, dy = step_between(end, towards)
        return end[0] + dx * _UNDER_DOT, end[1] + dy * _UNDER_DOT

    def _is_free(
        self,
        start: Point,
        end: Point,
        net: Hashable,
        source: str | None = None,
        target: str | None = None,
    ) -> bool:
        """Tell whether a stretch keeps clear of nodes and of other nets.

        `source` and `target` are the nodes at which this stretch begins and ends, if any.
        """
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
    ) -> list[maze.PinStub]:
        """Return the node's pins that this link may take, the usual one first."""
        box, usual = self._boxes[id], self.pin(link, id)
        pins = list(box.all_pins())
        if usual and usual.direction != ANY:
            pins.insert(0, usual)
        if box.symbol not in (NodeSymbol.DOT, NodeSymbol.TERMINAL):
            role = self._pin_role(link, id)
            taken: list[Point] = []
            for other in self._links_at(id):
                if self._pin_role(other, id) == role:
                    continue
                if pin := self.pin(other, id):
                    taken.append((pin.x, pin.y))
                if other in routes:
                    taken.append(routes[other][0 if other.source == id else -1])
            pins = [
                pin for pin in pins if all(math.dist((pin.x, pin.y), at) >= SPACING for at in taken)
            ]
        outline = box.rect.grown(CLEARANCE)
        free = []
        for pin in pins:
            end = outline.nearest(pin.stub(outline.width + outline.height))
            if self._is_free((pin.x, pin.y), end, net, id):
                free.append(maze.PinStub(pin, end))
        return free

    def _links_at(self, id: str) -> list[Link]:
        return [as_drawn(link) for link in self._nets.touching[id]]

    def _pin_role(self, link: Link, id: str) -> Hashable:
        """Links share a pin if their roles are equal. Each input of a vote has its own."""
        is_input = link.two_way or link.target == id
        if is_input and self._boxes[id].symbol is NodeSymbol.VOTE:
            return link
        return self._nets.of(link), is_input

    def _terminal_direction(self, link: Link, id: str) -> Direction:
        if self.is_foreign_junction(id, self._nets.of(link)):
            (_x, y), (_other_x, other_y) = self._boxes[id].at, self._boxes[far_end(link, id)].at
            return UP if other_y < y else DOWN
        if id == IN:
            return RIGHT
        return LEFT

    def _leaving_direction(self, link: Link, id: str) -> Direction:
        """Return the side on which a link leaves a block or a vote."""
        box, other = self._boxes[id], self._boxes[far_end(link, id)]
        (x, y), (other_x, other_y) = box.at, other.at
        stacked = False
        if other_y != y and abs(other_y - y) >= box.rect.height / 2 + 40:
            other_width = other.rect.width
            if other.symbol is NodeSymbol.UPRIGHT:
                other_width = NodeSymbol.BLOCK.width
            stacked = abs(other_x - x) < (box.rect.width + other_width) / 2
        if box.symbol is NodeSymbol.UPRIGHT or stacked:
            return DOWN if other_y > y else UP
        if link.two_way:
            return RIGHT if other_x > x else LEFT
        if link.source == id:
            return RIGHT
        return LEFT

    def _spread_pins(self, id: str) -> dict[Link, Pin]:
        box, links = self._boxes[id], self._links_at(id)
        directions = {link: self._leaving_direction(link, id) for link in links}
        if box.symbol is NodeSymbol.VOTE:
            directions |= self._outermost_inputs(id, links)
        if len(set(directions.values())) == len(directions):
            return {link: box.pin(direction) for link, direction in directions.items()}
        sides: dict[Direction, dict[Hashable, list[Link]]] = defaultdict(lambda: defaultdict(list))
        for link, direction in directions.items():
            sides[direction][self._pin_role(link, id)].append(link)
        pins = {}
        for direction, roles in sides.items():
            axis = 1 if direction.dx else 0
            aims = []
            for group in roles.values():
                own = [
                    _Aim(self._boxes[far_end(link, id)].at[axis] - box.at[axis], link.ends)
                    for link in group
                ]
                aims.append((min(own, key=lambda aim: (abs(aim.offset), aim)), group))
            aims.sort(key=itemgetter(0))
            spread_pins = box.spread_pins(direction, [aim.offset for aim, _group in aims])
            pins.update(
                {link: pin for (_aim, group), pin in zip(aims, spread_pins) for link in group}
            )
        return pins

    def _outermost_inputs(self, id: str, links: list[Link]) -> dict[Link, Direction]:
        """A vote's highest input comes in from above, and its lowest from below."""
        rect = self._boxes[id].rect
        inputs = [link for link in links if link.target == id]
        inputs.sort(key=lambda link: (self._boxes[link.source].at[::-1], link.source))
        directions = {}
        if inputs and self._boxes[inputs[0].source].at[1] <= rect.top - 20:
            directions[inputs[0]] = UP
        if inputs and self._boxes[inputs[-1].source].at[1] >= rect.bottom + 20:
            directions[inputs[-1]] = DOWN
        return directions

    def _bus_x(self, link: Link, source_pin: Pin, target_pin: Pin, net: Hashable) -> float:
        """Return the x at which the wire would best run upright."""
        if self._boxes[link.target].symbol is NodeSymbol.VOTE and source_pin.y != target_pin.y:
            return self._vote_lane(link, source_pin, target_pin)
        for id, pin, other in (
            (link.source, source_pin, target_pin),
            (link.target, target_pin, source_pin),
        ):
            if pin.direction == ANY:
                if self.is_foreign_junction(id, net) or not self._is_shared(id):
                    return pin.x
                return pin.x + math.copysign(min(40, abs(other.x - pin.x) / 2), other.x - pin.x)
        sources = self._nets.neighbours(link.target).inputs
        targets = self._nets.neighbours(link.source).outputs
        if isinstance(net, tuple) and 1 < len(sources) <= 64 and 1 < len(targets) <= 64:
            left = max(self._boxes[id].rect.right for id in sources)
            right = min(self._boxes[id].rect.left for id in targets)
            if left < right:
                return (left + right) / 2
        net_of = self._nets.of_junction
        fans_in = link.source not in net_of and (link.target in net_of or len(sources) > 1)
        span = target_pin.x - source_pin.x
        # Blocks of different widths share the bus that suits the widest.
        if fans_in and len(sources) <= 64:
            gaps = [target_pin.x - self._boxes[id].rect.right for id in sources]
        elif not fans_in and len(targets) <= 64:
            gaps = [self._boxes[id].rect.left - source_pin.x for id in targets]
        else:
            gaps = []
        span = min([span, *(gap for gap in gaps if gap >= 3 * CLEARANCE)])
        reach = math.copysign(min(30, abs(span) / 2), span)
        if fans_in:
            return round(target_pin.x - reach, -1)
        return round(source_pin.x + reach, -1)

    def _vote_lane(self, link: Link, source_pin: Pin, target_pin: Pin) -> float:
        """Outer inputs turn nearer to the vote, so that none crosses another."""
        if target_pin.direction != LEFT:
            return target_pin.x
        side = 1 if source_pin.y > target_pin.y else -1
        pins = self._pins[link.target].items()
        outer = sum(
            pin.direction == LEFT
            and side * self._boxes[other.source].at[1] > side * pin.y > side * target_pin.y
            for other, pin in pins
        )
        return self._boxes[link.target].rect.left - 18 - 10 * min(outer, 2)

    def _is_shared(self, dot: str) -> bool:
        """Tell whether a link of another net ends here, which the dot's bus must leave room for."""
        if dot not in self._shared_dots:
            net_of = self._nets.of_junction
            self._shared_dots[dot] = any(
                link.two_way or net_of.get(link.source, net_of[dot]) != net_of[dot]
                for link in self._links_at(dot)
            )
        return self._shared_dots[dot]
