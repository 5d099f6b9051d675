"""The variants of the design: their table and plot, and the commands for the chosen one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QAbstractItemView

from relgui.drawing.layout import with_positions
from relgui.editing.typed_goals import own_parameters_text, parse_own_parameters
from relgui.errors import InputError
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import EntryField, finish_typing
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model import variants
from relgui.model.project import Project, Variant
from relgui.report.lifecycle.comparison import beside_exact, comparison_note, worth_findings
from relgui.report.results.variants import table_notes, variant_notes, variants_table
from relgui.studies.study import Study
from relgui.studies.variants import ComparedVariants
from relgui.text.catalogue import _


class VariantsPanel(StudyPanel):
    needs_results = False  # an unfinished design must not lock the user out of the others

    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._compared: ComparedVariants | None = None
        self._row = 0
        self.keep = button(_("Keep a copy"), self._keep)
        self.keep.setToolTip(_("Keep the design as it is now under a name, and go on editing."))
        self.name = self._field(_("Name"), self._rename)
        self.parameters = self._field(_("Own parameters"), self._set_parameters)
        self.parameters.setPlaceholderText(_("as in the project"))
        self._parameters_label = plain_label(_("Own parameters"))
        self.open = button(_("Open"), self._open)
        self.open.setToolTip(
            _("Edit this variant. The design that is open now stays in the table.")
        )
        self.first = button(_("Put first"), self._put_first)
        self.first.setToolTip(_("The gains are counted from the first variant."))
        self.delete = button(_("Delete"), self._delete)
        controls = row(
            self.keep,
            plain_label(_("Name")),
            self.name,
            self._parameters_label,
            self.parameters,
            self.open,
            self.first,
            self.delete,
        )
        self.grid, self.note = TableGrid(sortable=True), plain_label(wrap=True)
        self.grid.setAccessibleName(_("Variants"))
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.grid.selectionModel().selectionChanged.connect(self._follow_selection)
        self.grid.horizontalHeader().sortIndicatorChanged.connect(self._select_row)
        self.grid.doubleClicked.connect(self._open)
        self.chart: Any = None
        self._content = row(column(self.grid, self.note))
        self._content.setStretch(0, 3)
        self.arrange(self._content, controls)
        workspace.changed.connect(self._show_chosen)
        self._show_chosen()

    def present(self, content: ComparedVariants) -> None:
        self._compared = content
        table = variants_table(content.project, content.rows)
        rows = [list(cells) for cells in table.rows]
        for cells, solved in zip(rows, content.rows):
            if solved.variant.open and solved.variant.name:
                cells[0] = _("{name} (open)", name=cells[0])
        self.grid.show_table(beside_exact(replace(table, rows=rows), content.life_cycles))
        self._select_row()
        has_plot = content.plot and not content.life_cycles  # their columns need the room
        if has_plot and not self.chart:
            from relgui.gui.widgets.charts import KeyedChart

            self.chart = KeyedChart()
            self.chart.setAccessibleName(_("The variants over time"))
            self._content.addWidget(self.chart, 1)
        if self.chart:
            self.chart.setVisible(bool(has_plot))
        if content.plot and has_plot:
            self.chart.show_plot(content.plot, content.project.mission_time)
        self._show_chosen()

    @property
    def _chosen(self) -> Variant:
        listed = variants.listed_variants(self.workspace.project)
        self._row = min(self._row, len(listed) - 1)
        return listed[self._row]

    def _field(self, name: str, commit: Callable[[str, object], None]) -> EntryField:
        field = EntryField(commit)
        field.setAccessibleName(name)
        field.refused.connect(self.workspace.status_message)
        return field

    def _select_row(self) -> None:
        if self._row in self.grid.source.order:
            self.grid.selectRow(self.grid.source.order.index(self._row))

    def _follow_selection(self) -> None:
        if rows := self.grid.selected_rows():
            self._row = self.grid.source.order[rows[0]]
            self._show_chosen()

    def _show_chosen(self) -> None:
        chosen, compared = self._chosen, self._compared
        self.name.show_value(chosen.name)
        self.name.setPlaceholderText(variants.variant_title(chosen))
        self.parameters.show_value(own_parameters_text(chosen.parameters))
        for widget in (self._parameters_label, self.parameters):
            widget.setVisible(bool(self.workspace.project.parameters))
        for control in (self.parameters, self.open, self.delete):
            control.setEnabled(not chosen.open)
        self.first.setEnabled(self._row > 0)
        if compared and self._row < len(compared.rows):
            notes = list(variant_notes(compared.project, compared.rows[self._row]))
            if compared.life_cycles:
                notes = [
                    *worth_findings(compared.life_cycles),
                    comparison_note(compared.life_cycles),
                ]
            elif not notes:
                caption = variants_table(compared.project, compared.rows).caption
                notes = [f"{caption}.", *table_notes(compared.project, compared.rows)]
            self.note.setText(" ".join(notes))

    def _change(self, title: str, edit: Callable[[Project], Project]) -> bool:
        finish_typing()
        try:
            self.workspace.apply(title, edit(self.workspace.project))
        except InputError as error:
            self.workspace.status_message.emit(str(error))
            return False
        return True

    def _choose(self, name: str) -> None:
        names = [variant.name for variant in variants.listed_variants(self.workspace.project)]
        self._row = names.index(name)
        self._show_chosen()

    def _keep(self) -> None:
        finish_typing()
        name = variants.unused_name(self.workspace.project)
        if self._change(_("Keep a copy"), lambda project: variants.with_design_kept(project, name)):
            self._choose(name)
            self.name.setFocus()
            self.name.selectAll()

    def _rename(self, text: str, merge: object) -> None:
        project = variants.with_variant_renamed(self.workspace.project, self._row, text.strip())
        self.workspace.apply(_("Rename the variant"), project, merge)

    def _set_parameters(self, text: str, merge: object) -> None:
        project = self.workspace.project
        own = parse_own_parameters(project, text)
        project = variants.with_own_parameters(project, self._row, own)
        self.workspace.apply(_("Change the parameters"), project, merge)

    def _put_first(self) -> None:
        if self._change(
            _("Put first"), lambda project: variants.with_variant_first(project, self._row)
        ):
            self._row = 0
            self._show_chosen()

    def _delete(self) -> None:
        self._change(
            _("Delete the variant"), lambda project: variants.without_variant(project, self._row)
        )

    def _open(self) -> None:
        if self._chosen.open or not self._change(_("Open the variant"), self._with_chosen_opened):
            return
        opened = next(variant for variant in self.workspace.project.variants if variant.open)
        self._choose(opened.name)
        self.workspace.redrawn.emit()
        self.workspace.status_message.emit(_("You are now editing “{name}”.", name=opened.name))

    def _with_chosen_opened(self, project: Project) -> Project:
        if not self._chosen.seek:
            return with_positions(variants.with_variant_opened(project, self._row))
        found = self._compared.rows[self._row].analysis if self.ready and self._compared else None
        if not found:
            raise InputError(_("No value has been found."))
        return with_positions(variants.with_found_design_opened(project, self._row, found.project))
