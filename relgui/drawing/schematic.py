"""The boxes and wires of one diagram, kept up to date by redoing only what changed.

Wires touch only within a net and pass through no node, so what looks joined is joined. A link for
which the positions leave no such way is `tangled`, and is never drawn as a wire.
"""

import math
import time
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from relgui.drawing.annotations import outline_of
from relgui.drawing.boxes import ROUND_VOTE_INPUTS, NodeBox, NodeSymbol, stands_upright, vote_height
from relgui.drawing.geometry import Rect, Size, SpatialIndex
from relgui.drawing.nets import WireNets, as_drawn, distinct_links, far_end
from relgui.drawing.obstacles import WireObstacles
from relgui.drawing.outlines import size_limits
from relgui.drawing.router import WireRouter
from relgui.drawing.routes import CLEARANCE, Route, route_through
from relgui.drawing.sizes import BlockSize, block_sizes
from relgui.drawing.wiring import Wiring
from relgui.model.annotations import WireRoute
from relgui.model.edits import following
from relgui.model.project import IN, OUT, Diagram, Junction, Link, Project
from relgui.model.records import Point

_VOTE_MARGIN = 24

_Task = TypeVar("_Task")


def _pop_newest(queue: dict[_Task, None]) -> _Task:
    """A dict serves as a stack that holds each task once."""
    task, _none = queue.popitem()
    return task


class NearbyItems(NamedTuple):
    nodes: set[str]
    links: set[Link]


class _PlacedNode(NamedTuple):
    at: Point
    symbol: NodeSymbol
    size: BlockSize | None


