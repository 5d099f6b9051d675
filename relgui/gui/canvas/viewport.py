"""Zoom and pan."""

from typing import NamedTuple

from PySide6.QtCore import QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QTransform, QWheelEvent
from PySide6.QtWidgets import QFrame, QGraphicsView

from relgui.drawing.geometry import Rect
from relgui.gui.widgets.scrolling import give_viewport
from relgui.model.records import Point

_MIN_ZOOM, _MAX_ZOOM = 0.002, 4.0


class ViewState(NamedTuple):
    zoom: float
    scroll: QPoint
    keeps_all_in_sight: bool


class ZoomingView(QGraphicsView):
    """`sight_changed` follows each zoom and pan."""

    sight_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        give_viewport(self)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        self.setResizeAnchor(QGraphicsView.ViewportAnchor.NoAnchor)
        # Until the user zooms or pans, the view keeps the whole diagram in sight.
        self.keeps_all_in_sight = True

    @property
    def zoom(self) -> float:
        return self.transform().m11()

    def to_scene(self, position: QPointF | QPoint) -> Point:
        view_to_scene, _invertible = self.viewportTransform().inverted()
        point = view_to_scene.map(QPointF(position))
        return point.x(), point.y()

    def to_view(self, point: Point) -> QPoint:
        return self.mapFromScene(QPointF(*point))

    def area_of(self, rect: Rect) -> QRect:
        """Give the pixels of the viewport that show a part of the diagram."""
        scene_rect = QRectF(rect.left, rect.top, rect.width, rect.height)
        return self.mapFromScene(scene_rect).boundingRect()

    def view_state(self) -> ViewState:
        scroll = QPoint(self.horizontalScrollBar().value(), self.verticalScrollBar().value())
        return ViewState(self.zoom, scroll, self.keeps_all_in_sight)

    def restore_view(self, state: ViewState) -> None:
        self._set_zoom(state.zoom)
        self.horizontalScrollBar().setValue(state.scroll.x())
        self.verticalScrollBar().setValue(state.scroll.y())
        self.keeps_all_in_sight = state.keeps_all_in_sight

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.sight_changed.emit()

    def visible(self) -> Rect:
        area = self.viewport().rect()
        return Rect(*self.to_scene(area.topLeft()), *self.to_scene(area.bottomRight()))

    def zoom_by(self, factor: float, about: QPoint | None = None) -> None:
        about = about or self.viewport().rect().center()
        anchor = self.to_scene(about)
        self._set_zoom(self.zoom * factor)
        self.pan_by(about - self.to_view(anchor))

    def pan_by(self, shift: QPoint) -> None:
        self.keeps_all_in_sight = False
        self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - shift.x())
        self.verticalScrollBar().setValue(self.verticalScrollBar().value() - shift.y())

    def fit(self, rect: Rect, min_zoom: float = _MIN_ZOOM) -> None:
        area = self.viewport().rect()
        self._set_zoom(
            max(min_zoom, min(area.width() / rect.width, area.height() / rect.height, 1.0))
        )
        self.centerOn(*rect.centre)
        self.keeps_all_in_sight = True

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(1.0015 ** turn.y(), event.position().toPoint())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan_by(QPoint((turn.x() + turn.y()) // 2, 0))
        else:
            self.pan_by(QPoint(turn.x() // 2, turn.y() // 2))

    def _set_zoom(self, zoom: float) -> None:
        zoom = min(max(zoom, _MIN_ZOOM), _MAX_ZOOM)
        self.setTransform(QTransform.fromScale(zoom, zoom))
        self.sight_changed.emit()
