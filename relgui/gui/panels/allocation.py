"""What each block must reach for the target."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QSplitter

from relgui.errors import InputError
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.bars import BarChart
from relgui.gui.widgets.controls import button, choice
from relgui.gui.widgets.editable_grid import EditableGrid
from relgui.gui.widgets.fields import EntryField, number_text, optional_number
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.widgets.note_strip import NoteStrip
from relgui.gui.workspace import Workspace
from relgui.model.design_settings import AllocationBudget
from relgui.report.design.allocation_notes import parts_hint
from relgui.report.document.parts import BarPlot
from relgui.report.results.allocation import AllocationReport
from relgui.studies.study import Study
from relgui.synthesis.allocation.methods import METHODS
from relgui.synthesis.allocation.problem import budget_of, target_kind
from relgui.synthesis.allocation.requirements import TARGETS
from relgui.text.availability import parse_availability, required_availability_text
from relgui.text.catalogue import N_, _
from relgui.text.quantities import optional_time

_BUDGETS = {"cost": N_("Budget of cost"), "mass": N_("Budget of mass")}


class AllocationPanel(StudyPanel):
    needs_results = False  # a target is allocated before the blocks have data

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._view: AllocationReport | None = None
        # Until P has a target, a project that asks about availability cannot hold that choice.
        self._chose_P = False
        self.method = choice(
            {key: _(m.title) for key, m in METHODS.items()}, partial(self._set, "allocation")
        )
        self.method.setAccessibleName(_("Method"))
        kinds = {key: _(kind.title) for key, kind in TARGETS.items()}
        self.kind = choice(
            kinds | {key: _(title) for key, title in _BUDGETS.items()}, self._choose_kind
        )
        self.target = EntryField(self._set_target, 90)
        self.target.setAccessibleName(_("Target or budget"))
        self.target.refused.connect(workspace.status_message)
        self.compare = QCheckBox(_("Compare methods"))
        self.compare.clicked.connect(lambda on: self._set("compare_methods", on))
        self.apply = button(_("Apply to diagram"), self._apply)
        self.grid = EditableGrid(workspace, sortable=True)
        self.grid.setAccessibleName(_("Requirements, predictions and margins"))
        self.chart, self.note = BarChart(), NoteStrip()
        self.chart.setAccessibleName(_("Required against predicted"))
        self._panes = QSplitter()
        for stretch, pane in ((3, self.grid), (1, self.chart)):
            self._panes.addWidget(pane)
            self._panes.setStretchFactor(self._panes.indexOf(pane), stretch)
        self._panes.setSizes([3000, 1000])
        copy = button(_("Copy the table"), partial(self.grid.copy, True))
        target = plain_label(_("Target")), self.kind, self.target
        controls = row(self.method, *target, self.compare, self.apply, copy, None)
        self.arrange(column(self._panes, self.note), controls)
        workspace.changed.connect(self._show_settings)
        self._show_settings()

    def present(self, content: AllocationReport) -> None:
        self._view = content
        self.grid.show_table(content.comparison or content.table)
        self._show_note()
        self.chart.show_bars(content.bars or BarPlot("", [], [("", [])]))

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._chose_P = False
        self._show_settings()

    @property
    def _shown_kind(self) -> str:
        project = self.workspace.project
        if budget := budget_of(project):
            return budget.resource
        if self._chose_P:
            return project.allocate_for
        return target_kind(project)

    def _choose_kind(self, kind: str) -> None:
        """Only least cost can spend a budget, so choosing a budget chooses that method too."""
        self._chose_P = kind == "P"
        settings: dict[str, Any] = {"allocate_for": kind, "allocation_budget": None}
        if kind in _BUDGETS and kind != self._shown_kind:
            budget = AllocationBudget(resource="mass" if kind == "mass" else "cost")
            settings = {
                "allocate_for": "P",
                "allocation_budget": budget,
                "allocation": "least-cost",
            }
        elif kind in _BUDGETS:
            settings = {"allocate_for": "P"}
        self.workspace.configure(_("Allocation"), **settings)
        self._show_settings()
        self._show_note()

    def _show_note(self) -> None:
        view = self._view
        if self._shown_kind not in (target_kind(self.workspace.project), *_BUDGETS):
            self.note.setText(_("Type the target P. Until then, the availability is allocated."))
        elif view:
            hint = parts_hint(view.allocation) if view.allocation else ""
            self.note.setText(view.left_out or f"{hint} {view.note}".strip())

    def _set(self, key: str, value: object, merge: object = None) -> None:
        self.workspace.configure(_("Allocation"), merge, **{key: value})

    def _set_target(self, text: str, merge: object) -> None:
        if budget := budget_of(self.workspace.project):
            self._set("allocation_budget", replace(budget, limit=optional_number(text)), merge)
            return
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
        budget = budget_of(project)
        target = budget.limit if budget else getattr(project, TARGETS[kind].project_key)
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
