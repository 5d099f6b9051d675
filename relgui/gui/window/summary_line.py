"""The line that is always in sight: the time, the target, and the answer or what is missing."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from relgui.analysis.repair import downtime_a_year
from relgui.analysis.results import Indices, Results
from relgui.gui.application.theme import theme
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import Field, number_text, optional_number
from relgui.gui.widgets.labels import embolden, plain_label, plain_tip
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.problems import Problem
from relgui.model.project import Project
from relgui.report.results.tables import estimate_text
from relgui.report.results.verdict import headline, meets
from relgui.text.arithmetic import Computed, parse_value
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number, format_probability
from relgui.text.units import time_unit


class SummaryLine(QWidget):
    problem_chosen = Signal(object)
    mend_wanted = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._problem: Problem | None = None
        self.time = Field(self._set_time, 84)
        self.target = Field(self._set_target, 84)
        self.time.setAccessibleName(_("Mission time"))
        self.time.setToolTip(_("Mission time"))
        self.target.setAccessibleName(_("Target"))
        self._unit, self.verdict, self.answer = plain_label(), plain_label(), plain_label()
        embolden(self.answer)
        self.comparison, self.notice = plain_label(), plain_label()
        self.go = button(_("Show"), lambda: self.problem_chosen.emit(self._problem))
        self.mend = button(_("Make it two-way"), lambda: self.mend_wanted.emit(self._problem))
        for label in (self.answer, self.comparison, self.notice):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        first = row(plain_label("t ="), self.time, self._unit, self.answer)
        first.setStretchFactor(self.answer, 1)
        self.answer.setIndent(14)
        for widget in (plain_label(_("Target") + " P ≥"), self.target, self.verdict):
            first.addWidget(widget)
        # The second line keeps its height when empty, so that the canvas does not jump.
        second = row(self.go, self.mend, self.notice)
        second.setStretchFactor(self.notice, 1)
        self.notice.setMinimumHeight(self.go.sizeHint().height())
        layout = column(first, self.comparison, second)
        layout.setContentsMargins(8, 4, 8, 0)
        layout.setSpacing(2)
        for line in (first, second):
            line.setSpacing(6)
        self.setLayout(layout)
        for field in (self.time, self.target):
            field.refused.connect(workspace.status_message)
        workspace.changed.connect(self._show_inputs)
        workspace.results_changed.connect(self._show_results)
        self._show_inputs()
        self._show_results()

    def _set_time(self, text: str, merge: object) -> None:
        self._workspace.configure(_("Mission time"), merge, mission_time=parse_value(text))

    def _set_target(self, text: str, merge: object) -> None:
        self._workspace.configure(_("Target"), merge, target=optional_number(text))

    def _show_inputs(self) -> None:
        project = self._workspace.project
        self.time.show_value(number_text(project.mission_time))
        self.target.show_value(number_text(project.target))
        value = f"= {format_exact(project.mission_time)} " * isinstance(
            project.mission_time, Computed
        )
        self._unit.setText(value + time_unit(project.time_unit)[:20])

    def _show_results(self) -> None:
        results, colours = self._workspace.results, theme()
        empty = not self._workspace.project.system.nodes
        self.answer.setText("" if empty else _answer(results))
        self.verdict.setText("")
        if results and (i := results.indices) and results.project.target is not None:
            met = meets(results.project.target, i.P, i.Q, i.error)
            self.verdict.setText(
                _("within the error") if met is None else _("met") if met else _("not met")
            )
            self.verdict.setStyleSheet(
                f"font-weight: bold; color: {colours.good if met else colours.bad}"
            )
        if results:
            self.comparison.setText("\n".join(_comparisons(results)))
        self.comparison.setVisible(bool(self.comparison.text()))
        self.comparison.setEnabled(bool(results))

        problems = results.problems if results and not empty else []
        problem = self._problem = problems[0] if problems else None
        more = "  " + _("…and {n} more.", n=len(problems) - 1) if len(problems) > 1 else ""
        self.notice.setText(" ".join(problem.message.split()) + more if problem else "")
        self.notice.setToolTip(plain_tip(self.notice.text()))
        self.go.setVisible(bool(problem))
        self.go.setText(
            _("Estimate it") if problem and problem.setting == "simulation" else _("Show")
        )
        self.mend.setVisible(bool(problem and problem.two_way_mends))
        if problem:
            self.notice.setStyleSheet(
                f"color: {colours.bad if problem.blocking else colours.curves[1]}"
            )


def _answer(results: Results | None) -> str:
    if results is None:
        return _("Calculating…")
    if results.indices:
        text = _indices(results.project, results.indices)
        return f"{_('Without repair')}:  {text}" if results.repair else text
    return estimate_text(results.estimate) if results.estimate else _("No result yet")


def _indices(project: Project, indices: Indices) -> str:
    return "     ".join(headline(project, indices))


def _comparisons(results: Results) -> list[str]:
    lines = []
    if results.repair and (steady := results.repair.indices.availability):
        downtime = format_number(downtime_a_year(results.repair.indices))
        text = _(
            "With repair:  steady availability K = {K};  downtime {hours} h a year",
            K=format_probability(*steady, 9),
            hours=downtime,
        )
        lines.append(text)
    if now := results.what_if_indices:
        lines.append(f"{_('With the marked blocks failed')}:  {_indices(results.project, now)}")
    if (then := results.baseline_indices) and (now := results.indices):
        rise = then.Q - now.Q if now.Q < 0.5 else now.P - then.P
        change = f"ΔP = {'+' * (rise > 0)}{format_number(rise, 4)}"
        lines.append(f"{_('Baseline')}:  {_indices(results.project, then)}     {change}")
    return lines
