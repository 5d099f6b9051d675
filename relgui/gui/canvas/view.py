"""The canvas: it turns the mouse and the keys into gestures."""

import math
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication, QToolTip

from relgui.drawing.geometry import GRID, Rect
from relgui.drawing.shapes import Disc, Label, Shape
from relgui.editing.freehand import NodeKind
from relgui.editing.spacing import extent
from relgui.editing.typed_data import symbol_of
from relgui.gui.application.theme import theme
from relgui.gui.canvas import gestures
from relgui.gui.canvas.in_place import InPlaceEditor
from relgui.gui.canvas.notice import UnclearNotice
from relgui.gui.canvas.scene import DiagramScene
from relgui.gui.canvas.targets import NodePort, link_at, node_at, port_at, ports
from relgui.gui.canvas.viewport import ZoomingView
from relgui.gui.widgets.labels import plain_tip
from relgui.gui.widgets.painting import paint, qrect
from relgui.gui.workspace import Workspace
from relgui.model.edits import shifted
from relgui.model.naming import node_title
from relgui.model.project import IN, TERMINALS, Subsystem
from relgui.model.records import Point
from relgui.text.catalogue import _

_Key, _Button, _Modifier = Qt.Key, Qt.MouseButton, Qt.KeyboardModifier
_ARROWS = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Up: (0, -1),
    _Key.Key_Down: (0, 1),
}
_READABLE_ZOOM = 0.5
_WORD_LENGTH = len("MTBF")


class _TypedLetter(NamedTuple):
    """A letter is kept with the place in the undo history before it ran as a command."""

    text: str
    history_index: int


def _spelled(letters: list[_TypedLetter]) -> str:
    return "".join(letter.text for letter in letters)


