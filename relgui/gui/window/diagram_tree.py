"""The tree of diagrams, each with its result. A click opens one."""

from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFrame, QHeaderView, QTreeWidget, QTreeWidgetItem

from relgui.gui.widgets.labels import plain_tip
from relgui.gui.workspace import Workspace
from relgui.model.naming import diagram_title
from relgui.model.project import Diagram, Project, Subsystem
from relgui.text.catalogue import _

_MAX_BRANCHES = 500
_DIAGRAM = Qt.ItemDataRole.UserRole


class _Branch(NamedTuple):
    """`subsystem` is the node that stands for the diagram here. A root has none."""

    depth: int
    title: str
    diagram: str
    subsystem: str | None


def _branches(project: Project) -> list[_Branch]:
    """A diagram that is used again is not opened again, and one that nothing uses is a root."""
    branches: list[_Branch] = []
    opened: set[str] = set()
    for root in project.diagrams:
        if root.id in opened or (root is not project.system and project.diagram_uses[root.id]):
            continue
        pending = [_Branch(0, diagram_title(project, root), root.id, None)]
        while pending and len(branches) < _MAX_BRANCHES:
            branches.append(branch := pending.pop())
            if branch.diagram not in opened:
                opened.add(branch.diagram)
                diagram = project.diagram_by_id[branch.diagram]
                pending += reversed(_inner_branches(project, diagram, branch.depth + 1))
    return branches


def _inner_branches(project: Project, diagram: Diagram, depth: int) -> list[_Branch]:
    return [
        _Branch(depth, node.name or diagram_title(project, inner), inner.id, node.id)
        for node in diagram.nodes
        if isinstance(node, Subsystem) and (inner := project.diagram_by_id.get(node.diagram))
    ]


class DiagramTree(QTreeWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(columnCount=2)
        self.setHeaderHidden(True)
        self.setIndentation(12)
        self.setRootIsDecorated(False)
        self.setAccessibleName(_("Diagrams"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setMinimumHeight(40)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self._workspace = workspace
        self._branches: list[_Branch] = []
        self.rows: list[QTreeWidgetItem] = []
        self.itemSelectionChanged.connect(self._enter)
        workspace.changed.connect(self._follow_project)
        workspace.results_changed.connect(self._show_results)

    def _enter(self) -> None:
        for row in self.selectedItems():
            self._workspace.enter(row.data(0, _DIAGRAM))

    def _follow_project(self) -> None:
        project, shown = self._workspace.project, self._workspace.diagram.id
        branches = _branches(project) if len(project.diagrams) > 1 else []
        with QSignalBlocker(self):
            if branches != self._branches:
                self._fill(branches)
            if not any(row.data(0, _DIAGRAM) == shown for row in self.selectedItems()):
                self.clearSelection()
                for row in [row for row in self.rows if row.data(0, _DIAGRAM) == shown][:1]:
                    self.setCurrentItem(row)

    def _fill(self, branches: list[_Branch]) -> None:
        self.clear()
        self._branches, self.rows = branches, []
        parents = [self.invisibleRootItem()]
        for branch in branches:
            row = QTreeWidgetItem(parents[branch.depth], [branch.title])
            row.setData(0, _DIAGRAM, branch.diagram)
            row.setToolTip(0, plain_tip(branch.title))
            parents[branch.depth + 1 :] = [row]
            self.rows.append(row)
        self.expandAll()
        self._show_results()

    def _show_results(self) -> None:
        if not self.rows:
            return
        from relgui.gui.window.answers import short_answer
        from relgui.report.results.tables import subsystem_captions

        results = self._workspace.shown_results
        captions = subsystem_captions(results) if results else {}
        for branch, row in zip(self._branches, self.rows):
            row.setText(1, captions.get(branch.subsystem or "", ""))
        if results:
            self.rows[0].setText(1, short_answer(results))
