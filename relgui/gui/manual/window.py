"""The manual's window: the contents, a search, and the page."""

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QSplitter, QWidget

from relgui.gui.manual.page_view import ManualPageView
from relgui.gui.manual.pages import PAGES, file_text, heading_number, page_text
from relgui.gui.widgets.layouts import column, row
from relgui.text.catalogue import _

_SIZE = QSize(1240, 680)


class HelpWindow(QDialog):
    """A page opens again where the reader left it, as after a look at the glossary."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(_("Manual"))
        self._shown = ""
        self._places: dict[str, int] = {}
        self.pages, self.text = QListWidget(), ManualPageView()
        self.pages.addItems([_(title) for title in PAGES.values()])
        self.finder = QLineEdit(placeholderText=_("Find"))
        self.pages.setAccessibleName(_("Contents"))
        self.text.setAccessibleName(_("Manual"))
        self.finder.setAccessibleName(_("Find"))
        self.finder.returnPressed.connect(self._find_next)
        self.pages.currentRowChanged.connect(self._show_page)
        self.text.anchorClicked.connect(self.follow)
        contents = QWidget()
        contents.setLayout(column(self.finder, self.pages))
        # The contents can be pushed shut, to keep a narrow page beside the main window.
        splitter = QSplitter()
        splitter.addWidget(contents)
        splitter.addWidget(self.text)
        splitter.setCollapsible(1, False)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([self.pages.sizeHintForColumn(0) + 24, 900])
        layout = row(splitter)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)
        self.resize(self.screen().availableSize().boundedTo(_SIZE))
        self.pages.setCurrentRow(0)

    def follow(self, link: QUrl) -> None:
        file = link.path()
        name, _dot, _suffix = file.partition(".")
        if not file:
            self.text.go_to_heading(heading_number(page_text(self._shown), link.fragment()))
        elif name in PAGES:
            self.pages.setCurrentRow(list(PAGES).index(name))
            if link.hasFragment():
                self.text.go_to_heading(heading_number(file_text(file), link.fragment()))

    def _show_page(self, index: int) -> None:
        scroll_bar = self.text.verticalScrollBar()
        self._places[self._shown] = scroll_bar.value()
        self._shown = list(PAGES)[index]
        self.text.show_page(page_text(self._shown))
        if place := self._places.get(self._shown):
            self.text.document().size()  # this lays the whole page out
            scroll_bar.setValue(place)

    def _find_next(self) -> None:
        """Go to the next match, on this page or a following one."""
        wanted, current_page = self.finder.text(), self.pages.currentRow()
        if not wanted or self.text.find(wanted):
            return
        for index in [*range(current_page + 1, len(PAGES)), *range(current_page + 1)]:
            if wanted.casefold() in page_text(list(PAGES)[index]).casefold():
                self.pages.setCurrentRow(index)
                self.text.moveCursor(QTextCursor.MoveOperation.Start)
                if self.text.find(wanted):
                    return
