"""The drags that move or resize what is already drawn."""

from collections.abc import Sequence

from msgspec.structs import replace

from relgui.drawing.annotations import annotation_rect
from relgui.drawing.geometry import GRID, Rect, snapped
from relgui.drawing.shapes import Frame, LineSegment, Shape
from relgui.editing.annotating import contents, moved, resized
from relgui.editing.freehand import inserted
from relgui.editing.wire_dragging import WireSegment, dragged
from relgui.gui.canvas.gestures import DragGesture, DropTarget
from relgui.gui.canvas.scene import DiagramScene
from relgui.gui.canvas.targets import AnnotationGrip
from relgui.gui.workspace import Workspace
from relgui.model.annotations import AnnotationKey
from relgui.model.project import TERMINALS, Diagram
from relgui.model.records import Point
from relgui.text.catalogue import _

_MIN_WIDTH, _MIN_HEIGHT = 3 * GRID, 2 * GRID


def stretched(rect: Rect, grip: AnnotationGrip, dx: float, dy: float) -> Rect:
    """Move the sides that are gripped onto the grid, but never past the opposite ones."""
    left, top, right, bottom = rect
    new_left, new_top = snapped((left + dx, top + dy))
    new_right, new_bottom = snapped((right + dx, bottom + dy))
    if grip.across < 0:
        left = min(new_left, right - _MIN_WIDTH)
    elif grip.across > 0:
        right = max(new_right, left + _MIN_WIDTH)
    if grip.down < 0:
        top = min(new_top, bottom - _MIN_HEIGHT)
    elif grip.down > 0:
        bottom = max(new_bottom, top + _MIN_HEIGHT)
    return Rect(left, top, right, bottom)


class _PreviewedGesture(DragGesture):
    """The scene shows the edit while the drag lasts."""

    def cancel(self) -> None:
        self.scene.follow()

    def _apply(self, title: str, diagram: Diagram) -> None:
        before = self.workspace.project
        self.workspace.apply(title, diagram)
        if self.workspace.project is before:
            self.cancel()

    def _shift_to(self, point: Point) -> Point:
        (start_x, start_y), (x, y) = self.start, point
        return x - start_x, y - start_y


class MoveGesture(_PreviewedGesture):
    """It moves the selection, and what its frames hold. A loose node may land in a wire."""

    def __init__(
        self, workspace: Workspace, scene: DiagramScene, start: Point, grabbed: str | AnnotationKey
    ) -> None:
        super().__init__(workspace, scene, start)
        diagram = workspace.diagram
        held = contents(diagram, scene.selection.annotations)
        self._keys = held.keys
        self._positions = {id: diagram.positions[id] for id in workspace.nodes.union(held.ids)}
        self._annotations = replace(diagram, nodes=(), links=(), routes=())
        self._node = grabbed if isinstance(grabbed, str) else None
        self._loose_node = None
        if isinstance(grabbed, str):
            self._outline = scene.schematic.boxes[grabbed].rect
            alone = len(self._positions) == 1 and not self._keys and grabbed not in TERMINALS
            if alone and not scene.schematic.touching[grabbed]:
                self._loose_node = grabbed
        else:
            self._outline = annotation_rect(diagram, grabbed)
        self._target = DropTarget(self._outline.centre)
        self._shift: Point = (0, 0)

    def move(self, point: Point) -> None:
        (x, y), (dx, dy) = self._outline.centre, self._shift_to(point)
        wanted = Rect.around((x + dx, y + dy), self._outline.width, self._outline.height)
        if self._loose_node:
            self._target = self._wire_or_guide(wanted, self._positions)
        elif self._node:
            place = self._guided(wanted, self._positions)
            self._target = DropTarget(place.at, guides=place.lines)
        shift = snapped((dx, dy))
        if self._node:
            shift = self._target.at[0] - x, self._target.at[1] - y
        if shift != self._shift:
            self._shift = shift
            # A loose node is only outlined, or wires would step aside as it came near.
            if not self._loose_node:
                self._preview(*shift)

    def finish(self) -> None:
        diagram = moved(self.workspace.diagram, self._positions, self._keys, *self._shift)
        if self._loose_node and self._target.link:
            diagram = inserted(diagram, self._loose_node, self._target.link)
        self._apply(_("Move"), diagram)

    def shapes(self) -> list[Shape]:
        if not self._loose_node:
            return []
        outline = Rect.around(self._target.at, self._outline.width, self._outline.height)
        return [*self._wire_shapes(self._target.link), Frame(outline)]

    def guides(self) -> Sequence[LineSegment]:
        return self._target.guides

    def _preview(self, dx: float, dy: float) -> None:
        self.scene.preview({id: (x + dx, y + dy) for id, (x, y) in self._positions.items()})
        if self._keys:
            self.scene.preview_annotations(moved(self._annotations, (), self._keys, dx, dy))


class ResizeGesture(_PreviewedGesture):
    """It drags a side or a corner of a note or a frame."""

    def __init__(
        self, workspace: Workspace, scene: DiagramScene, start: Point, grip: AnnotationGrip
    ) -> None:
        super().__init__(workspace, scene, start)
        self._grip = grip
        self._first_rect = self._rect = annotation_rect(workspace.diagram, grip.key)

    def move(self, point: Point) -> None:
        rect = stretched(self._first_rect, self._grip, *self._shift_to(point))
        if rect != self._rect:
            self._rect = rect
            self.scene.preview_annotations(self._resized())

    def finish(self) -> None:
        self._apply(_("Resize"), self._resized())

    def _resized(self) -> Diagram:
        return resized(self.workspace.diagram, self._grip.key, self._rect)


class WireGesture(_PreviewedGesture):
    """It drags a segment of a wire sideways. Where there is no room, the wire stays behind."""

    def __init__(
        self, workspace: Workspace, scene: DiagramScene, start: Point, segment: WireSegment
    ) -> None:
        super().__init__(workspace, scene, start)
        self._segment = segment
        self._rerouted = workspace.diagram

    def move(self, point: Point) -> None:
        diagram = dragged(self.workspace.diagram, self.scene.schematic, self._segment, point)
        if diagram and diagram.routes != self._rerouted.routes:
            self._rerouted = diagram
            self.scene.preview_routes(diagram)

    def finish(self) -> None:
        self._apply(_("Move the wire"), self._rerouted)
