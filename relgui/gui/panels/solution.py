"""The working, one step at a time."""

from collections.abc import Callable
from functools import partial
from html import escape

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QGuiApplication, QTextDocument
from PySide6.QtWidgets import QComboBox, QListWidget, QTextBrowser

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import Results
from relgui.gui.painting import image_of
from relgui.gui.panels.panel import Panel
from relgui.gui.widgets import button, column, holder, plain_label, row
from relgui.gui.workspace import Workspace
from relgui.report.document import Figures, Paragraph
from relgui.report.formula import Equation
from relgui.report.working import Step, working
from relgui.text.catalogue import _

_TAGS = {"sub": "sub", "super": "sup", "": "span"}


class SolutionPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._steps: list[Step] = []
        self.steps = QListWidget()
        self.steps.setFixedWidth(300)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.currentRowChanged.connect(self._show_step)
        self.page = QTextBrowser(openLinks=False)
        self.pivot = QComboBox()
        self.pivot.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.pivot.activated.connect(self._choose_pivot)
        self._pivot_row = holder(column(plain_label(_("Pivot on")), self.pivot))
        self.as_text = button(_("Copy as text"), partial(self._copy, Equation.text))
        self.as_latex = button(_("Copy as LaTeX"), partial(self._copy, Equation.latex))
        self.arrange(
            row(self.steps, self.page, column(self.as_text, self.as_latex, self._pivot_row, None))
        )

    def compute(self, results: Results, analysis: Analysis) -> list[Step]:
        return working(analysis)

    def present(self, content: list[Step]) -> None:
        current = max(0, min(self.steps.currentRow(), len(content) - 1))
        self.steps.clear()
        self._steps = content
        self.steps.addItems([f"{'    ' * s.depth}{i}. {s.title}" for i, s in enumerate(content, 1)])
        self.steps.setCurrentRow(current)

    def _show_step(self, index: int) -> None:
        if index < 0:
            return
        step = self._steps[index]
        self.workspace.highlight(step.blocks)
        document = self.page.document()
        document.clear()
        html = [f"<b>{escape(step.title)}</b>"]
        # The pictures come last, so that the formulas show in a low panel without scrolling.
        for part in sorted(step.parts, key=lambda part: isinstance(part, Figures)):
            if isinstance(part, Paragraph):
                html.append(escape(part.text))
            elif isinstance(part, Equation):
                html.append(
                    "".join(f"<{_TAGS[s]}>{escape(t)}</{_TAGS[s]}>" for t, s in part.spans())
                )
            elif isinstance(part, Figures):
                html.append(self._figures(part, document))
        self.page.setHtml("".join(f'<div style="margin-bottom:3px">{line}</div>' for line in html))
        self._pivot_row.setVisible(bool(step.choice))
        self.pivot.clear()
        if choice := step.choice:
            self.pivot.addItem(_("Automatic"), "")
            for key, name in choice.options.items():
                self.pivot.addItem(name, key)
            self.pivot.setCurrentIndex(self.pivot.findData(choice.current) if choice.chosen else 0)

    def _figures(self, figures: Figures, document: QTextDocument) -> str:
        total = sum(picture.bounds.width for _title, picture in figures.pictures)
        scale = max(0.55, min(0.8, (self.page.viewport().width() - 60) / total))
        cells = []
        for i, (title, picture) in enumerate(figures.pictures):
            image = image_of(picture, scale, self.devicePixelRatioF())
            document.addResource(
                QTextDocument.ResourceType.ImageResource.value, QUrl(f"figure:{i}"), image
            )
            caption = title and escape(title) + "<br>"
            width = int(picture.bounds.width * scale)
            cells.append(f'<td align="center">{caption}<img src="figure:{i}" width="{width}"></td>')
        return f'<table cellspacing="4"><tr>{"".join(cells)}</tr></table>'

    def _choose_pivot(self) -> None:
        if choice := self._steps[self.steps.currentRow()].choice:
            pivots = dict(self.workspace.project.pivots) | {
                choice.subproblem: self.pivot.currentData()
            }
            self.workspace.configure(
                _("Choose the pivot"), pivots=tuple(p for p in pivots.items() if p[1])
            )

    def _copy(self, write: Callable[[Equation], str]) -> None:
        parts = self._steps[self.steps.currentRow()].parts
        QGuiApplication.clipboard().setText(
            "\n".join(write(p) for p in parts if isinstance(p, Equation))
        )
        self.workspace.said.emit(_("The formulas of this step are copied."))
