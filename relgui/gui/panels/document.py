"""The view that studies share: their text, formulas, tables, figures and plots.

A study with several steps has a list of them, and shows the one that is chosen.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QListWidget, QWidget

from relgui.gui.panels.panel import StudyPanel
from relgui.gui.panels.settings_bar import SettingsBar
from relgui.gui.widgets.controls import button
from relgui.gui.widgets.document_view import DocumentView
from relgui.gui.widgets.layouts import column, row
from relgui.gui.workspace import Workspace
from relgui.report.document.equation import Equation
from relgui.report.document.numbering import numbered
from relgui.report.document.parts import DocumentPart, Heading, PlotGrid, Table, WorkingStep
from relgui.report.writers.plain_text import separated_text
from relgui.studies.study import StepwiseStudy, Study, StudySubject
from relgui.text.catalogue import _
from relgui.text.markup import typesetting


class DocumentPanel(StudyPanel):
    def __init__(self, workspace: Workspace, study: Study[Any]) -> None:
        super().__init__(workspace, study)
        self._steps: list[WorkingStep] = []
        self._charts: list[Any] = []
        self.steps = QListWidget()
        self.steps.setWordWrap(True)
        self.steps.setFixedWidth(270)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.currentRowChanged.connect(self._choose)
        self.page = DocumentView()
        self.page.setMinimumWidth(200)
        self.as_text = button(_("Copy as text"), partial(self._copy, Equation.text))
        self.as_latex = button(_("Copy as LaTeX"), partial(self._copy, Equation.latex))
        self.side = column(self.steps, row(self.as_text, self.as_latex))
        self._content = row(self.side, self.page)
        self._content.setStretchFactor(self.page, 2)
        self.settings = SettingsBar(workspace, study)
        controls = self.controls()
        self.arrange(self._content, row(*controls, None) if controls else None)

    def controls(self) -> list[QWidget]:
        """These stand in a row above the document."""
        return [self.settings] if self.settings.controls else []

    @property
    def step(self) -> WorkingStep:
        return self._steps[self.steps.currentRow()]

    def compute(self, subject: StudySubject) -> list[WorkingStep]:
        with typesetting():
            return self.study.steps(super().compute(subject), subject.project)

    def present(self, content: list[WorkingStep]) -> None:
        current = max(0, min(self.steps.currentRow(), len(content) - 1))
        self.steps.clear()
        self._steps = content
        self.steps.addItems([f"{'    ' * s.depth}{i}. {s.title}" for i, s in enumerate(content, 1)])
        self.steps.setCurrentRow(current)
        is_stepwise = isinstance(self.study, StepwiseStudy)
        self.steps.setVisible(is_stepwise or len(content) > 1)
        for widget in (self.as_text, self.as_latex):
            widget.setVisible(is_stepwise)

    def in_order(self, step: WorkingStep) -> list[DocumentPart]:
        return list(step.parts)

    def show_step(self, step: WorkingStep) -> None:
        self.workspace.highlight(step.blocks)
        self._show_plots(
            [plot for part in step.parts if isinstance(part, PlotGrid) for plot in part.plots]
        )
        self.page.show_parts([Heading(step.title), *self.in_order(step)])

    def _choose(self, index: int) -> None:
        if index >= 0:
            self.show_step(self._steps[index])

    def _show_plots(self, plots: list[Any]) -> None:
        while len(self._charts) < len(plots):
            from relgui.gui.widgets.charts import KeyedChart

            self._charts.append(KeyedChart())
            self._content.addWidget(self._charts[-1], 1)
        for i, chart in enumerate(self._charts):
            chart.setVisible(i < len(plots))
            if i < len(plots):
                chart.show_plot(plots[i], self.workspace.project.mission_time)

    def _copy(self, write: Callable[[Equation], str]) -> None:
        texts = (
            write(part) if isinstance(part, Equation) else separated_text([part.header, *part.rows])
            for part in numbered(self.step.parts)
            if isinstance(part, Equation | Table)
        )
        QGuiApplication.clipboard().setText("\n".join(texts))
        self.workspace.status_message.emit(_("The formulas and tables of this step are copied."))
