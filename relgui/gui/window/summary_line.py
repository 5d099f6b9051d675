"""The line that is always in sight: the time, the target, and the answer or what is missing."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from relgui.analysis.downtime import LongRun
from relgui.analysis.repair import annual_downtime
from relgui.analysis.results import ReliabilityIndices, Results
from relgui.gui.application.theme import theme
from relgui.gui.widgets.controls import button, choice
from relgui.gui.widgets.fields import EntryField, number_text, optional_number
from relgui.gui.widgets.labels import embolden, plain_label, plain_tip
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.edits import with_question
from relgui.model.problems import Problem
from relgui.model.project import Project
from relgui.report.results.downtime import availability_headline, why_no_availability
from relgui.report.results.tables import estimate_text
from relgui.report.results.verdict import headline, meets
from relgui.text.arithmetic import ComputedNumber
from relgui.text.availability import format_downtime, parse_availability, required_availability_text
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact, format_number, format_probability
from relgui.text.quantities import parse_time
from relgui.text.units import time_unit


class SummaryLine(QWidget):
    problem_chosen = Signal(object)
    mend_wanted = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._problem: Problem | None = None
        self.time = EntryField(self._set_time, 84)
        self.target = EntryField(self._set_target, 84)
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
        questions = {"mission": _("Mission"), "availability": _("Availability")}
        self.question = choice(questions, self._set_question)
        self.question.setAccessibleName(_("Question"))
        self.question.setToolTip(
            _("What is asked: will it last the mission, or how much is it down?")
        )
        self._target_label = plain_label()
        first = row(self.question, plain_label("t ="), self.time, self._unit, self.answer)
        first.setStretchFactor(self.answer, 1)
        self.answer.setIndent(14)
        for widget in (self._target_label, self.target, self.verdict):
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
        self._workspace.configure(_("Mission time"), merge, mission_time=parse_time(text))

    def _set_target(self, text: str, merge: object) -> None:
        if self._workspace.project.asks_availability:
            required = parse_availability(text) if text.strip() else None
            self._workspace.configure(_("Target"), merge, target_availability=required)
        else:
            self._workspace.configure(_("Target"), merge, target=optional_number(text))

    def _set_question(self, question: Any) -> None:
        self._workspace.apply(_("Question"), with_question(self._workspace.project, question))

    def _show_inputs(self) -> None:
        project = self._workspace.project
        self.time.show_value(number_text(project.mission_time))
        self._show_question(project)
        text = time_unit(project.time_unit)[:20]
        if isinstance(project.mission_time, ComputedNumber):
            text = f"= {format_exact(project.mission_time)} {text}"
        self._unit.setText(text)

    def _show_question(self, project: Project) -> None:
        """The choice of question appears with the first repair, so a lab does not show it."""
        is_repaired = any(element.repair for element in project.elements)
        self.question.setVisible(is_repaired or project.asks_availability)
        self.question.setCurrentIndex(int(project.asks_availability))
        if not project.asks_availability:
            self._target_label.setText(_("Target") + " P ≥")
            self.target.setPlaceholderText("")
            self.target.show_value(number_text(project.target))
            return
        self._target_label.setText(_("Target"))
        self.target.setPlaceholderText(required_availability_text(0.9999))
        required = project.target_availability
        self.target.show_value(required_availability_text(required) if required else "")

    def _show_results(self) -> None:
        results = self._workspace.results
        has_nodes = bool(self._workspace.project.system.nodes)
        self.answer.setText(_answer_text(results) if has_nodes else "")
        self._show_verdict(results)
        if results:
            self.comparison.setText("\n".join(_comparison_lines(results)))
        self.comparison.setVisible(bool(self.comparison.text()))
        self.comparison.setEnabled(bool(results))
        if results and has_nodes:
            self._show_first_problem(results.problems)
        else:
            self._show_first_problem([])

    def _show_verdict(self, results: Results | None) -> None:
        self.verdict.setText("")
        if not results or not results.indices:
            return
        project, indices, long_run = results.project, results.indices, results.long_run
        if long_run and project.target_availability is not None:
            met = meets(project.target_availability, long_run.K, long_run.U)
        elif not project.asks_availability and project.target is not None:
            met = meets(project.target, indices.P, indices.Q, indices.error)
        else:
            return
        if met is None:
            text, colour = _("within the error"), theme().bad
        elif met:
            text, colour = _("met"), theme().good
        else:
            text, colour = _("not met"), theme().bad
        self.verdict.setText(text)
        self.verdict.setStyleSheet(f"font-weight: bold; color: {colour}")

    def _show_first_problem(self, problems: Sequence[Problem]) -> None:
        problem = self._problem = next(iter(problems), None)
        text, button_title = "", _("Show")
        if problem:
            text = " ".join(problem.message.split())
            if len(problems) > 1:
                text += "  " + _("…and {n} more.", n=len(problems) - 1)
            if problem.setting == "simulation":
                button_title = _("Estimate it")
            self.notice.setStyleSheet(f"color: {theme().of_problem(problem.blocking)}")
        self.notice.setText(text)
        self.notice.setToolTip(plain_tip(text))
        self.go.setVisible(bool(problem))
        self.go.setText(button_title)
        self.mend.setVisible(bool(problem and problem.fixed_by_two_way))


def _answer_text(results: Results | None) -> str:
    if results is None:
        return _("Calculating…")
    if results.long_run:
        return _long_run_text(results.long_run)
    if reason := why_no_availability(results):
        return reason
    if results.indices:
        text = _indices_text(results.project, results.indices)
        if results.repair:
            return f"{_('Without repair')}:  {text}"
        return text
    if results.estimate:
        return estimate_text(results.estimate)
    return _("No result yet")


def _indices_text(project: Project, indices: ReliabilityIndices) -> str:
    return "     ".join(headline(project, indices))


def _long_run_text(long_run: LongRun) -> str:
    return "     ".join(availability_headline(long_run))


def _availability_comparisons(results: Results, long_run: LongRun) -> list[str]:
    lines = []
    if marked := results.what_if_long_run:
        lines.append(f"{_('With the marked blocks failed')}:  {_long_run_text(marked)}")
    if baseline := results.baseline_long_run:
        saved = baseline.downtime - long_run.downtime
        change = _("saved since: {downtime}", downtime=format_downtime(saved))
        if saved < 0:
            change = _("added since: {downtime}", downtime=format_downtime(-saved))
        lines.append(f"{_('Baseline')}:  {_long_run_text(baseline)}     {change}")
    elif results.baseline:
        lines.append(f"{_('Baseline')}:  {_('it has no steady availability')}")
    return lines


def _reliability_gain(baseline: ReliabilityIndices, current: ReliabilityIndices) -> float:
    """Give ΔP = P − P₀ = Q₀ − Q. The smaller of P and Q is used, since it keeps more digits."""
    if current.Q < 0.5:
        return baseline.Q - current.Q
    return current.P - baseline.P


def _comparison_lines(results: Results) -> list[str]:
    if results.long_run:
        return _availability_comparisons(results, results.long_run)
    lines = []
    if results.project.asks_availability and results.indices:
        lines.append(f"{_('Without repair')}:  {_indices_text(results.project, results.indices)}")
    if results.repair and (steady := results.repair.indices.availability):
        downtime = format_number(annual_downtime(results.repair.indices))
        text = _(
            "With repair:  steady availability K = {K};  downtime {hours} h a year",
            K=format_probability(*steady, 9),
            hours=downtime,
        )
        lines.append(text)
    if results.what_if_indices:
        text = _indices_text(results.project, results.what_if_indices)
        lines.append(f"{_('With the marked blocks failed')}:  {text}")
    if results.baseline_indices and results.indices:
        text = _indices_text(results.project, results.baseline_indices)
        gain = _reliability_gain(results.baseline_indices, results.indices)
        sign = "+" if gain > 0 else ""
        lines.append(f"{_('Baseline')}:  {text}     ΔP = {sign}{format_number(gain, 4)}")
    return lines
