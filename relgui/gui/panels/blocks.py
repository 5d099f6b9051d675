"""All blocks as a spreadsheet. An entry goes into every selected cell of its column."""

import csv
import io
import math
import re
from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QWidget

from relgui.editing.entry import law_from, law_text, parse_count, typed_form, usual_form
from relgui.errors import InputError
from relgui.gui.panels.grid import Grid, Index, TableModel
from relgui.gui.workspace import Workspace
from relgui.laws.forms import Form, form_of
from relgui.model.edits import with_nodes
from relgui.model.naming import diagram_title, node_title
from relgui.model.project import MAX_COUNT, MAX_TEXT, Block
from relgui.report.document import Table
from relgui.text.catalogue import _

NAME, VALUE, COUNT, NEED = 2, 4, 5, 6

_EDIT = Qt.ItemDataRole.EditRole.value


class _Model(TableModel):
    typed = Signal(int, int, str)
    holds_order = True

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return (
            flags | Qt.ItemFlag.ItemIsEditable
            if index.column() in (NAME, VALUE, COUNT, NEED)
            else flags
        )

    def data(self, index: Index, role: int = 0) -> Any:
        return super().data(index, 0 if role == _EDIT else role)

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        self.typed.emit(index.row(), index.column(), str(value))
        return True


class BlocksPanel(Grid):
    def __init__(self, workspace: Workspace) -> None:
        model = _Model()
        super().__init__(sortable=True, model=model)
        self._workspace = workspace
        self._rows: dict[str, tuple[Block, tuple[str, ...]]] = {}
        self._accepted = True
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        )
        model.typed.connect(self._type)
        workspace.changed.connect(self._refresh)
        self.blocks_chosen.connect(workspace.highlight)

    def finish(self) -> None:
        """Keep an entry that is still being typed."""
        if self.state() == QAbstractItemView.State.EditingState:
            self.setFocus()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down a row, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        here = self.currentIndex()
        entered = hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and self._accepted
        if entered and len(self.selected_rows()) == 1 and here.row() + 1 < len(self.source.order):
            self.setCurrentIndex(here.siblingAtRow(here.row() + 1))

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: object) -> None:
        self._workspace.highlight(())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QGuiApplication.clipboard().text())
        elif event.key() == Qt.Key.Key_Delete and self.currentIndex().column() in (
            NAME,
            VALUE,
            NEED,
        ):
            self._type(self.currentIndex().row(), self.currentIndex().column(), "")
        else:
            super().keyPressEvent(event)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        project = self._workspace.project
        titles = {diagram.id: diagram_title(project, diagram) for diagram in project.diagrams}
        labels: dict[Form, str] = {}
        rows, known = [], {}
        keys: list[tuple[float | str, ...]] = []
        for i, block in enumerate(sorted(project.blocks, key=_natural)):
            form, values = form_of(block.life)
            if form not in labels:
                labels[form] = f"{_(form.law.title)}: {form.heading(project.time_unit)}".strip(": ")
            old, cells = self._rows.get(block.id, (None, ()))
            if old is None or old.life is not block.life:  # writing numbers out is the slow part
                cells = (law_text(block.life),)
            known[block.id] = block, cells
            texts = titles[project.home[block.id]], block.name, labels[form] if block.life else ""
            rows.append((block.id, *texts, *cells, str(block.count), str(block.need or "")))
            number = values[0] if values else -math.inf
            keys.append((i, *map(str.casefold, texts), number, block.count, block.needed))
        self._rows = known
        header = (
            _("Block"),
            _("Diagram"),
            _("Name"),
            _("Given as"),
            _("Value"),
            _("Units"),
            _("Units needed"),
        )
        self.show_table(Table(header, rows, VALUE, [row[:1] for row in rows], keys))
        for column in (NAME, VALUE):
            self.setColumnWidth(column, max(self.columnWidth(column), 150))

    def _type(self, row: int, column: int, text: str) -> None:
        rows = self.selected_rows()
        self._enter([(r, column, text) for r in (rows if row in rows else [row])])

    def _paste(self, text: str) -> None:
        try:
            lines = list(csv.reader(io.StringIO(text.rstrip("\r\n"), newline=""), "excel-tab"))
        except csv.Error:
            lines = []
        if not lines or not self.selected_rows():
            return
        row, column = self.selected_rows()[0], self.selected_columns()[0]
        if len(lines) == 1 and len(lines[0]) == 1:
            self._type(row, column, lines[0][0])
        elif row + len(lines) > len(self.source.order):
            rest = len(self.source.order) - row
            self._workspace.said.emit(
                _(
                    "Nothing is pasted. Rows copied: {n}; rows from here down: {m}.",
                    n=len(lines),
                    m=rest,
                )
            )
        else:
            self._enter(
                [
                    (row + i, column + j, cell)
                    for i, line in enumerate(lines)
                    for j, cell in enumerate(line or [""])
                ]
            )

    def _enter(self, cells: Sequence[tuple[int, int, str]]) -> None:
        """All of them as one undo step, or none."""
        project, usual = self._workspace.project, usual_form(self._workspace.project)
        blocks: dict[str, Block] = {}
        self._accepted = False
        for row, column, text in cells:
            id = self.source.table.rows[self.source.order[row]][0]
            block = blocks.get(id) or self._rows[id][0]
            try:
                blocks[id] = _entered(block, column, text, usual)
            except InputError as error:
                self._workspace.said.emit(
                    f"{node_title(block)}: {error} {_('Nothing is changed.')}"
                )
                return
        self._accepted = True
        self._workspace.apply(_("Change data"), with_nodes(project, blocks.values()))


def _natural(block: Block) -> str:
    """2 comes before 10, so that a pasted column lands on the blocks in their numbers' order."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), block.id)


def _entered(block: Block, column: int, text: str, usual: Form) -> Block:
    if column == NAME:
        return replace(block, name=text.strip()[:MAX_TEXT])
    if column == VALUE:
        return replace(block, life=law_from(text, typed_form(block, usual)))
    if column == COUNT:
        return replace(block, count=parse_count(text, MAX_COUNT))
    if column == NEED:
        return replace(block, need=parse_count(text, MAX_COUNT) if text.strip() else None)
    raise InputError(_("Only the name, the value and the units can be changed here."))
