"""The commands that change how the diagram looks, and nothing that is calculated."""

from relgui.drawing.annotations import annotation_rect
from relgui.drawing.geometry import GRID, Rect, snapped
from relgui.editing.aligning import aligned, distributed
from relgui.editing.annotating import coloured, with_frame, with_frame_around, with_note
from relgui.editing.wire_dragging import straightened
from relgui.errors import InputError
from relgui.gui.canvas.selection import annotation_keys
from relgui.gui.canvas.view import DiagramCanvas
from relgui.model.annotations import AnnotationKey, Colour
from relgui.model.project import Diagram
from relgui.text.catalogue import _

_NOTE_SIZE, _FRAME_SIZE = (200, 60), (320, 200)
_MAX_STEPS_DOWN = 200


class DrawingCommands:
    """A command that does not fit the selection raises InputError, which says what to select."""

    def __init__(self, canvas: DiagramCanvas) -> None:
        self._canvas = canvas
        self._workspace = canvas.workspace

    def add_note(self) -> None:
        diagram, room = self._workspace.diagram, self._free_room(*_NOTE_SIZE)
        key = AnnotationKey("note", len(diagram.notes))
        self._add(_("Add a note"), with_note(diagram, (room.left, room.top), ""), key)

    def add_frame(self) -> None:
        """Frame the selected nodes or, with none selected, some free room."""
        diagram, nodes = self._workspace.diagram, self._workspace.nodes
        if nodes:
            framed = with_frame_around(diagram, nodes, "")
        else:
            framed = with_frame(diagram, self._free_room(*_FRAME_SIZE), "")
        self._add(_("Add a frame"), framed, AnnotationKey("frame", len(diagram.frames)))

    def set_colour(self, colour: Colour | None) -> None:
        workspace, keys = self._workspace, self._canvas.selection.annotations
        if not workspace.nodes and not keys:
            raise InputError(_("Select a block, a note or a frame first."))
        project = coloured(workspace.project, workspace.diagram, workspace.nodes, keys, colour)
        workspace.apply(_("Colour"), project)

    def align(self, in_row: bool) -> None:
        workspace = self._workspace
        if len(workspace.nodes) < 2:
            raise InputError(_("Select two or more nodes."))
        workspace.apply(_("Align"), aligned(workspace.diagram, workspace.nodes, in_row))

    def distribute(self, in_row: bool) -> None:
        workspace = self._workspace
        workspace.apply(_("Distribute"), distributed(workspace.diagram, workspace.nodes, in_row))

    def straighten(self) -> None:
        """Reset the selected wires, or those of the selected nodes, or else all."""
        workspace, diagram = self._workspace, self._workspace.diagram
        links = [
            link
            for link in diagram.links
            if self._canvas.selection.is_empty
            or link in workspace.links
            or workspace.nodes.intersection(link.ends)
        ]
        reset = straightened(diagram, links)
        if reset.routes == diagram.routes:
            raise InputError(_("None of these wires has been dragged."))
        workspace.apply(_("Straighten the wire"), reset)

    def _add(self, title: str, diagram: Diagram, key: AnnotationKey) -> None:
        """The text that is typed next joins this undo step."""
        merge = object()
        self._workspace.apply(title, diagram, merge)
        self._canvas.selection.set(annotations=[key])
        self._canvas.show_selection()
        self._canvas.entries.edit_annotation(key, merge=merge)

    def _free_room(self, width: float, height: float) -> Rect:
        """Find room at the pointer or the selection, or else lower, that covers nothing."""
        canvas, diagram = self._canvas, self._workspace.diagram
        schematic, keys = canvas.diagram_scene.schematic, annotation_keys(diagram)
        x, y = (canvas.selection_bounds() or canvas.visible()).centre
        left, top = snapped(canvas.pointer or (x - width / 2, y))
        notes = [annotation_rect(diagram, key) for key in keys if key.kind == "note"]
        frames = [annotation_rect(diagram, key) for key in keys if key.kind == "frame"]

        def is_free(room: Rect) -> bool:
            around = room.grown(GRID / 2)
            if schematic.nodes_in(around) or schematic.links_in(around):
                return False
            return not any(map(around.meets, notes)) and not any(_cuts(f, room) for f in frames)

        for step in range(_MAX_STEPS_DOWN):
            room = Rect(left, top + step * GRID, left + width, top + step * GRID + height)
            if is_free(room):
                return room
        return Rect(left, top, left + width, top + height)


def _cuts(frame: Rect, room: Rect) -> bool:
    """Room within a frame is free, as long as it is clear of the border and the title."""
    inside = frame._replace(top=frame.top + GRID)
    return frame.meets(room) and Rect.covering([inside, room]) != inside
