"""A page that scrolls when it has too little room, and so never pushes its neighbours aside."""

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QScrollArea, QWidget


def give_viewport(area: QAbstractScrollArea) -> None:
    """Replace the viewport by one made in Python, in the areas that an empty window has.

    To learn the type of a plain widget that Qt made, PySide6 builds every type of widget it knows.
    """
    area.setViewport(QWidget())


class ScrollingPage(QScrollArea):
    """Qt's own resizing gives a page with wrapped text its preferred height, not its least.

    A page that `wraps` is never wider than its room, and grows downwards.
    """

    def __init__(self, page: QWidget, wraps: bool = False) -> None:
        super().__init__()
        give_viewport(self)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._wraps = wraps
        self._height = 0
        self.setWidget(page)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_page()
        super().resizeEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._fit_page()
            self._show_new_field()
        return super().eventFilter(watched, event)

    def _show_new_field(self) -> None:
        """A field that is given the keyboard as it appears may lie below the edge."""
        page, focused = self.widget(), self.focusWidget()
        if self._wraps and page and focused and focused.hasFocus() and page.height() > self._height:
            self.ensureWidgetVisible(focused)
        self._height = page.height() if page else 0

    def _fit_page(self) -> None:
        if page := self.widget():
            room, least = self.viewport().size(), page.minimumSizeHint()
            if self._wraps:
                least = QSize(0, max(least.height(), page.heightForWidth(room.width())))
            page.resize(room.expandedTo(least))
