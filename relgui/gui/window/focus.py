"""Taking the user to a field, to the next pane, or to where a problem is mended."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from relgui.gui.panels.tabs import tab_of_setting
from relgui.model.problems import Problem
from relgui.model.project import TERMINALS, Block, Element, Junction, Simulation
from relgui.model.validation import node_errors
from relgui.text.catalogue import _

if TYPE_CHECKING:
    from relgui.gui.window.main_window import MainWindow


def focus_on(widget: QWidget) -> None:
    widget.setFocus()
    if isinstance(widget, QLineEdit):
        widget.selectAll()


def focus_next_pane(window: "MainWindow") -> None:
    panes = [window.canvas, window.inspector, window.summary, window.tabs]
    focus = QApplication.focusWidget() or window
    here = next((i for i, p in enumerate(panes) if p is focus or p.isAncestorOf(focus)), -1)
    pane = panes[(here + 1) % len(panes)]
    inside = [pane, *pane.findChildren(QWidget)]
    reachable = (w for w in inside if w.isVisible() and w.focusPolicy() & Qt.FocusPolicy.TabFocus)
    focus_on(next(reachable, window.canvas))


def go_to_problem(window: "MainWindow", problem: Problem) -> None:
    workspace, inspector = window.workspace, window.inspector
    if problem.node:
        workspace.reveal(problem.node)
        node = workspace.project.node_by_id.get(problem.node)
        if isinstance(node, Junction) and problem.blocking:
            focus_on(inspector.node.k)
        elif isinstance(node, Element) and node_errors(workspace.project, node):
            page = inspector.block if isinstance(node, Block) else inspector.group
            focus_on(page.life.values[0])
        else:
            focus_on(window.canvas)
    elif problem.diagram:
        workspace.enter(problem.diagram)
        workspace.select(TERMINALS)
        window.canvas.show_all()
        focus_on(window.canvas)
    elif problem.setting and (tab := tab_of_setting(problem.setting)):
        if problem.setting == "simulation" and not workspace.project.simulation:
            workspace.configure(_("Simulation"), simulation=Simulation())
        window.tabs.go_to(tab)
    elif problem.setting:
        workspace.select()
        fields = {"mission_time": window.summary.time, "target": window.summary.target}
        fields |= {"gamma": inspector.project.gamma, "age": inspector.project.age}
        focus_on(fields[problem.setting])
