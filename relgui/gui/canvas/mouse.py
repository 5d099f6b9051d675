"""The mouse on the canvas: what a press selects, and which gesture it begins."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter
from PySide6.QtWidgets import QApplication

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import Disc, Frame, LineSegment, Shape
from relgui.editing.freehand import NodeKind
from relgui.editing.wire_dragging import segment_at
from relgui.gui.application.theme import theme
from relgui.gui.canvas.entries import CanvasEntries
from relgui.gui.canvas.framing import DiagramView
from relgui.gui.canvas.gestures import ConnectGesture, DragGesture, PlaceGesture, SelectGesture
from relgui.gui.canvas.moving import MoveGesture, ResizeGesture, WireGesture
from relgui.gui.canvas.overview import DiagramOverview
from relgui.gui.canvas.targets import (
    AnnotationGrip,
    NodePort,
    WireSpot,
    grip_at,
    link_at,
    node_at,
    port_at,
    ports,
)
from relgui.gui.widgets.painting import paint
from relgui.model.project import TERMINALS
from relgui.model.records import Point

_Button, _Modifier, _Cursor = Qt.MouseButton, Qt.KeyboardModifier, Qt.CursorShape
_REACH_PIXELS = 5
_PORT_ZOOM = 0.4

_Target = str | WireSpot | AnnotationGrip


class CanvasMouse(QObject):
    menu_wanted = Signal(QPoint)

    def __init__(
        self, view: DiagramView, entries: CanvasEntries, overview: DiagramOverview
    ) -> None:
        super().__init__(view)
        self.pointer: Point | None = None
        self.gesture: DragGesture | None = None
        self.space_held = False
        self._view, self._entries, self._overview = view, entries, overview
        self._workspace, self._scene = view.workspace, view.diagram_scene
        self._pressed_at: QPoint | None = None  # until the pointer has moved enough for a drag
        self._panned_from: QPoint | None = None
        self._hovered: str | None = None
        self._shapes: list[Shape] = []
        self._guides: Sequence[LineSegment] = ()
        view.workspace.changed.connect(self.cancel_gesture)

    def begin_placing(self, kind: NodeKind) -> None:
        self.cancel_gesture()
        self.gesture = PlaceGesture(self._workspace, self._scene, self._view.visible().centre, kind)
        self._view.setFocus()
        self._show_gesture()

    def drag_to(self, position: QPoint) -> None:
        if self.gesture:
            self._overview.give_way_at(position)
            self.gesture.move(self._view.to_scene(position))
            self._show_gesture()

    def finish_gesture(self) -> None:
        if gesture := self._end_gesture():
            gesture.finish()

    def cancel_gesture(self) -> None:
        self._pressed_at = None
        if gesture := self._end_gesture():
            gesture.cancel()

    def press(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        if event.button() != _Button.LeftButton or self.space_held:
            self.cancel_gesture()
            self._pressed_at = self._panned_from = position
        elif self.gesture:
            self.drag_to(position)
        else:
            self._pressed_at = position
            adding = bool(event.modifiers() & (_Modifier.ShiftModifier | _Modifier.ControlModifier))
            self.gesture = self._gesture_at(self._view.to_scene(position), adding)

    def move(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        self.pointer = self._view.to_scene(position)
        if self._pressed_at is not None:
            travelled = (position - self._pressed_at).manhattanLength()
            if travelled < QApplication.startDragDistance() / 2:
                return
            self._pressed_at = None
        if self._panned_from is not None:
            self._view.pan_by(position - self._panned_from)
            self._panned_from = position
        elif self.gesture:
            self.drag_to(position)
        else:
            self._hover(self.pointer)

    def release(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        clicked, self._pressed_at, self._panned_from = self._pressed_at is not None, None, None
        if not clicked:
            self.drag_to(position)
            self.finish_gesture()
            return
        self.cancel_gesture()
        target = self._target_at(self._view.to_scene(position))
        if event.button() == _Button.RightButton:
            self._select(target, adding=False, keep=True)
            self.menu_wanted.emit(event.globalPosition().toPoint())
        elif event.button() == _Button.LeftButton and not event.modifiers():
            self._select(target, adding=False, keep=False)

    def double_click(self, event: QMouseEvent) -> None:
        point = self._view.to_scene(event.position())
        target = self._target_at(point)
        if event.button() != _Button.LeftButton or event.modifiers():
            self.press(event)
        elif isinstance(target, str | AnnotationGrip):
            self._select(target, adding=False, keep=False)
            self._entries.edit_or_enter()
        else:
            PlaceGesture(self._workspace, self._scene, point, NodeKind.BLOCK).finish()

    def leave(self) -> None:
        self.space_held = False
        if not QApplication.activePopupWidget():  # the context menu adds things where it opened
            self.pointer = None

    def paint(self, painter: QPainter) -> None:
        colours, schematic = theme(), self._scene.schematic
        if self.gesture:
            translucent = QColor(colours.accent)
            translucent.setAlpha(30)
            if self._shapes:
                paint(painter, self._shapes, colours.accent, translucent, 2)
            paint(painter, self._guides, colours.curves[1], width=1 / self._view.zoom)
        elif self._hovered and self._hovered in schematic.boxes:
            dots = [Disc(port.at, 4.5, solid=False) for port in ports(schematic, self._hovered)]
            paint(painter, dots, colours.accent, colours.paper, 2)

    def _end_gesture(self) -> DragGesture | None:
        gesture, self.gesture = self.gesture, None
        if gesture:
            self._shapes, self._guides = [], ()
            self._overview.give_way_at(None)
            self._view.viewport().update()
        return gesture

    def _show_gesture(self) -> None:
        """Repaint where the gesture's shapes were and are, and nowhere if they are the same."""
        assert self.gesture
        before = [*self._shapes, *self._guides]
        self._shapes, self._guides = self.gesture.shapes(), self.gesture.guides()
        if (after := [*self._shapes, *self._guides]) != before:
            area = Rect.covering(_outlines([*before, *after])).grown(10)
            self._view.viewport().update(self._view.area_of(area).adjusted(-2, -2, 2, 2))

    def _target_at(self, point: Point) -> _Target | None:
        schematic, reach = self._scene.schematic, _REACH_PIXELS / self._view.zoom
        return (
            node_at(schematic, point, reach)
            or link_at(schematic, point, reach)
            or grip_at(self._workspace.diagram, point, reach)
        )

    def _port_at(self, point: Point) -> NodePort | None:
        if self._view.zoom < _PORT_ZOOM:
            return None
        return port_at(self._scene.schematic, point, 9)

    def _gesture_at(self, point: Point, adding: bool) -> DragGesture | None:
        workspace, scene = self._workspace, self._scene
        target, port = self._target_at(point), self._port_at(point)
        if isinstance(target, str) and target in TERMINALS and target not in workspace.nodes:
            port = ports(scene.schematic, target)[0]  # it is more often wired than moved
        if port and not adding:
            return ConnectGesture(workspace, scene, port)
        self._select(target, adding, keep=True)
        if target is None:
            return SelectGesture(workspace, scene, point)
        if not self._is_selected(target):
            return None
        if isinstance(target, str):
            return MoveGesture(workspace, scene, point, target)
        if isinstance(target, WireSpot):
            segment = segment_at(scene.schematic, target.link, point)
            return WireGesture(workspace, scene, point, segment) if segment else None
        if target.resizes:
            return ResizeGesture(workspace, scene, point, target)
        return MoveGesture(workspace, scene, point, target.key)

    def _is_selected(self, target: _Target) -> bool:
        if isinstance(target, str):
            return target in self._workspace.nodes
        if isinstance(target, WireSpot):
            return target.link in self._workspace.links
        return target.key in self._scene.selection.annotations

    def _select(self, target: _Target | None, adding: bool, keep: bool) -> None:
        """With `keep`, a selection that already holds the target is left alone."""
        workspace, selection = self._workspace, self._scene.selection
        nodes = {target} if isinstance(target, str) else set()
        links = {target.link} if isinstance(target, WireSpot) else set()
        keys = {target.key} if isinstance(target, AnnotationGrip) else set()
        if adding:
            selection.set(
                workspace.nodes ^ nodes, workspace.links ^ links, selection.annotations ^ keys
            )
        elif not (keep and target and self._is_selected(target)):
            selection.set(nodes, links, keys)

    def _hover(self, point: Point) -> None:
        schematic, port = self._scene.schematic, self._port_at(point)
        viewport = self._view.viewport()
        viewport.setCursor(_Cursor.CrossCursor if port else self._cursor_at(point))
        hovered = port.node if port else node_at(schematic, point, 14)
        if hovered != self._hovered:
            for id in (hovered, self._hovered):
                if box := schematic.boxes.get(id or ""):
                    viewport.update(self._view.area_of(box.rect.grown(22)))
            self._hovered = hovered

    def _cursor_at(self, point: Point) -> Qt.CursorShape:
        target = self._target_at(point)
        if isinstance(target, AnnotationGrip):
            return _grip_cursor(target)
        if isinstance(target, WireSpot) and (
            segment := segment_at(self._scene.schematic, target.link, point)
        ):
            return _Cursor.SplitHCursor if segment.is_upright else _Cursor.SplitVCursor
        return _Cursor.ArrowCursor


def _grip_cursor(grip: AnnotationGrip) -> Qt.CursorShape:
    if grip.across and grip.down:
        return _Cursor.SizeFDiagCursor if grip.across == grip.down else _Cursor.SizeBDiagCursor
    if grip.across:
        return _Cursor.SizeHorCursor
    return _Cursor.SizeVerCursor if grip.down else _Cursor.SizeAllCursor


def _outlines(shapes: list[Shape]) -> Iterator[Rect]:
    """Arrowheads are left out: they lie at the ends of lines."""
    for shape in shapes:
        if isinstance(shape, LineSegment):
            yield Rect.between(shape.start, shape.end)
        elif isinstance(shape, Frame):
            yield shape.rect
        elif isinstance(shape, Disc):
            yield Rect.around(shape.centre, 2 * shape.radius, 2 * shape.radius)
