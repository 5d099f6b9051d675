"""All the indices, and the curves as a table over a range of times."""

from functools import partial

from msgspec.structs import replace

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import Results, step_values, time_table
from relgui.gui.panels.panel import Panel
from relgui.gui.widgets.controls import button, column, number_text, plain_label, row
from relgui.gui.widgets.grid import Grid
from relgui.gui.workspace import Workspace
from relgui.model.project import Steps
from relgui.report.document.parts import Table
from relgui.report.results import tables
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _


class TablePanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._range = Steps(0, 1000, 100)
        self.grid, self.indices = Grid(), Grid()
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

    def compute(self, results: Results, analysis: Analysis) -> tuple[Steps, Table, Table, str]:
        times = time_table(analysis)
        curves = analysis.curves(step_values(times))
        table = tables.curves_table(results.project, curves)
        notes = " ".join(tables.notes(analysis, list(curves.hazard)))
        return times, table, tables.indices_table(results), notes

    def present(self, content: tuple[Steps, Table, Table, str]) -> None:
        self._range, table, indices, notes = content
        self.grid.show_table(table)
        self.indices.show_table(indices)
        self._notes.setText(notes)
        self._notes.setVisible(bool(notes))
        self._show_range()

    def _show_range(self) -> None:
        for key, field in self.fields.items():
            field.show_value(number_text(getattr(self.workspace.project.table or self._range, key)))

    def _set(self, key: str, text: str, merge: object) -> None:
        table = replace(self.workspace.project.table or self._range, **{key: parse_value(text)})
        self.workspace.configure(_("Change the range"), merge, table=table)
