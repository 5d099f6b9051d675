"""The panes around the canvas, as docks that move, close and are remembered."""

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from relgui.gui.application.setup import settings
from relgui.text.catalogue import _

_Area = Qt.DockWidgetArea
_SPLITS = (Qt.CursorShape.SplitHCursor, Qt.CursorShape.SplitVCursor)
_SIDE_WIDTH = 262
_TREE_HEIGHT = 112
_LEAST_VIEWS_HEIGHT = 170
_CANVAS_SHARE = 0.43  # of the screen


class DockLayout(QObject):
    """The tree of diagrams is there only while the project has several, unless it was closed."""

    def __init__(
        self,
        window: QMainWindow,
        canvas: QWidget,
        inspector: QWidget,
        tree: QWidget,
        views: QWidget,
    ) -> None:
        super().__init__(window)
        self._window, self._canvas = window, canvas
        self.inspector = self._dock("inspector", _("Inspector"), inspector)
        self.tree = self._dock("tree", _("Diagrams"), tree)
        self.views = self._dock("views", _("Views"), views)
        self.docks = (self.inspector, self.tree, self.views)
        self.views.dockLocationChanged.connect(self._turn_title_bar)
        self._is_tree_needed = False
        self._is_tree_wanted = settings().value("tree") != "closed"
        self._before_hiding: QByteArray | None = None
        self._has_default_sizes = True  # until the user moves a divider or a dock
        self._place_docks()
        saved = settings().value("layout")
        if isinstance(saved, QByteArray) and window.restoreState(saved):
            self._has_default_sizes = False
        self.tree.hide()
        self._sizing = QTimer(self, singleShot=True, interval=0)
        self._sizing.timeout.connect(self._size_docks)
        self.tree.toggleViewAction().triggered.connect(self._want_tree)
        for watched in (window, *self.docks):
            watched.installEventFilter(self)

    def reset(self) -> None:
        self._before_hiding, self._is_tree_wanted, self._has_default_sizes = None, True, True
        self._place_docks()
        self._size_docks()

    def toggle_all(self) -> None:
        """Give the canvas the whole window, or bring the panes back as they were."""
        if any(dock.isVisible() for dock in self.docks):
            self._before_hiding = self._window.saveState()
            for dock in self.docks:
                dock.hide()
            self._canvas.setFocus()
        elif self._before_hiding:
            self._window.restoreState(self._before_hiding)
            self._before_hiding = None
            self.need_tree(self._is_tree_needed)
        else:
            self.reset()

    def bring_up(self, dock: QDockWidget) -> None:
        if self._before_hiding and not any(each.isVisible() for each in self.docks):
            self.toggle_all()
        dock.show()
        dock.raise_()

    def need_tree(self, is_needed: bool) -> None:
        self._is_tree_needed = is_needed
        shown = is_needed and self._is_tree_wanted and not self._before_hiding
        if shown != self.tree.isVisibleTo(self._window):
            self.tree.setVisible(shown)
            if self._has_default_sizes:
                self._size_docks()

    def remember(self) -> None:
        """A layout that the user has not touched is not kept, so that it fits the next screen."""
        saved = settings()
        saved.setValue("tree", "open" if self._is_tree_wanted else "closed")
        is_whole = self._before_hiding or not (self.inspector.isHidden() or self.views.isHidden())
        if self._has_default_sizes and is_whole and self._is_in_default_places():
            saved.remove("layout")
        else:
            saved.setValue("layout", self._before_hiding or self._window.saveState())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind == QEvent.Type.Close and watched is self.tree:
            self._want_tree(False)
        elif watched is self._window:
            # A press that reaches the window itself is one on a divider.
            if kind == QEvent.Type.MouseButtonPress and self._window.cursor().shape() in _SPLITS:
                self._has_default_sizes = False
            elif kind in (QEvent.Type.Show, QEvent.Type.Resize) and self._has_default_sizes:
                self._size_docks()
                self._sizing.start()
        return False

    def _dock(self, name: str, title: str, content: QWidget) -> QDockWidget:
        dock = QDockWidget(title, self._window)
        dock.setObjectName(name)
        dock.setWidget(content)
        return dock

    def _want_tree(self, is_wanted: bool) -> None:
        self._is_tree_wanted = is_wanted

    def _turn_title_bar(self, area: Qt.DockWidgetArea) -> None:
        """Height is what a laptop lacks, so a wide dock has its title at the side."""
        features = self.inspector.features()
        if area in (_Area.TopDockWidgetArea, _Area.BottomDockWidgetArea):
            features |= QDockWidget.DockWidgetFeature.DockWidgetVerticalTitleBar
        self.views.setFeatures(features)

    def _default_places(self) -> dict[QDockWidget, Qt.DockWidgetArea]:
        right = _Area.RightDockWidgetArea
        return {self.inspector: right, self.tree: right, self.views: _Area.BottomDockWidgetArea}

    def _is_in_default_places(self) -> bool:
        return all(
            self._window.dockWidgetArea(dock) == area
            and not dock.isFloating()
            and not self._window.tabifiedDockWidgets(dock)
            for dock, area in self._default_places().items()
        )

    def _place_docks(self) -> None:
        for dock, area in self._default_places().items():
            dock.setFloating(False)
            self._window.removeDockWidget(dock)
            self._window.addDockWidget(area, dock)
            dock.setVisible(dock is not self.tree or self._is_tree_needed)

    def _size_docks(self) -> None:
        """The canvas takes its share of the screen, and the views get the height that is left."""
        window = self._window
        if not self._is_in_default_places() or self.views.isHidden():
            return
        screen = window.screen().size()
        shared_height = self._canvas.height() + self.views.height()
        canvas_width = max(window.width() - _SIDE_WIDTH - 6, 1)
        canvas_height = _CANVAS_SHARE * screen.width() * screen.height() / canvas_width
        height = max(shared_height - int(canvas_height), _LEAST_VIEWS_HEIGHT)
        if canvas_height > shared_height - _LEAST_VIEWS_HEIGHT / 2:  # a window on a large screen
            height = max(shared_height * 2 // 5, _LEAST_VIEWS_HEIGHT)
        window.resizeDocks([self.inspector], [_SIDE_WIDTH], Qt.Orientation.Horizontal)
        window.resizeDocks([self.views], [height], Qt.Orientation.Vertical)
        if not self.tree.isHidden():
            side = max(self._canvas.height() - _TREE_HEIGHT, _TREE_HEIGHT)
            docks, heights = [self.inspector, self.tree], [side, _TREE_HEIGHT]
            window.resizeDocks(docks, heights, Qt.Orientation.Vertical)
