"""Which part of the diagram is in sight."""

from collections.abc import Iterable

from PySide6.QtCore import QPoint, QSize
from PySide6.QtGui import QPaintEvent, QResizeEvent

from relgui.drawing.annotations import annotations_of, outline_of
from relgui.drawing.geometry import Rect
from relgui.editing.spacing import extent
from relgui.gui.canvas.scene import DETAIL_ZOOM, DiagramScene
from relgui.gui.canvas.selection import annotation_keys
from relgui.gui.canvas.viewport import ViewState, ZoomingView
from relgui.gui.workspace import Workspace
from relgui.model.annotations import AnnotationKey
from relgui.model.project import IN, TERMINALS, Diagram

_READABLE_ZOOM = 0.5
_MARGIN = 24


class DiagramView(ZoomingView):
    """It fits a diagram as it opens and as the window is resized, but not as panes come and go."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.diagram_scene = DiagramScene(workspace, self)
        self.selection = self.diagram_scene.selection
        self.setScene(self.diagram_scene)
        self._diagram_id = workspace.diagram.id
        # The panes are still taking their places until the diagram is painted with its results.
        self._is_opening = True
        self._start_shown: ViewState | None = None
        self._window_size = QSize()
        self._place_in_window = QPoint()
        workspace.changed.connect(self._follow_diagram)
        workspace.opened.connect(self._show_opened)
        workspace.redrawn.connect(self._show_opened)
        workspace.revealed.connect(self.show_selection)

    def show_all(self) -> None:
        self.fit(self._bounds_with_margin())

    def show_selection(self) -> None:
        """Bring the selection into sight. A view that shows everything goes on doing so."""
        if self.selection.is_empty:
            return
        if self.keeps_all_in_sight and self.zoom >= _READABLE_ZOOM:
            everything = self._bounds_with_margin()
            if not self.is_in_sight(everything):
                self.fit(everything, _READABLE_ZOOM)
        self.scroll_to_selection()

    def scroll_to_selection(self) -> None:
        selected = self.selection_bounds()
        if not selected:
            return
        if (
            self.zoom < DETAIL_ZOOM
            and len(self.workspace.nodes) + len(self.selection.annotations) == 1
        ):
            self.zoom_by(1 / self.zoom)
        if not self.is_in_sight(selected):
            self.centerOn(*selected.centre)

    def is_in_sight(self, rect: Rect) -> bool:
        sight = self.visible().grown(2 / self.zoom)
        return Rect.covering([sight, rect]) == sight

    def bounds(self) -> Rect:
        """Give the rectangle around all that is drawn. It does not wait for the wires."""
        diagram = self.workspace.diagram
        corners = [Rect(*point, *point) for route in diagram.routes for point in route.via]
        outlines = _outlines(diagram, frozenset(diagram.positions), annotation_keys(diagram))
        return Rect.covering([*outlines, *corners])

    def selection_bounds(self) -> Rect | None:
        rects = _outlines(self.workspace.diagram, self.workspace.nodes, self.selection.annotations)
        return Rect.covering(rects) if rects else None

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        window = self.window()
        place = self.mapTo(window, QPoint())
        is_untouched = self.keeps_all_in_sight or self.view_state() == self._start_shown
        if is_untouched and (self._is_opening or window.size() != self._window_size):
            self._show_anew()
        else:
            state = self.view_state()
            self.restore_view(state._replace(scroll=state.scroll + place - self._place_in_window))
        self._window_size, self._place_in_window = window.size(), place
        self.sight_changed.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        self._place_in_window = self.mapTo(self.window(), QPoint())
        if self._is_opening and (results := self.workspace.results):
            self._is_opening = not results.complete

    def _show_opened(self) -> None:
        self._is_opening = True
        self._show_anew()

    def _show_anew(self) -> None:
        """Show the whole diagram. A parts list would be a mere line, so show only its start."""
        bounds = self._bounds_with_margin()
        self.fit(bounds)
        if bounds.height * self.zoom < 20:
            x, y = self.workspace.diagram.positions[IN]
            self.zoom_by(0.8 / self.zoom)
            self.centerOn(x + self.visible().width / 2 - 60, y)
            self._start_shown = self.view_state()

    def _follow_diagram(self) -> None:
        if self._diagram_id != self.workspace.diagram.id:
            self._diagram_id = self.workspace.diagram.id
            self.show_all()

    def _bounds_with_margin(self) -> Rect:
        if not self.workspace.diagram.nodes:
            return self.bounds().grown(100)  # room for the hint, and for the first blocks
        return self.bounds().grown(_MARGIN)


def _outlines(diagram: Diagram, ids: frozenset[str], keys: Iterable[AnnotationKey]) -> list[Rect]:
    """The nodes are taken for blocks of the usual size, which is quick and near enough."""
    annotations = annotations_of(diagram)
    rects = [outline_of(annotations[key]) for key in keys]
    if nodes := ids.difference(TERMINALS):
        left, top, right, bottom = extent(diagram, nodes)
        rects.append(Rect(left - 50, top - 30, right + 50, bottom + 30))
    if terminals := ids.intersection(TERMINALS):
        rects.append(extent(diagram, terminals).grown(8))
    return rects
