"""The views, grouped by purpose. Each is built when it is first wanted, for a quicker start."""

from importlib import import_module
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from relgui.gui.panels.own_views import OWN_VIEWS
from relgui.gui.panels.problems import ProblemsPanel
from relgui.gui.widgets.accessibility import name_the_unnamed
from relgui.gui.widgets.layouts import row
from relgui.gui.widgets.scrolling import ScrollingPage
from relgui.gui.widgets.side_list import SideList
from relgui.gui.workspace import Workspace
from relgui.studies.registry import STUDIES, StudyEntry, study_named
from relgui.text.catalogue import N_, _

PURPOSES = {
    "results": N_("Results"),
    "working": N_("Working"),
    "improve": N_("Improve"),
    "data": N_("Data"),
}
VIEWS = {
    **STUDIES,
    "blocks": StudyEntry(N_("Blocks"), "data"),
    "problems": StudyEntry(N_("Problems"), "data"),
}
_SHARED_VIEW = "document.DocumentPanel"


def view_of_setting(key: str) -> str | None:
    """Give the view in which a field of the project is edited, if there is one."""
    return next((name for name in STUDIES if key in study_named(name).project_keys), None)


def _view_class(path: str) -> Any:
    module, name = path.split(".")
    return getattr(import_module(f"{__package__}.{module}"), name)


class ProjectViews(QWidget):
    """`wanted` asks for the pane to be shown, since a command has chosen one of its views."""

    wanted = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.current = "curves"
        self._last_of_purpose: dict[str, str] = {}
        self._panels: dict[str, Any] = {}
        self._pages: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        purposes = {key: _(title) for key, title in PURPOSES.items()}
        self.purposes = SideList(_("Groups of views"), purposes, is_outer=True)
        self.titles = SideList(_("Views"), {name: _(view.title) for name, view in VIEWS.items()})
        layout = row(self.purposes, self.titles, self._stack)
        layout.setSpacing(0)
        self.setLayout(layout)
        self.problems: ProblemsPanel = self.panel("problems")
        self.purposes.chosen.connect(self._choose_purpose)
        self.titles.chosen.connect(self._show)
        workspace.changed.connect(self._follow_project)
        workspace.opened.connect(self._show_first_view)
        workspace.results_changed.connect(self._count_problems)
        self._follow_project()

    @property
    def offered(self) -> list[str]:
        """These views apply to the project. One that was asked for by name stays while in sight."""
        project = self._workspace.project
        return [
            name for name, view in VIEWS.items() if name == self.current or view.applies(project)
        ]

    def panel(self, name: str) -> Any:
        if name not in self._panels:
            panel = self._panels[name] = self._new_panel(name)
            name_the_unnamed(panel, _(VIEWS[name].title))
            self._pages[name] = ScrollingPage(panel)
            self._stack.addWidget(self._pages[name])
        return self._panels[name]

    def go_to(self, name: str) -> None:
        self._show(name)
        self.wanted.emit()
        self.titles.setFocus()

    def take_over(self, other: "ProjectViews") -> None:
        self._show(other.current)

    def repaint_all(self) -> None:
        from relgui.gui.panels.panel import StudyPanel

        for panel in self.findChildren(StudyPanel):
            panel.refresh(anew=True)

    def _new_panel(self, name: str) -> QWidget:
        if name == "problems":
            return ProblemsPanel(self._workspace)
        if name == "blocks":
            return _view_class("blocks.BlocksPanel")(self._workspace)
        from relgui.gui.panels.panel import StudyPanel

        panel = _view_class(OWN_VIEWS.get(name, _SHARED_VIEW))(self._workspace, study_named(name))
        if isinstance(panel, StudyPanel):
            panel.shows_the_rest = VIEWS[name].purpose in ("results", "working")
        return panel

    def _choose_purpose(self, purpose: str) -> None:
        names = [name for name in self.offered if VIEWS[name].purpose == purpose]
        last = self._last_of_purpose.get(purpose)
        self._show(last if last in names else names[0])

    def _show(self, name: str) -> None:
        self.current = self._last_of_purpose[VIEWS[name].purpose] = name
        self.panel(name)
        self._follow_project()

    def _follow_project(self) -> None:
        purpose, offered = VIEWS[self.current].purpose, self.offered
        self.purposes.mark(purpose)
        self.titles.mark(self.current)
        for name, entry in self.titles.entries.items():
            is_hidden = name not in offered or VIEWS[name].purpose != purpose
            if is_hidden != entry.isHidden():
                entry.setHidden(is_hidden)
        if self._workspace.project.system.nodes:  # an empty window needs no plots yet
            self.panel(self.current)
        if self.current in self._pages:
            self._stack.setCurrentWidget(self._pages[self.current])

    def _show_first_view(self) -> None:
        """A lab begins with the student's number."""
        project = self._workspace.project
        if project.task and project.parameters:
            self._show("sweep")
        elif project.lifecycle:
            self._show("lifecycle")
        elif not VIEWS[self.current].applies(project):
            self._show("curves")

    def _count_problems(self) -> None:
        if results := self._workspace.results:
            title = _("Problems")
            if results.problems and results.project.system.nodes:
                title += f" ({len(results.problems)})"
            self.titles.entries["problems"].setText(title)
