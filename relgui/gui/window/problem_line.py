"""The first problem of the project, as the status bar shows it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from relgui.gui.application.theme import theme
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.labels import ElidedLabel
from relgui.gui.widgets.layouts import row
from relgui.gui.workspace import Workspace
from relgui.model.problems import Problem
from relgui.text.catalogue import _


class ProblemLine(QWidget):
    problem_chosen = Signal(object)
    mend_wanted = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._problem: Problem | None = None
        self.go = button(_("Show"), lambda: self.problem_chosen.emit(self._problem))
        self.mend = button(_("Make it two-way"), lambda: self.mend_wanted.emit(self._problem))
        self.notice = ElidedLabel()
        for widget in (self.go, self.mend, self.notice):
            widget.setFixedHeight(self.fontMetrics().height() + 4)
        layout = row(self.go, self.mend, self.notice)
        layout.setStretchFactor(self.notice, 1)
        layout.setContentsMargins(4, 0, 0, 0)
        self.setLayout(layout)
        workspace.results_changed.connect(self._show_first_problem)
        self._show_first_problem()

    def _show_first_problem(self) -> None:
        results = self._workspace.results
        problems = results.problems if results and results.project.system.nodes else []
        problem = self._problem = next(iter(problems), None)
        text, button_title = "", _("Show")
        if problem:
            text = " ".join(problem.message.split())
            if len(problems) > 1:
                text += "  " + _("…and {n} more.", n=len(problems) - 1)
            if problem.setting == "simulation":
                button_title = _("Estimate it")
            elif problem.setting == "lifecycle":
                button_title = _("Simulate it")
            self.notice.setStyleSheet(f"color: {theme().of_problem(problem.blocking)}")
        self.notice.setText(text)
        self.go.setVisible(bool(problem))
        self.go.setText(button_title)
        self.mend.setVisible(bool(problem and problem.fixed_by_two_way))
