"""The curves over time, with a read-out under the cursor."""

from dataclasses import replace
from functools import partial
from html import escape
from itertools import cycle
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QLabel, QSizePolicy

from relgui.errors import InputError
from relgui.gui.application.theme import theme
from relgui.gui.application.workers import BackgroundWorker
from relgui.gui.panels.panel import StudyPanel
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.model.project import Question
from relgui.report.results.tables import time_text
from relgui.studies.curves import SYMBOLS, CurvePlots, CurvesStudy, with_system_bands
from relgui.studies.study import Study, StudySubject
from relgui.text.catalogue import _
from relgui.text.numbers import format_number, format_probability

_HIDDEN_AT_FIRST = ("Q", "A")


class PlotsPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self.choices = {key: QCheckBox(f"{symbol}(t)") for key, symbol in SYMBOLS.items()}
        self.logarithmic = QCheckBox(_("Log scale"))
        for key, box in self.choices.items():
            box.setChecked(key not in _HIDDEN_AT_FIRST)
        for box in (*self.choices.values(), self.logarithmic):
            box.toggled.connect(lambda: self._draw())
        self.readout = QLabel(indent=14)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.charts: dict[str, Any] = {}
        self._shown: CurvePlots | None = None
        self._due: list[str] = []
        # One chart at a time, so that the window answers in between.
        self._next = QTimer(self, singleShot=True, interval=0)
        self._next.timeout.connect(self._draw_next)
        # The lines are drawn at once, and the bands when they are ready.
        self._bands = BackgroundWorker(self)
        self._bands.produced.connect(self._show)
        self._bands.failed.connect(workspace.status_message)
        self._row = row()
        self._row.setSpacing(2)
        controls = row(*self.choices.values(), self.logarithmic, self.readout)
        controls.setStretchFactor(self.readout, 1)
        content = column(controls, self._row)
        content.setStretchFactor(self._row, 1)
        self.arrange(content)

    @property
    def ready(self) -> bool:
        return super().ready and not self._due and not self._bands.busy

    def compute(self, subject: StudySubject) -> tuple[CurvePlots, Question]:
        assert isinstance(self.study, CurvesStudy)
        if cause := self.study.unsolved(subject):
            raise InputError(cause)
        return self.study.lines(subject), subject.question

    def present(self, content: tuple[CurvePlots, Question]) -> None:
        curves, question = content
        self._bands.cancel()
        self._show(curves)
        if curves.analysis.design.has_uncertain_data or curves.analysis.design.has_bounds:
            self._bands.run_once(partial(with_system_bands, curves, question))

    def hideEvent(self, event: QHideEvent) -> None:
        self._bands.cancel()
        super().hideEvent(event)

    def _show(self, content: CurvePlots) -> None:
        self._shown = content
        for key, box in self.choices.items():
            box.setVisible(key in content.plots)
        self._draw()

    def _draw(self) -> None:
        self._due = list(self.choices)
        self._next.start()

    def _draw_next(self) -> None:
        from relgui.gui.widgets.charts import CurveChart

        key = self._due.pop(0)
        assert self._shown
        wanted = self.choices[key].isChecked() and key in self._shown.plots
        if wanted and key not in self.charts:
            self.charts[key] = CurveChart()
            self.charts[key].pointed.connect(self._read)
            self._row.insertWidget(
                [k for k in self.choices if k in self.charts].index(key), self.charts[key], 1
            )
        if key in self.charts:
            self.charts[key].setVisible(wanted)
        if wanted:
            plot = self._shown.plots[key]
            self.charts[key].show_plot(replace(plot, logarithmic=self.logarithmic.isChecked()))
        if self._due:
            self._next.start()
        else:
            self._read(None)

    def _read(self, t: float | None) -> None:
        """The values at the plotted time nearest to t; with no t, the legend alone."""
        assert self._shown
        first_plot = next(iter(self._shown.plots.values()))
        times = first_plot.x
        i = int(np.abs(times - (t or 0)).argmin())
        parts = []
        if t is not None:
            parts.append(
                escape("t = " + time_text(self.workspace.project, float(f"{times[i]:.12g}")))
            )
        for line, ((name, _y), colour) in enumerate(zip(first_plot.lines, cycle(theme().curves))):
            if t is None:
                values = self._undrawn(self._shown, line)
            else:
                values = self._values_at(self._shown, line, i)
            parts.append(f'<span style="color:{colour}">━ {escape(name[:40])}</span> {values}')
        parts += self._band_keys(self._shown, None if t is None else float(times[i]))
        self.readout.setText(f"<qt>{' &nbsp; '.join(parts)}</qt>")
        for chart in self.charts.values():
            chart.show_cursor(self.workspace.project.mission_time if t is None else times[i])

    def _band_keys(self, shown: CurvePlots, t: float | None) -> list[str]:
        """The bands are read from the first plot in sight that has any."""
        keys = [f"({escape(note)})" for note in shown.band_notes if t is None]
        for key, plot in shown.plots.items():
            if not plot.bands or not self.choices[key].isChecked():
                continue
            for (name, x, low, high), colour in zip(plot.bands, theme().bands):
                text = name
                if t is not None:
                    ends = (float(np.interp(t, x, end)) for end in (low, high))
                    text = " … ".join(format_probability(end, 1 - end, 2) for end in ends)
                keys.append(f'<span style="color:{colour}">▒ {escape(text)}</span>')
            break
        return keys

    def _undrawn(self, shown: CurvePlots, line: int) -> str:
        checked = [key for key in shown.plots if self.choices[key].isChecked()]
        note = shown.undrawn_note(line, checked)
        return f"({note})" if note else ""

    def _values_at(self, shown: CurvePlots, line: int, i: int) -> str:
        texts = []
        for key, plot in shown.plots.items():
            _name, values = plot.lines[line]
            text = format_number(values[i])
            if key in shown.complements and not np.isnan(values[i]):
                text = format_probability(values[i], shown.complements[key][line][i])
            if self.choices[key].isChecked():
                texts.append(f"{SYMBOLS[key]} = {text}")
        return "; ".join(texts)
