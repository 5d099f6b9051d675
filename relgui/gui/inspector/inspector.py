"""The pages under one heading, with what is wrong with the selection."""

from PySide6.QtWidgets import QWidget

from relgui.gui.application.theme import theme
from relgui.gui.commands.edit_commands import EditCommands
from relgui.gui.inspector import pages
from relgui.gui.inspector.group_page import GroupPage
from relgui.gui.widgets.fields import EntryField
from relgui.gui.widgets.labels import embolden, plain_label
from relgui.gui.widgets.layouts import column
from relgui.gui.workspace import Workspace
from relgui.model.naming import node_title
from relgui.model.validation import node_errors
from relgui.text.catalogue import _

_MAX_ERRORS = 3


class SelectionInspector(QWidget):
    def __init__(self, workspace: Workspace, edits: EditCommands) -> None:
        super().__init__()
        self._workspace = workspace
        self._heading, self.error_label = plain_label(wrap=True), plain_label(wrap=True)
        embolden(self._heading)
        self.project = pages.ProjectPage(workspace)
        self.node = pages.NodePage(workspace)
        self.block = pages.BlockPage(workspace)
        self.group = GroupPage(workspace)
        self.element = pages.ElementPage(workspace)
        self.duty = pages.DutyPage(workspace)
        link = pages.LinkPage(workspace, edits)
        self._pages = self.project, link, self.node, self.block, self.group, self.element, self.duty
        layout = column(self._heading, *self._pages, None)
        layout.setContentsMargins(8, 6, 6, 6)
        layout.setSpacing(4)
        self.setLayout(layout)
        for page in self._pages:
            page.refused.connect(self._show_error)
            page.refused.connect(workspace.status_message)
        workspace.changed.connect(self._refresh)
        workspace.selection_changed.connect(self._reselect)
        self._refresh()

    def _reselect(self) -> None:
        for field in self.findChildren(EntryField):
            field.finish()
        self._refresh()

    def _refresh(self) -> None:
        workspace, by_id = self._workspace, self._workspace.diagram.by_id
        nodes = [by_id[id] for id in workspace.nodes if id in by_id]
        for page in self._pages:
            page.setVisible(page.fill(nodes))
        if len(nodes) == 1:
            self._heading.setText(node_title(nodes[0])[:80])
            # A mirror has the errors of its original.
            node = workspace.elements[0] if workspace.elements else nodes[0]
            self._show_error(" ".join(node_errors(workspace.project, node)[:_MAX_ERRORS]))
            return
        if nodes:
            self._heading.setText(_("Selected: {n}", n=len(nodes)))
        elif workspace.links:
            self._heading.setText(_("Link"))
        else:
            self._heading.setText(_("Project"))
        self._show_error("")

    def _show_error(self, text: str) -> None:
        """The label stands outside the scrolling fields, where it is always in sight."""
        if text:
            self.error_label.setStyleSheet(f"color: {theme().bad}; padding: 2px 8px")
        self.error_label.setText(text)
        if self.error_label.parent():
            self.error_label.setVisible(bool(text))
