"""A table that sorts, and copies into a spreadsheet."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionRange,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFont, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from relgui.gui.application.theme import theme
from relgui.gui.widgets.export_menus import MenuCommands, offer_menu, save_table
from relgui.gui.widgets.sorting import sorted_rows
from relgui.report.document.parts import Table
from relgui.report.writers.plain_text import separated_text
from relgui.text.catalogue import _

ModelIndex = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_DISPLAY, _ALIGNMENT = _Role.DisplayRole.value, _Role.TextAlignmentRole.value
_FOREGROUND, _FONT = _Role.ForegroundRole.value, _Role.FontRole.value
_INDENT = "    "
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class TableModel(QAbstractTableModel):
    """It shows a table to Qt. `order` gives the table's row for each row on the screen."""

    # Rows that are being edited must not move from under the selection.
    holds_order = False

    def __init__(self) -> None:
        super().__init__()
        self.table = Table((), ())
        self.order: list[int] = []
        self._sort_column, self._descending = -1, False

    def show(self, table: Table) -> None:
        """Show a table. One about the same rows as before keeps the selection."""
        same_rows = (
            table.blocks == self.table.blocks
            and table.header == self.table.header
            and len(table.rows) == len(self.order)
        )
        if not same_rows:
            self.beginResetModel()
        self.table = table
        if not (same_rows and self.holds_order):
            self.order = self._row_order()
        if same_rows and self.order:
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(self.order) - 1, len(table.header) - 1)
            )
        elif not same_rows:
            self.endResetModel()

    def rowCount(self, parent: ModelIndex | None = None) -> int:
        if parent and parent.isValid():  # a cell has no rows under it
            return 0
        return len(self.order)

    def columnCount(self, parent: ModelIndex | None = None) -> int:
        return len(self.table.header)

    def data(self, index: ModelIndex, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            row = self.order[index.row()]
            text = self.table.rows[row][index.column()]
            # A sorted table has no hierarchy to show.
            if index.column() == 0 and self.table.indents and self._sort_column < 0:
                return _INDENT * self.table.indents[row] + text
            return text
        if role == _FONT and self.order[index.row()] in self.table.strong:
            font = QFont()
            font.setBold(True)
            return font
        if role == _FOREGROUND and self.order[index.row()] in self.table.marked:
            return QColor(theme().bad)
        if role == _ALIGNMENT and index.column() >= self.table.first_number:
            return _RIGHT
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        shown = role == _DISPLAY and orientation == Qt.Orientation.Horizontal
        if shown and section < len(self.table.header):
            return self.table.header[section]
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sort_column, self._descending = column, order == Qt.SortOrder.DescendingOrder
        self.order = self._row_order()
        self.endResetModel()

    def _row_order(self) -> list[int]:
        return sorted_rows(self.table, self._sort_column, self._descending)


class TableGrid(QTableView):
    blocks_chosen = Signal(list)

    def __init__(self, sortable: bool = False, model: TableModel | None = None) -> None:
        super().__init__(wordWrap=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.source = model or TableModel()
        self.source.setParent(self)
        self.setModel(self.source)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(sortable)
        self.selectionModel().selectionChanged.connect(self._announce_blocks)
        offer_menu(self, self._menu_commands)

    def show_table(self, table: Table) -> None:
        current = self.currentIndex()
        self.source.show(table)
        if current.isValid() and table.inputs and not self.currentIndex().isValid():
            self.setCurrentIndex(
                self.source.index(current.row(), current.column())
            )  # typing goes on
        metrics = self.fontMetrics()
        for i, title in enumerate(table.header):  # measuring every row of a long table is slow
            longest = max((row[i] for row in table.rows), key=len, default="")
            width = max(metrics.horizontalAdvance(text[:70]) for text in (title + "   ", longest))
            if i == 0:
                width += metrics.horizontalAdvance(_INDENT * max(table.indents, default=0))
            if table.strong:
                width = max(width, round(1.15 * metrics.horizontalAdvance(longest[:70])))
            self.setColumnWidth(i, max(90 if i in table.inputs else 56, width + 16))
        self._announce_blocks()

    def sort_by(self, column: int, descending: bool = False) -> None:
        order = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.sortByColumn(column, order)

    def selected_rows(self) -> list[int]:
        """Give the numbers of the selected rows as they stand on the screen, after sorting."""
        return sorted(
            {i for part in self._selected_ranges() for i in range(part.top(), part.bottom() + 1)}
        )

    def selected_columns(self) -> list[int]:
        return sorted(
            {i for part in self._selected_ranges() for i in range(part.left(), part.right() + 1)}
        )

    def copy(self, everything: bool = False) -> None:
        """Copy the selected cells, or the whole table with its header."""
        table, order = self.source.table, self.source.order
        rows, columns = self.selected_rows(), self.selected_columns()
        if everything or not rows or (len(rows), len(columns)) == (len(order), len(table.header)):
            cells = [table.header, *(table.rows[i] for i in order)]
        else:
            cells = [[table.rows[order[row]][i] for i in columns] for row in rows]
        QGuiApplication.clipboard().setText(separated_text(cells))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def _menu_commands(self) -> MenuCommands:
        table = self.source.table
        shown = replace(table, rows=[table.rows[i] for i in self.source.order])
        sorting = {}
        column = self.currentIndex().column()
        if self.isSortingEnabled() and column >= 0:  # the header is out of the keyboard's reach
            sorting = {
                _("Sort upwards"): partial(self.sort_by, column),
                _("Sort downwards"): partial(self.sort_by, column, descending=True),
            }
        return sorting | {
            _("Copy"): self.copy,
            _("Copy the table"): partial(self.copy, everything=True),
            _("Save the table…"): partial(save_table, self, shown),
        }

    def _selected_ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(i) for i in range(selection.count())]

    def _announce_blocks(self) -> None:
        blocks, order = self.source.table.blocks, self.source.order
        if blocks:
            self.blocks_chosen.emit(
                [id for row in self.selected_rows() for id in blocks[order[row]]]
            )
