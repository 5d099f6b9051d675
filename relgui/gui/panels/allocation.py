"""What each block must reach for the target."""

from functools import partial

from PySide6.QtWidgets import QComboBox

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import Results
from relgui.errors import InputError
from relgui.gui.panels.grid import Grid
from relgui.gui.panels.panel import Panel
from relgui.gui.widgets import button, column, plain_label, row
from relgui.gui.workspace import Workspace
from relgui.report.document import Paragraph, Table
from relgui.report.tables import allocation_parts
from relgui.synthesis.allocation import METHODS, allocate
from relgui.text.catalogue import _


class AllocationPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.method = QComboBox()
        for key, method in METHODS.items():
            self.method.addItem(_(method.title), key)
        self.method.activated.connect(
            lambda: workspace.configure(_("Allocation"), allocation=self.method.currentData())
        )
        self.grid = Grid()
        self.grid.blocks_chosen.connect(workspace.highlight)
        self.check = plain_label(wrap=True)
        copy = button(_("Copy the table"), partial(self.grid.copy, True))
        self.arrange(
            column(self.grid, self.check), row(plain_label(_("Method")), self.method, copy, None)
        )
        workspace.changed.connect(self._show_method)
        self._show_method()

    def compute(self, results: Results, analysis: Analysis) -> tuple[Paragraph, Table, Paragraph]:
        project = results.project
        if project.target is None:
            raise InputError(
                _("Type a target P above, and it is shared out among the blocks here.")
            )
        return allocation_parts(project, allocate(analysis, project.target, project.allocation))

    def present(self, content: tuple[Paragraph, Table, Paragraph]) -> None:
        lead, table, check = content
        self.grid.show_table(table)
        self.check.setText(f"{lead.text} {check.text}")

    def _show_method(self) -> None:
        self.method.setCurrentIndex(self.method.findData(self.workspace.project.allocation))
