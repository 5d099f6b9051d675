"""The target that pays, and the button that hands it to allocation."""

from typing import Any

from relgui.errors import InputError
from relgui.gui.panels.document import DocumentPanel
from relgui.gui.widgets.controls import button
from relgui.gui.workspace import Workspace
from relgui.studies import allocation
from relgui.studies.study import Study, StudySubject
from relgui.text.catalogue import _


class PayingTargetPanel(DocumentPanel):
    needs_results = False  # a target is chosen before the blocks have data

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self.allocate = button(_("Allocate this target"), self._allocate)
        layout = self.settings.layout()
        assert layout
        layout.addWidget(self.allocate)

    def _allocate(self) -> None:
        workspace = self.workspace
        try:
            if not self.ready:
                raise InputError(_("No result yet"))
            subject = StudySubject(workspace.project, workspace.results)
            is_solved = workspace.results and workspace.results.analysis
            if is_solved and (cause := allocation.STUDY.unsolved(subject)):
                raise InputError(f"{allocation.STUDY.heading(workspace.project)}. {cause}")
            choice = self.study.answer(subject)
            workspace.configure(
                self.study.heading(workspace.project),
                target=choice.optimum.target,
                allocate_for="P",
                allocation_budget=None,
            )
        except InputError as error:
            workspace.status_message.emit(str(error))
        else:
            workspace.view_wanted.emit("allocation")
