"""The importance measures or the ranking by downtime, as a table, bars and colours."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QComboBox

from relgui.analysis.importance import MEASURES, ItemImportance
from relgui.gui.inspector.form import fill_choices
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.bars import BarChart
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.grid import TableGrid
from relgui.gui.widgets.labels import plain_label, plain_tip
from relgui.gui.widgets.layouts import row
from relgui.gui.workspace import Workspace
from relgui.report.document.parts import BarPlot
from relgui.structure.terms import Item
from relgui.studies.importance import RankedBlocks
from relgui.studies.study import Study
from relgui.text.catalogue import _

_MAX_BARS = 200
_LEADING = "criticality"


class ImportancePanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._ranked: RankedBlocks | None = None
        self.chart = BarChart()
        self.chart.setAccessibleName(_("Importance"))
        self.measure = QComboBox()
        self.measure.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.measure.currentIndexChanged.connect(self._choose_measure)
        self.colouring = QCheckBox(_("Colour the canvas"))
        self.colouring.setChecked(True)
        self.colouring.toggled.connect(self._show_measure)
        self.grid = TableGrid(sortable=True)
        self.grid.blocks_chosen.connect(workspace.highlight)
        content = row(self.grid, self.chart)
        content.setStretch(0, 2)
        content.setStretch(1, 1)
        copy = button(_("Copy the table"), partial(self.grid.copy, True))
        self.arrange(
            content, row(plain_label(_("Measure")), self.measure, self.colouring, copy, None)
        )

    def present(self, content: RankedBlocks) -> None:
        titles = _measure_titles()
        if content.rankings:
            titles = {ranking.title: ranking.title for ranking in content.rankings}
        self._ranked = content
        if self._offer(titles):
            self._choose_measure()
        else:
            self._show_measure()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.workspace.tint({})

    def _offer(self, titles: dict[str, str]) -> bool:
        """List the measures, and tell whether they are other than before."""
        if list(titles) == [self.measure.itemData(i) for i in range(self.measure.count())]:
            return False
        with QSignalBlocker(self.measure):
            fill_choices(self.measure, [(title, key) for key, title in titles.items()], _LEADING)
            self.measure.setCurrentIndex(max(self.measure.currentIndex(), 0))
        return True

    def _choose_measure(self) -> None:
        """The table follows the measure. A ranking by downtime comes sorted already."""
        self._show_measure()
        key = self.measure.currentData()
        self.grid.sort_by(list(MEASURES).index(key) + 1 if key in MEASURES else -1, descending=True)

    def _show_measure(self) -> None:
        if not self._ranked or not self.grid.isVisible():
            return
        if self._ranked.rankings:
            ranking = self._ranked.rankings[self.measure.currentIndex()]
            table, bars, weights, legend = (
                ranking.table,
                ranking.bars,
                ranking.weights,
                ranking.legend,
            )
        else:
            importance, key = self._ranked.importance, self.measure.currentData()
            table, legend = self._ranked.table, ""
            bars = _measure_bars(importance, key, [row[0] for row in table.rows])
            weights = dict(zip(importance.items, importance.measures[key].tolist()))
        self.grid.show_table(table)
        self.grid.setToolTip(plain_tip(legend))
        self.chart.show_bars(bars)
        self.workspace.tint(_tints(weights) if self.colouring.isChecked() else {})


def _measure_titles() -> dict[str, str]:
    return {key: f"{_(title)}: {_(meaning)}" for key, (title, meaning) in MEASURES.items()}


def _measure_bars(importance: ItemImportance, key: str, names: list[str]) -> BarPlot:
    values = importance.measures[key]
    finite = np.flatnonzero(np.isfinite(values))
    top = finite[np.argsort(-values[finite], kind="stable")[:_MAX_BARS]]
    return BarPlot(_(MEASURES[key].title), [names[i] for i in top], [("", values[top].tolist())])


def _tints(weights: dict[Item, float]) -> dict[str, float]:
    """The greatest finite weight has the full colour, and a subsystem that of its worst block."""
    values = np.array(list(weights.values()))
    greatest = values[np.isfinite(values)].max(initial=0) or 1
    tints: dict[str, float] = {}
    for item, strength in zip(weights, np.nan_to_num(values / greatest, nan=0, posinf=1).tolist()):
        for id in item.path:
            tints[id] = max(strength, tints.get(id, 0))
    return tints
