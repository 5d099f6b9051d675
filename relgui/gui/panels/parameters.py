"""The project's parameters, and a sweep over one of them."""

from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QComboBox, QWidget

from relgui.errors import InputError
from relgui.gui.inspector.form import fill_choices
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.panels.parameter_list import ParameterList
from relgui.gui.widgets.controls import choice
from relgui.gui.widgets.fields import number_text
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.parameters import values_of
from relgui.model.project import Sweep
from relgui.report.document.parts import Plot, Table
from relgui.report.lifecycle.comparison import beside_exact, comparison_note
from relgui.studies.study import Study, StudySubject
from relgui.studies.sweep import SweptParameter
from relgui.synthesis.sweep import default_sweep
from relgui.text.arithmetic import parse_value
from relgui.text.catalogue import _


class ParametersPanel(QWidget):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__()
        self.list, self.sweep = ParameterList(workspace), SweepPanel(workspace, study)
        self.list.setFixedWidth(370)
        layout = row(self.list, self.sweep)
        layout.setContentsMargins(6, 4, 0, 2)
        self.setLayout(layout)


class SweepPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self.parameter = choice({}, self._choose)
        self.parameter.setMinimumWidth(110)
        controls = row(plain_label(_("Sweep")), self.parameter)
        self.fields = self.range_fields(controls, self._set, 80)
        controls.addStretch()
        self._plots: dict[str, Plot] = {}
        self.plotted = choice({}, self._show_plot)
        self.plotted.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.plotted.setAccessibleName(_("Plots"))
        self.plotted.hide()
        controls.addWidget(self.plotted)
        self.grid, self.note = TableGrid(sortable=True), plain_label(wrap=True)
        self.grid.setAccessibleName(_("Sweep"))
        self.chart: Any = None
        self._row = row(self.grid)
        self._row.setStretch(0, 3)
        self.arrange(column(self._row, self.note), controls)
        workspace.changed.connect(self._show_settings)
        self._show_settings()

    def compute(self, subject: StudySubject) -> Any:
        if not subject.project.sweep:
            raise InputError(
                _(
                    "Any number field takes arithmetic on the parameters, such as 90 + 5N. "
                    "In a block's data, i is the block's number: (0.2·i + N/100)·10⁻³.\n"
                    "Choose a parameter above for a table and a plot over its values."
                )
            )
        return super().compute(subject)

    def present(self, content: SweptParameter) -> None:
        plots, table = content.simulated_plots, content.table
        if content.is_exact:
            plots += content.plots
        else:
            table = Table(table.header[:1], [cells[:1] for cells in table.rows], 0)
        notes = comparison_note(content.life_cycles) or " ".join(content.notes)
        self.grid.show_table(beside_exact(table, content.life_cycles))
        self.note.setText(notes)
        self.note.setVisible(bool(notes))
        if plots and not self.chart:
            from relgui.gui.widgets.charts import KeyedChart

            self.chart = KeyedChart()
            self._row.addWidget(self.chart, 2)
        if self.chart:
            self.chart.setVisible(bool(plots))
        self._plots = {plot.y_label: plot for plot in plots}
        offers_choice = len(plots) > 1 and self.workspace.project.asked != "mission"
        self.plotted.setVisible(offers_choice)
        if plots:
            title = self.plotted.currentData()
            if not offers_choice or title not in self._plots:
                title = plots[0].y_label
            fill_choices(self.plotted, [(each, each) for each in self._plots], title)
            self._show_plot(title)

    def _show_plot(self, title: str) -> None:
        plot, values = self._plots[title], values_of(self.workspace.project.parameters)
        self.chart.show_plot(plot, values.get(plot.x_label, 0))

    def _choose(self, name: str) -> None:
        sweep = default_sweep(self.workspace.project, name) if name else None
        self.workspace.configure(_("Sweep"), sweep=sweep)

    def _set(self, key: str, text: str, merge: object) -> None:
        if sweep := self.workspace.project.sweep:
            self.workspace.configure(
                _("Sweep"), merge, sweep=replace(sweep, **{key: parse_value(text)})
            )

    def _show_settings(self) -> None:
        project = self.workspace.project
        sweep: Sweep | None = project.sweep
        names = [(_("None"), ""), *((p.name, p.name) for p in project.parameters)]
        fill_choices(self.parameter, names, sweep.parameter if sweep else "")
        for key, field in self.fields.items():
            field.setEnabled(bool(sweep))
            field.show_value(number_text(getattr(sweep, key, None)))
