"""Single points of failure, minimal cuts and paths, and the disjoint form."""

from typing import Any

from PySide6.QtWidgets import QAbstractItemView, QListWidget

from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.studies.paths_and_cuts import SetList
from relgui.studies.study import Study


class PathsAndCutsPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._lists: list[SetList] = []
        self.kinds = QListWidget()
        self.kinds.setFixedWidth(240)
        self.kinds.currentRowChanged.connect(self._show_list)
        self.summary = plain_label(wrap=True)
        self.grid = TableGrid(sortable=True)
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.blocks_chosen.connect(workspace.highlight)
        self.arrange(row(self.kinds, column(self.summary, self.grid)))

    def present(self, content: list[SetList]) -> None:
        current = max(0, self.kinds.currentRow())
        self.kinds.clear()
        self._lists = content
        self.kinds.addItems([found.title for found in content])
        self.kinds.setCurrentRow(current)

    def _show_list(self, index: int) -> None:
        if index >= 0:
            self.workspace.highlight(())
            self.summary.setText(self._lists[index].summary)
            self.grid.show_table(self._lists[index].table)
            self.grid.selectRow(0)
