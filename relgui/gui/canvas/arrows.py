"""What the arrow keys do on the canvas."""

from PySide6.QtCore import QPoint, Qt

from relgui.drawing.annotations import annotation_rect
from relgui.drawing.geometry import GRID, Rect
from relgui.editing.annotating import contents, moved, resized
from relgui.editing.wire_dragging import dragged, segment_at
from relgui.gui.canvas.framing import DiagramView
from relgui.gui.canvas.moving import stretched
from relgui.gui.canvas.navigation import nearest_towards
from relgui.gui.canvas.selection import annotation_keys
from relgui.gui.canvas.targets import AnnotationGrip
from relgui.model.annotations import AnnotationKey
from relgui.model.project import Link
from relgui.model.records import Point
from relgui.text.catalogue import _

ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_PAN_PIXELS = 60
_MAX_WIRE_STEPS = 8


def answer_arrow(view: DiagramView, key: Qt.Key, modifiers: Qt.KeyboardModifier) -> None:
    dx, dy = ARROWS[key]
    shifted = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
    workspace, selection = view.workspace, view.selection
    if modifiers & Qt.KeyboardModifier.ControlModifier:
        _select_neighbour(view, dx, dy, adding=shifted)
    elif shifted and (annotation := selection.sole_annotation):
        _resize(view, annotation, dx, dy)
    elif workspace.nodes or selection.annotations:
        step = 4 * GRID if shifted else GRID
        _nudge(view, dx * step, dy * step)
    elif len(workspace.links) == 1:
        _nudge_wire(view, next(iter(workspace.links)), dx, dy)
    else:
        view.pan_by(QPoint(-_PAN_PIXELS * dx, -_PAN_PIXELS * dy))


def _nudge(view: DiagramView, dx: int, dy: int) -> None:
    workspace, keys = view.workspace, view.selection.annotations
    held = contents(workspace.diagram, keys)
    diagram = moved(workspace.diagram, workspace.nodes.union(held.ids), held.keys, dx, dy)
    workspace.apply(_("Move"), diagram, merge=(workspace.nodes, keys))


def _resize(view: DiagramView, key: AnnotationKey, dx: int, dy: int) -> None:
    diagram = view.workspace.diagram
    grip = AnnotationGrip(key, abs(dx), abs(dy))
    rect = stretched(annotation_rect(diagram, key), grip, dx * GRID, dy * GRID)
    view.workspace.apply(_("Resize"), resized(diagram, key, rect), merge=key)


def _nudge_wire(view: DiagramView, link: Link, dx: int, dy: int) -> None:
    """Move the longest segment that lies across the arrow, to the next place with room."""
    workspace, schematic = view.workspace, view.diagram_scene.schematic
    if not view.diagram_scene.settled or link not in schematic.wires:
        return
    across = [part for part in schematic.wires[link].segments if (part.width == 0) == bool(dx)]
    if not across:
        return
    x, y = max(across, key=_length).centre
    segment = segment_at(schematic, link, (x, y))
    if not segment:
        return
    for step in range(GRID, (_MAX_WIRE_STEPS + 1) * GRID, GRID):
        diagram = dragged(workspace.diagram, schematic, segment, (x + dx * step, y + dy * step))
        if diagram and diagram.routes != workspace.diagram.routes:
            workspace.apply(_("Move the wire"), diagram, merge=link)
            return


def _length(segment: Rect) -> float:
    return segment.width + segment.height


def _select_neighbour(view: DiagramView, dx: int, dy: int, adding: bool) -> None:
    """A note or a frame is taken to be where its text begins."""
    workspace, diagram = view.workspace, view.workspace.diagram
    places: dict[str | AnnotationKey, Point] = dict(diagram.positions.items())
    for key in annotation_keys(diagram):
        rect = annotation_rect(diagram, key)
        places[key] = rect.left, rect.top
    current = workspace.nodes | view.selection.annotations
    nearest = nearest_towards(places, current, (dx, dy), view.visible().centre)
    if nearest is None:
        return
    chosen = current | {nearest} if adding else {nearest}
    view.selection.set(
        [stop for stop in chosen if isinstance(stop, str)],
        annotations=[stop for stop in chosen if not isinstance(stop, str)],
    )
    view.show_selection()
