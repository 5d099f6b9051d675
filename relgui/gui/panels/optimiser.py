"""The best copies and types of the blocks, and the best P against cost."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtGui import QHideEvent

from relgui.analysis.analysis import Analysis
from relgui.analysis.results import Results
from relgui.editing.design_inputs import TITLES
from relgui.editing.entry import parse_count
from relgui.errors import InputError
from relgui.gui.panels.panel import Panel
from relgui.gui.widgets.controls import (
    Field,
    button,
    choice,
    column,
    number_text,
    optional_number,
    plain_label,
    row,
)
from relgui.gui.widgets.editable_grid import EditableGrid
from relgui.gui.workspace import Workspace
from relgui.model.inputs import RESOURCES
from relgui.model.project import Optimization
from relgui.studies.optimisation import design_table, design_text, front_plot
from relgui.synthesis.optimisation.optimiser import MAX_COPIES, Design, Optimiser, built
from relgui.text.catalogue import _

Content = tuple[Analysis, Design | None, list[Design], str]


class OptimiserPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._found: Content | None = None
        self.design: Design | None = None
        self.chart: Any = None
        goals = {"limits": _("Greatest P"), "target": _("Least cost for the target")}
        self.goal = choice(goals, partial(self._set, "goal"))
        self.limits = {
            key: Field(partial(self._set_limit, key), 70) for key in (*RESOURCES, "copies")
        }
        controls = row(self.goal)
        for key, field in self.limits.items():
            field.refused.connect(workspace.status_message)
            controls.addWidget(plain_label(f"{_(TITLES[key]) if key in TITLES else _('Copies')} ≤"))
            controls.addWidget(field)
        self.apply = button(_("Apply to diagram"), self._apply)
        self.stop = button(
            _("Stop and clear"), partial(workspace.configure, _("Optimiser"), optimization=None)
        )
        controls.addLayout(row(self.apply, self.stop, None))
        self.grid = EditableGrid(workspace)
        self.grid.setToolTip(_("Type each as “p = 0.93; cost; mass; volume”, with | between them."))
        self.note = plain_label(wrap=True)
        self._content = row(column(self.grid, self.note))
        self._content.setStretch(0, 2)
        self.arrange(self._content, controls)
        workspace.changed.connect(self._show_settings)
        self._show_settings()

    def compute(self, results: Results, analysis: Analysis) -> Content:
        try:
            optimiser = Optimiser(analysis, results.project.optimization or Optimization())
            best = optimiser.best()
        except InputError as error:
            return analysis, None, [], str(error)
        return analysis, best, optimiser.front(best), ""

    def present(self, content: Content) -> None:
        from relgui.gui.widgets.charts import FrontChart

        self._found = content
        _analysis, best, front, _refusal = content
        if self.chart is None:
            self.chart = FrontChart()
            self.chart.chosen.connect(
                lambda index: self._preview(self._found and self._found[2][index])
            )
            self._content.addWidget(self.chart, 1)
        self.chart.setVisible(bool(front))
        if front:
            self.chart.show_front(front_plot(front))
        self._preview(best)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self.workspace.annotate({})

    def _preview(self, design: Design | None) -> None:
        assert self._found
        analysis, best, front, refusal = self._found
        self.design = design
        self.grid.show_table(design_table(analysis, design))
        if design is None:
            self.note.setText(refusal)
        elif design is best:
            self.note.setText(design_text(design, self._settings.goal == "target"))
        else:
            self.note.setText(f"{_('For another budget')}: {design_text(design, False)}")
        if design:
            self.chart.mark(front.index(design))
        picks = design.choice.items() if design else ()
        self.workspace.annotate(
            {id: f"×{n}" + f", {_('other {n}', n=kind)}" * bool(kind) for id, (kind, n) in picks}
        )

    @property
    def _settings(self) -> Optimization:
        return self.workspace.project.optimization or Optimization()

    def _set(self, key: str, value: object, merge: object = None) -> None:
        settings = replace(self._settings, **{key: value})
        self.workspace.configure(
            _("Optimiser"), merge, optimization=None if settings == Optimization() else settings
        )

    def _set_limit(self, key: str, text: str, merge: object) -> None:
        counted = key == "copies" and text.strip()
        self._set(
            key, int(parse_count(text, MAX_COPIES)) if counted else optional_number(text), merge
        )

    def _show_settings(self) -> None:
        self.workspace.annotate({})
        self.goal.setCurrentIndex(self.goal.findData(self._settings.goal))
        for key, field in self.limits.items():
            field.show_value(number_text(getattr(self._settings, key)))

    def _apply(self) -> None:
        if self.ready and self.design:
            design = built(self.workspace.project, self.design)
            self.apply_design(_("Add redundancy"), replace(design, optimization=None))
        else:
            self.workspace.status_message.emit(_("No result yet"))
