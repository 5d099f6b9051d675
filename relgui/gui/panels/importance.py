"""The importance measures: a table, a bar chart, and a colouring of the canvas."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QComboBox

from relgui.analysis.analysis import Analysis
from relgui.analysis.importance import MEASURES, Importance, importance
from relgui.analysis.results import Results
from relgui.gui.panels.panel import Panel
from relgui.gui.widgets.controls import button, plain_label, row
from relgui.gui.widgets.grid import Grid
from relgui.gui.workspace import Workspace
from relgui.report.document.parts import Bars, Table
from relgui.report.results.tables import importance_table
from relgui.text.catalogue import _

_BARS = 12


class ImportancePanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._found: Importance | None = None
        self.chart: Any = None
        self.measure = QComboBox()
        for key, (title, meaning) in MEASURES.items():
            self.measure.addItem(f"{_(title)}: {_(meaning)}", key)
        self.measure.currentIndexChanged.connect(self._show_measure)
        self.colouring = QCheckBox(_("Colour the canvas"))
        self.colouring.setChecked(True)
        self.colouring.toggled.connect(self._show_measure)
        self.grid = Grid(sortable=True)
        self.grid.blocks_chosen.connect(workspace.highlight)
        self._content = row(self.grid)
        self._content.setStretch(0, 5)
        copy = button(_("Copy the table"), partial(self.grid.copy, True))
        self.arrange(
            self._content, row(plain_label(_("Measure")), self.measure, self.colouring, copy, None)
        )

    def compute(self, results: Results, analysis: Analysis) -> tuple[Importance, Table]:
        found = importance(analysis, results.project.mission_time)
        return found, importance_table(results.project, found)

    def present(self, content: tuple[Importance, Table]) -> None:
        from relgui.gui.widgets.charts import BarChart

        if self.chart is None:
            self.chart = BarChart()
            self._content.addWidget(self.chart, 2)
        self._found, table = content
        self.grid.show_table(table)
        self._show_measure()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.workspace.tint({})

    def _show_measure(self) -> None:
        if not self._found or not self.grid.isVisible():
            return
        items, values = self._found.items, self._found.measures[self.measure.currentData()]
        finite = np.flatnonzero(np.isfinite(values))
        top = finite[np.argsort(-values[finite], kind="stable")[:_BARS]]
        title, names = (
            _(MEASURES[self.measure.currentData()][0]),
            ["/".join(items[i].path) for i in top],
        )
        self.chart.show_bars(Bars(title, names, [("", values[top].tolist())]))
        strengths = np.nan_to_num(values / (values[finite].max(initial=0) or 1), nan=0, posinf=1)
        tints: dict[str, float] = {}
        for item, strength in zip(items, strengths.tolist()) if self.colouring.isChecked() else ():
            for id in item.path:  # a subsystem shows its most important block
                tints[id] = max(strength, tints.get(id, 0))
        self.workspace.tint(tints)
