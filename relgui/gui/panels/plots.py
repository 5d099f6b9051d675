"""P, Q, f and λ over time, with a read-out under the cursor."""

from dataclasses import replace
from html import escape
from itertools import cycle
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QLabel, QSizePolicy

from relgui.analysis.curves import Curves
from relgui.gui.application.theme import theme
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.report.results.tables import plots, time_text
from relgui.studies.curves import NamedCurves
from relgui.studies.study import Study
from relgui.text.catalogue import _
from relgui.text.numbers import format_number, format_probability

_SYMBOLS = {"P": "P", "Q": "Q", "f": "f", "hazard": "λ"}


class PlotsPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self.choices = {key: QCheckBox(f"{symbol}(t)") for key, symbol in _SYMBOLS.items()}
        self.logarithmic = QCheckBox(_("Log scale"))
        for key, box in self.choices.items():
            box.setChecked(key != "Q")
        for box in (*self.choices.values(), self.logarithmic):
            box.toggled.connect(lambda: self._draw())
        self.readout = QLabel(indent=14)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.charts: dict[str, Any] = {}
        self._curves: list[tuple[str, Curves]] = []
        self._due: list[str] = []
        # One chart at a time, so that the window answers in between.
        self._next = QTimer(self, singleShot=True, interval=0)
        self._next.timeout.connect(self._draw_next)
        self._row = row()
        self._row.setSpacing(2)
        controls = row(*self.choices.values(), self.logarithmic, self.readout)
        controls.setStretchFactor(self.readout, 1)
        content = column(controls, self._row)
        content.setStretchFactor(self._row, 1)
        self.arrange(content)

    @property
    def ready(self) -> bool:
        return super().ready and not self._due

    def present(self, content: NamedCurves) -> None:
        self._curves = content.curves
        self._draw()

    def _draw(self) -> None:
        self._due = list(self.choices)
        self._next.start()

    def _draw_next(self) -> None:
        from relgui.gui.widgets.charts import CurveChart

        key = self._due.pop(0)
        wanted = self.choices[key].isChecked()
        if wanted and key not in self.charts:
            self.charts[key] = CurveChart()
            self.charts[key].pointed.connect(self._read)
            self._row.insertWidget(
                [k for k in self.choices if k in self.charts].index(key), self.charts[key], 1
            )
        if key in self.charts:
            self.charts[key].setVisible(wanted)
        if wanted:
            plot = plots(self.workspace.project, self._curves)[key]
            self.charts[key].show_plot(replace(plot, logarithmic=self.logarithmic.isChecked()))
        if self._due:
            self._next.start()
        else:
            self._read(None)

    def _read(self, t: float | None) -> None:
        """The values at the plotted time nearest to t; with no t, the legend alone."""
        times = self._curves[0][1].times
        i = int(np.abs(times - (t or 0)).argmin())
        parts = []
        if t is not None:
            parts.append(
                escape("t = " + time_text(self.workspace.project, float(f"{times[i]:.12g}")))
            )
        for (name, curves), colour in zip(self._curves, cycle(theme().curves)):
            values = "" if t is None else self._values_at(curves, i)
            parts.append(f'<span style="color:{colour}">━ {escape(name[:40])}</span> {values}')
        self.readout.setText(f"<qt>{' &nbsp; '.join(parts)}</qt>")
        for chart in self.charts.values():
            chart.show_cursor(self.workspace.project.mission_time if t is None else times[i])

    def _values_at(self, curves: Curves, i: int) -> str:
        values = {
            "P": format_probability(curves.P[i], curves.Q[i]),
            "Q": format_probability(curves.Q[i], curves.P[i]),
            "f": format_number(curves.f[i]),
            "hazard": format_number(curves.hazard[i]),
        }
        shown = [key for key, box in self.choices.items() if box.isChecked()]
        return "; ".join(f"{_SYMBOLS[key]} = {values[key]}" for key in shown)
