"""The list of problems. A click on one goes to its place."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from relgui.gui.application.theme import theme
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.problems import Problem
from relgui.text.catalogue import _

_MAX_LISTED = 300


class ProblemsPanel(QWidget):
    problem_chosen = Signal(object)
    mend_wanted = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._problems: list[Problem] = []
        self.list = QListWidget()
        self.list.itemClicked.connect(self._choose)
        self.list.itemActivated.connect(self._choose)
        self.list.currentRowChanged.connect(self._offer_mend)
        self.mend = button(_("Make it two-way"), lambda: self.mend_wanted.emit(self._current()))
        self.setLayout(row(self.list, column(self.mend, None)))
        workspace.results_changed.connect(self._refresh)
        self._offer_mend()

    def _current(self) -> Problem | None:
        index = self.list.currentRow()
        return self._problems[index] if 0 <= index < len(self._problems) else None

    def _choose(self) -> None:
        if problem := self._current():
            self.problem_chosen.emit(problem)

    def _offer_mend(self) -> None:
        problem = self._current()
        self.mend.setVisible(bool(problem and problem.fixed_by_two_way))

    def _refresh(self) -> None:
        results = self._workspace.results
        if not results:
            return
        self._problems = results.problems[:_MAX_LISTED]
        self.list.clear()
        for problem in self._problems:
            text = (
                problem.message
                if problem.blocking
                else _("Warning: {message}", message=problem.message)
            )
            item = QListWidgetItem(text, self.list)
            item.setForeground(QColor(theme().bad if problem.blocking else theme().ink))
        if more := len(results.problems) - len(self._problems):
            self.list.addItem(_("…and {n} more.", n=more))
        elif not self._problems:
            self.list.addItem(_("No problems."))
