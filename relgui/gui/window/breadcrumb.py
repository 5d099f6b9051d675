"""The way from the system down to the diagram on show."""

from functools import partial

from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from relgui.gui.workspace import Workspace
from relgui.model.naming import diagram_title
from relgui.model.project import Subsystem
from relgui.text.catalogue import _


class Breadcrumb(QToolBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._trail: list[tuple[str, str]] = []
        self._all = QMenu(self)
        self._all.aboutToShow.connect(self._list_all)
        picker = QToolButton()
        picker.setText(_("Diagrams") + "  ")
        picker.setMenu(self._all)
        picker.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.addWidget(picker)
        self.addSeparator()
        workspace.changed.connect(self._follow)
        self._follow()

    def go_up(self) -> None:
        if len(self._trail) > 1:
            self._go(len(self._trail) - 2)

    def _go(self, depth: int) -> None:
        workspace, below = (
            self._workspace,
            [id for id, _title in self._trail[depth + 1 : depth + 2]],
        )
        workspace.enter(self._trail[depth][0])
        uses = (
            n.id for n in workspace.diagram.nodes if isinstance(n, Subsystem) and n.diagram in below
        )
        workspace.select(uses)

    def _follow(self) -> None:
        project = self._workspace.project
        self.setVisible(len(project.diagrams) > 1)
        came_by = {id for id, _title in self._trail}
        ids = [self._workspace.diagram.id]
        while ids[0] != project.system.id:
            outer = [
                d.id
                for d in project.diagrams
                if d.id not in ids
                and any(isinstance(n, Subsystem) and n.diagram == ids[0] for n in d.nodes)
            ]
            ids.insert(0, max(outer, key=came_by.__contains__, default=project.system.id))
        trail = [(id, diagram_title(project, project.diagram_by_id[id])) for id in ids]
        if trail != self._trail:
            self._trail = trail
            for action in self.actions()[2:]:
                self.removeAction(action)
                action.deleteLater()
            for depth, (_id, title) in enumerate(trail):
                text = "› " * bool(depth) + title[:40].replace("&", "&&")
                self.addAction(text, partial(self._go, depth)).setToolTip(" ")

    def _list_all(self) -> None:
        project = self._workspace.project
        self._all.clear()
        for diagram in project.diagrams:
            title = diagram_title(project, diagram)[:60].replace("&", "&&")
            self._all.addAction(title, partial(self._workspace.enter, diagram.id))
