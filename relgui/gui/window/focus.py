"""The panes of the main window, and the ways in which the focus moves among them."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from relgui.gui.canvas.view import DiagramCanvas
from relgui.gui.inspector.inspector import SelectionInspector
from relgui.gui.panels.views import ProjectViews, view_of_setting
from relgui.gui.widgets.fields import focus_on
from relgui.gui.window.docks import DockLayout
from relgui.gui.window.summary_line import SummaryLine
from relgui.gui.workspace import Workspace
from relgui.model.maintenance import LifeCycleSettings
from relgui.model.problems import Problem
from relgui.model.project import TERMINALS, Block, Element, Junction, Node, Simulation
from relgui.model.validation import node_errors
from relgui.text.catalogue import _


@dataclass(frozen=True)
class WindowPanes:
    """The panes show one workspace, and the focus moves among them."""

    workspace: Workspace
    canvas: DiagramCanvas
    inspector: SelectionInspector
    summary: SummaryLine
    views: ProjectViews
    toolbar: QWidget
    layout: DockLayout

    def focus_next(self) -> None:
        """Put the focus on the first widget of the next pane that the Tab key could reach."""
        docks = self.layout
        panes = [self.canvas, docks.inspector, docks.tree, self.summary, docks.views, self.toolbar]
        focused = QApplication.focusWidget() or self.toolbar
        current = next((i for i, pane in enumerate(panes) if pane.isAncestorOf(focused)), -1)
        for pane in (*panes[current + 1 :], self.canvas):
            for widget in (pane, *pane.findChildren(QWidget)):
                takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus
                if takes_tab and widget.isVisible() and widget.isEnabled():
                    widget.activateWindow()  # its dock may be floating
                    focus_on(widget)
                    return

    def go_to_problem(self, problem: Problem) -> None:
        """Take the user to the place where the problem can be corrected."""
        workspace = self.workspace
        if problem.node:
            workspace.reveal(problem.node)
            node = workspace.project.node_by_id.get(problem.node)
            self._go_to_field(self._widget_for_node(node, problem))
        elif problem.diagram:
            workspace.enter(problem.diagram)
            workspace.select(TERMINALS)
            self.canvas.show_all()
            focus_on(self.canvas)
        elif problem.setting and (view := view_of_setting(problem.setting)):
            if problem.setting == "lifecycle":
                workspace.configure(_("Life cycle"), lifecycle=LifeCycleSettings())
            if problem.setting == "simulation" and not workspace.project.simulation:
                workspace.configure(_("Simulation"), simulation=Simulation())
            self.views.go_to(view)
        elif problem.setting:
            workspace.select()
            fields = {
                "mission_time": self.summary.time,
                "target": self.summary.target,
                "gamma": self.inspector.project.gamma,
                "target_pfd": self.summary.target,
                "age": self.inspector.project.age,
            }
            self._go_to_field(fields.get(problem.setting, self.canvas))

    def _go_to_field(self, field: QWidget) -> None:
        if self.inspector.isAncestorOf(field):
            self.layout.bring_up(self.layout.inspector)
        focus_on(field)

    def _widget_for_node(self, node: Node | None, problem: Problem) -> QWidget:
        if isinstance(node, Junction) and problem.blocking:
            return self.inspector.node.k
        if isinstance(node, Element) and node_errors(self.workspace.project, node):
            page = self.inspector.block if isinstance(node, Block) else self.inspector.group
            return page.life.values[0]
        return self.canvas
