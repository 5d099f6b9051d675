"""The spares kit, whose part types and costs are typed into its table."""

from functools import partial
from typing import Any

from relgui.gui.panels.panel import StudyPanel
from relgui.gui.panels.settings_bar import SettingsBar
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.editable_grid import EditableGrid
from relgui.gui.widgets.layouts import column, row
from relgui.gui.widgets.note_strip import NoteStrip
from relgui.gui.workspace import Workspace
from relgui.studies.spares import SizedKit
from relgui.studies.study import Study
from relgui.text.catalogue import _

_STOCK_COST_COLUMN = 5


class SparesPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self.settings = SettingsBar(workspace, study)
        self.grid, self.note = EditableGrid(workspace, sortable=True), NoteStrip()
        self.grid.sort_by(_STOCK_COST_COLUMN, descending=True)
        self.grid.setAccessibleName(_("The kit of spare parts"))
        self.settings.controls["measure"].setAccessibleName(_("Measure"))
        self.settings.controls["target"].setAccessibleName(_("Target"))
        copy = button(_("Copy the table"), partial(self.grid.copy, True))
        self.arrange(column(self.grid, self.note), row(self.settings, copy, None))

    def present(self, content: SizedKit) -> None:
        self.grid.show_table(content.table)
        self.note.setText(f"{content.verdict} {content.assumptions}".strip())
