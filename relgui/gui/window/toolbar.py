"""The toolbar: icons for the commonest commands, a field for a formula, and the search box."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QToolBar, QToolButton

from relgui.editing.formula_tokens import FormulaError
from relgui.editing.freehand import NodeKind
from relgui.errors import InputError
from relgui.gui.canvas.view import DiagramCanvas
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.widgets.icons import ICON_SIZE, icon
from relgui.gui.window.formula_field import FormulaField
from relgui.gui.window.node_button import NodeButton
from relgui.gui.window.search_box import SearchBox
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import N_, _


class _NodeTool(NamedTuple):
    """`action` is the command that adds the same node from the keyboard, if there is one."""

    icon: str
    title: str
    action: str = ""


_NODE_TOOLS = {
    NodeKind.BLOCK: _NodeTool("block", N_("Block"), "block"),
    NodeKind.JUNCTION: _NodeTool("junction", N_("Junction"), "junction"),
    NodeKind.VOTE: _NodeTool("voting-junction", N_("Voting junction"), "vote"),
    NodeKind.STANDBY: _NodeTool("standby", N_("Standby group"), "cold"),
    NodeKind.SUBSYSTEM: _NodeTool("subsystem", N_("Subsystem"), "collapse"),
}
# Each command has the icon of its own name.
_GROUPS: tuple[tuple[str | NodeKind, ...], ...] = (
    ("open", "save", "sheet"),
    ("undo", "redo"),
    (*_NODE_TOOLS, "note", "frame"),
    ("series", "parallel", "bridge", "vote", "whole", "each"),
    ("tidy", "fit", "panes", "library"),
)


class MainToolbar(QToolBar):
    def __init__(self, workspace: Workspace, edits: EditCommands, canvas: DiagramCanvas) -> None:
        super().__init__(_("Tools"), movable=False)
        self.setObjectName("tools")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setIconSize(QSize(ICON_SIZE, ICON_SIZE))
        self._workspace, self._edits, self._canvas = workspace, edits, canvas
        self.buttons: dict[str | NodeKind, QToolButton] = {}
        self.formula = FormulaField(workspace)
        self.formula.setAccessibleName(_("From a formula"))
        self.formula.returnPressed.connect(self._add_formula)
        self.search = SearchBox(workspace, canvas)

    def fill(self, actions: dict[str, QAction]) -> None:
        for group in _GROUPS:
            for tool in group:
                if isinstance(tool, NodeKind):
                    self._add_button(tool, self._node_button(tool, actions))
                else:
                    self._add_button(tool, _command_button(actions[tool]))
            self.addSeparator()
        self.addWidget(self.formula)
        self.addSeparator()
        self.addWidget(self.search)
        self._draw_icons()

    def begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and vars(self).get("buttons"):
            self._draw_icons()

    def _add_button(self, tool: str | NodeKind, button: QToolButton) -> None:
        button.setAutoRaise(True)
        button.setIconSize(self.iconSize())
        button.setFixedSize(ICON_SIZE + 6, ICON_SIZE + 4)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.buttons[tool] = button
        self.addWidget(button)

    def _node_button(self, kind: NodeKind, actions: dict[str, QAction]) -> QToolButton:
        tool, button = _NODE_TOOLS[kind], NodeButton(self._canvas, kind)
        button.setAccessibleName(_(tool.title))
        tip = _("{node}: drag it onto the canvas", node=_(tool.title))
        button.setToolTip(f"{tip}\n{actions[tool.action].toolTip()}")
        return button

    def _draw_icons(self) -> None:
        for tool, button in self.buttons.items():
            button.setIcon(icon(_NODE_TOOLS[tool].icon if isinstance(tool, NodeKind) else tool))

    def _add_formula(self) -> None:
        try:
            self._edits.apply_formula(self.formula.text())
        except InputError as error:
            self._workspace.status_message.emit(str(error))
            if isinstance(error, FormulaError):
                self.formula.setCursorPosition(error.index)
        else:
            self.formula.clear()


def _command_button(action: QAction) -> QToolButton:
    """The action itself is not put on the toolbar, where the canvas's keys would work too."""
    button = QToolButton()
    button.setToolTip(action.toolTip())
    button.setAccessibleName(action.text())
    button.setEnabled(action.isEnabled())
    action.enabledChanged.connect(button.setEnabled)
    button.clicked.connect(action.trigger)
    return button
