"""Whole against per-block redundancy, and hot against cold."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QAbstractItemView

from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.studies.redundancy import ComparedSchemes
from relgui.studies.study import Study
from relgui.synthesis.comparison import RedundancyVariant
from relgui.text.catalogue import _


class RedundancyPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._variants: list[RedundancyVariant] = []
        self.grid = TableGrid()
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self._note = plain_label(wrap=True)
        self.start = button(_("Compare for the selection"), self._start)
        self.apply = button(_("Apply the chosen row"), self._apply)
        clear = button(_("Clear"), partial(workspace.configure, _("Redundancy"), compare=()))
        self.arrange(column(self.grid, self._note), row(self.start, self.apply, clear, None))

    def present(self, content: ComparedSchemes) -> None:
        self._variants, table, note = content
        self.grid.show_table(table)
        self._note.setText(note.text)
        self.workspace.highlight(self.workspace.project.compare)

    def _start(self) -> None:
        workspace = self.workspace
        ids = list(workspace.diagram.by_id)
        workspace.configure(
            _("Redundancy"), compare=tuple([id for id in ids if id in workspace.nodes] or ids)
        )

    def _apply(self) -> None:
        rows = self.grid.selected_rows() if self.ready else []
        if rows and rows[0] and (design := self._variants[rows[0] - 1].project):
            self.apply_design(_("Add redundancy"), replace(design, compare=()))
        else:
            self.workspace.status_message.emit(_("Choose a scheme in the table first."))
