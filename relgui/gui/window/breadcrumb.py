"""The way from the system down to the diagram on show."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolBar

from relgui.gui.workspace import Workspace
from relgui.model.naming import diagram_title
from relgui.model.project import Diagram, Subsystem
from relgui.text.catalogue import _


class _TrailStep(NamedTuple):
    diagram: str
    title: str


def _subsystems_of(outer: Diagram, inner: str) -> list[str]:
    """Give the ids of the nodes of `outer` that stand for the diagram `inner`."""
    return [
        node.id for node in outer.nodes if isinstance(node, Subsystem) and node.diagram == inner
    ]


class DiagramBreadcrumb(QToolBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setAccessibleName(_("Up to the outer diagram"))
        self._workspace = workspace
        self._trail: list[_TrailStep] = []
        self.setAutoFillBackground(True)
        workspace.changed.connect(self._show_trail)
        self._show_trail()

    def go_up(self) -> None:
        if len(self._trail) > 1:
            self._go_to_depth(len(self._trail) - 2)

    def _go_to_depth(self, depth: int) -> None:
        """Enter a diagram of the trail, and select the subsystems that lead back down."""
        workspace, trail = self._workspace, self._trail
        workspace.enter(trail[depth].diagram)
        if depth + 1 < len(trail):
            workspace.select(_subsystems_of(workspace.diagram, trail[depth + 1].diagram))
        else:
            workspace.select()

    def _show_trail(self) -> None:
        trail = self._current_trail()
        self.setVisible(len(trail) > 1)
        if trail == self._trail:
            return
        self._trail = trail
        for action in self.actions():
            self.removeAction(action)
            action.deleteLater()
        for depth, step in enumerate(trail):
            text = step.title[:40].replace("&", "&&")
            if depth > 0:
                text = "› " + text
            action = self.addAction(text, partial(self._go_to_depth, depth))
            action.setToolTip(" ")
            self.widgetForAction(action).setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def _current_trail(self) -> list[_TrailStep]:
        """Find the way down from the system. Of several, it prefers the one that the user took."""
        project = self._workspace.project
        visited = {step.diagram for step in self._trail}
        ids = [self._workspace.diagram.id]
        while ids[0] != project.system.id:
            outer = [
                diagram.id
                for diagram in project.diagrams
                if diagram.id not in ids and _subsystems_of(diagram, ids[0])
            ]
            ids.insert(0, max(outer, key=lambda id: id in visited, default=project.system.id))
        return [_TrailStep(id, diagram_title(project, project.diagram_by_id[id])) for id in ids]
