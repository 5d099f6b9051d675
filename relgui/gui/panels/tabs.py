"""The tabs under the canvas, and the welcome that stands in the first while nothing is drawn."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QStackedWidget, QTabWidget, QWidget

from relgui.gui.examples import EXAMPLES
from relgui.gui.panels.allocation import AllocationPanel
from relgui.gui.panels.blocks import BlocksPanel
from relgui.gui.panels.comparison import ComparisonPanel
from relgui.gui.panels.importance import ImportancePanel
from relgui.gui.panels.optimiser import OptimiserPanel
from relgui.gui.panels.panel import Panel
from relgui.gui.panels.plots import PlotsPanel
from relgui.gui.panels.problems import ProblemsPanel
from relgui.gui.panels.sets import SetsPanel
from relgui.gui.panels.simulation import SimulationPanel
from relgui.gui.panels.solution import SolutionPanel
from relgui.gui.panels.spares import SparesPanel
from relgui.gui.panels.steps import RepairPanel, StatesPanel
from relgui.gui.panels.table import TablePanel
from relgui.gui.widgets import button, plain_label
from relgui.gui.workspace import Workspace
from relgui.text.catalogue import _


class Tabs(QTabWidget):
    def __init__(self, workspace: Workspace, open_example: Callable[[str], None]) -> None:
        super().__init__(documentMode=True)
        self._workspace = workspace
        self.welcome = _welcome(open_example)
        self.plots = PlotsPanel(workspace)
        self.table = TablePanel(workspace)
        self.solution = SolutionPanel(workspace)
        self.sets = SetsPanel(workspace)
        self.importance = ImportancePanel(workspace)
        self.allocation = AllocationPanel(workspace)
        self.states = StatesPanel(workspace)
        self.repair = RepairPanel(workspace)
        self.comparison = ComparisonPanel(workspace)
        self.optimiser = OptimiserPanel(workspace)
        self.spares = SparesPanel(workspace)
        self.simulation = SimulationPanel(workspace)
        self.blocks = BlocksPanel(workspace)
        self.problems = ProblemsPanel(workspace)
        self._first = QStackedWidget()
        self._first.addWidget(self.welcome)
        self._first.addWidget(self.plots)
        for page, title in (
            (self._first, _("Plots")),
            (self.table, _("Table")),
            (self.solution, _("Solution")),
            (self.sets, _("Paths and cuts")),
            (self.importance, _("Importance")),
            (self.allocation, _("Allocation")),
            (self.comparison, _("Redundancy")),
            (self.optimiser, _("Optimiser")),
            (self.spares, _("Spares")),
            (self.states, _("States")),
            (self.repair, _("Repair")),
            (self.simulation, _("Simulation")),
            (self.blocks, _("Blocks")),
            (self.problems, _("Problems")),
        ):
            self.addTab(page, title)
        self.by_setting: dict[str | None, QWidget] = {
            "table": self.table,
            "target_mttf": self.allocation,
            "target_availability": self.allocation,
            "optimization": self.optimiser,
            "spares": self.spares,
        }
        self.tabBar().setExpanding(False)
        workspace.changed.connect(self._follow)
        workspace.results_changed.connect(self._count_problems)

    def go_to(self, index: int) -> None:
        self.setCurrentIndex(index)
        self.setFocus()

    def repaint_all(self) -> None:
        for panel in self.findChildren(Panel):
            panel.refresh(anew=True)

    def _follow(self) -> None:
        self._first.setCurrentIndex(bool(self._workspace.project.system.nodes))

    def _count_problems(self) -> None:
        if results := self._workspace.results:
            count = len(results.problems) if results.project.system.nodes else 0
            self.setTabText(
                self.indexOf(self.problems), _("Problems") + f" ({count})" * bool(count)
            )


def _welcome(open_example: Callable[[str], None]) -> QWidget:
    page = QWidget()
    layout = QGridLayout(page)
    text = _(
        "Draw a diagram above, select a block and type its failure rate. "
        "The results appear here as you work.\nOr start from an example:"
    )
    lead = plain_label(text)
    lead.setAlignment(Qt.AlignmentFlag.AlignCenter)
    layout.addWidget(lead, 1, 1, 1, 3)
    for i, (key, title) in enumerate(EXAMPLES.items()):
        layout.addWidget(button(_(title), partial(open_example, key)), 2 + i // 3, 1 + i % 3)
    for stretch, last in ((layout.setRowStretch, layout.rowCount()), (layout.setColumnStretch, 4)):
        stretch(0, 1)
        stretch(last, 1)
    return page
