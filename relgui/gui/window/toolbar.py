"""The toolbar, with its fields for a formula and for finding a block."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLineEdit, QToolBar

from relgui.editing.shorthand import MAX_LENGTH
from relgui.errors import InputError
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.workspace import Workspace
from relgui.model.project import Junction
from relgui.text.catalogue import _


class Toolbar(QToolBar):
    def __init__(self, workspace: Workspace, edits: EditCommands) -> None:
        super().__init__(movable=False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self._workspace, self._edits = workspace, edits
        self.formula = QLineEdit(maxLength=MAX_LENGTH + 1)
        self.formula.setPlaceholderText(_("Formula: 1 * (2*3 | 4*5) * 2of(A, B, C)"))
        self.formula.setToolTip(
            _("* is series and | is parallel. Enter adds it after the selection.")
        )
        self.formula.returnPressed.connect(self._build)
        self.finder = QLineEdit(placeholderText=_("Find a block"))
        self.finder.setMaximumWidth(160)
        self.finder.returnPressed.connect(self._find)

    def fill(self, actions: dict[str, QAction]) -> None:
        for group in (("open", "save", "sheet"), ("undo", "redo"), ("tidy", "fit"), ("library",)):
            self.addActions([actions[name] for name in group])
            self.addSeparator()
        self.addWidget(self.formula)
        self.addSeparator()
        self.addWidget(self.finder)

    def _build(self) -> None:
        try:
            self._edits.add_in_series(self.formula.text())
        except InputError as error:
            self._workspace.status_message.emit(str(error))
        else:
            self.formula.clear()

    def _find(self) -> None:
        """Each Enter goes to the next match. An exact id or name comes first."""
        workspace, text = self._workspace, self.finder.text().strip().casefold()
        nodes = [n for n in workspace.project.node_by_id.values() if not isinstance(n, Junction)]
        found = [n for n in nodes if text in n.id.casefold() or text in n.name.casefold()]
        found.sort(key=lambda n: text not in (n.id.casefold(), n.name.casefold()))
        if not found:
            workspace.status_message.emit(_("Nothing is called “{text}”.", text=self.finder.text()))
            return
        here = next((i for i, node in enumerate(found) if workspace.nodes == {node.id}), -1)
        index = (here + 1) % len(found)
        workspace.reveal(found[index].id)
        workspace.status_message.emit(_("Match {i} of {n}", i=index + 1, n=len(found)))
