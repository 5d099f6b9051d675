"""The line that is always in sight: the time, the target, and the answer."""

import re
from typing import Any

from PySide6.QtWidgets import QWidget

from relgui.editing.design_inputs import parse_pfd_target
from relgui.gui.application.theme import theme
from relgui.gui.inspector.form import fill_choices
from relgui.gui.widgets.controls import choice
from relgui.gui.widgets.fields import EntryField, number_text, optional_number
from relgui.gui.widgets.labels import ElidedLabel, embolden, plain_label
from relgui.gui.widgets.layouts import row
from relgui.gui.workspace import Workspace
from relgui.model.edits import with_question
from relgui.model.project import Project
from relgui.text.arithmetic import ComputedNumber
from relgui.text.availability import parse_availability, required_availability_text
from relgui.text.catalogue import _
from relgui.text.numbers import format_exact
from relgui.text.quantities import parse_time
from relgui.text.units import time_unit


def _briefly(answer: str) -> str:
    """Close up an answer, and drop the times that it repeats in brackets in another unit."""
    return re.sub(r" \(\d[^()]*\)", "", answer).replace("     ", "   ")


class SummaryLine(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.time = EntryField(self._set_time, 84)
        self.target = EntryField(self._set_target, 76)
        self.time.setAccessibleName(_("Mission time"))
        self.time.setToolTip(_("Mission time"))
        self.target.setAccessibleName(_("Target"))
        self._unit, self.verdict, self.answer = plain_label(), plain_label(), ElidedLabel(_briefly)
        embolden(self.answer)
        self.question = choice({}, self._set_question)
        self.question.setAccessibleName(_("Question"))
        self.question.setToolTip(
            _("What is asked: will it last, how much is it down, or will it act on demand?")
        )
        self._target_label = plain_label()
        # The verdict's room is kept, so that the target's field does not move as it is typed in.
        self.verdict.setMinimumWidth(self.answer.fontMetrics().horizontalAdvance(_("not met")))
        layout = row(self.question, plain_label("t ="), self.time, self._unit, self.answer)
        layout.insertSpacing(4, 10)
        layout.setStretchFactor(self.answer, 1)
        for widget in (self._target_label, self.target, self.verdict):
            layout.addWidget(widget)
        layout.setContentsMargins(6, 3, 6, 2)
        layout.setSpacing(6)
        self.setLayout(layout)
        self.setFixedHeight(self.question.sizeHint().height() + 5)
        for field in (self.time, self.target):
            field.refused.connect(workspace.status_message)
        workspace.changed.connect(self._show_inputs)
        workspace.results_changed.connect(self._show_results)
        workspace.simulated.connect(self._show_results)
        self._show_inputs()
        self._show_results()

    def _set_time(self, text: str, merge: object) -> None:
        self._workspace.configure(_("Mission time"), merge, mission_time=parse_time(text))

    def _set_target(self, text: str, merge: object) -> None:
        if self._workspace.project.asks_safety:
            self._workspace.configure(_("Target"), merge, target_pfd=parse_pfd_target(text))
        elif self._workspace.project.asks_availability:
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
        self.question.setVisible(
            is_repaired or project.has_proof_tests or project.asked != "mission"
        )
        questions = [(_("Mission"), "mission"), (_("On demand"), "safety")]
        if not project.has_proof_tests:  # with them there is no steady state
            questions.insert(1, (_("Availability"), "availability"))
        fill_choices(self.question, questions, project.asked)
        if project.asks_safety:
            self._target_label.setText(_("Target") + " PFD <")
            self.target.setToolTip(_("A PFDavg, such as 1e-3, or a band, such as SIL 2"))
            self.target.show_value(number_text(project.target_pfd))
            return
        if not project.asks_availability:
            self._target_label.setText(_("Target") + " P ≥")
            self.target.setToolTip("")
            self.target.show_value(number_text(project.target))
            return
        self._target_label.setText(_("Target"))
        self.target.setToolTip(_("An availability, such as 99.99 %, or a downtime, such as 1 h/yr"))
        required = project.target_availability
        self.target.show_value(required_availability_text(required) if required else "")

    def _show_results(self) -> None:
        workspace = self._workspace
        results, text = workspace.shown_results, ""
        if workspace.project.system.nodes:
            from relgui.gui.window.answers import answer_text

            text = answer_text(results)
        if workspace.rest:
            text = f"{_('Incomplete')}:  {text}"
        self.answer.setText(text)
        self.answer.setStyleSheet(f"color: {theme().of_problem(False)}" if workspace.rest else "")
        self._show_verdict()

    def _show_verdict(self) -> None:
        self.verdict.setText("")
        if not self._workspace.results:
            return
        from relgui.gui.window.answers import verdict_of

        if verdict := verdict_of(self._workspace.results):
            text, is_met = verdict
            colour = theme().good if is_met else theme().bad
            self.verdict.setText(text)
            self.verdict.setStyleSheet(f"font-weight: bold; color: {colour}")
