"""Redundancy of the whole, of each block or pooled, and hot against cold."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QAbstractItemView

from relgui.editing.design_inputs import multiplicity_text, parse_multiplicity
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.fields import EntryField
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.widgets.note_strip import NoteStrip
from relgui.gui.workspace import Workspace
from relgui.model.design_settings import RedundancyComparison
from relgui.studies.redundancy import ComparedSchemes
from relgui.studies.study import Study
from relgui.synthesis.comparison import RedundancyVariant, redundancy_settings
from relgui.text.catalogue import _

_RANKING_COLUMN = 1  # P, or the availability


class RedundancyPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._variants: list[RedundancyVariant] = []
        self.grid = TableGrid(sortable=True)
        self.grid.setAccessibleName(_("The schemes of redundancy compared"))
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.grid.sort_by(_RANKING_COLUMN, descending=True)
        self.note = NoteStrip()
        self.start = button(_("Compare for the selection"), self._start)
        self.multiplicity = EntryField(self._set_multiplicity, 60)
        self.multiplicity.refused.connect(workspace.status_message)
        title = plain_label(_("Multiplicity m"))
        title.setToolTip(_("spares for each needed unit, like 2 or 1/3"))
        self.apply = button(_("Apply the chosen row"), self._apply)
        clear = button(
            _("Clear"), partial(workspace.configure, _("Redundancy"), compare=(), redundancy=None)
        )
        controls = row(self.start, title, self.multiplicity, self.apply, clear, None)
        self.arrange(column(self.grid, self.note), controls)
        workspace.changed.connect(self._show_multiplicity)
        self._show_multiplicity()

    def present(self, content: ComparedSchemes) -> None:
        self._variants = content.variants
        self.grid.clearSelection()  # new values may put another scheme in the chosen row
        self.grid.show_table(content.table)
        self.note.setText(content.note)
        self.workspace.highlight(self.workspace.project.compare)

    def _show_multiplicity(self) -> None:
        self.multiplicity.show_value(multiplicity_text(redundancy_settings(self.workspace.project)))

    def _set_multiplicity(self, text: str, merge: object) -> None:
        settings = parse_multiplicity(text.strip() or "1")
        saved = None if settings == RedundancyComparison() else settings
        self.workspace.configure(_("Redundancy"), merge, redundancy=saved)

    def _start(self) -> None:
        workspace = self.workspace
        ids = list(workspace.diagram.by_id)
        workspace.configure(
            _("Redundancy"), compare=tuple([id for id in ids if id in workspace.nodes] or ids)
        )

    def _apply(self) -> None:
        rows = self.grid.selected_rows() if self.ready else []
        place = self.grid.source.order[rows[0]] if rows else 0  # the first is as drawn
        if place and (design := self._variants[place].project):
            self.apply_design(_("Add redundancy"), replace(design, compare=(), redundancy=None))
        else:
            self.workspace.status_message.emit(_("Choose a scheme in the table first."))
