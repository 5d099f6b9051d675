"""The tabs under the canvas. Each is built when it is first wanted, so the window starts sooner."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QProxyStyle, QStackedWidget, QStyle, QTabWidget, QWidget

from relgui.gui.application.examples import EXAMPLES
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.panels.problems import ProblemsPanel
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.labels import plain_label
from relgui.gui.workspace import Workspace
from relgui.studies.registry import STUDIES, study_named
from relgui.text.catalogue import N_, _

TAB_TITLES = {name: entry.title for name, entry in STUDIES.items()} | {
    "blocks": N_("Blocks"),
    "problems": N_("Problems"),
}

# The studies whose views have an interaction of their own, with the class of each in this package.
_OWN_VIEWS = {
    "curves": "plots.PlotsPanel",
    "indices": "table.TablePanel",
    "working": "working.WorkingPanel",
    "paths_and_cuts": "paths_and_cuts.PathsAndCutsPanel",
    "importance": "importance.ImportancePanel",
    "allocation": "allocation.AllocationPanel",
    "redundancy": "redundancy.RedundancyPanel",
    "optimisation": "optimiser.OptimiserPanel",
    "spares": "spares.SparesPanel",
    "simulation": "simulation.SimulationPanel",
    "sweep": "parameters.ParametersPanel",
}
_SHARED_VIEW = "document.DocumentPanel"


def tab_of_setting(key: str) -> str | None:
    """The tab on which a field of the project is edited, if there is one."""
    return next((name for name in STUDIES if key in study_named(name).project_keys), None)


def _view_class(path: str) -> Any:
    module, name = path.split(".")
    return getattr(import_module(f"{__package__}.{module}"), name)


class _Narrow(QProxyStyle):
    """Less padding than usual, so that all the tabs fit a laptop's screen in Russian."""

    def pixelMetric(self, metric: Any, option: Any = None, widget: Any = None) -> int:
        padding = metric == QStyle.PixelMetric.PM_TabBarTabHSpace
        return 8 if padding else super().pixelMetric(metric, option, widget)


class ResultTabs(QTabWidget):
    def __init__(self, workspace: Workspace, open_example: Callable[[str], None]) -> None:
        super().__init__(documentMode=True)
        style = _Narrow("Fusion")
        style.setParent(self)
        self.tabBar().setStyle(style)
        self._workspace = workspace
        self._pages = {name: QStackedWidget() for name in TAB_TITLES}
        self._panels: dict[str, Any] = {}
        for name, page in self._pages.items():
            self.addTab(page, _(TAB_TITLES[name]))
        self.tabBar().setExpanding(False)
        # It stands in the first tab while nothing is drawn.
        self.welcome = _welcome(open_example)
        self._pages["curves"].addWidget(self.welcome)
        self.problems: ProblemsPanel = self.panel("problems")
        self._follow()
        self.currentChanged.connect(self._follow)
        workspace.changed.connect(self._follow)
        workspace.opened.connect(self._show_task)
        workspace.results_changed.connect(self._count_problems)

    def panel(self, name: str) -> Any:
        if name not in self._panels:
            self._panels[name] = self._new_panel(name)
            self._pages[name].addWidget(self._panels[name])
        return self._panels[name]

    def go_to(self, name: str) -> None:
        self.setCurrentWidget(self._pages[name])
        self.setFocus()

    def repaint_all(self) -> None:
        for panel in self.findChildren(StudyPanel):
            panel.refresh(anew=True)

    def _new_panel(self, name: str) -> QWidget:
        if name == "problems":
            return ProblemsPanel(self._workspace)
        if name == "blocks":
            return _view_class("blocks.BlocksPanel")(self._workspace)
        return _view_class(_OWN_VIEWS.get(name, _SHARED_VIEW))(self._workspace, study_named(name))

    def _follow(self) -> None:
        has_subsystems = len(self._workspace.project.diagrams) > 1
        self.setTabVisible(self.indexOf(self._pages["subsystems"]), has_subsystems)
        name = list(TAB_TITLES)[self.currentIndex()]
        empty = name == "curves" and not self._workspace.project.system.nodes
        self._pages[name].setCurrentWidget(self.welcome if empty else self.panel(name))

    def _show_task(self) -> None:
        """A lab begins with the student's number."""
        project = self._workspace.project
        if project.task and project.parameters:
            self.setCurrentWidget(self._pages["sweep"])

    def _count_problems(self) -> None:
        if results := self._workspace.results:
            title = _("Problems")
            if results.problems and results.project.system.nodes:
                title += f" ({len(results.problems)})"
            self.setTabText(self.indexOf(self._pages["problems"]), title)


def _welcome(open_example: Callable[[str], None]) -> QWidget:
    page = QWidget()
    layout = QGridLayout(page)
    text = _(
        "Draw a diagram above, select a block and type its failure rate. "
        "The results appear here as you work.\nOr start from an example:"
    )
    lead = plain_label(text)
    lead.setAlignment(Qt.AlignmentFlag.AlignCenter)
    layout.addWidget(lead, 1, 1, 1, 4)
    for i, (key, title) in enumerate(EXAMPLES.items()):
        layout.addWidget(button(_(title), partial(open_example, key)), 2 + i // 4, 1 + i % 4)
    for stretch, last in ((layout.setRowStretch, layout.rowCount()), (layout.setColumnStretch, 5)):
        stretch(0, 1)
        stretch(last, 1)
    return page
