"""A table whose inputs are typed in place. An entry goes into every selected cell of its column."""

import csv
import io
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QWidget

from relgui.editing.design_inputs import with_input
from relgui.errors import InputError
from relgui.gui.widgets.grid import Grid, Index, TableModel
from relgui.gui.workspace import Workspace
from relgui.model.edits import with_nodes
from relgui.model.naming import node_title
from relgui.model.project import Node
from relgui.report.document.parts import Table
from relgui.text.catalogue import _

_EDIT, _TICK = Qt.ItemDataRole.EditRole.value, Qt.ItemDataRole.CheckStateRole.value
_Flag = Qt.ItemFlag


class _Model(TableModel):
    typed = Signal(int, int, str)
    holds_order = True

    def key(self, index: Index) -> str | None:
        key = self.table.inputs.get(index.column())
        return key if key and self.table.blocks[self.order[index.row()]] else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags, key = _Flag.ItemIsEnabled | _Flag.ItemIsSelectable, self.key(index)
        return (
            flags | (_Flag.ItemIsUserCheckable if key == "locked" else _Flag.ItemIsEditable)
            if key
            else flags
        )

    def data(self, index: Index, role: int = 0) -> Any:
        if role in (0, _TICK) and self.key(index) == "locked":
            states = Qt.CheckState.Unchecked, Qt.CheckState.Checked
            return states[bool(super().data(index))] if role else None
        return super().data(index, 0 if role == _EDIT else role)

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        ticked = role == _TICK and Qt.CheckState(value) == Qt.CheckState.Checked
        self.typed.emit(index.row(), index.column(), "✓" * ticked if role == _TICK else str(value))
        return True


class EditableGrid(Grid):
    """`entered` gives a node with one input changed to a text, or refuses."""

    def __init__(
        self,
        workspace: Workspace,
        entered: Callable[[Node, str, str], Node] = with_input,
        sortable: bool = False,
    ) -> None:
        model = _Model()
        super().__init__(sortable, model)
        self.workspace, self._entered = workspace, entered
        self._accepted = True
        self._waiting: Table | None = None
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        )
        model.typed.connect(self._type)
        self.blocks_chosen.connect(workspace.highlight)

    def show_table(self, table: Table) -> None:
        """New results wait while a cell is being typed into: they would wipe the entry."""
        self._waiting = table if self._editing else None
        if self._waiting is None:
            super().show_table(table)

    def finish(self) -> None:
        """Keep an entry that is still being typed."""
        if self._editing:
            self.setFocus()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down a row, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        if self._waiting:
            self.show_table(self._waiting)
        entered = hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and self._accepted
        if entered and len(self.selected_rows()) == 1:
            self._go_down()

    @property
    def _editing(self) -> bool:
        return self.state() == QAbstractItemView.State.EditingState

    def _go_down(self) -> None:
        here = self.currentIndex()
        if here.row() + 1 < len(self.source.order):
            self.setCurrentIndex(here.siblingAtRow(here.row() + 1))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        here = self.currentIndex()
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QGuiApplication.clipboard().text())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self._editing:
            self._go_down()
        elif event.key() == Qt.Key.Key_Delete and here.column() in self.source.table.inputs:
            self._type(here.row(), here.column(), "")
        else:
            super().keyPressEvent(event)

    def _type(self, row: int, column: int, text: str, pasted: bool = False) -> None:
        rows = self.selected_rows()
        self._enter([(r, column, text) for r in (rows if row in rows else [row])], pasted)

    def _paste(self, text: str) -> None:
        try:
            lines = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), "excel-tab"))
        except csv.Error:
            lines = []
        if not lines or not self.selected_rows():
            return
        row, column = self.selected_rows()[0], self.selected_columns()[0]
        room = sum(map(bool, self.source.table.blocks)) - row
        if len(lines) == 1 and len(lines[0]) == 1:
            self._type(row, column, lines[0][0], pasted=True)
        elif len(lines) > room:
            self.workspace.status_message.emit(
                _(
                    "Nothing is pasted. Rows copied: {n}; rows from here down: {m}.",
                    n=len(lines),
                    m=room,
                )
            )
        else:
            self._enter(
                [
                    (row + i, column + j, cell)
                    for i, line in enumerate(lines)
                    for j, cell in enumerate(line or [""])
                ],
                pasted=True,
            )

    def reviewed(self, nodes: list[Node], pasted: bool) -> list[Node]:
        """The changed nodes as they are to be kept. A table may question or withdraw them."""
        return nodes

    def _enter(self, cells: Sequence[tuple[int, int, str]], pasted: bool) -> None:
        """All of them as one undo step, or none."""
        project, table = self.workspace.project, self.source.table
        nodes: dict[str, Node] = {}
        self._accepted = False
        for row, column, text in cells:
            for id in project.node_by_id.keys() & table.blocks[self.source.order[row]]:
                node = nodes.get(id) or project.node_by_id[id]
                try:
                    if column not in table.inputs:
                        raise InputError(_("This column cannot be changed."))
                    with self.workspace.typing(id):
                        nodes[id] = self._entered(node, table.inputs[column], text)
                except InputError as error:
                    self.workspace.status_message.emit(
                        f"{node_title(node)}: {error} {_('Nothing is changed.')}"
                    )
                    return
        self._accepted = True
        if changed := self.reviewed(list(nodes.values()), pasted):
            with self.workspace.typing():
                self.workspace.apply(_("Change data"), with_nodes(project, changed))
