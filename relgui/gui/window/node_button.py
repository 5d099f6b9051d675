"""The buttons from which nodes are dragged onto the canvas."""

from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolButton

from relgui.editing.freehand import NodeKind
from relgui.gui.canvas.view import DiagramCanvas


class NodeButton(QToolButton):
    """Drag from it to drop a node, or press it and then click the canvas."""

    def __init__(self, canvas: DiagramCanvas, kind: NodeKind) -> None:
        super().__init__()
        self._canvas = canvas
        self.pressed.connect(lambda: canvas.begin_placing(kind))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._canvas.drag_to(
            self._canvas.viewport().mapFromGlobal(event.globalPosition().toPoint())
        )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setDown(False)
        viewport = self._canvas.viewport()
        position = viewport.mapFromGlobal(event.globalPosition().toPoint())
        if viewport.rect().contains(position):
            self._canvas.drag_to(position)
            self._canvas.finish_gesture()
        elif not self.rect().contains(event.position().toPoint()):
            self._canvas.cancel_gesture()
