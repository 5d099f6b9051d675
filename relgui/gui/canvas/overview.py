"""A small map of a diagram that is not all in sight. A click or a drag on it moves the view."""

from PySide6.QtCore import QLineF, QPoint, QRect, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QTransform
from PySide6.QtWidgets import QWidget

from relgui.drawing.geometry import Rect
from relgui.drawing.shapes import Panel, annotation_shapes
from relgui.gui.application.theme import ColourTheme, theme
from relgui.gui.canvas.framing import DiagramView
from relgui.gui.widgets.painting import qrect, themed_shade
from relgui.text.catalogue import _

_MAX_WIDTH, _MAX_HEIGHT, _MIN_SIDE = 200, 110, 32
_PADDING, _INSET = 5, 8
# The map is drawn anew only once the edits have paused, and never during a drag.
_REDRAW_MILLISECONDS = 120
_MAX_DRAWN_WIRES = 600


class DiagramOverview(QWidget):
    """It keeps to the corner where it hides least, and never lies over a selected block."""

    def __init__(self, view: DiagramView) -> None:
        super().__init__(view)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setAccessibleName(_("Overview of the diagram"))
        self.setToolTip(_("Click or drag to move about the diagram."))
        self.hide()
        self._view = view
        self._bounds: Rect | None = None
        self._picture: QPixmap | None = None
        self._picture_theme: ColourTheme | None = None
        self._is_stale = True
        self._gives_way = False
        self._grip: QPoint | None = None  # from the pointer to the middle of the view, in a drag
        self._timer = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._timer.timeout.connect(self._refresh)
        view.workspace.changed.connect(self._mark_stale)
        view.workspace.selection_changed.connect(self._timer.start)
        view.diagram_scene.routed.connect(self._refresh_soon_if_stale)
        view.sight_changed.connect(self._follow_sight)

    @property
    def settled(self) -> bool:
        return not self._timer.isActive()

    def give_way_at(self, position: QPoint | None) -> None:
        """Hide when a drag on the canvas comes near, until None says that it has ended."""
        if position is None:
            if self._gives_way:
                self._gives_way = False
                self._timer.start()
        elif self.isVisible() and self.geometry().adjusted(-60, -30, 60, 30).contains(position):
            self._gives_way = True
            self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme()
        if self._picture is None or self._picture_theme is not colours:
            self._picture, self._picture_theme = self._drawn(), colours
        sight = self._to_map().mapRect(qrect(self._view.visible()))
        sight = sight.intersected(QRectF(self.rect()).adjusted(1, 1, -2, -2))
        wash = QColor(colours.accent)
        wash.setAlpha(40)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setPen(QPen(QColor(colours.accent), 1.5))
            painter.setBrush(wash)
            if not sight.isEmpty():
                painter.drawRect(sight)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        sight = self._to_map().mapRect(qrect(self._view.visible())).toRect()
        position = event.position().toPoint()
        self._grip = sight.center() - position if sight.contains(position) else QPoint()
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None and self._bounds:
            to_scene, _invertible = self._to_map().inverted()
            middle = to_scene.map(event.position() + self._grip.toPointF())
            self._view.keeps_all_in_sight = False
            self._view.centerOn(*self._bounds.nearest((middle.x(), middle.y())))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grip = None

    def _mark_stale(self) -> None:
        self._is_stale = True
        self._timer.start()

    def _refresh_soon_if_stale(self) -> None:
        if self._is_stale:
            self._timer.start()

    def _follow_sight(self) -> None:
        self.update()
        if self._grip is None:
            self._timer.start()

    def _refresh(self) -> None:
        view = self._view
        if self._gives_way or self._grip is not None or not view.diagram_scene.settled:
            return
        if self._is_stale or not self._bounds:
            self._bounds, self._picture, self._is_stale = view.bounds(), None, False
        size = self._size_for(self._bounds)
        if size != self.size():
            self._picture = None
        place = None if view.is_in_sight(self._bounds) else self._best_corner(size)
        if place:
            self.setGeometry(place)
            self.update()
        self.setVisible(bool(place))

    def _size_for(self, bounds: Rect) -> QSize:
        width = min(_MAX_WIDTH, self._view.width() // 4)
        height = min(_MAX_HEIGHT, self._view.height() // 4)
        scale = min(width / bounds.width, height / bounds.height)
        return QSize(
            max(_MIN_SIDE, round(scale * bounds.width)),
            max(_MIN_SIDE, round(scale * bounds.height)),
        )

    def _best_corner(self, size: QSize) -> QRect | None:
        """Choose between the corners on the right. It stays put unless the other is emptier."""
        view, schematic = self._view, self._view.diagram_scene.schematic
        right, bottom = view.width() - size.width() - _INSET, view.height() - size.height() - _INSET
        corners = [QRect(QPoint(right, top), size) for top in (bottom, _INSET)]
        corners.sort(key=lambda corner: not (self.isVisible() and corner == self.geometry()))
        selected = None
        if len(view.workspace.nodes) + len(view.selection.annotations) == 1:
            selected = view.selection_bounds()
        if selected:
            busy = view.area_of(selected).adjusted(-30, -10, 30, 10)
            corners = [corner for corner in corners if not corner.intersects(busy)] or corners

        def covers_nodes(corner: QRect) -> bool:
            area = Rect(*view.to_scene(corner.topLeft()), *view.to_scene(corner.bottomRight()))
            return bool(schematic.nodes_in(area))

        if right < _INSET or bottom < _INSET:
            return None
        return min(corners, key=covers_nodes)

    def _to_map(self) -> QTransform:
        """A long chain is stretched across, or it would be a line with no view on it."""
        bounds = self._bounds or Rect(0, 0, 1, 1)
        across = (self.width() - 2 * _PADDING) / bounds.width
        down = (self.height() - 2 * _PADDING) / bounds.height
        shift = _PADDING - bounds.left * across, _PADDING - bounds.top * down
        return QTransform(across, 0, 0, down, *shift)

    def _drawn(self) -> QPixmap:
        colours, schematic = theme(), self._view.diagram_scene.schematic
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(QColor(colours.paper))
        with QPainter(picture) as painter:
            painter.setPen(QPen(QColor(colours.faint), 0))
            painter.drawRect(QRectF(self.rect()).adjusted(0, 0, -1, -1))
            painter.setTransform(self._to_map())
            for shape in annotation_shapes(self._view.workspace.diagram):
                if isinstance(shape, Panel):
                    painter.fillRect(qrect(shape.rect), QColor(themed_shade(shape.colour).fill))
            if len(schematic.wires) <= _MAX_DRAWN_WIRES:
                wires = [
                    schematic.wires[link] for link in schematic.wires.keys() - schematic.tangled
                ]
                painter.drawLines([QLineF(*part) for wire in wires for part in wire.segments])
            painter.setBrush(QColor(colours.faint))
            rects = (box.rect for box in schematic.boxes.values())
            painter.drawRects([qrect(rect) for rect in rects if rect.width > 12])
        return picture
