"""One class for each thing that a drag can do. Until it finishes, the project is untouched."""

from relgui.drawing.boxes import Symbol
from relgui.drawing.geometry import Rect, snapped
from relgui.drawing.routes import LEFT
from relgui.drawing.shapes import Disc, Frame, Line, Shape, wire_shapes
from relgui.editing.freehand import Kind, inserted, linked, new_node
from relgui.editing.structural import Edit
from relgui.gui.canvas.scene import Scene
from relgui.gui.canvas.targets import Port, link_at, node_at
from relgui.gui.workspace import Workspace
from relgui.model.edits import placed, rewired, with_diagram
from relgui.model.project import TERMINALS, Link, Point
from relgui.text.catalogue import _

_NODE_REACH, _WIRE_REACH = 10, 12

_SYMBOLS = {Kind.JUNCTION: Symbol.DOT, Kind.VOTE: Symbol.VOTE}


class Gesture:
    def __init__(self, workspace: Workspace, scene: Scene, start: Point) -> None:
        self.workspace = workspace
        self.scene = scene
        self.start = self.point = start

    def move(self, point: Point) -> None:
        self.point = point

    def finish(self) -> None:
        raise NotImplementedError

    def cancel(self) -> None:
        """Leave everything as it was before the gesture."""

    def shapes(self) -> list[Shape]:
        """What to show over the diagram meanwhile."""
        return []

    def _wire(self, point: Point, apart_from: str = "") -> tuple[Link, Point] | None:
        return link_at(self.scene.schematic, point, _WIRE_REACH, apart_from)


class Band(Gesture):
    """Adds what it touches to the selection."""

    def finish(self) -> None:
        touched = self.scene.schematic.nodes_in(Rect.between(self.start, self.point))
        self.workspace.select(self.workspace.nodes.union(touched), self.workspace.links)

    def shapes(self) -> list[Shape]:
        return [Frame(Rect.between(self.start, self.point), dashed=True)]


class Move(Gesture):
    """Moves the selection. A loose node that lands on a wire goes into it."""

    def __init__(self, workspace: Workspace, scene: Scene, start: Point, grabbed: str) -> None:
        super().__init__(workspace, scene, start)
        self._grabbed = grabbed
        self._from = {id: workspace.diagram.positions[id] for id in workspace.nodes}
        self._places = self._from
        alone = len(self._from) == 1 and grabbed not in TERMINALS
        self._loose = alone and not scene.schematic.touching[grabbed]
        self._into: Link | None = None

    def move(self, point: Point) -> None:
        x, y = self._from[self._grabbed]
        to = x + point[0] - self.start[0], y + point[1] - self.start[1]
        wire = self._wire(to) if self._loose else None
        self._into, to = wire or (None, snapped(to))
        dx, dy = to[0] - x, to[1] - y
        places = {id: (px + dx, py + dy) for id, (px, py) in self._from.items()}
        if places != self._places:
            self._places = places
            # A loose node is only outlined, or wires would step aside as it came near.
            if not self._loose:
                self.scene.preview(places)

    def finish(self) -> None:
        diagram = placed(self.workspace.diagram, self._places)
        if self._into:
            diagram = inserted(diagram, self._grabbed, self._into)
        self.workspace.apply(_("Move"), diagram)

    def cancel(self) -> None:
        self.scene.follow()

    def shapes(self) -> list[Shape]:
        if not self._loose:
            return []
        size = self.scene.schematic.boxes[self._grabbed].symbol.value
        wire = wire_shapes(self.scene.schematic, [self._into] if self._into else [])
        return [*wire, Frame(Rect.around(self._places[self._grabbed], *size))]


class Place(Gesture):
    """A new node from the palette, loose or into a wire."""

    def __init__(self, workspace: Workspace, scene: Scene, start: Point, kind: Kind) -> None:
        super().__init__(workspace, scene, start)
        self._kind = kind

    def finish(self) -> None:
        link, at = self._wire(self.point) or (None, snapped(self.point))
        project, node = new_node(self.workspace.project, self._kind, at)
        diagram = rewired(self.workspace.diagram, nodes=[node])
        if link:
            diagram = inserted(diagram, node.id, link)
        self.workspace.apply(_("Add"), Edit(with_diagram(project, diagram), [node.id]))

    def shapes(self) -> list[Shape]:
        link, at = self._wire(self.point) or (None, snapped(self.point))
        symbol = _SYMBOLS.get(self._kind, Symbol.BLOCK)
        width, height = symbol.value
        ghost = (
            Frame(Rect.around(at, width, height)) if width > height else Disc(at, width / 2, False)
        )
        return [*wire_shapes(self.scene.schematic, [link] if link else []), ghost]


class Connect(Gesture):
    """From a port: to a node for a link, to a wire for a junction, to nowhere for a new block."""

    def __init__(self, workspace: Workspace, scene: Scene, port: Port) -> None:
        super().__init__(workspace, scene, port.at)
        self._port = port

    def finish(self) -> None:
        project, diagram = self.workspace.project, self.workspace.diagram
        origin, (other, link, at) = self._port.node, self._target()
        if other == origin:
            return
        selection = self.workspace.nodes
        if other is None:
            project, node = new_node(project, Kind.JUNCTION if link else Kind.BLOCK, at)
            other, diagram = node.id, rewired(diagram, nodes=[node])
            if link:
                diagram = inserted(diagram, other, link)
            selection = frozenset([origin if link else other])
        ends = (other, origin) if self._port.way == LEFT else (origin, other)
        diagram = linked(project, diagram, *ends)
        self.workspace.apply(_("Link"), Edit(with_diagram(project, diagram), selection))

    def shapes(self) -> list[Shape]:
        other, link, at = self._target()
        if other == self._port.node:
            return []
        if other:
            end: Shape = Frame(self.scene.schematic.boxes[other].rect.grown(4))
        else:
            end = Disc(at, 5, True) if link else Frame(Rect.around(at, *Symbol.BLOCK.value), True)
        return [Line(self.start, at if link else self.point), end]

    def _target(self) -> tuple[str | None, Link | None, Point]:
        schematic, origin = self.scene.schematic, self._port.node
        if other := node_at(schematic, self.point, _NODE_REACH):
            return other, None, self.point
        if wire := self._wire(self.point, apart_from=origin):
            return None, *wire
        at = snapped(self.point)
        if schematic.boxes[origin].rect.meets(Rect.around(at, *Symbol.BLOCK.value)):
            return origin, None, at
        return None, None, at
