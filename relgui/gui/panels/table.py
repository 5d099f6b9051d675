"""All the indices, and the curves as a table over a range of times."""

from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from relgui.analysis.results import step_values, time_table
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import number_text
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.project import Steps
from relgui.report.document.parts import Table
from relgui.report.results import tables
from relgui.report.results.downtime import availability_curves_table, availability_table
from relgui.report.results.safety import band_caveat, safety_table, sawtooth_table
from relgui.studies.study import Study, StudySubject
from relgui.text.catalogue import _
from relgui.text.quantities import parse_time


class _Tables(NamedTuple):
    times: Steps
    curves: Table
    indices: Table
    notes: str


class TablePanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._range = Steps(0, 1000, 100)
        self.grid, self.indices = TableGrid(sortable=True), TableGrid()
        self._notes = plain_label(wrap=True)
        controls = row()
        self.fields = self.range_fields(controls, self._set, 90)
        controls.addWidget(
            button(
                _("Automatic range"),
                partial(workspace.configure, _("Change the range"), table=None),
            )
        )
        self.copy = button(_("Copy the table"), partial(self.grid.copy, True))
        controls.addWidget(self.copy)
        controls.addStretch()
        content = row(self.grid, column(self.indices, self._notes))
        content.setStretch(0, 2)
        content.setStretch(1, 3)
        self.arrange(content, controls)
        workspace.changed.connect(self._show_range)
        self._show_range()

    def compute(self, subject: StudySubject) -> _Tables:
        result = super().compute(subject)
        times = time_table(result.analysis)
        if safety := result.results.asked_safety:
            curves_table = sawtooth_table(safety, step_values(times))
            return _Tables(times, curves_table, safety_table(result.results), band_caveat())
        if result.results.long_run and result.results.repair:
            curves_table = availability_curves_table(
                subject.project, result.results.repair, step_values(times)
            )
            return _Tables(times, curves_table, availability_table(result.results), "")
        curves = result.analysis.curves(step_values(times))
        return _Tables(
            times,
            tables.curves_table(subject.project, curves),
            tables.indices_table(result.results),
            " ".join(tables.notes(result.analysis, list(curves.hazard))),
        )

    def present(self, content: _Tables) -> None:
        self._range, notes = content.times, content.notes
        self.grid.show_table(content.curves)
        self.indices.show_table(content.indices)
        self._notes.setText(notes)
        self._notes.setVisible(bool(notes))
        self._show_range()

    def _show_range(self) -> None:
        for key, field in self.fields.items():
            field.show_value(number_text(getattr(self.workspace.project.table or self._range, key)))

    def _set(self, key: str, text: str, merge: object) -> None:
        table = replace(self.workspace.project.table or self._range, **{key: parse_time(text)})
        self.workspace.configure(_("Change the range"), merge, table=table)
