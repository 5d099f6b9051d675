"""The best ages of replacement, which one button puts into the blocks."""

from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from relgui.errors import InputError
from relgui.gui.panels.document import DocumentPanel
from relgui.gui.widgets.controls import button
from relgui.gui.workspace import Workspace
from relgui.model.edits import with_nodes
from relgui.report.document.parts import WorkingStep
from relgui.studies.study import Study, StudySubject
from relgui.text.catalogue import _
from relgui.text.markup import typesetting


class ReplacementPanel(DocumentPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        self._best_ages: dict[str, float] = {}
        super().__init__(workspace, study)
        self.steps.setFixedWidth(190)

    def controls(self) -> list[QWidget]:
        self.schedule = button(_("Replace at the best ages"), self._schedule)
        return [self.schedule]

    def compute(self, subject: StudySubject) -> Any:
        policies = self.study.answer(subject)
        if refusal := self.study.refusal(policies):
            raise InputError(refusal)
        with typesetting():
            return policies.best_ages, self.study.steps(policies, subject.project)

    def present(self, content: Any) -> None:
        steps: list[WorkingStep]
        self._best_ages, steps = content
        self.schedule.setEnabled(bool(self._best_ages))
        super().present(steps)

    def _schedule(self) -> None:
        """The cost curve is flat at its bottom, so three figures of the age lose nothing."""
        project, blocks = self.workspace.project, []
        for block in project.blocks if self.ready else ():
            if block.replacement and (age := self._best_ages.get(block.id)):
                plan = replace(
                    block.replacement, age=float(f"{age:.3g}"), interval=None, first=None
                )
                blocks.append(replace(block, replacement=plan))
        self.workspace.apply(_("Planned replacement"), with_nodes(project, blocks))
