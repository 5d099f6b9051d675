"""The manual, from the pages that ship with the program."""

import re
from importlib.resources import files

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QTextCursor, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from relgui.gui.application.theme import theme
from relgui.gui.widgets.layouts import column, row
from relgui.text.catalogue import N_, _, language

PAGES = {
    "tutorial": N_("Five-minute tutorial"),
    "window": N_("The window"),
    "editor": N_("Editor and keys"),
    "sheet": N_("The sheet"),
    "evidence": N_("Evidence and the library"),
    "importing": N_("Importing and exporting"),
    "methods": N_("Methods and assumptions"),
    "dependence": N_("Dependent failures"),
    "uncertainty": N_("Uncertain data"),
    "file-format": N_("File format"),
    "interfaces": N_("Command line and Python"),
    "benchmarks": N_("Validation and benchmarks"),
    "installing": N_("Installing"),
}


def page_text(name: str) -> str:
    """Read a page of the manual, in the user's language where there is a translation."""
    pages = (files("relgui.docs") / file for file in (f"{name}.{language()}.md", f"{name}.md"))
    return next(page for page in pages if page.is_file()).read_text(encoding="utf-8")


def anchor_of(heading: str) -> str:
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(_("Manual"))
        self.pages, self.text = QListWidget(), QTextBrowser(openLinks=False)
        self.pages.addItems([_(title) for title in PAGES.values()])
        self.finder = QLineEdit(placeholderText=_("Find"))
        self.pages.setAccessibleName(_("Contents"))
        self.text.setAccessibleName(_("Manual"))
        self.finder.setAccessibleName(_("Find"))
        self.finder.returnPressed.connect(self._find_next)
        for widget in (self.pages, self.finder):
            widget.setFixedWidth(270)
        self.pages.currentRowChanged.connect(self._show_page)
        self.text.anchorClicked.connect(self.follow)
        self.text.document().setDocumentMargin(14)
        layout = row(column(self.finder, self.pages), self.text)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)
        self.resize(1060, 660)
        self.pages.setCurrentRow(0)

    def follow(self, link: QUrl) -> None:
        name, _dot, _suffix = link.path().partition(".")
        if name in PAGES:
            self.pages.setCurrentRow(list(PAGES).index(name))
        block = self.text.document().begin()
        while block.isValid() and link.fragment():
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == link.fragment():
                self.text.moveCursor(QTextCursor.MoveOperation.End)  # so that it comes to the top
                self.text.setTextCursor(QTextCursor(block))
                return
            block = block.next()

    def _show_page(self, index: int) -> None:
        markdown = page_text(list(PAGES)[index])
        self.text.setMarkdown(markdown.replace("\\|", "∣"))  # Qt would show the backslash
        for table in self.text.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                table_format = table.format()
                table_format.setCellPadding(4)
                table_format.setBorderCollapse(True)
                table_format.setBorderBrush(QColor(theme().faint))
                table.setFormat(table_format)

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
