"""One class for each thing that a drag can do. Until it finishes, the project is untouched."""

from typing import NamedTuple

from relgui.drawing.boxes import NodeSymbol
from relgui.drawing.geometry import Rect, snapped
from relgui.drawing.routes import LEFT
from relgui.drawing.shapes import Disc, Frame, LineSegment, Shape, wire_shapes
from relgui.editing.freehand import NodeKind, inserted, linked, new_node
from relgui.editing.structural import EditResult
from relgui.gui.canvas.scene import DiagramScene
from relgui.gui.canvas.targets import NodePort, link_at, node_at
from relgui.gui.workspace import Workspace
from relgui.model.edits import placed, rewired, with_diagram
from relgui.model.project import TERMINALS, Link
from relgui.model.records import Point
from relgui.text.catalogue import _

_NODE_REACH, _WIRE_REACH = 10, 12

_SYMBOLS = {NodeKind.JUNCTION: NodeSymbol.DOT, NodeKind.VOTE: NodeSymbol.VOTE}


class _DropTarget(NamedTuple):
    """A drag ends on a node, on the wire of a link, or on neither."""

    at: Point
    node: str | None = None
    link: Link | None = None


class DragGesture:
    def __init__(self, workspace: Workspace, scene: DiagramScene, start: Point) -> None:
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
        """Give the shapes to show over the diagram while the gesture lasts."""
        return []

    def _wire_or_grid(self, point: Point) -> _DropTarget:
        """Snap a point to a wire that is in reach, or else to the grid."""
        if spot := link_at(self.scene.schematic, point, _WIRE_REACH):
            return _DropTarget(spot.at, link=spot.link)
        return _DropTarget(snapped(point))

    def _wire_shapes(self, link: Link | None) -> list[Shape]:
        if link is None:
            return []
        return list(wire_shapes(self.scene.schematic, [link]))


class SelectGesture(DragGesture):
    """It adds the nodes that its rectangle touches to the selection."""

    def finish(self) -> None:
        touched = self.scene.schematic.nodes_in(Rect.between(self.start, self.point))
        self.workspace.select(self.workspace.nodes.union(touched), self.workspace.links)

    def shapes(self) -> list[Shape]:
        return [Frame(Rect.between(self.start, self.point), dashed=True)]


class MoveGesture(DragGesture):
    """It moves the selection. A loose node that lands on a wire goes into it."""

    def __init__(
        self, workspace: Workspace, scene: DiagramScene, start: Point, grabbed: str
    ) -> None:
        super().__init__(workspace, scene, start)
        self._grabbed = grabbed
        self._start_positions = {id: workspace.diagram.positions[id] for id in workspace.nodes}
        self._positions = self._start_positions
        alone = len(self._start_positions) == 1 and grabbed not in TERMINALS
        self._loose = alone and not scene.schematic.touching[grabbed]
        self._target_link: Link | None = None

    def move(self, point: Point) -> None:
        x, y = self._start_positions[self._grabbed]
        (start_x, start_y), (pointer_x, pointer_y) = self.start, point
        wanted = x + pointer_x - start_x, y + pointer_y - start_y
        target = _DropTarget(snapped(wanted))
        if self._loose:
            target = self._wire_or_grid(wanted)
        self._target_link = target.link
        new_x, new_y = target.at
        dx, dy = new_x - x, new_y - y
        positions = {id: (px + dx, py + dy) for id, (px, py) in self._start_positions.items()}
        if positions != self._positions:
            self._positions = positions
            # A loose node is only outlined, or wires would step aside as it came near.
            if not self._loose:
                self.scene.preview(positions)

    def finish(self) -> None:
        diagram = placed(self.workspace.diagram, self._positions)
        if self._target_link:
            diagram = inserted(diagram, self._grabbed, self._target_link)
        self.workspace.apply(_("Move"), diagram)

    def cancel(self) -> None:
        self.scene.follow()

    def shapes(self) -> list[Shape]:
        if not self._loose:
            return []
        size = self.scene.schematic.boxes[self._grabbed].symbol.value
        wire = self._wire_shapes(self._target_link)
        return [*wire, Frame(Rect.around(self._positions[self._grabbed], *size))]


class PlaceGesture(DragGesture):
    """It places a new node from the palette, loose or into a wire."""

    def __init__(
        self, workspace: Workspace, scene: DiagramScene, start: Point, kind: NodeKind
    ) -> None:
        super().__init__(workspace, scene, start)
        self._kind = kind

    def finish(self) -> None:
        at, _node, link = self._wire_or_grid(self.point)
        project, node = new_node(self.workspace.project, self._kind, at)
        diagram = rewired(self.workspace.diagram, nodes=[node])
        if link:
            diagram = inserted(diagram, node.id, link)
        self.workspace.apply(_("Add"), EditResult(with_diagram(project, diagram), [node.id]))

    def shapes(self) -> list[Shape]:
        at, _node, link = self._wire_or_grid(self.point)
        symbol = _SYMBOLS.get(self._kind, NodeSymbol.BLOCK)
        width, height = symbol.value
        if width > height:
            outline: Shape = Frame(Rect.around(at, width, height))
        else:
            outline = Disc(at, width / 2, solid=False)
        return [*self._wire_shapes(link), outline]


class ConnectGesture(DragGesture):
    """It drags a link from a port to a node, to a new junction on a wire, or to a new block."""

    def __init__(self, workspace: Workspace, scene: DiagramScene, port: NodePort) -> None:
        super().__init__(workspace, scene, port.at)
        self._port = port

    def finish(self) -> None:
        project, diagram = self.workspace.project, self.workspace.diagram
        origin = self._port.node
        at, other, link = self._target()
        if other == origin:
            return
        selection = self.workspace.nodes
        if other is None:
            kind = NodeKind.JUNCTION if link else NodeKind.BLOCK
            project, node = new_node(project, kind, at)
            other, diagram = node.id, rewired(diagram, nodes=[node])
            if link:
                diagram = inserted(diagram, other, link)
                selection = frozenset([origin])
            else:
                selection = frozenset([other])
        if self._port.direction == LEFT:
            diagram = linked(project, diagram, other, origin)
        else:
            diagram = linked(project, diagram, origin, other)
        self.workspace.apply(_("Link"), EditResult(with_diagram(project, diagram), selection))

    def shapes(self) -> list[Shape]:
        at, other, link = self._target()
        if other == self._port.node:
            return []
        if other:
            outline = Frame(self.scene.schematic.boxes[other].rect.grown(4))
        elif link:
            return [LineSegment(self.start, at), Disc(at, 5, solid=True)]
        else:
            outline = Frame(Rect.around(at, *NodeSymbol.BLOCK.value), dashed=True)
        return [LineSegment(self.start, self.point), outline]

    def _target(self) -> _DropTarget:
        schematic, origin = self.scene.schematic, self._port.node
        if other := node_at(schematic, self.point, _NODE_REACH):
            return _DropTarget(self.point, node=other)
        if spot := link_at(schematic, self.point, _WIRE_REACH, apart_from=origin):
            return _DropTarget(spot.at, link=spot.link)
        at = snapped(self.point)
        if schematic.boxes[origin].rect.meets(Rect.around(at, *NodeSymbol.BLOCK.value)):
            return _DropTarget(at, node=origin)  # a new block would lie on the origin
        return _DropTarget(at)
