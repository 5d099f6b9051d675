"""The importance measures: a table, a bar chart, and a colouring of the canvas."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QComboBox

from relgui.analysis.importance import MEASURES, ItemImportance
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label
from relgui.gui.widgets.layouts import row
from relgui.gui.workspace import Workspace
from relgui.report.document.parts import BarPlot
from relgui.studies.importance import ImportanceAtTime
from relgui.studies.study import Study
from relgui.text.catalogue import _

_BARS = 12


class ImportancePanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._importance: ItemImportance | None = None
        self.chart: Any = None
        self.measure = QComboBox()
        for key, (title, meaning) in MEASURES.items():
            self.measure.addItem(f"{_(title)}: {_(meaning)}", key)
        self.measure.currentIndexChanged.connect(self._show_measure)
        self.colouring = QCheckBox(_("Colour the canvas"))
        self.colouring.setChecked(True)
        self.colouring.toggled.connect(self._show_measure)
        self.grid = TableGrid(sortable=True)
        self.grid.blocks_chosen.connect(workspace.highlight)
        self._content = row(self.grid)
        self._content.setStretch(0, 5)
        copy = button(_("Copy the table"), partial(self.grid.copy, True))
        self.arrange(
            self._content, row(plain_label(_("Measure")), self.measure, self.colouring, copy, None)
        )

    def present(self, content: ImportanceAtTime) -> None:
        from relgui.gui.widgets.charts import BarChart

        if self.chart is None:
            self.chart = BarChart()
            self._content.addWidget(self.chart, 2)
        self._importance = content.importance
        self.grid.show_table(content.table)
        self._show_measure()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.workspace.tint({})

    def _show_measure(self) -> None:
        if not self._importance or not self.grid.isVisible():
            return
        items, values = (
            self._importance.items,
            self._importance.measures[self.measure.currentData()],
        )
        finite = np.flatnonzero(np.isfinite(values))
        top = finite[np.argsort(-values[finite], kind="stable")[:_BARS]]
        title, _meaning = MEASURES[self.measure.currentData()]
        names = ["/".join(items[i].path) for i in top]
        self.chart.show_bars(BarPlot(_(title), names, [("", values[top].tolist())]))
        strengths = np.nan_to_num(values / (values[finite].max(initial=0) or 1), nan=0, posinf=1)
        tints: dict[str, float] = {}
        if self.colouring.isChecked():
            for item, strength in zip(items, strengths.tolist()):
                for id in item.path:  # a subsystem shows its most important block
                    tints[id] = max(strength, tints.get(id, 0))
        self.workspace.tint(tints)
