"""The toolbar, with its fields for a formula and for finding a block."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QToolBar

from relgui.editing.formula_tokens import FormulaError
from relgui.errors import InputError
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.window.formula_field import FormulaField
from relgui.gui.workspace import Workspace
from relgui.model.project import Junction
from relgui.text.catalogue import _


class MainToolbar(QToolBar):
    def __init__(self, workspace: Workspace, edits: EditCommands) -> None:
        super().__init__(movable=False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._workspace, self._edits = workspace, edits
        self.formula = FormulaField(workspace)
        self.formula.returnPressed.connect(self._add_formula)
        self.finder = QLineEdit(placeholderText=_("Find a block"))
        self.finder.setMaximumWidth(160)
        self.finder.returnPressed.connect(self._find_next)

    def fill(self, actions: dict[str, QAction]) -> None:
        for group in (("open", "save", "sheet"), ("undo", "redo"), ("tidy", "fit"), ("library",)):
            self.addActions([actions[name] for name in group])
            self.addSeparator()
        self.addWidget(self.formula)
        self.addSeparator()
        self.addWidget(self.finder)

    def begin_search(self) -> None:
        self.finder.setFocus()
        self.finder.selectAll()

    def _add_formula(self) -> None:
        try:
            self._edits.apply_formula(self.formula.text())
        except InputError as error:
            self._workspace.status_message.emit(str(error))
            if isinstance(error, FormulaError):
                self.formula.setCursorPosition(error.index)
        else:
            self.formula.clear()

    def _find_next(self) -> None:
        """Go to the next match. A node with exactly this id or name comes first."""
        workspace, text = self._workspace, self.finder.text().strip().casefold()
        matches = [
            node
            for node in workspace.project.node_by_id.values()
            if not isinstance(node, Junction)
            and (text in node.id.casefold() or text in node.name.casefold())
        ]
        matches.sort(key=lambda node: text not in (node.id.casefold(), node.name.casefold()))
        if not matches:
            workspace.status_message.emit(_("Nothing is called “{text}”.", text=self.finder.text()))
            return
        current = next((i for i, node in enumerate(matches) if workspace.nodes == {node.id}), -1)
        index = (current + 1) % len(matches)
        workspace.reveal(matches[index].id)
        workspace.status_message.emit(_("Match {i} of {n}", i=index + 1, n=len(matches)))
