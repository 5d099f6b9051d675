"""What each block must reach for the target."""

from functools import partial
from typing import Any

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox

from relgui.errors import InputError
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.bars import BarChart
from relgui.gui.widgets.controls import button, choice
from relgui.gui.widgets.editable_grid import EditableGrid
from relgui.gui.widgets.fields import EntryField, number_text, optional_number
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.report.results.allocation import AllocationReport
from relgui.studies.study import Study
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import target_kind
from relgui.synthesis.allocation.requirements import TARGETS
from relgui.text.availability import parse_availability, required_availability_text
from relgui.text.catalogue import _
from relgui.text.quantities import optional_time


class AllocationPanel(StudyPanel):
    needs_results = False  # a target is allocated before the blocks have data

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._view: AllocationReport | None = None
        self.chart: Any = None
        # Until P has a target, a project that asks about availability cannot hold that choice.
        self._chose_P = False
        self.method = choice(
            {key: _(m.title) for key, m in METHODS.items()}, partial(self._set, "allocation")
        )
        self.kind = choice(
            {key: _(title) for key, (title, _key) in TARGETS.items()},
            self._choose_kind,
        )
        self.target = EntryField(self._set_target, 90)
        self.target.refused.connect(workspace.status_message)
        self.compare = QCheckBox(_("Compare methods"))
        self.compare.clicked.connect(lambda on: self._set("compare_methods", on))
        self.apply = button(_("Apply to diagram"), self._apply)
        self.grid = EditableGrid(workspace)
        self.note = plain_label(wrap=True)
        self._content = row(self.grid)
        self._content.setStretch(0, 3)
        copy = button(_("Copy the table"), partial(self.grid.copy, True))
        controls = row(
            self.method,
            plain_label(_("Target")),
            self.kind,
            self.target,
            self.compare,
            self.apply,
            copy,
            None,
        )
        self.arrange(column(self._content, self.note), controls)
        workspace.changed.connect(self._show_settings)
        self._show_settings()

    def present(self, content: AllocationReport) -> None:
        self._view = content
        self.grid.show_table(content.comparison or content.table)
        self._show_note()
        if self.chart is None:
            self.chart = BarChart()
            self._content.addWidget(self.chart, 1)
        self.chart.setVisible(bool(content.bars))
        if content.bars:
            self.chart.show_bars(content.bars)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._chose_P = False
        self._show_settings()

    @property
    def _shown_kind(self) -> str:
        project = self.workspace.project
        if self._chose_P:
            return project.allocate_for
        return target_kind(project)

    def _choose_kind(self, kind: str) -> None:
        self._chose_P = kind == "P"
        self._set("allocate_for", kind)
        self._show_settings()
        self._show_note()

    def _show_note(self) -> None:
        if self._shown_kind != target_kind(self.workspace.project):
            self.note.setText(_("Type the target P. Until then, the availability is allocated."))
        elif self._view:
            self.note.setText(self._view.left_out or self._view.note)

    def _set(self, key: str, value: object, merge: object = None) -> None:
        self.workspace.configure(_("Allocation"), merge, **{key: value})

    def _set_target(self, text: str, merge: object) -> None:
        kind = self._shown_kind
        if kind == "availability" and text.strip():
            target: float | None = parse_availability(text)
        elif kind == "mttf":
            target = optional_time(text)
        else:
            target = optional_number(text)
        self._chose_P = kind == "P"
        self._set(TARGETS[kind].project_key, target, merge)

    def _show_settings(self) -> None:
        project = self.workspace.project
        self.method.setCurrentIndex(self.method.findData(project.allocation))
        kind = self._shown_kind
        self.kind.setCurrentIndex(self.kind.findData(kind))
        target = getattr(project, TARGETS[kind].project_key)
        if kind == "availability" and target is not None:
            self.target.show_value(required_availability_text(target))
        else:
            self.target.show_value(number_text(target))
        self.compare.setChecked(project.compare_methods)

    def _apply(self) -> None:
        try:
            if not (self.ready and self._view and self._view.allocation):
                raise InputError(_("No result yet"))
            self.apply_design(_("Allocation"), self._view.allocation.design())
        except InputError as error:
            self.workspace.status_message.emit(str(error))
