"""The palette: nodes to drag onto the canvas, and structures to add with a click."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction, QIcon, QMouseEvent, QPainter, QPixmap
from PySide6.QtWidgets import QSizePolicy, QToolButton, QWidget

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import Disc, Frame, Label, LineSegment, Shape
from relgui.editing.freehand import NodeKind
from relgui.gui.application.theme import theme
from relgui.gui.canvas.view import DiagramCanvas
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column
from relgui.gui.widgets.painting import paint
from relgui.text.catalogue import _

_ICON_SIZE = QSize(38, 24)


def _boxes(*centres: tuple[float, float], width: float = 9, height: float = 6) -> list[Shape]:
    return [Frame(Rect.around(centre, width, height)) for centre in centres]


_WIRE = LineSegment((1, 12), (37, 12))
_PARALLEL_WIRES: list[Shape] = [
    LineSegment((0, 12), (4, 12)),
    LineSegment((34, 12), (38, 12)),
    Frame(Rect(4, 4, 34, 20)),
]
_CROSS_WIRE = LineSegment((19, 4), (19, 20))
_CORNER_BLOCKS = _boxes((12, 4), (26, 4), (12, 20), (26, 20))
_ICON_SHAPES: dict[NodeKind | str, list[Shape]] = {
    NodeKind.BLOCK: [_WIRE, *_boxes((19, 12), width=24, height=13)],
    NodeKind.JUNCTION: [_WIRE, LineSegment((19, 12), (19, 23)), Disc((19, 12), 3.5, True)],
    NodeKind.VOTE: [_WIRE, Disc((19, 12), 9, False), Label((19, 12), "k", 11, 20)],
    NodeKind.STANDBY: [
        LineSegment((1, 8), (37, 8)),
        *_boxes((21, 8), (21, 19), width=18, height=7),
        LineSegment((4, 19), (10, 15)),
    ],
    NodeKind.SUBSYSTEM: [_WIRE, Frame(Rect(6, 4, 32, 20)), Frame(Rect(9, 7, 29, 17))],
    "series": [_WIRE, *_boxes((11, 12), (27, 12), width=11, height=8)],
    "parallel": [*_PARALLEL_WIRES, *_boxes((19, 4), (19, 20), width=14)],
    "bridge": [
        *_PARALLEL_WIRES,
        _CROSS_WIRE,
        *_CORNER_BLOCKS,
        *_boxes((19, 12), width=5, height=8),
    ],
    "vote": [
        *_PARALLEL_WIRES,
        _WIRE,
        *_boxes((15, 4), (15, 12), (15, 20), height=5),
        Disc((32, 12), 4, False),
    ],
    "whole": [*_PARALLEL_WIRES, *_CORNER_BLOCKS],
    "each": [*_PARALLEL_WIRES, _CROSS_WIRE, *_CORNER_BLOCKS],
}


class NodePalette(QWidget):
    def __init__(self, canvas: DiagramCanvas, actions: dict[str, QAction]) -> None:
        super().__init__()
        titles = {
            NodeKind.BLOCK: _("Block"),
            NodeKind.JUNCTION: _("Junction"),
            NodeKind.VOTE: _("Voting junction"),
            NodeKind.STANDBY: _("Standby group"),
            NodeKind.SUBSYSTEM: _("Subsystem"),
        }
        self.buttons: dict[NodeKind | str, QToolButton] = {
            kind: _NodeButton(canvas, kind, title) for kind, title in titles.items()
        }
        for name in [name for name in _ICON_SHAPES if isinstance(name, str)]:
            button = self.buttons[name] = QToolButton()
            button.setText(actions[name].text())
            button.setToolTip(actions[name].toolTip())
            button.clicked.connect(actions[name].trigger)
        for button in self.buttons.values():
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setAutoRaise(True)
            button.setIconSize(_ICON_SIZE)
            button.setFixedHeight(_ICON_SIZE.height() + 3)
            button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        drag_heading = plain_label(_("Drag onto the canvas"))
        click_heading = plain_label(_("Add at the selection"))
        buttons = list(self.buttons.values())
        layout = column(
            drag_heading, *buttons[: len(titles)], click_heading, *buttons[len(titles) :], None
        )
        layout.setSpacing(0)
        layout.setContentsMargins(4, 0, 4, 0)
        for heading in (drag_heading, click_heading):
            heading.setEnabled(False)
            heading.setContentsMargins(2, 5, 2, 2)
        self.setLayout(layout)
        self._draw_icons()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._draw_icons()

    def _draw_icons(self) -> None:
        for key, button in self.buttons.items():
            ratio = self.devicePixelRatioF()
            pixmap = QPixmap(_ICON_SIZE * ratio)
            pixmap.setDevicePixelRatio(ratio)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                paint(painter, _ICON_SHAPES[key], theme().ink, theme().window, 1.1)
            button.setIcon(QIcon(pixmap))


class _NodeButton(QToolButton):
    """Drag from it to drop a node, or click it and then click the canvas."""

    def __init__(self, canvas: DiagramCanvas, kind: NodeKind, title: str) -> None:
        super().__init__()
        self.setText(title)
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
