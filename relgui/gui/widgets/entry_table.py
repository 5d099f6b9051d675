"""A small table whose cells are typed in."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem


class EntryTable(QTableWidget):
    def __init__(self, name: str, columns: int) -> None:
        super().__init__(0, columns)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)

    def finish(self) -> None:
        """Keep an entry that is still being typed."""
        if self.state() == QAbstractItemView.State.EditingState:
            self.setFocus()

    def show_rows(self, rows: Sequence[Sequence[str]]) -> None:
        """Set the cells' texts, which then do not count as entries."""
        with QSignalBlocker(self):
            self.setRowCount(len(rows))
            for row, texts in enumerate(rows):
                for column, text in enumerate(texts):
                    if not (item := self.item(row, column)):
                        self.setItem(row, column, item := QTableWidgetItem())
                    item.setText(text)
