"""The working, one step at a time, with the choice of pivots."""

from typing import Any

from PySide6.QtWidgets import QComboBox

from relgui.gui.panels.document import DocumentPanel
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import holder, row
from relgui.gui.workspace import Workspace
from relgui.report.document.parts import DocumentPart, PictureRow, WorkingStep
from relgui.studies.study import Study
from relgui.text.catalogue import _


class WorkingPanel(DocumentPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self.pivot = QComboBox()
        self.pivot.activated.connect(self._choose_pivot)
        self._pivot_row = holder(row(plain_label(_("Pivot on")), self.pivot))
        self.side.insertWidget(1, self._pivot_row)

    def in_order(self, step: WorkingStep) -> list[DocumentPart]:
        """The pictures come last, so that the formulas show in a low panel without scrolling."""
        return sorted(step.parts, key=lambda part: isinstance(part, PictureRow))

    def show_step(self, step: WorkingStep) -> None:
        super().show_step(step)
        self._pivot_row.setVisible(bool(step.choice))
        self.pivot.clear()
        if choice := step.choice:
            self.pivot.addItem(_("Automatic"), "")
            for key, name in choice.options.items():
                self.pivot.addItem(name[:20], key)
            self.pivot.setCurrentIndex(self.pivot.findData(choice.current) if choice.chosen else 0)

    def _choose_pivot(self) -> None:
        if choice := self.step.choice:
            pivots = dict(self.workspace.project.pivots) | {
                choice.subproblem: self.pivot.currentData()
            }
            self.workspace.configure(
                _("Choose the pivot"), pivots=tuple(p for p in pivots.items() if p[1])
            )