class DiagramCanvas(ZoomingView):
    menu_wanted = Signal(QPoint)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.diagram_scene = DiagramScene(workspace, self)
        self.setScene(self.diagram_scene)
        self.setMouseTracking(True)
        self.setAcceptDrops(False)  # a dropped file goes to the window
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAccessibleName(_("Diagram"))
        self.editor = InPlaceEditor(workspace, self)
        self.notice = UnclearNotice(self)
        self.notice.follow(self.diagram_scene.schematic)
        self.diagram_scene.routed.connect(self._show_notice)
        self.pointer: Point | None = None
        self._gesture: gestures.DragGesture | None = None
        self._pressed_at: QPoint | None = None  # until the pointer has moved enough for a drag
        self._panned_from: QPoint | None = None
        self._space_held = False
        self._letters: list[_TypedLetter] = []
        self._hovered: str | None = None
        self._diagram_id = workspace.diagram.id
        workspace.changed.connect(self._follow_diagram)
        workspace.opened.connect(self._show_anew)
        workspace.redrawn.connect(self._show_anew)
        workspace.revealed.connect(self.show_selection)

    def show_all(self) -> None:
        self.fit(self._bounds())

    def _show_notice(self) -> None:
        self.notice.follow(self.diagram_scene.schematic)

    def _show_anew(self) -> None:
        """Show the whole diagram. A parts list would be a mere line, so show only its start."""
        self.show_all()
        if self._bounds().height * self.zoom < 20:
            self.zoom_by(0.8 / self.zoom)
            x, y = self.workspace.diagram.positions[IN]
            self.centerOn(x + self.visible().width / 2 - 60, y)

    def show_selection(self) -> None:
        if not self.workspace.nodes:
            return
        wanted = extent(self.workspace.diagram, self.workspace.nodes).grown(60)
        if (
            self.keeps_all_in_sight
            and self.zoom >= _READABLE_ZOOM
            and not self._in_sight(self._bounds())
        ):
            self.fit(self._bounds(), _READABLE_ZOOM)
        if self.zoom < 0.4 and len(self.workspace.nodes) == 1:
            self.zoom_by(1 / self.zoom)
        if not self._in_sight(wanted.grown(-10)):
            self.centerOn(*wanted.centre)

    def begin_placing(self, kind: NodeKind) -> None:
        """The new node follows the pointer until a button is let go over the canvas."""
        self.cancel_gesture()
        self._gesture = gestures.PlaceGesture(
            self.workspace, self.diagram_scene, self.visible().centre, kind
        )
        self.setFocus()
        self.viewport().update()

    def drag_to(self, position: QPoint) -> None:
        if gesture := self._gesture:
            shown = bool(gesture.shapes())
            gesture.move(self.to_scene(position))
            if shown or gesture.shapes():
                self.viewport().update()

    def finish_gesture(self) -> None:
        gesture, self._gesture = self._gesture, None
        if gesture:
            gesture.finish()
            self.viewport().update()

    def cancel_gesture(self) -> None:
        gesture, self._gesture, self._pressed_at = self._gesture, None, None
        if gesture:
            gesture.cancel()
            self.viewport().update()

    def edit_name(self) -> None:
        nodes = [self.workspace.diagram.by_id.get(id) for id in self.workspace.nodes]
        if len(nodes) == 1 and nodes[0]:
            self.editor.edit_name(nodes[0], self._spot_for_typing())

    def edit_or_enter(self, first_key: str = "") -> None:
        """Type the selected blocks' value, or go into the selected subsystem."""
        workspace = self.workspace
        if blocks := workspace.blocks:
            self.editor.edit_value(blocks, self._spot_for_typing(), first_key)
        elif len(workspace.nodes) == 1 and not first_key:
            node = workspace.project.original(min(workspace.nodes))
            if isinstance(node, Subsystem) and node.diagram in workspace.project.diagram_by_id:
                workspace.enter(node.diagram)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position, self._letters = event.position().toPoint(), []
        if event.button() != _Button.LeftButton or self._space_held:
            self.cancel_gesture()
            self._pressed_at = self._panned_from = position
        elif self._gesture:
            self.drag_to(position)
        else:
            self._pressed_at = position
            adding = bool(event.modifiers() & (_Modifier.ShiftModifier | _Modifier.ControlModifier))
            self._gesture = self._gesture_at(self.to_scene(position), adding)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        self.pointer = self.to_scene(position)
        if self._pressed_at is not None:
            if (
                position - self._pressed_at
            ).manhattanLength() < QApplication.startDragDistance() / 2:
                return
            self._pressed_at = None
        if self._panned_from is not None:
            self.pan_by(position - self._panned_from)
            self._panned_from = position
        elif self._gesture:
            self.drag_to(position)
        else:
            self._hover(self.pointer)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        clicked, self._pressed_at, self._panned_from = self._pressed_at is not None, None, None
        if not clicked:
            self.drag_to(position)
            self.finish_gesture()
            return
        self.cancel_gesture()
        point = self.to_scene(position)
        if event.button() == _Button.RightButton:
            self._select_at(point, adding=False, keep=True)
            self.menu_wanted.emit(event.globalPosition().toPoint())
        elif event.button() == _Button.LeftButton and not event.modifiers():
            self._select_at(point, adding=False, keep=False)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self.to_scene(event.position())
        if event.button() != _Button.LeftButton or event.modifiers():
            self.mousePressEvent(event)
        elif id := node_at(self.diagram_scene.schematic, point, 4 / self.zoom):
            self.workspace.select([id])
            self.edit_or_enter()
        else:
            gestures.PlaceGesture(
                self.workspace, self.diagram_scene, point, NodeKind.BLOCK
            ).finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers, workspace = _Key(event.key()), event.modifiers(), self.workspace
        if key == _Key.Key_Escape:
            if not self._gesture:
                workspace.select()
            self.cancel_gesture()
        elif key == _Key.Key_Space:
            self._space_held = True
        elif key in (_Key.Key_Return, _Key.Key_Enter):
            if self._gesture:
                self.finish_gesture()
            else:
                self.edit_or_enter()
        elif key == _Key.Key_Menu or (key == _Key.Key_F10 and modifiers & _Modifier.ShiftModifier):
            self.menu_wanted.emit(self.mapToGlobal(self._spot_for_typing().center()))
        elif key in _ARROWS:
            dx, dy = _ARROWS[key]
            if modifiers & _Modifier.ControlModifier:
                self._step_selection(dx, dy, adding=bool(modifiers & _Modifier.ShiftModifier))
            elif workspace.nodes:
                step = GRID * (4 if modifiers & _Modifier.ShiftModifier else 1)
                diagram = shifted(workspace.diagram, workspace.nodes, dx * step, dy * step)
                workspace.apply(_("Move"), diagram, merge=workspace.nodes)
            else:
                self.pan_by(QPoint(-60 * dx, -60 * dy))
        elif event.text() == "=":
            self._type_after_symbol("=")
        elif event.text().isalpha() and self._has_whole_word():
            self._type_after_symbol("")
        elif event.text() and event.text() in "0123456789.,-(":
            self.edit_or_enter(event.text())
        else:
            event.ignore()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            text = event.text()
            if text.isalpha():
                letter = _TypedLetter(text, self.workspace.history.index())
                self._letters = [*self._letters, letter][-_WORD_LENGTH:]
                if self._has_whole_word():
                    event.accept()  # its last letter is no command
                    return True
            elif text not in ("", " ", "="):
                self._letters = []
        return super().event(event)

    def _has_whole_word(self) -> bool:
        """Tell whether the last letters spell MTBF, MTTF or MTTR."""
        return len(self._letters) == _WORD_LENGTH and bool(symbol_of(_spelled(self._letters)))

    def _type_after_symbol(self, sign: str) -> None:
        """The letters of “p = 0.9” or “mtbf” have already run as commands, which are taken back."""
        letters, self._letters = self._letters, []
        while len(letters) > 1 and not symbol_of(_spelled(letters)):
            del letters[0]
        history = self.workspace.history
        if letters and 0 <= history.index() - letters[0].history_index <= len(letters):
            history.setIndex(letters[0].history_index)
        self.edit_or_enter(_spelled(letters) + sign)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Space and not event.isAutoRepeat():
            self._space_held = False

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.keeps_all_in_sight:
            self.show_all()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self.pointer, self._space_held = None, False
        elif event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self._tooltip_at(self.to_scene(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def drawForeground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        super().drawForeground(painter, exposed)
        colours, diagram = theme(), self.workspace.diagram
        if not diagram.nodes and not diagram.links:
            x, y = extent(diagram, TERMINALS).centre
            lines = (
                _("Drag from “in” to draw the first block, or double-click anywhere."),
                _("Keys: S adds a block in series, P in parallel, B a bridge."),
            )
            hint = [Label((x, y + 50 + 24 * i), line, 14, 700) for i, line in enumerate(lines)]
            paint(painter, hint, colours.faint)
        if self._gesture:
            translucent = QColor(colours.accent)
            translucent.setAlpha(30)
            paint(painter, self._gesture.shapes(), colours.accent, translucent, 2)
        elif self._hovered in self.diagram_scene.schematic.boxes:
            assert self._hovered
            dots: list[Shape] = [
                Disc(port.at, 4.5, solid=False)
                for port in ports(self.diagram_scene.schematic, self._hovered)
            ]
            paint(painter, dots, colours.accent, colours.paper, 2)

    def _gesture_at(self, point: Point, adding: bool) -> gestures.DragGesture | None:
        workspace, schematic = self.workspace, self.diagram_scene.schematic
        id = node_at(schematic, point, 4 / self.zoom)
        port = self._port_at(point)
        if id in TERMINALS and id not in workspace.nodes:  # more often wired than moved
            assert id
            port = ports(schematic, id)[0]
        if port and not adding:
            return gestures.ConnectGesture(workspace, self.diagram_scene, port)
        if not self._select_at(point, adding, keep=True):
            return gestures.SelectGesture(workspace, self.diagram_scene, point)
        if id and id in workspace.nodes:
            return gestures.MoveGesture(workspace, self.diagram_scene, point, id)
        return None

    def _select_at(self, point: Point, adding: bool, keep: bool) -> bool:
        """Select what is at a point, and tell whether anything is there.

        With `keep`, a selection that already holds it is left alone.
        """
        workspace, reach = self.workspace, 5 / self.zoom
        nodes, links = set(), set()
        if id := node_at(self.diagram_scene.schematic, point, reach):
            nodes.add(id)
        elif spot := link_at(self.diagram_scene.schematic, point, reach):
            links.add(spot.link)
        if adding:
            workspace.select(workspace.nodes ^ nodes, workspace.links ^ links)
        elif not (keep and (nodes & workspace.nodes or links & workspace.links)):
            workspace.select(nodes, links)
        return bool(nodes or links)

    def _port_at(self, point: Point) -> NodePort | None:
        if self.zoom < 0.4:
            return None
        return port_at(self.diagram_scene.schematic, point, 9)

    def _hover(self, point: Point) -> None:
        schematic, port = self.diagram_scene.schematic, self._port_at(point)
        if port:
            hovered: str | None = port.node
            self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        else:
            hovered = node_at(schematic, point, 14)
            self.viewport().setCursor(Qt.CursorShape.ArrowCursor)
        if hovered != self._hovered:
            for id in (hovered, self._hovered):
                if box := schematic.boxes.get(id or ""):
                    self.viewport().update(
                        self.mapFromScene(qrect(box.rect.grown(22))).boundingRect()
                    )
            self._hovered = hovered

    def _step_selection(self, dx: int, dy: int, adding: bool) -> None:
        """Select the nearest node in a direction."""
        workspace = self.workspace
        positions = workspace.diagram.positions

        def advance(point: Point) -> float:
            point_x, point_y = point
            return point_x * dx + point_y * dy

        selected = [positions[id] for id in workspace.nodes]
        x, y = max(selected, key=advance, default=self.visible().centre)

        def distance(id: str) -> float:
            node_x, node_y = positions[id]
            along = (node_x - x) * dx + (node_y - y) * dy
            aside = abs((node_x - x) * dy + (node_y - y) * dx)
            if selected and along <= 0:
                return math.inf
            return abs(along) + 1.5 * aside

        nearest = min(positions, key=distance)
        if distance(nearest) < math.inf:
            chosen = {nearest}
            if adding:
                chosen |= workspace.nodes
            workspace.select(chosen)
            self.show_selection()

    def _tooltip_at(self, point: Point) -> str:
        workspace = self.workspace
        node = workspace.diagram.by_id.get(node_at(self.diagram_scene.schematic, point, 2) or "")
        if not node:
            return ""
        lines = []
        if results := workspace.results:
            lines = [problem.message for problem in results.problems if problem.node == node.id]
        if not lines:
            lines = [node_title(node)]
        return "".join(map(plain_tip, lines))

    def _spot_for_typing(self) -> QRect:
        self.show_selection()
        centre = self.visible().centre
        if self.workspace.nodes:
            centre = extent(self.workspace.diagram, self.workspace.nodes).centre
        return self.mapFromScene(qrect(Rect.around(centre, 100, 40))).boundingRect()

    def _follow_diagram(self) -> None:
        self.cancel_gesture()
        if self._diagram_id != self.workspace.diagram.id:
            self._diagram_id = self.workspace.diagram.id
            self.show_all()

    def _bounds(self) -> Rect:
        diagram = self.workspace.diagram
        return extent(diagram, diagram.positions).grown(60 if diagram.nodes else 100)

    def _in_sight(self, rect: Rect) -> bool:
        sight = self.visible().grown(2)
        return Rect.covering([sight, rect]) == sight
