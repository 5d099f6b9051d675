"""A table whose inputs are typed in place. An entry goes into every selected cell of its column."""

import csv
import io
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QWidget

from relgui.editing.design_inputs import with_input
from relgui.errors import InputError
from relgui.gui.widgets.grid import ModelIndex, TableGrid, TableModel
from relgui.gui.workspace import Workspace
from relgui.model.edits import with_nodes
from relgui.model.naming import node_title
from relgui.model.project import Node
from relgui.report.document.parts import Table
from relgui.text.catalogue import _
from relgui.text.quantities import with_time_unit

_EDIT, _TICK = Qt.ItemDataRole.EditRole.value, Qt.ItemDataRole.CheckStateRole.value
_DISPLAY = Qt.ItemDataRole.DisplayRole.value
_Flag = Qt.ItemFlag


class CellEntry(NamedTuple):
    """The text is for the input `key` of a row on the screen. `unit` is that of a bare number."""

    row: int
    key: str | None
    text: str
    unit: str = ""


class _EditableModel(TableModel):
    typed = Signal(int, int, str)
    holds_order = True

    def input_key(self, index: ModelIndex) -> str | None:
        """Give the name of the block's input that a cell holds, or None if it holds none."""
        key = self.table.inputs.get(index.column())
        if key and self.table.blocks[self.order[index.row()]]:
            return key
        return None

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        flags, key = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable, self.input_key(index)
        if key == "locked":
            flags |= _Flag.ItemIsUserCheckable
        elif key:
            flags |= _Flag.ItemIsEditable
        return flags

    def data(self, index: ModelIndex, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _TICK) and self.input_key(index) == "locked":
            if role == _DISPLAY:  # the tick box stands in place of the text
                return None
            return Qt.CheckState.Checked if super().data(index) else Qt.CheckState.Unchecked
        if role == _EDIT:
            return super().data(index, _DISPLAY)
        return super().data(index, role)

    def setData(self, index: ModelIndex, value: Any, role: int = _EDIT) -> bool:
        if role != _TICK:
            text = str(value)
        elif Qt.CheckState(value) == Qt.CheckState.Checked:
            text = "✓"
        else:
            text = ""
        self.typed.emit(index.row(), index.column(), text)
        return True


class EditableGrid(TableGrid):
    """`entered` gives a node with one input changed to a text, or refuses."""

    def __init__(
        self,
        workspace: Workspace,
        entered: Callable[[Node, str, str], Node] = with_input,
        sortable: bool = False,
    ) -> None:
        model = _EditableModel()
        super().__init__(sortable, model)
        self.workspace, self._entered = workspace, entered
        self._accepted = True
        self._waiting_table: Table | None = None
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        )
        model.typed.connect(self._enter_in_selection)
        self.blocks_chosen.connect(workspace.highlight)

    def show_table(self, table: Table) -> None:
        """New results wait while a cell is being typed into: they would wipe the entry."""
        if self._editing:
            self._waiting_table = table
        else:
            self._waiting_table = None
            super().show_table(table)

    def finish(self) -> None:
        """Keep an entry that is still being typed."""
        if self._editing:
            self.setFocus()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down a row, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        if self._waiting_table:
            self.show_table(self._waiting_table)
        entered = hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and self._accepted
        if entered and len(self.selected_rows()) == 1:
            self._go_down()

    @property
    def _editing(self) -> bool:
        return self.state() == QAbstractItemView.State.EditingState

    def _go_down(self) -> None:
        current = self.currentIndex()
        if current.row() + 1 < len(self.source.order):
            self.setCurrentIndex(current.siblingAtRow(current.row() + 1))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        current = self.currentIndex()
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QGuiApplication.clipboard().text())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self._editing:
            self._go_down()
        elif event.key() == Qt.Key.Key_Delete and current.column() in self.source.table.inputs:
            self._enter_in_selection(current.row(), current.column(), "")
        else:
            super().keyPressEvent(event)

    def _enter_in_selection(self, row: int, column: int, text: str, pasted: bool = False) -> None:
        rows = self.selected_rows()
        if row not in rows:
            rows = [row]
        key = self.source.table.inputs.get(column)
        self.enter([CellEntry(each, key, text) for each in rows], pasted)

    def _paste(self, text: str) -> None:
        try:
            lines = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), "excel-tab"))
        except csv.Error:
            lines = []
        if not lines or not self.selected_rows():
            return
        row, column = self.selected_rows()[0], self.selected_columns()[0]
        if len(lines) == 1 and len(lines[0]) == 1:
            self._enter_in_selection(row, column, lines[0][0], pasted=True)
            return
        try:
            self.paste_lines([line or [""] for line in lines], row, column)
        except InputError as error:
            self.workspace.status_message.emit(str(error))

    def paste_lines(self, lines: list[list[str]], row: int, column: int) -> None:
        """Enter copied cells from this one on, to the right and down."""
        inputs = self.source.table.inputs
        self.enter(
            [
                CellEntry(each, inputs.get(column + j), cell)
                for each, line in zip(self.rows_from(row, len(lines)), lines)
                for j, cell in enumerate(line)
            ],
            pasted=True,
        )

    def rows_from(self, row: int, count: int) -> range:
        """Give so many rows from this one down, or refuse if there are fewer."""
        rows_below = sum(1 for ids in self.source.table.blocks if ids) - row
        if count > rows_below:
            raise InputError(
                _(
                    "Nothing is pasted. Rows copied: {n}; rows from here down: {m}.",
                    n=count,
                    m=rows_below,
                )
            )
        return range(row, row + count)

    def reviewed(self, nodes: list[Node], pasted: bool) -> list[Node]:
        """Give the changed nodes to be kept. A subclass may question or withdraw them."""
        return nodes

    def enter(self, cells: Sequence[CellEntry], pasted: bool) -> bool:
        """Apply all the entries as one undo step, or none of them if one is refused.

        The result tells whether they were applied.
        """
        project, table = self.workspace.project, self.source.table
        nodes: dict[str, Node] = {}
        self._accepted = False
        for row, key, text, unit in cells:
            for id in project.node_by_id.keys() & table.blocks[self.source.order[row]]:
                node = nodes.get(id) or project.node_by_id[id]
                try:
                    if not key:
                        raise InputError(_("This column cannot be changed."))
                    with self.workspace.typed_entry(id), with_time_unit(project.time_unit, unit):
                        nodes[id] = self._entered(node, key, text)
                except InputError as error:
                    self.workspace.status_message.emit(
                        f"{node_title(node)}: {error} {_('Nothing is changed.')}"
                    )
                    return False
        self._accepted = True
        if changed := self.reviewed(list(nodes.values()), pasted):
            with self.workspace.typed_entry():
                self.workspace.apply(_("Change data"), with_nodes(project, changed))
        return bool(changed)
