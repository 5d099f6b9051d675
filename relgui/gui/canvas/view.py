"""The canvas: it puts its parts together, and hands each event to the part that answers it."""

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QToolTip

from relgui.drawing.shapes import Label
from relgui.editing.annotating import text_of
from relgui.editing.freehand import NodeKind
from relgui.editing.spacing import extent
from relgui.gui.application.theme import theme
from relgui.gui.canvas.arrows import ARROWS, answer_arrow
from relgui.gui.canvas.entries import CanvasEntries
from relgui.gui.canvas.framing import DiagramView
from relgui.gui.canvas.letters import LetterKeys, typed_character
from relgui.gui.canvas.mouse import CanvasMouse
from relgui.gui.canvas.notice import UnclearNotice
from relgui.gui.canvas.overview import DiagramOverview
from relgui.gui.canvas.targets import node_at
from relgui.gui.widgets.labels import plain_tip
from relgui.gui.widgets.painting import paint
from relgui.gui.workspace import Workspace
from relgui.model.naming import node_title
from relgui.model.project import TERMINALS
from relgui.model.records import Point
from relgui.text.catalogue import _

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
_ENTER_KEYS = (_Key.Key_Return, _Key.Key_Enter)
# These may come in the middle of a word, for a capital or another layout.
_SILENT_KEYS = (
    _Key.Key_Shift,
    _Key.Key_Control,
    _Key.Key_Alt,
    _Key.Key_AltGr,
    _Key.Key_CapsLock,
    _Key.Key_Meta,
)


class DiagramCanvas(DiagramView):
    menu_wanted = Signal(QPoint)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.overview = DiagramOverview(self)
        self.notice = UnclearNotice(self)
        self.entries = CanvasEntries(self)
        self.editor = self.entries.editor
        self._mouse = CanvasMouse(self, self.entries, self.overview)
        self._letters = LetterKeys(self, self.entries)
        self.setMouseTracking(True)
        self.setAcceptDrops(False)  # a dropped file goes to the window
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAccessibleName(_("Diagram"))
        self._mouse.menu_wanted.connect(self.menu_wanted)
        self.diagram_scene.routed.connect(self._show_notice)
        for signal in (workspace.changed, workspace.selection_changed, self.selection.changed):
            signal.connect(self._describe)
        self._show_notice()
        self._describe()

    @property
    def pointer(self) -> Point | None:
        """This is the point of the diagram under the mouse, if the mouse is over the canvas."""
        return self._mouse.pointer

    def begin_placing(self, kind: NodeKind) -> None:
        """The new node follows the pointer until a button is let go over the canvas."""
        self._mouse.begin_placing(kind)

    def drag_to(self, position: QPoint) -> None:
        self._mouse.drag_to(position)

    def finish_gesture(self) -> None:
        self._mouse.finish_gesture()

    def cancel_gesture(self) -> None:
        self._mouse.cancel_gesture()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._letters.end_run()
        self._mouse.press(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse.move(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._mouse.release(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._mouse.double_click(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            key = event.key()
            if event.type() == QEvent.Type.ShortcutOverride:
                if typed_character(event):
                    event.accept()  # whether a letter is a command depends on those before it
                    return True
                if key not in (*_SILENT_KEYS, *_ENTER_KEYS):
                    self._letters.end_run()
            elif event.type() == QEvent.Type.KeyPress and self._takes_tab(event):
                shifted = bool(event.modifiers() & _Modifier.ShiftModifier)
                self.entries.select_next(backwards=shifted or key == _Key.Key_Backtab)
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        if key == _Key.Key_Space:
            self._mouse.space_held = True
        if typed_character(event):
            self._letters.take(event)
        elif key == _Key.Key_Escape:
            if not self._mouse.gesture:
                self.selection.set()
            self.cancel_gesture()
        elif key in _ENTER_KEYS:
            if self._mouse.gesture:
                self.finish_gesture()
            elif not self._letters.run_waiting():
                self.entries.edit_or_enter()
        elif key == _Key.Key_Menu or (key == _Key.Key_F10 and modifiers & _Modifier.ShiftModifier):
            self.menu_wanted.emit(self.mapToGlobal(self.entries.spot().center()))
        elif key in ARROWS:
            answer_arrow(self, _Key(key), modifiers)
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == _Key.Key_Space and not event.isAutoRepeat():
            self._mouse.space_held = False

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._mouse.space_held = False  # the key is let go elsewhere
        self._letters.forget_waiting()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.notice.keep_in_corner()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._mouse.leave()
        elif event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self._tooltip_at(self.to_scene(event.pos())), self)
            return True
        return super().viewportEvent(event)

    def drawForeground(self, painter: QPainter, exposed: QRectF | QRect) -> None:
        super().drawForeground(painter, exposed)
        diagram = self.workspace.diagram
        if not (diagram.nodes or diagram.links or diagram.notes or diagram.frames):
            x, y = extent(diagram, TERMINALS).centre
            lines = (
                _("Drag from “in” to draw the first block, or double-click anywhere."),
                _("Keys: S adds a block in series, P in parallel, B a bridge."),
            )
            hint = [Label((x, y + 50 + 24 * i), line, 14, 700) for i, line in enumerate(lines)]
            paint(painter, hint, theme().faint)
        self._mouse.paint(painter)

    def _takes_tab(self, event: QKeyEvent) -> bool:
        """With nothing selected, Tab leaves the canvas, so that the keyboard is never trapped."""
        return (
            event.key() in (_Key.Key_Tab, _Key.Key_Backtab)
            and self.hasFocus()
            and not event.modifiers() & (_Modifier.ControlModifier | _Modifier.AltModifier)
            and not self.selection.is_empty
        )

    def _show_notice(self) -> None:
        self.notice.follow(self.diagram_scene.schematic)

    def _describe(self) -> None:
        """Tell a screen reader what is selected, and the keys to begin with."""
        workspace, annotations = self.workspace, self.selection.annotations
        count = len(workspace.nodes) + len(workspace.links) + len(annotations)
        selected = _("Selected: {n}.", n=count)
        if key := self.selection.sole_annotation:
            selected = _("Selected: {name}.", name=text_of(workspace.diagram, key))
        elif count == 1 and (node := workspace.diagram.by_id.get(min(workspace.nodes, default=""))):
            selected = _("Selected: {name}.", name=node_title(node))
        keys = _(
            "Ctrl and an arrow select a block, and Tab the next. S adds a block in series, "
            "and P in parallel. Type a name or a value. F6 leaves the diagram."
        )
        self.setAccessibleDescription(f"{selected} {keys}")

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
