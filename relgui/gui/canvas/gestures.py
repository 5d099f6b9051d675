"""The drags that select, place and link. Until one finishes, the project is untouched."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from relgui.drawing.annotations import annotations_in
from relgui.drawing.boxes import NodeSymbol
from relgui.drawing.geometry import Rect
from relgui.drawing.routes import LEFT
from relgui.drawing.shapes import Disc, Frame, LineSegment, Shape, wire_shapes
from relgui.editing.freehand import NodeKind, inserted, linked, new_node
from relgui.editing.structural import EditResult
from relgui.gui.canvas.guides import GuidedPlace, guided
from relgui.gui.canvas.scene import DiagramScene
from relgui.gui.canvas.targets import NodePort, link_at, node_at
from relgui.gui.workspace import Workspace
from relgui.model.edits import rewired, with_diagram
from relgui.model.project import Link
from relgui.model.records import Point
from relgui.text.catalogue import _

_NODE_REACH, _WIRE_REACH = 10, 12
_GUIDE_RANGE = 400

_SYMBOLS = {NodeKind.JUNCTION: NodeSymbol.DOT, NodeKind.VOTE: NodeSymbol.VOTE}


class DropTarget(NamedTuple):
    """A drag ends on a node, on the wire of a link, or on neither."""

    at: Point
    node: str | None = None
    link: Link | None = None
    guides: Sequence[LineSegment] = ()


class DragGesture:
    def __init__(self, workspace: Workspace, scene: DiagramScene, start: Point) -> None:
        self.workspace = workspace
        self.scene = scene
        self.start = self.point = start
        self._neighbours: list[Rect] = []
        self._neighbours_of: Point = (math.inf, math.inf)

    def move(self, point: Point) -> None:
        self.point = point

    def finish(self) -> None:
        raise NotImplementedError

    def cancel(self) -> None:
        """Leave everything as it was before the gesture."""

    def shapes(self) -> list[Shape]:
        """Give the shapes to show over the diagram while the gesture lasts."""
        return []

    def guides(self) -> Sequence[LineSegment]:
        """Give the lines that show what the dragged node is lined up with."""
        return []

    def _guided(self, wanted: Rect, moving: Collection[str] = ()) -> GuidedPlace:
        """Only the nodes that are near give guides, so a large diagram costs no more."""
        if math.dist(wanted.centre, self._neighbours_of) > _GUIDE_RANGE / 4:
            schematic = self.scene.schematic
            near = schematic.nodes_in(wanted.grown(_GUIDE_RANGE))
            self._neighbours = [schematic.boxes[id].rect for id in near if id not in moving]
            self._neighbours_of = wanted.centre
        return guided(wanted, self._neighbours)

    def _wire_or_guide(self, wanted: Rect, moving: Collection[str] = ()) -> DropTarget:
        """Snap a node to a wire that is in reach, or else to a guide or the grid."""
        if spot := link_at(self.scene.schematic, wanted.centre, _WIRE_REACH):
            return DropTarget(spot.at, link=spot.link)
        place = self._guided(wanted, moving)
        return DropTarget(place.at, guides=place.lines)

    def _wire_shapes(self, link: Link | None) -> list[Shape]:
        if link is None:
            return []
        return list(wire_shapes(self.scene.schematic, [link]))


class SelectGesture(DragGesture):
    """It adds to the selection the nodes that it touches, and the notes and frames within it."""

    def finish(self) -> None:
        band, workspace = Rect.between(self.start, self.point), self.workspace
        self.scene.selection.set(
            workspace.nodes.union(self.scene.schematic.nodes_in(band)),
            workspace.links,
            self.scene.selection.annotations.union(annotations_in(workspace.diagram, band)),
        )

    def shapes(self) -> list[Shape]:
        return [Frame(Rect.between(self.start, self.point), dashed=True)]


class PlaceGesture(DragGesture):
    """It places a new node from the palette, loose or into a wire."""

    def __init__(
        self, workspace: Workspace, scene: DiagramScene, start: Point, kind: NodeKind
    ) -> None:
        super().__init__(workspace, scene, start)
        self._kind = kind
        self._size = _SYMBOLS.get(kind, NodeSymbol.BLOCK).value
        self._target = self._wire_or_guide(Rect.around(start, *self._size))

    def move(self, point: Point) -> None:
        self._target = self._wire_or_guide(Rect.around(point, *self._size))

    def guides(self) -> Sequence[LineSegment]:
        return self._target.guides

    def finish(self) -> None:
        at, link = self._target.at, self._target.link
        project, node = new_node(self.workspace.project, self._kind, at)
        diagram = rewired(self.workspace.diagram, nodes=[node])
        if link:
            diagram = inserted(diagram, node.id, link)
        self.workspace.apply(_("Add"), EditResult(with_diagram(project, diagram), [node.id]))

    def shapes(self) -> list[Shape]:
        at, link = self._target.at, self._target.link
        width, height = self._size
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
        at, other, link, _guides = self._target()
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
        at, other, link, _guides = self._target()
        if other == self._port.node:
            return []
        if other:
            outline = Frame(self.scene.schematic.boxes[other].rect.grown(4))
        elif link:
            return [LineSegment(self.start, at), Disc(at, 5, solid=True)]
        else:
            outline = Frame(Rect.around(at, *NodeSymbol.BLOCK.value), dashed=True)
        return [LineSegment(self.start, self.point), outline]

    def guides(self) -> Sequence[LineSegment]:
        return self._target().guides

    def _target(self) -> DropTarget:
        schematic, origin = self.scene.schematic, self._port.node
        if other := node_at(schematic, self.point, _NODE_REACH):
            return DropTarget(self.point, node=other)
        if spot := link_at(schematic, self.point, _WIRE_REACH, apart_from=origin):
            return DropTarget(spot.at, link=spot.link)
        at, guides = self._guided(Rect.around(self.point, *NodeSymbol.BLOCK.value))
        if schematic.boxes[origin].rect.meets(Rect.around(at, *NodeSymbol.BLOCK.value)):
            return DropTarget(at, node=origin)  # a new block would lie on the origin
        return DropTarget(at, guides=guides)