class Schematic:
    def __init__(self) -> None:
        self.nets = WireNets()
        self._obstacles = WireObstacles()
        self._router = WireRouter(self.nets, self._obstacles)
        self.boxes = self._obstacles.boxes
        self.touching = self.nets.touching
        self.overlapping: set[str] = set()
        self._damage: list[Rect] = []
        self._wiring = Wiring(
            self.nets, self._obstacles, self._router, self.overlapping, self._damage
        )
        self.wires, self.tangled = self._wiring.wires, self._wiring.tangled
        self._links: set[Link] = set()
        self._junctions: dict[str, int] = {}
        self._nodes: dict[str, _PlacedNode] = {}
        self._size_limits: dict[str, Size] = {}
        self._annotations: list[Rect] = []
        # The routes that the user has dragged, as the diagram has them.
        self._saved_routes: dict[Link, WireRoute] = {}
        self._saved_positions: dict[str, Point] = {}
        self._stretched_votes: SpatialIndex[str] = SpatialIndex()
        # What is left to do, in the order in which it is done.
        self._stale_boxes: dict[str, None] = {}
        self._stale_neighbours: dict[str, None] = {}
        self._stale_pins: dict[str, None] = {}
        self._stale_wires: dict[Link, None] = {}
        self._disturbed: list[Rect] = []
        self._unchecked: set[str] = set()
        self._work: Iterator[None] = iter(())

    @classmethod
    def of(cls, diagram: Diagram, project: Project | None = None) -> "Schematic":
        schematic = cls()
        schematic.show(diagram, project)
        schematic.settle()
        return schematic

    def show(self, diagram: Diagram, project: Project | None = None) -> None:
        """Note how a placed diagram differs from the last. `settle` then does the work.

        The project gives their names, and so their sizes, to the mirrors of other diagrams' nodes.
        """
        sizes = block_sizes(diagram, project)
        junctions = {node.id: node.k for node in diagram.nodes if type(node) is Junction}
        symbols = {IN: NodeSymbol.TERMINAL, OUT: NodeSymbol.TERMINAL}
        for id, k in junctions.items():
            symbols[id] = NodeSymbol.VOTE if k > 1 else NodeSymbol.DOT
        nodes = {
            id: _PlacedNode(at, symbols.get(id, NodeSymbol.BLOCK), sizes.get(id))
            for id, at in diagram.positions.items()
        }
        links = distinct_links(diagram)
        changed = links ^ self._links
        for link in changed:
            self.nets.toggle(link)
            self._stale_boxes[link.source] = self._stale_boxes[link.target] = None
            if link not in links:
                self._wiring.drop(link)
        if changed or junctions != self._junctions or not self._nodes:
            self._stale_boxes.update(dict.fromkeys(self.nets.regroup(junctions, links)))
        gone = self._nodes.keys() - nodes.keys()
        for id in gone:
            self._stretched_votes.discard(id)
        for id in gone:
            for stale in (self._stale_boxes, self._stale_neighbours, self._stale_pins):
                stale.pop(id, None)
            if box := self._obstacles.drop_box(id):
                self._disturb(box.rect)
        old = self._nodes
        self._stale_boxes.update((id, None) for id, node in nodes.items() if old.get(id) != node)
        limits = size_limits(diagram, sizes)
        for id, _size in limits.items() ^ self._size_limits.items():
            if id in nodes:
                self._stale_boxes[id] = None
        self._size_limits, self._saved_positions = limits, diagram.positions
        self._annotations = [*map(outline_of, diagram.notes), *map(outline_of, diagram.frames)]
        self._stale_wires.update(dict.fromkeys(self.tangled))
        self._nodes, self._links, self._junctions = nodes, links, junctions
        self.show_routes(diagram.routes)

    def show_routes(self, routes: Iterable[WireRoute]) -> None:
        """Take these as the wires that the user has dragged."""
        self._saved_routes = {
            link: route
            for route in routes
            for link in self.touching.get(route.source, ())
            if as_drawn(link).ends == route.ends
        }
        self._take_routes(self._saved_routes)

    def move(self, places: Mapping[str, Point]) -> None:
        """Show nodes elsewhere while they are dragged, at a cost that ignores all the others."""
        for id, at in places.items():
            self._nodes[id] = self._nodes[id]._replace(at=at)
            self._stale_boxes[id] = None
        routes = {}
        for link, saved in self._saved_routes.items():
            if route := following(saved, self._saved_positions, places):
                routes[link] = route
        self._take_routes(routes)

    def has_room_for(self, link: Link, route: Route) -> bool:
        """Tell whether the link's wire could take this route, among the wires as they are."""
        drawn = as_drawn(link)
        if self._router.saved_route(drawn, route[1:-1]) != route:
            return False
        return self._router.is_free_route(drawn, self.nets.of(link), route)

    def settle(self, seconds: float = math.inf) -> bool:
        """Work for up to this long, and tell whether nothing is left to do."""
        deadline = time.perf_counter() + seconds
        return all(time.perf_counter() < deadline for _step in self._work)

    @property
    def is_legible(self) -> bool:
        return not self.tangled and not self.overlapping

    def take_changed_area(self) -> Rect | None:
        """Return the area in which anything has changed since this was last asked."""
        if not self._damage:
            return None
        area = Rect.covering(self._damage)
        self._damage.clear()
        return area

    def bounds(self) -> Rect:
        wires = (
            segment
            for wire in self.wires.values()
            if len(wire.route) > 3
            for segment in wire.segments
        )
        return Rect.covering(
            [*(box.rect for box in self.boxes.values()), *wires, *self._annotations]
        )

    def nodes_in(self, rect: Rect) -> list[str]:
        near = self._obstacles.box_index.near(rect)
        return sorted(id for id in near if self.boxes[id].rect.meets(rect))

    def links_in(self, rect: Rect) -> list[Link]:
        return self._wiring.links_in(rect)

    def items_near(self, rect: Rect) -> NearbyItems:
        """Return the nodes and links in a rectangle, and some that are only near it."""
        return NearbyItems(self._obstacles.box_index.near(rect), self._wiring.index.near(rect))

    def _take_routes(self, routes: dict[Link, WireRoute]) -> None:
        """A saved route that found no room before is tried again."""
        for link in routes.keys() | self._wiring.dragged.keys():
            wire, route = self.wires.get(link), routes.get(link)
            if wire and (
                route != self._wiring.dragged.get(link)
                or (route and wire.route != route_through(wire.route[0], route.via, wire.route[-1]))
            ):
                self._stale_wires[link] = None
        self._wiring.dragged = routes
        self._work = self._steps()

    def _steps(self) -> Iterator[None]:
        """Do the work in short steps. It may be dropped between any two, and begun again."""
        while self._stale_boxes:
            self._refresh(_pop_newest(self._stale_boxes))
            yield
        while self._stale_neighbours:
            id = _pop_newest(self._stale_neighbours)
            self._put_box(id)
            self._stale_pins[id] = None
            yield
        while self._stale_pins:
            self._check_pins(_pop_newest(self._stale_pins))
            yield
        while self._stale_wires or self._disturbed:
            if self._stale_wires:
                self._wiring.rip_up(_pop_newest(self._stale_wires))
            else:
                self._check_passing(self._disturbed.pop())
            yield
        self._unchecked |= self.overlapping
        while self._unchecked:
            self._check_overlap(self._unchecked.pop())
            yield
        yield from self._wiring.route_all(self._links)

    def _refresh(self, id: str) -> None:
        self._stale_neighbours.pop(id, None)
        self._put_box(id)
        for link in self.touching[id]:
            self._stale_wires[link] = None
            other = far_end(link, id)
            # A node's pins and its outline depend on where its neighbours are.
            if other not in self._stale_boxes and other not in self.nets.of_junction:
                self._stale_neighbours[other] = None

    def _put_box(self, id: str) -> None:
        self._router.forget(id)
        self._stretched_votes.discard(id)
        at, symbol, size = self._nodes[id]
        width, height = map(float, symbol.value)
        if size:
            if stands_upright(id, self.touching[id], self._place_of):
                symbol = NodeSymbol.UPRIGHT
            width, height = size.upright if symbol is NodeSymbol.UPRIGHT else size.lying
            if limit := self._size_limits.get(id):
                width = max(symbol.width, min(width, limit.width))
                height = max(symbol.height, min(height, limit.height))
        if symbol is NodeSymbol.VOTE:
            height = self._fit_vote(id)
        box, old = NodeBox(at, symbol, Rect.around(at, width, height)), self.boxes.get(id)
        if box != old:
            self._obstacles.put_box(id, box)
            self._unchecked.add(id)
            self._disturb(box.rect)
            if old:
                self._disturb(old.rect)

    def _fit_vote(self, id: str) -> float:
        """Return the height of a vote, which stretches along its inputs until it nears a node."""
        at, inputs = self._nodes[id].at, self.nets.inputs(id)
        width, round_height = NodeSymbol.VOTE.value
        if len(inputs) <= ROUND_VOTE_INPUTS:
            return round_height
        span = 2 * max(abs(self._nodes[other].at[1] - at[1]) for other in inputs)
        wanted = Rect.around(at, width, vote_height(len(inputs), span))
        self._stretched_votes.put(id, [wanted.grown(_VOTE_MARGIN)])
        for other in self._obstacles.boxes_near(wanted.grown(_VOTE_MARGIN), 0):
            box = self.boxes[other]
            rect = box.rect
            if box.symbol is NodeSymbol.VOTE:
                rect = Rect.around(box.at, *box.symbol.value)
            if other != id and rect.left < wanted.right + 2 and wanted.left - 2 < rect.right:
                room = abs(box.at[1] - at[1]) - rect.height / 2 - _VOTE_MARGIN
                span = min(span, 2 * room - round_height)
        return vote_height(len(inputs), span)

    def _disturb(self, rect: Rect) -> None:
        self._damage.append(rect)
        if self._stretched_votes:
            self._stale_neighbours.update(dict.fromkeys(self._stretched_votes.near(rect)))
        if self.wires:
            self._disturbed.append(rect)

    def _check_pins(self, id: str) -> None:
        for link in self.touching[id]:
            if link not in self._stale_wires and (wire := self.wires.get(link)):
                pin = self._router.pin(as_drawn(link), id)
                if not pin or (pin.x, pin.y) not in (wire.route[0], wire.route[-1]):
                    self._stale_wires[link] = None

    def _check_passing(self, rect: Rect) -> None:
        """Wires that pass here may now need a detour, or no longer need one."""
        close, around = rect.grown(CLEARANCE - 0.01), rect.grown(60)
        for link in self._wiring.index.near(around):
            wire = self.wires[link]
            is_detour = len(wire.route) > 4 or link in self.tangled
            area = around if is_detour else close
            if any(map(area.meets, wire.segments)):
                self._stale_wires[link] = None

    def _check_overlap(self, id: str) -> None:
        met = []
        if id in self.boxes:
            met = self._obstacles.boxes_near(self.boxes[id].rect, 2)
        if len(met) > 1:
            self.overlapping.update(met)
        else:
            self.overlapping.discard(id)

    def _place_of(self, id: str) -> Point:
        return self._nodes[id].at
