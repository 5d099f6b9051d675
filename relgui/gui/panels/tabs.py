"""The tabs under the canvas. Each is built when it is first wanted, so the window starts sooner."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QProxyStyle, QStackedWidget, QStyle, QTabWidget, QWidget

from relgui.gui.application.examples import EXAMPLES
from relgui.gui.panels.panel import Panel
from relgui.gui.panels.problems import ProblemsPanel
from relgui.gui.widgets.controls import button, plain_label
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import N_, _

# Each tab's title, and its class in this package.
TABS = {
    "plots": (N_("Plots"), "plots.PlotsPanel"),
    "table": (N_("Table"), "table.TablePanel"),
    "solution": (N_("Solution"), "solution.SolutionPanel"),
    "sets": (N_("Paths and cuts"), "sets.SetsPanel"),
    "importance": (N_("Importance"), "importance.ImportancePanel"),
    "allocation": (N_("Allocation"), "allocation.AllocationPanel"),
    "comparison": (N_("Redundancy"), "comparison.ComparisonPanel"),
    "optimiser": (N_("Optimiser"), "optimiser.OptimiserPanel"),
    "spares": (N_("Spares"), "spares.SparesPanel"),
    "states": (N_("States"), "steps.StatesPanel"),
    "repair": (N_("Repair"), "steps.RepairPanel"),
    "simulation": (N_("Simulation"), "simulation.SimulationPanel"),
    "parameters": (N_("Parameters"), "parameters.ParametersPanel"),
    "blocks": (N_("Blocks"), "blocks.BlocksPanel"),
    "problems": (N_("Problems"), "problems.ProblemsPanel"),
}

# The tab on which each of the project's settings is edited.
TAB_OF_SETTING = {
    "table": "table",
    "target_mttf": "allocation",
    "target_availability": "allocation",
    "optimization": "optimiser",
    "spares": "spares",
    "simulation": "simulation",
}


class _Narrow(QProxyStyle):
    """Less padding than usual, so that all the tabs fit a laptop's screen in Russian."""

    def pixelMetric(self, metric: Any, option: Any = None, widget: Any = None) -> int:
        padding = metric == QStyle.PixelMetric.PM_TabBarTabHSpace
        return 12 if padding else super().pixelMetric(metric, option, widget)


class Tabs(QTabWidget):
    def __init__(self, workspace: Workspace, open_example: Callable[[str], None]) -> None:
        super().__init__(documentMode=True)
        style = _Narrow("Fusion")
        style.setParent(self)
        self.tabBar().setStyle(style)
        self._workspace = workspace
        self._pages = {name: QStackedWidget() for name in TABS}
        self._panels: dict[str, Any] = {}
        for name, page in self._pages.items():
            self.addTab(page, _(TABS[name][0]))
        self.tabBar().setExpanding(False)
        # It stands in the first tab while nothing is drawn.
        self.welcome = _welcome(open_example)
        self._pages["plots"].addWidget(self.welcome)
        self.problems: ProblemsPanel = self.panel("problems")
        self.currentChanged.connect(self._follow)
        workspace.changed.connect(self._follow)
        workspace.opened.connect(self._show_task)
        workspace.results_changed.connect(self._count_problems)

    def panel(self, name: str) -> Any:
        if name not in self._panels:
            module, kind = TABS[name][1].split(".")
            self._panels[name] = getattr(import_module(f"{__package__}.{module}"), kind)(
                self._workspace
            )
            self._pages[name].addWidget(self._panels[name])
        return self._panels[name]

    def go_to(self, name: str) -> None:
        self.setCurrentWidget(self._pages[name])
        self.setFocus()

    def repaint_all(self) -> None:
        for panel in self.findChildren(Panel):
            panel.refresh(anew=True)

    def _follow(self) -> None:
        name = list(TABS)[self.currentIndex()]
        empty = name == "plots" and not self._workspace.project.system.nodes
        self._pages[name].setCurrentWidget(self.welcome if empty else self.panel(name))

    def _show_task(self) -> None:
        """A lab begins with the student's number."""
        project = self._workspace.project
        if project.task and project.parameters:
            self.setCurrentWidget(self._pages["parameters"])

    def _count_problems(self) -> None:
        if results := self._workspace.results:
            count = len(results.problems) if results.project.system.nodes else 0
            self.setTabText(len(TABS) - 1, _("Problems") + f" ({count})" * bool(count))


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
