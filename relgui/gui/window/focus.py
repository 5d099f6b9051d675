"""The panes of the main window, and the ways in which the focus moves among them."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from relgui.gui.canvas.view import DiagramCanvas
from relgui.gui.inspector.inspector import SelectionInspector
from relgui.gui.panels.tabs import ResultTabs, tab_of_setting
from relgui.gui.window.summary_line import SummaryLine
from relgui.gui.workspace import Workspace
from relgui.model.problems import Problem
from relgui.model.project import TERMINALS, Block, Element, Junction, Node, Simulation
from relgui.model.validation import node_errors
from relgui.text.catalogue import _


def focus_on(widget: QWidget) -> None:
    widget.setFocus()
    if isinstance(widget, QLineEdit):
        widget.selectAll()


@dataclass(frozen=True)
class WindowPanes:
    """The four panes show one workspace, and the focus moves among them."""

    workspace: Workspace
    canvas: DiagramCanvas
    inspector: SelectionInspector
    summary: SummaryLine
    tabs: ResultTabs

    def focus_next(self) -> None:
        """Put the focus on the first widget of the next pane that the Tab key could reach."""
        panes = [self.canvas, self.inspector, self.summary, self.tabs]
        next_pane = panes[0]
        if focused := QApplication.focusWidget():
            for i, pane in enumerate(panes):
                if pane is focused or pane.isAncestorOf(focused):
                    next_pane = panes[(i + 1) % len(panes)]
        for widget in (next_pane, *next_pane.findChildren(QWidget)):
            if widget.isVisible() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                focus_on(widget)
                return
        focus_on(self.canvas)

    def go_to_problem(self, problem: Problem) -> None:
        """Take the user to the place where the problem can be corrected."""
        workspace = self.workspace
        if problem.node:
            workspace.reveal(problem.node)
            node = workspace.project.node_by_id.get(problem.node)
            focus_on(self._widget_for_node(node, problem))
        elif problem.diagram:
            workspace.enter(problem.diagram)
            workspace.select(TERMINALS)
            self.canvas.show_all()
            focus_on(self.canvas)
        elif problem.setting and (tab := tab_of_setting(problem.setting)):
            if problem.setting == "simulation" and not workspace.project.simulation:
                workspace.configure(_("Simulation"), simulation=Simulation())
            self.tabs.go_to(tab)
        elif problem.setting:
            workspace.select()
            fields = {
                "mission_time": self.summary.time,
                "target": self.summary.target,
                "gamma": self.inspector.project.gamma,
                "age": self.inspector.project.age,
            }
            focus_on(fields[problem.setting])

    def _widget_for_node(self, node: Node | None, problem: Problem) -> QWidget:
        if isinstance(node, Junction) and problem.blocking:
            return self.inspector.node.k
        if isinstance(node, Element) and node_errors(self.workspace.project, node):
            page = self.inspector.block if isinstance(node, Block) else self.inspector.group
            return page.life.values[0]
        return self.canvas
